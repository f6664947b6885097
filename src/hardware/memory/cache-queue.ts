import { Component, Ram, register, type Inputs, type Register } from "../../kernel/index.js";
import { bitsFor } from "../../support/numbers.js";
import { Command, type REQUEST } from "../port.js";

type Field = "command" | "address" | "data" | "mask" | "hint" | "bank" | "done";

/**
 * The requests that wait in a cache. Each has a *slot*: the number of its port, or a higher one
 * for a prefetch, which has left its port.
 */
export class CacheQueue extends Component {
  readonly length: Register;
  /** The slots that wait, oldest first. */
  readonly order: Ram;
  /** By slot: the request, the bank that it looks in, and how many words of its reply are done. */
  readonly held: Readonly<Record<Field, Ram>>;
  private readonly slots: number;

  constructor(
    private readonly ports: number,
    prefetches: number,
  ) {
    super();
    this.slots = ports + prefetches;
    const perSlot = (): Ram => new Ram(this.slots);
    this.length = register({ width: bitsFor(this.slots), display: "decimal" });
    this.order = perSlot();
    this.held = {
      command: perSlot(),
      address: perSlot(),
      data: perSlot(),
      mask: perSlot(),
      hint: perSlot(),
      bank: perSlot(),
      done: perSlot(),
    };
  }

  /** The slot that has waited longest. */
  head(): number {
    return this.order.words[0];
  }

  /** A slot for a prefetch, or -1. */
  freeSlot(): number {
    return this.held.command.words.indexOf(Command.none, this.ports);
  }

  /** Whether a load or store waits before `position`. */
  accessBefore(position: number): boolean {
    for (let index = 0; index < position; index++) {
      if (this.order.words[index] < this.ports) return true;
    }
    return false;
  }

  add(slot: number, request: Inputs<typeof REQUEST>, bank: number, done: number): void {
    const { held } = this;
    held.command.words[slot] = request.command.value;
    held.address.words[slot] = request.address.value;
    held.data.words[slot] = request.data.value;
    held.mask.words[slot] = request.mask.value;
    held.hint.words[slot] = request.hint.value;
    held.bank.words[slot] = bank;
    held.done.words[slot] = done;
    this.order.words[this.length.next++] = slot;
  }

  /** Returns the slot that was at `position`. */
  remove(position: number): number {
    const slot = this.order.words[position];
    this.order.words.copyWithin(position, position + 1, this.length.next--);
    this.held.command.words[slot] = Command.none;
    return slot;
  }
}
