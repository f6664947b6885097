/** Products from multipliers of 16 by 16 bits, or from shifts and adds. */
import type { Register } from "../../code/machine-code.js";
import { wordOf, ZERO, type Value } from "../../ir/ir.js";
import type { KnownBits } from "../../ir/known-bits.js";
import { halvesOf, shiftPlanFor, type Half } from "../factors.js";
import type { C62xEmitter } from "./emitter.js";
import { ADD, computation, spelled, SUB } from "./opcodes.js";

type Which = Half["which"];

// prettier-ignore
const MNEMONICS: Readonly<Record<Which, Readonly<Record<Which, string>>>> = {
  l: { l: "MPY", lu: "MPYSU", h: "MPYLH", hu: "MPYLSHU" },
  lu: { l: "MPYUS", lu: "MPYU", h: "MPYLUHS", hu: "MPYLHU" },
  h: { l: "MPYHL", lu: "MPYHSLU", h: "MPYH", hu: "MPYHSU" },
  hu: { l: "MPYHULS", lu: "MPYHLU", h: "MPYHUS", hu: "MPYHU" },
};

const HALF_BITS = 16;
const MAX_FUSED_SHIFT = 2;

/** A half of a constant as a number. */
function numberIn({ which, value }: Half): number | undefined {
  const whole = wordOf(value);
  if (whole === undefined) return undefined;
  const top = which.startsWith("h") ? whole : whole << HALF_BITS;
  return which.endsWith("u") ? top >>> HALF_BITS : top >> HALF_BITS;
}

export class Multiplier {
  constructor(
    private readonly out: C62xEmitter,
    private readonly known: KnownBits,
  ) {}

  product(to: Register, x: Value, y: Value): void {
    const { out } = this;
    const [first, second] = [x, y].map((own) => halvesOf(own, this.known).at(0));
    if (this.#byShifts(to, x, y, first && second ? 1 : first || second ? 3 : 4)) return;
    if (first && second) return void this.ofHalves(first, second, to);
    const [narrow, wide] = first ? [first, y] : [second, x];
    const [low, high] = (["lu", "hu"] as const).map((which): Half => ({ which, value: wide }));
    const other: Half = narrow ?? { which: "lu", value: y };
    const upper = [
      this.#partial(high, other),
      narrow ? undefined : this.#partial(low, { which: "hu", value: y }),
    ];
    const raised = this.#sum(upper);
    this.#sumInto(to, [this.#partial(low, other), raised && out.by("SHL", raised, [HALF_BITS])]);
  }

  /** The schoolbook's four products, added so that none overflows. */
  high(to: Register, x: Value, y: Value, { signed }: { signed: boolean }): void {
    const { out } = this;
    const upper = signed ? "h" : "hu";
    const part = (a: Which, b: Which): Register | undefined =>
      this.#partial({ which: a, value: x }, { which: b, value: y });
    const top = (
      value: Register | undefined,
      shift = signed ? "SHR" : "SHRU",
    ): Register | undefined => value && out.by(shift, value, [HALF_BITS]);
    const first = this.#sum([part(upper, "lu"), top(part("lu", "lu"), "SHRU")]);
    const across = part("lu", upper);
    const carried = across && first && out.by("EXTU", first, [HALF_BITS, HALF_BITS]);
    this.#sumInto(to, [part(upper, upper), top(first), top(this.#sum([across, carried]))]);
  }

  ofHalves(x: Half, y: Half, to?: Register): Register {
    const { out } = this;
    for (const [constant, other] of [
      [y, x],
      [x, y],
    ]) {
      const number = numberIn(constant);
      const short =
        number === undefined ? undefined : computation([MNEMONICS.l[other.which], number, "$0"]);
      if (short) return out.compute(short, [out.register(other.value)], to);
    }
    const opcode = spelled(
      [MNEMONICS[x.which][y.which], "$0", "$1"],
      [MNEMONICS[y.which][x.which], "$1", "$0"],
    );
    return out.compute(opcode, [out.register(x.value), out.register(y.value)], to);
  }

  /** Undefined where it is known to be zero. */
  #partial(x: Half, y: Half): Register | undefined {
    const isZero = ({ which, value }: Half): boolean =>
      (this.known.ones(value) & (which.startsWith("h") ? ~0xffff : 0xffff)) === 0;
    return isZero(x) || isZero(y) ? undefined : this.ofHalves(x, y);
  }

  #sum(terms: readonly (Register | undefined)[]): Register | undefined {
    return terms.reduce((sum, own) =>
      sum && own ? this.out.compute(ADD, [sum, own]) : (sum ?? own),
    );
  }

  #sumInto(to: Register, terms: readonly (Register | undefined)[]): void {
    const sum = this.#sum(terms);
    if (sum) this.out.move(to, sum);
    else this.out.assign(to, ZERO);
  }

  #byShifts(to: Register, x: Value, y: Value, budget: number): boolean {
    const { out } = this;
    const factor = wordOf(y);
    if (!factor) return false;
    const { negates, steps, lastShift, operations } = shiftPlanFor(factor, MAX_FUSED_SHIFT);
    if (operations > budget) return false;

    const value = out.register(x);
    let sum = negates ? out.compute(spelled(["SUB", 0, "$0"]), [value]) : value;
    for (const { shift, adds, fused } of steps) {
      sum = fused
        ? out.addScaled(value, sum, shift)
        : out.compute(adds ? ADD : SUB, [out.by("SHL", sum, [shift]), value]);
    }
    out.move(to, lastShift > 0 ? out.by("SHL", sum, [lastShift]) : sum);
    return true;
  }
}
