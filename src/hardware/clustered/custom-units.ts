import { MAX_CUSTOM_RESULTS, MAX_CUSTOM_SOURCES } from "../../isa/vex/custom.js";
import {
  Component,
  counter,
  input,
  inputs,
  register,
  registers,
  sampled,
  type Input,
  type Storage,
} from "../../kernel/index.js";
import { repeat } from "../../support/numbers.js";
import { customWorkOf, LOADED } from "./signals.js";

export interface CustomCall {
  readonly number: number;
  /** How many are wanted. */
  readonly results: number;
  readonly sources: readonly number[];
  /** Of the operation. */
  readonly address: number;
}

/** The results, or the status with which the run ends. */
export type CustomAnswer = readonly number[] | { readonly exit: number };

/** What the custom operations mean. */
export interface CustomLogic {
  /** All that it keeps from one call to the next. */
  readonly storage: readonly Storage[];
  perform(call: CustomCall): CustomAnswer;
}

/**
 * The custom units of all clusters. A meaning may print or keep state, so it runs once, at the clock
 * edge of its issue, and the results come in the next cycle, as a load's do.
 */
export class CustomUnits extends Component {
  readonly issue = sampled(input(1));
  readonly advance = sampled(input(1));
  readonly work = this.units.map((count) =>
    repeat(count, () => customWorkOf<Input>((shape) => sampled(inputs(shape)))),
  );
  readonly sources = this.units.map((count) =>
    repeat(count, () => repeat(MAX_CUSTOM_SOURCES, () => sampled(input(32)))),
  );

  readonly reply = this.units.map((count) =>
    repeat(count * MAX_CUSTOM_RESULTS, () => registers(LOADED)),
  );
  readonly replies = this.units.map(() => register(1));
  readonly exit = registers({ asked: 1, status: 32 });

  readonly storage = this.meaning.storage;
  readonly operations = counter();

  /** `units` has the number of each cluster's. */
  constructor(
    private readonly units: readonly number[],
    private readonly meaning: CustomLogic,
  ) {
    super();
  }

  override tick(): void {
    for (let cluster = 0; cluster < this.work.length; cluster++) {
      if (this.replies[cluster].value) this.clear(cluster);
      for (let unit = 0; unit < this.work[cluster].length; unit++) {
        const starts = this.issue.value && this.work[cluster][unit].operation.enable.value;
        if (starts) this.start(cluster, unit);
      }
    }
  }

  private clear(cluster: number): void {
    this.replies[cluster].next = 0;
    for (const { destination } of this.reply[cluster]) destination.next = 0;
  }

  private start(cluster: number, unit: number): void {
    if (this.exit.asked.next) return;
    const { operation, result } = this.work[cluster][unit];
    const answer = this.meaning.perform({
      number: operation.number.value,
      results: operation.results.value,
      sources: this.sources[cluster][unit]
        .slice(0, operation.sources.value)
        .map(({ value }) => value),
      address: operation.point.value >>> 0,
    });
    this.operations.count++;
    if ("exit" in answer) {
      this.exit.asked.next = 1;
      this.exit.status.next = answer.exit;
      return;
    }
    for (let port = 0; port < answer.length; port++) {
      const { destination, value, remaining } = this.reply[cluster][unit * result.length + port];
      this.replies[cluster].next = 1;
      destination.next = result[port].destination.value;
      value.next = answer[port];
      remaining.next = operation.latency.value - this.advance.value;
    }
  }
}
