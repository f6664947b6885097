import { Control, controlOf, flowOf, sourceX } from "../../hardware/lanes/lane-control.js";
import { SYLLABLE_BYTES } from "../../isa/vex/encoding.js";
import { Cause } from "../../isa/vex/traps.js";
import type { ContextView, Surroundings, Trap } from "./core-view.js";
import { immediateOf, type Issue } from "./rvex-issue.js";

/** Nothing of a trapping issue commits, so the registers still give its addresses. */
function addressUsed(context: ContextView, issue: Issue, lane: number): number {
  const word = issue.words[lane];
  const base = sourceX(word, controlOf(word));
  return ((base === 0 ? 0 : (context.register(base) ?? 0)) + immediateOf(issue, lane)) >>> 0;
}

function laneAtFault(context: ContextView, { cause, argument }: Trap, issue: Issue): number {
  const controls = issue.words.map(controlOf);
  const trapping = controls.findIndex((control) => control & Control.traps);
  switch (cause) {
    case Cause.invalidOperation:
    case Cause.longImmediateFault:
      return argument < controls.length ? argument : trapping;
    case Cause.misalignedBranch:
      return controls.length - 1;
    case Cause.misalignedAccess:
    case Cause.dataFault: {
      const uses = (lane: number): boolean => addressUsed(context, issue, lane) === argument;
      const exact = controls.findIndex((control, lane) => control & Control.memory && uses(lane));
      return exact >= 0 ? exact : controls.findIndex((control) => control & Control.memory);
    }
    default:
      return trapping;
  }
}

function hintFor(around: Surroundings, { cause, address }: Trap, issue: Issue): string | undefined {
  const { machine } = around;
  const decoding = cause === Cause.invalidOperation || cause === Cause.longImmediateFault;
  if (decoding && flowOf(around.read(address - SYLLABLE_BYTES) ?? 0) === "stop") {
    return "the core also decodes the bundle behind a stop, so put an empty one (;;) there";
  }
  const cached = machine.components[machine.core.data].type === "rvex-data-cache";
  const accesses = issue.words.filter((word) => controlOf(word) & Control.memory).length;
  return cause === Cause.dataFault && cached && accesses > 1
    ? "the data cache takes only one load or store from each issue"
    : undefined;
}

/** The hardware names only the issue that trapped. This finds the syllable, and the likely reason. */
export function findCulprit(
  surroundings: Surroundings,
  context: ContextView,
  trap: Trap,
  issue: Issue,
): { operation: number; hint?: string } {
  const lane = Math.max(0, laneAtFault(context, trap, issue));
  return {
    operation: trap.address + lane * SYLLABLE_BYTES,
    hint: hintFor(surroundings, trap, issue),
  };
}
