/** Products from multipliers of 16 by 32 bits, or from shifts and adds. */
import { signExtend } from "../../../support/numbers.js";
import { ZERO_REGISTER, type Register } from "../../code/machine-code.js";
import { word, wordOf, type Value } from "../../ir/ir.js";
import type { KnownBits } from "../../ir/known-bits.js";
import { halvesOf, shiftPlanFor } from "../factors.js";
import type { VexEmitter } from "./emitter.js";

export const MAX_FUSED_SHIFT = 4;

const BY_HALVES: Readonly<Record<string, string | undefined>> = {
  "l l": "mpyll",
  "lu lu": "mpyllu",
  "l h": "mpylh",
  "lu hu": "mpylhu",
  "h h": "mpyhh",
  "hu hu": "mpyhhu",
};

export class Multiplier {
  constructor(
    private readonly out: VexEmitter,
    private readonly known: KnownBits,
    /** Whether the machine has one. */
    private readonly exists: boolean,
  ) {}

  product(to: Register, x: Value, y: Value): void {
    const { out } = this;
    if (!this.#byShifts(to, x, y) && !this.#byHalves(to, x, y)) {
      const parts = ["mpylu", "mpyhs"].map((name) =>
        out.binary(name, out.register(x), out.source(y)),
      );
      out.binary("add", parts[0], parts[1], to);
    }
  }

  /** x times the two halves of y gives two products of 48 bits, whose sum is the answer. */
  signedHigh(to: Register, x: Value, y: Value): void {
    const { out } = this;
    const [lowOfLow, lowOfHigh, highOfLow, highOfHigh] = [
      "mpylu",
      "mpyhs",
      "mpylhus",
      "mpyhhs",
    ].map((name) => out.binary(name, out.register(x), out.register(y)));
    const carry = out.binary("cmpltu", out.binary("add", lowOfLow, lowOfHigh), lowOfLow);
    out.binary("add", out.binary("add", highOfLow, highOfHigh), carry, to);
  }

  unsignedHigh(to: Register, x: Value, y: Value): void {
    const { out } = this;
    const [a, b] = [out.register(x), out.register(y)];
    const upper = (value: Register): Register => out.binary("shru", value, 16);
    const first = out.binary("add", out.binary("mpylhu", a, b), upper(out.binary("mpyllu", a, b)));
    const second = out.binary(
      "add",
      out.binary("mpylhu", b, a),
      out.binary("and", first, out.register(word(0xffff))),
    );
    out.binary(
      "add",
      out.binary("add", out.binary("mpyhhu", a, b), upper(first)),
      upper(second),
      to,
    );
  }

  #byHalves(to: Register, x: Value, y: Value): boolean {
    const { out } = this;
    const orders = [
      [x, y],
      [y, x],
    ].map((pair) => ({ pair, halves: pair.map((own) => halvesOf(own, this.known)) }));
    for (const [firsts, seconds] of orders.map(({ halves }) => halves)) {
      for (const first of firsts.filter(({ value }) => value.op !== "constant")) {
        const second = seconds.find(({ which }) => BY_HALVES[`${first.which} ${which}`]);
        if (!second) continue;
        const name = BY_HALVES[`${first.which} ${second.which}`] as string;
        out.binary(name, out.register(first.value), out.source(second.value), to);
        return true;
      }
    }
    const order = orders.find(({ halves }) => halves[1].length > 0);
    if (!order) return false;
    const [{ which, value }] = order.halves[1];
    out.binary(`mpy${which}`, out.register(order.pair[0]), out.source(value), to);
    return true;
  }

  #byShifts(to: Register, x: Value, y: Value): boolean {
    const { out } = this;
    const factor = wordOf(y);
    if (!factor) return false;
    const { negates, steps, lastShift, operations } = shiftPlanFor(factor, MAX_FUSED_SHIFT);
    const isHalf = signExtend(factor, 16) === factor || factor >>> 16 === 0;
    if (this.exists && operations > (isHalf ? 1 : 3)) return false;

    const value = out.register(x);
    let sum = negates ? out.binary("sub", ZERO_REGISTER, value) : value;
    for (const { shift, adds, fused } of steps) {
      sum = fused
        ? out.binary(`sh${shift}add`, sum, value)
        : out.binary(adds ? "add" : "sub", out.binary("shl", sum, shift), value);
    }
    out.move(to, lastShift > 0 ? out.binary("shl", sum, lastShift) : sum);
    return true;
  }
}
