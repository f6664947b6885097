import { UNIT_KINDS } from "../../hardware/c62x/decoded.js";
import type { Doing } from "../../hardware/c62x/signals.js";
import type { CoreAccount, Counters } from "../cores/core-view.js";

export const CAUSE_NAMES: Record<keyof typeof Doing, string> = {
  issue: "issuing",
  nop: "multi-cycle NOP",
  fill: "pipeline fill",
  interrupt: "entering interrupts",
  idle: "idle",
  fault: "fault",
  programMemory: "stall: program memory",
  dataMemory: "stall: data memory",
};

const UNIT_NAMES = [1, 2].flatMap((side) => UNIT_KINDS.map((kind) => `${kind}${side}`));

export function c62xAccount(counters: Counters): CoreAccount {
  return {
    part: "unit",
    parts: UNIT_NAMES.map((name) => ({
      name: `.${name}`,
      operations: counters[`core.${name}.operations`] ?? 0,
      slots: 1,
    })),
    cycles: [
      Object.entries(CAUSE_NAMES).map(([key, name]) => [
        name,
        counters[`core.sequencer.cycles.${key}`] ?? 0,
      ]),
    ],
  };
}
