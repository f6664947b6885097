import { isPowerOfTwo, lowBits, lowestOne, repeat } from "../../support/numbers.js";

/** The nibble of a configuration word that switches a lane group off. */
export const GROUP_OFF = 8;

export interface CoreSize {
  readonly laneGroups: number;
  readonly contexts: number;
}

/** The context that runs on a lane group, or `GROUP_OFF`. */
export function contextOfGroup(word: number, group: number): number {
  return Math.min((word >>> (4 * group)) & 0xf, GROUP_OFF);
}

/** The lane groups that a context runs on, as a bit mask. */
export function groupsOfContext(word: number, context: number, laneGroups: number): number {
  let groups = 0;
  for (let group = 0; group < laneGroups; group++) {
    if (contextOfGroup(word, group) === context) groups |= 1 << group;
  }
  return groups;
}

/** Whether the word names a lane group or a context that the core lacks. */
export function hasReservedBits(word: number, { laneGroups, contexts }: CoreSize): boolean {
  if ((word & ~lowBits(4 * laneGroups)) !== 0) return true;
  // Only in the highest nibble are the context bits of a group that is off checked too.
  if (((word >>> (4 * (laneGroups - 1))) & 7) >= contexts) return true;
  return repeat(laneGroups, (group) => contextOfGroup(word, group)).some(
    (context) => context !== GROUP_OFF && context >= contexts,
  );
}

/**
 * Checks that each context has an aligned block of a power of two groups. The controller takes
 * one cycle for each context or unused group, from the highest down to the first at fault.
 */
export function checkLayout(word: number, laneGroups: number): { valid: boolean; cycles: number } {
  let cycles = 0;
  for (let top = laneGroups; top > 0;) {
    cycles++;
    const context = contextOfGroup(word, top - 1);
    const groups =
      context === GROUP_OFF ? 1 << (top - 1) : groupsOfContext(word, context, laneGroups);
    const first = lowestOne(groups);
    const size = top - first;
    if (groups !== lowBits(size) << first || !isPowerOfTwo(size) || first % size !== 0) {
      return { valid: false, cycles };
    }
    top = first;
  }
  return { valid: true, cycles };
}

/** Why a core cannot take this configuration word, if it cannot. */
export function configurationProblem(word: number, size: CoreSize): string | undefined {
  if (hasReservedBits(word, size)) {
    return `it needs one hex digit for each of the ${size.laneGroups} lane groups: a context from 0 to ${size.contexts - 1}, or 8 for off`;
  }
  return checkLayout(word, size.laneGroups).valid
    ? undefined
    : "each context needs 1, 2, 4 or 8 neighbouring lane groups that start at a multiple of their number";
}
