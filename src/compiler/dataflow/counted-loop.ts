import type { Location } from "../../support/errors.js";
import { Builder, jumpTo, newBlock } from "../ir/builder.js";
import { WORD_BITS, type Block, type Phi, type Value } from "../ir/ir.js";

/** Builds a function of one loop, which runs at least once and has one block. */
export class CountedLoop {
  readonly before: Block;
  readonly body: Block;
  readonly after: Block;
  readonly #build: Builder;

  constructor(location: Location, trips: number) {
    [this.before, this.after] = [newBlock(location), newBlock(location)];
    this.body = { ...newBlock(location), loop: { trips } };
    this.before.end = jumpTo(this.body, location);
    this.#build = new Builder(location);
    this.#build.enter(this.body);
  }

  get blocks(): Block[] {
    return [this.before, this.body, this.after];
  }

  /** A value that each iteration leaves to the next by `pass`. All come before the body's work. */
  carry(initial: Value): Phi {
    const from = [this.before, this.body];
    return Object.assign(this.#build.phi(WORD_BITS), { args: [initial], from });
  }

  pass<V extends Value>(carried: Phi, next: V): V {
    carried.args[1] = next;
    return next;
  }

  step(carried: Phi, amount: number): Value {
    return this.pass(carried, this.#build.binary("add", carried, amount));
  }

  repeatWhile(condition: Value): void {
    const { body, after } = this;
    body.end = { ...body.end, op: "branch", args: [condition], targets: [body, after] };
  }
}
