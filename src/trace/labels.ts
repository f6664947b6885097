/** Signal values as text. */
import { AddressNames } from "../binary/image.js";
import type { Input } from "../kernel/index.js";
import type { Display } from "../kernel/signal.js";
import type { Simulation } from "../simulation/simulation.js";
import { lowBits } from "../support/numbers.js";
import type { TracedSignal } from "./signals.js";
import { valueLabel } from "./value-label.js";

export class Labels {
  /** For the signals whose value alone does not give their text. */
  readonly fromCore: ReadonlyMap<Input, () => string>;

  constructor({ view, image }: Simulation) {
    this.fromCore = view.signalLabels(new AddressNames(image));
  }

  /** What the core labels, and no type describes, is an instruction. */
  displayOf({ source, display }: Pick<TracedSignal, "source" | "display">): Display | undefined {
    return display ?? (this.fromCore.has(source) ? "syllable" : undefined);
  }

  of({ source, display, width }: TracedSignal): string {
    return this.fromCore.get(source)?.() ?? valueLabel(source.value & lowBits(width), display);
  }
}
