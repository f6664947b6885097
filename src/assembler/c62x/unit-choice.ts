import { unitNameOf, type Instruction } from "../../isa/c62x/instruction.js";
import { violationOnJoining, withRule } from "../../isa/c62x/rules.js";
import type { PacketLimits, Violation } from "../../isa/c62x/rules.js";
import type { Choice } from "./selection.js";

/** Of two dead ends, the later says more, and so does any rule other than that of the units. */
const depthOf = ({ index, rule }: Violation): number => 2 * index + +(rule !== "unit");

/**
 * Picks one of each line's choices, so that the packet breaks no rule. The search is complete, and
 * short: a destination fixes the side, which leaves a line at most three units.
 */
export function chooseUnits(
  lines: readonly (readonly Choice[])[],
  limits: PacketLimits,
): Choice[] | Violation {
  const chosen: Choice[] = [];
  const packet: Instruction[] = [];
  let deepest: Violation | undefined;
  const extend = (): boolean =>
    packet.length === lines.length ||
    lines[packet.length].some((choice) => {
      const violation = violationOnJoining(packet, choice.instruction, limits);
      if (violation) {
        if (!deepest || depthOf(violation) > depthOf(deepest)) deepest = violation;
        return false;
      }
      chosen[packet.length] = choice;
      packet.push(choice.instruction);
      if (extend()) return true;
      packet.pop();
      return false;
    });
  if (extend() || !deepest) return chosen;
  const units = lines[deepest.index].map(({ instruction }) => unitNameOf(instruction));
  if (deepest.rule !== "unit" || units.length === 1) return deepest;
  const problem = `no unit is left for this instruction, since the packet needs ${units.join(" and ")} for others`;
  return { ...deepest, problem: withRule(problem, "unit") };
}
