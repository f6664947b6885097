/** What a test bench does to a core from outside, each from a list of cycles. */
import { CR } from "../../isa/vex/control-registers.js";
import { Component, input, output, outputs, register, sampled } from "../../kernel/index.js";
import { Command, REQUEST } from "../port.js";
import { CycleClock } from "./cycle-clock.js";

/** A list that may be replaced between cycles. Specialised code would take a plain one as fixed. */
class Script<Entry> {
  #entries: readonly Entry[] = [];

  replace(entries: readonly Entry[]): void {
    this.#entries = entries;
  }

  at(index: number): Entry | undefined {
    return this.#entries.at(index);
  }
}

/** Serves the entries of its script in turn, each from its cycle on. */
export abstract class StimulusSource<Entry extends { readonly cycle: number }> extends Component {
  readonly served = register(32);
  readonly clock = new CycleClock();
  readonly script = new Script<Entry>();

  /** Whether an entry's cycle is still to come. */
  get waiting(): boolean {
    return this.script.at(this.served.value) !== undefined && this.due() === undefined;
  }

  /** That of the entry which it has yet to serve. */
  get nextCycle(): number {
    return this.script.at(this.served.value)?.cycle ?? Infinity;
  }

  get finished(): boolean {
    return this.script.at(this.served.value) === undefined;
  }

  protected due(): Entry | undefined {
    const head = this.script.at(this.served.value);
    return head !== undefined && head.cycle <= this.clock.now() ? head : undefined;
  }
}

/** Raises each interrupt until it is acknowledged. */
export class InterruptSource extends StimulusSource<{ cycle: number; id: number }> {
  readonly acknowledge = sampled(input(1));
  readonly request = output(1);
  readonly id = output(32);

  /** Whether it has yet to serve one whose identifier has its bit in `ids`. */
  holdsAny(ids: number): boolean {
    for (let index = this.served.value; ; index++) {
      const entry = this.script.at(index);
      if (entry === undefined || (ids >> entry.id) & 1) return entry !== undefined;
    }
  }

  override evaluate(): void {
    const due = this.due();
    this.request.value = due ? 1 : 0;
    this.id.value = due ? due.id | 0 : 0;
  }

  override tick(): void {
    if (this.acknowledge.value && this.request.value) this.served.next = this.served.value + 1;
  }
}

const { command, address, data } = REQUEST;

/** Writes each word to BCRR over the debug bus, again and again until the controller takes it. */
export class ReconfigurationSource extends StimulusSource<{
  cycle: number;
  configuration: number;
}> {
  /** The controller sees the write. */
  readonly arrived = input(1);
  readonly busy = input(1);
  /** A wake-up wins the arbitration. */
  readonly waking = sampled(input(1));
  readonly request = outputs({ command, address, data });

  override evaluate(): void {
    const due = this.arrived.value || this.busy.value ? undefined : this.due();
    this.request.command.value = due ? Command.write : Command.none;
    this.request.address.value = CR.BCRR;
    this.request.data.value = due ? due.configuration | 0 : 0;
  }

  override tick(): void {
    const taken = this.arrived.value && !this.busy.value && !this.waking.value;
    if (taken) this.served.next = this.served.value + 1;
  }
}

/** Freezes the core for each entry's cycles, as a slow memory would. */
export class StallSource extends StimulusSource<{ cycle: number; cycles: number }> {
  readonly hold = output(1);
  readonly held = register(30);

  override evaluate(): void {
    this.hold.value = this.due() ? 1 : 0;
  }

  override tick(): void {
    const due = this.due();
    if (!due) return;
    const ends = this.held.value + 1 >= due.cycles;
    this.held.next = ends ? 0 : this.held.value + 1;
    if (ends) this.served.next = this.served.value + 1;
  }
}
