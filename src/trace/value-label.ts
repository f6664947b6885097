/** A signal's value as text. The page's script uses this too, so it needs no simulation. */
import { ALL_FLAGS, EMPTY, LINK, NO_REGISTER, NOT_READY } from "../hardware/signals.js";
import { printSyllable } from "../isa/vex/print.js";
import { causeName } from "../isa/vex/traps.js";
import type { Display } from "../kernel/signal.js";
import { hex } from "../support/numbers.js";
import { printable } from "../support/text.js";

const SPECIAL_REGISTERS = new Map([
  [LINK, "lr"],
  [ALL_FLAGS, "b0-7"],
  [NO_REGISTER, ""],
]);

/** By the `display` of a signal. */
const STYLES: Readonly<Record<string, ((value: number) => string) | undefined>> = {
  address: (value) => hex(value),
  decimal: String,
  character: (value) => JSON.stringify(String.fromCharCode(value)),
  register: (value) => SPECIAL_REGISTERS.get(value & ~NOT_READY) ?? `r${value & ~NOT_READY}`,
  trap: (value) => (value === 0 ? "" : causeName(value & 0xff)),
  syllable: (value) => (value === EMPTY ? "" : printSyllable(value, { brief: true })),
};

/** An empty text means that the signal carries nothing. */
export function valueLabel(value: number, display: Display | undefined): string {
  if (typeof display === "object") {
    const state = display.at(value) ?? String(value);
    return state === "none" ? "" : printable(state);
  }
  const style =
    display !== undefined && Object.hasOwn(STYLES, display) ? STYLES[display] : undefined;
  return style ? style(value) : value >= 0 && value < 10 ? String(value) : hex(value);
}
