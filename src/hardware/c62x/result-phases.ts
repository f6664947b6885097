import { Component, input, inputs, registers, sampled } from "../../kernel/index.js";
import type { Inputs, Registers } from "../../kernel/index.js";
import { repeat } from "../../support/numbers.js";
import { Phases, RESULT } from "./signals.js";

/** Carries results through the phases behind the one that makes them. The last one writes. */
export class ResultPhases extends Component {
  readonly advance = sampled(input(1));
  readonly made = sampled(inputs(RESULT));
  readonly phases: Phases<Registers<typeof RESULT>>;

  /** Results are made in E`maker`, and written in E`latency`. */
  constructor(
    readonly maker: number,
    latency: number,
  ) {
    super();
    const names = repeat(latency - maker, (index) => `e${maker + index + 1}`);
    this.phases = new Phases(this, names, () => registers(RESULT));
  }

  /** What is written at the end of this cycle. */
  landing(): Inputs<typeof RESULT> {
    return this.phases.all.at(-1) ?? this.made;
  }

  override clockEnabled(): boolean {
    const { all } = this.phases;
    let any = this.made.destination.value;
    for (let phase = 0; phase < all.length; phase++) any |= all[phase].destination.value;
    return any !== 0 && this.advance.value !== 0;
  }

  override tick(): void {
    const { all } = this.phases;
    for (let phase = 0; phase < all.length; phase++) {
      const before = phase === 0 ? this.made : all[phase - 1];
      all[phase].destination.next = before.destination.value;
      all[phase].value.next = before.value.value;
      all[phase].clamps.next = before.clamps.value;
      all[phase].packet.next = before.packet.value;
    }
  }
}
