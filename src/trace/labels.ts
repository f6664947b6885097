/** Signal values as text. */
import { AddressNames } from "../binary/image.js";
import { ALL_FLAGS, EMPTY, LINK, NO_REGISTER, NOT_READY } from "../hardware/signals.js";
import { printSyllable } from "../isa/vex/print.js";
import { causeName } from "../isa/vex/traps.js";
import type { Input } from "../kernel/index.js";
import type { Simulation } from "../simulation/simulation.js";
import { hex, lowBits } from "../support/numbers.js";
import { printable } from "../support/text.js";
import type { TracedSignal } from "./signals.js";

const SPECIAL_REGISTERS = new Map([
  [LINK, "lr"],
  [ALL_FLAGS, "b0-7"],
  [NO_REGISTER, ""],
]);

/** By the `display` of a signal. An empty text means that the signal carries nothing. */
const STYLES: Readonly<Record<string, ((value: number) => string) | undefined>> = {
  address: (value) => hex(value),
  decimal: String,
  character: (value) => JSON.stringify(String.fromCharCode(value)),
  register: (value) => SPECIAL_REGISTERS.get(value & ~NOT_READY) ?? `r${value & ~NOT_READY}`,
  trap: (value) => (value === 0 ? "" : causeName(value & 0xff)),
  syllable: (value) => (value === EMPTY ? "" : printSyllable(value, { brief: true })),
};

export class Labels {
  readonly #fromCore: ReadonlyMap<Input, () => string>;

  constructor({ view, image }: Simulation) {
    this.#fromCore = view.signalLabels(new AddressNames(image));
  }

  of({ source, display, width }: TracedSignal): string {
    const label = this.#fromCore.get(source);
    if (label) return label();
    const value = source.value & lowBits(width);
    if (typeof display === "object") {
      const state = display.at(value) ?? String(value);
      return state === "none" ? "" : printable(state);
    }
    const style =
      display !== undefined && Object.hasOwn(STYLES, display) ? STYLES[display] : undefined;
    return style ? style(value) : value >= 0 && value < 10 ? String(value) : hex(value);
  }
}
