import type { CustomShape } from "../../../isa/vex/custom.js";
import { CLUSTERED_OPERATIONS, OPERATIONS, type Operation } from "../../../isa/vex/operations.js";
import { repeat } from "../../../support/numbers.js";
import type { MachineOperation, Opcode } from "../../code/machine-code.js";

export interface VexOpcode extends Opcode {
  readonly operation: Operation;
  /** With `{d}` to `{g}` for the results, `{0}` to `{7}` for the operands and `{i}` for the immediate. */
  readonly text: string;
  /** Of an `asm,N`, whose `operation` only stands for some work on registers. */
  readonly custom?: CustomShape;
}

const known = new Map<string, VexOpcode>();

/** `mnemonic` is that of the row in the instruction table, where `text` uses another spelling. */
export function opcode(text: string, mnemonic?: string, role?: Opcode["role"]): VexOpcode {
  let found = known.get(text);
  if (!found) {
    const name = mnemonic ?? /^\w+/.exec(text)?.[0];
    const operation = [...OPERATIONS, ...CLUSTERED_OPERATIONS].find(
      (row) => row.mnemonic === name,
    ) as Operation;
    found = { text, operation, role: role ?? (operation.unit === "branch" ? "control" : "plain") };
    known.set(text, found);
  }
  return found;
}

export const RESULT_NAMES = "defg";

/** With `immediate`, the last source is one. */
export function customOpcode(
  custom: CustomShape,
  { immediate }: { immediate: boolean },
): VexOpcode {
  const results = repeat(custom.results, (index) => `{${RESULT_NAMES[index]}}`);
  const sources = repeat(custom.sources, (index) =>
    immediate && index === custom.sources - 1 ? "{i}" : `{${index}}`,
  );
  const lists = [results, sources].filter((own) => own.length > 0).map((own) => own.join(", "));
  const equals = results.length > 0 && sources.length === 0 ? " =" : "";
  return Object.assign(opcode(`asm,${custom.number} ${lists.join(" = ")}${equals}`, "add"), {
    custom,
  });
}

/** Every operation of this target has one of these. */
export const opcodeOf = (operation: MachineOperation): VexOpcode => operation.opcode as VexOpcode;

export const Op = {
  move: opcode("mov {d} = {0}", "or", "move"),
  /** The printer adds the two clusters. */
  copy: { ...opcode("mov {d} = {0}", "or", "move"), role: "copy" },
  constant: opcode("mov {d} = {i}", "add"),
  addImmediate: opcode("add {d} = {0}, {i}"),
  toCondition: opcode("mtb {d} = {0}"),
  fromCondition: opcode("mfb {d} = {0}"),
  toLink: opcode("mov $l0.0 = {0}", "movtl"),
  fromLink: opcode("mov {d} = $l0.0", "movfl"),
  loadWord: opcode("ldw {d} = {i}[{0}]"),
  storeWord: opcode("stw {i}[{0}] = {1}"),
  goto: opcode("goto {i}"),
  gotoLink: opcode("goto {0}", "igoto"),
  call: opcode("call {d} = {i}"),
  callLink: opcode("call {d} = {0}", "icall"),
  return: opcode("return {d} = {0}, {i}, {1}"),
  stop: opcode("stop"),
  trap: opcode("trap {i}"),
} satisfies Record<string, VexOpcode>;
