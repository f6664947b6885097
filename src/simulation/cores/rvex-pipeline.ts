/** What the stages of the ρ-VEX hold, as text. */
import type { AddressNames } from "../../binary/image.js";
import type { Context } from "../../hardware/cores/rvex-context.js";
import type { Rvex } from "../../hardware/cores/rvex.js";
import { Action, EMPTY, Slot, Stall } from "../../hardware/signals.js";
import { isLongImmediate } from "../../isa/vex/forms.js";
import { printSyllable } from "../../isa/vex/print.js";
import { describeTrap } from "../../isa/vex/traps.js";
import type { Input } from "../../kernel/index.js";
import { groupOfLane } from "../../machine/rvex-core.js";
import { hex, repeat } from "../../support/numbers.js";
import { STALL_NAMES } from "./rvex-account.js";

export const STAGE_NAMES = ["fetch", "decode", "execute", "memory", "write"];
const ABBREVIATIONS = new Map([
  ["fill", ""],
  ["doubleFetch", "2nd fetch"],
  ["reconfiguration", "reconfig"],
]);
const BUBBLES = Object.keys(Slot).map((name) => ABBREVIATIONS.get(name) ?? name);
const STALLS = Object.keys(Stall).map((name) => STALL_NAMES[name as keyof typeof STALL_NAMES]);

export function stageCells({ sequencer, pipeline }: Context): string[] {
  const cell = ({ slot, address }: { slot: Input; address: Input }): string =>
    slot.value === Slot.issue ? hex(address.value) : `-${BUBBLES[slot.value]}`;
  const stage2 = { slot: pipeline.stage2.slot, address: sequencer.pc };
  return [sequencer.stage1, stage2, pipeline.stage3, pipeline.stage4, pipeline.stage5].map(cell);
}

/** The operation in a lane's stage 3, which knows its whole immediate and its branch target. */
export function executingInLane(core: Rvex, lane: number, names: AddressNames): string {
  const { syllable, immediate } = core.lane[lane].stage3;
  if (syllable.value === EMPTY) return "";
  if (isLongImmediate(syllable.value)) return "limmh";
  const group = groupOfLane(core.design, lane);
  const { next } = core.context[core.allocation.group[group].context.value].branch.stage3;
  const target = (offset: number): string => names.name(next.value + offset);
  return printSyllable(syllable.value, { brief: true, immediate: immediate.value, target });
}

export function executingInContext(core: Rvex, context: Context, names: AddressNames): string {
  const { share, pipeline, trapEntry } = context;
  const { action, cause, argument } = trapEntry.entry;
  if (pipeline.stallCause.value !== Stall.none)
    return `[stall: ${STALLS[pipeline.stallCause.value]}]`;
  if (action.value === Action.enter) return `[${describeTrap(cause.value, argument.value)}]`;
  const lanes = repeat(share.lanes.value, (lane) =>
    executingInLane(core, share.firstLane.value + lane, names),
  );
  const operations = lanes.filter((text) => text !== "" && text !== "limmh" && text !== "nop");
  return operations.join(" | ") || (lanes.includes("nop") ? "nop" : "");
}
