/** Signal values as text. */
import { AddressNames } from "../binary/image.js";
import { ALL_FLAGS, EMPTY, LINK, NO_REGISTER, NOT_READY } from "../hardware/signals.js";
import { isLongImmediate } from "../isa/vex/forms.js";
import { printSyllable } from "../isa/vex/print.js";
import { causeName } from "../isa/vex/traps.js";
import type { Input } from "../kernel/index.js";
import { groupOfLane } from "../machine/rvex-core.js";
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
  readonly #names: AddressNames;
  /** Stage 3 knows its whole immediate and its branch target, so its text can say more. */
  readonly #executing: ReadonlyMap<Input, number>;

  constructor(private readonly simulation: Simulation) {
    this.#names = new AddressNames(simulation.image);
    this.#executing = new Map(
      simulation.core.lane.map(({ stage3 }, lane) => [stage3.syllable, lane]),
    );
  }

  /** The operation in a lane's stage 3. */
  executing(lane: number): string {
    const { core } = this.simulation;
    const { syllable, immediate } = core.lane[lane].stage3;
    if (syllable.value === EMPTY) return "";
    if (isLongImmediate(syllable.value)) return "limmh";
    const group = groupOfLane(core.design, lane);
    const { next } = core.context[core.allocation.group[group].context.value].branch.stage3;
    const target = (offset: number): string => this.#names.name(next.value + offset);
    return printSyllable(syllable.value, { brief: true, immediate: immediate.value, target });
  }

  of({ source, display, width }: TracedSignal): string {
    const lane = this.#executing.get(source);
    if (lane !== undefined) return this.executing(lane);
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
