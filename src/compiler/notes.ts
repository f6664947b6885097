/** What compiled code tells the linker, so that it can pick smaller parts of the library. */
import { MAIN_WITHOUT_ARGUMENTS } from "../binary/object-file.js";
import type { Instruction, IrFunction, Value } from "./ir/ir.js";
import { WORD_BITS } from "./ir/ir.js";

/** A file with this symbol vouches that, for its uses, each replacement serves as well. */
export interface Note {
  readonly symbol: string;
  readonly replacements: Readonly<Record<string, string>>;
}

export const INTEGER_PRINTF: Note = {
  symbol: "__prints_no_floats",
  replacements: Object.fromEntries(
    ["printf", "fprintf", "sprintf", "snprintf"].map((name) => [name, `__${name}_integer`]),
  ),
};

export const NO_ARGUMENTS: Note = {
  symbol: MAIN_WITHOUT_ARGUMENTS,
  replacements: { __start: "__start_without_arguments" },
};

export const isPrintf = (name: string): boolean => Object.hasOwn(INTEGER_PRINTF.replacements, name);

const namesPrintf = (value: Value): boolean => value.op === "symbol" && isPrintf(value.name);

/** Whether it passes a `printf` anything as wide as a double, or takes the address of one. */
export function mayPrintFloats({ blocks }: IrFunction): boolean {
  const isRisky = ({ op, args }: Instruction): boolean =>
    op === "call" && namesPrintf(args[0])
      ? args.slice(1).some((arg) => arg.bits > WORD_BITS || namesPrintf(arg))
      : args.some(namesPrintf);
  return blocks.some(
    ({ instructions, end }) => instructions.some(isRisky) || end.args.some(namesPrintf),
  );
}
