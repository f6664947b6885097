import { hex, signExtend } from "../../support/numbers.js";
import { BRANCH_UNIT, extract, FIELDS, SHORT_IMMEDIATE_BITS, type FieldName } from "./encoding.js";
import { decode } from "./forms.js";

export interface PrintOptions {
  /** The whole immediate, where a `limmh` extends it or this syllable is that `limmh`. */
  readonly immediate?: number;
  /** Names a branch's target, given its distance in bytes from the address behind the issue. */
  readonly target?: (offset: number) => string;
  /** Writes `r3` for `$r0.3`, for waveforms. */
  readonly brief?: boolean;
}

export function printNumber(value: number): string {
  return value >= -256 && value <= 255 ? String(value) : hex(value);
}

function printOperand(syllable: number, name: FieldName, options: PrintOptions): string {
  const { kind, bits } = FIELDS[name];
  const value = extract(syllable, name);
  if (kind === "link") return options.brief ? "lr" : "$l0.0";
  if (kind !== "number") {
    const letter = kind === "general" ? "r" : "b";
    return options.brief ? `${letter}${value}` : `$${letter}0.${value}`;
  }
  switch (name) {
    case "imm":
      return printNumber(options.immediate ?? signExtend(value, bits));
    case "high":
      return printNumber(options.immediate ?? value << SHORT_IMMEDIATE_BITS);
    case "target": {
      const offset = signExtend(value, bits) * BRANCH_UNIT;
      return options.target?.(offset) ?? `${offset < 0 ? "" : "+"}${offset}`;
    }
    case "adjust":
      return String(signExtend(value, bits));
    default:
      return String(value);
  }
}

/** A syllable as assembly text, without its stop bit. */
export function printSyllable(syllable: number, options: PrintOptions = {}): string {
  const form = decode(syllable);
  if (!form) return `.word ${hex(syllable, 8)}`;
  const syntax = options.brief ? form.syntax.replaceAll(" ", "") : form.syntax;
  const operands = syntax.replace(/\w+/g, (name) =>
    printOperand(syllable, name as FieldName, options),
  );
  return `${form.operation.mnemonic} ${operands}`.trimEnd();
}
