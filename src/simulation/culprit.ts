import { endOf } from "../binary/image.js";
import { Control, controlOf, flowOf, sourceX } from "../hardware/lanes/lane-control.js";
import { longImmediate, shortImmediate, STOP_BIT, SYLLABLE_BYTES } from "../isa/vex/encoding.js";
import { isLongImmediate } from "../isa/vex/forms.js";
import { Cause } from "../isa/vex/traps.js";
import { hasStopBits } from "../machine/rvex-core.js";
import type { Simulation } from "./simulation.js";

export interface TrapFacts {
  readonly context: number;
  readonly cause: number;
  readonly argument: number;
  readonly address: number;
}

/** The syllables of the issue at `address`, read back from memory. */
function issueAt(simulation: Simulation, address: number, lanes: number): number[] {
  const words: number[] = [];
  while (words.length < lanes) {
    const word = (simulation.read(address + words.length * SYLLABLE_BYTES) ?? STOP_BIT) | 0;
    words.push(word);
    if (word & STOP_BIT && words.length % 2 === 0 && hasStopBits(simulation.machine.core)) break;
  }
  return words;
}

/** Nothing of a trapping issue commits, so the registers still give its addresses. */
function addressUsed(
  simulation: Simulation,
  context: number,
  words: number[],
  lane: number,
): number {
  const word = words[lane];
  const limmh = [words.at(lane ^ 1) ?? 0, lane >= 2 ? words[lane - 2] : 0].find(
    (other) => isLongImmediate(other) && ((other >> 25) & 1) === lane % 2,
  );
  const base = sourceX(word, controlOf(word));
  const offset = limmh === undefined ? shortImmediate(word) : longImmediate(word, limmh);
  return ((base === 0 ? 0 : simulation.register(base, context)) + offset) >>> 0;
}

function laneAtFault(simulation: Simulation, trap: TrapFacts, words: number[]): number {
  const { cause, argument, context } = trap;
  const controls = words.map(controlOf);
  const trapping = controls.findIndex((control) => control & Control.traps);
  switch (cause) {
    case Cause.invalidOperation:
    case Cause.longImmediateFault:
      return argument < words.length ? argument : trapping;
    case Cause.misalignedBranch:
      return words.length - 1;
    case Cause.misalignedAccess:
    case Cause.dataFault: {
      const uses = (lane: number): boolean =>
        addressUsed(simulation, context, words, lane) === argument;
      const exact = controls.findIndex((control, lane) => control & Control.memory && uses(lane));
      return exact >= 0 ? exact : controls.findIndex((control) => control & Control.memory);
    }
    default:
      return trapping;
  }
}

function hintFor(
  simulation: Simulation,
  { cause, address }: TrapFacts,
  words: number[],
): string | undefined {
  const { image, machine } = simulation;
  const decoding = cause === Cause.invalidOperation || cause === Cause.longImmediateFault;
  if (decoding && flowOf(simulation.read(address - SYLLABLE_BYTES) ?? 0) === "stop") {
    return "the core also decodes the bundle behind a stop, so put an empty one (;;) there";
  }
  if (!image.segments.some((segment) => segment.address <= address && address < endOf(segment))) {
    return "that is outside the program: a stop may be missing, or a jump went astray";
  }
  const cached = machine.components[machine.core.data].type === "rvex-data-cache";
  const accesses = words.filter((word) => controlOf(word) & Control.memory).length;
  return cause === Cause.dataFault && cached && accesses > 1
    ? "the data cache takes only one load or store from each issue"
    : undefined;
}

/** The hardware names only the issue that trapped. This finds the syllable, and the likely reason. */
export function findCulprit(
  simulation: Simulation,
  trap: TrapFacts,
): { address: number; hint?: string } {
  const words = issueAt(
    simulation,
    trap.address,
    simulation.core.context[trap.context].share.lanes.value,
  );
  const lane = Math.max(0, laneAtFault(simulation, trap, words));
  return { address: trap.address + lane * SYLLABLE_BYTES, hint: hintFor(simulation, trap, words) };
}
