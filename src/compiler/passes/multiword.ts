/** Arithmetic on integers of one or more words, the least significant first. */
import { repeat } from "../../support/numbers.js";
import type { FoldingBuilder } from "../ir/folding-builder.js";
import { word, WORD_BITS, wordOf, ZERO, type Value } from "../ir/ir.js";
import type { Comparison } from "../ir/opcodes.js";

export type Words = readonly Value[];
type Shift = "shl" | "lshr" | "ashr";

const STRICT = { slt: "slt", sle: "slt", sgt: "sgt", sge: "sgt" } as const;

export class Multiword {
  constructor(private readonly build: FoldingBuilder) {}

  select(condition: Value, x: Words, y: Words): Words {
    return x.map((own, index) => this.build.select(condition, own, y[index]));
  }

  sum(op: "add" | "sub", x: Words, y: Words): Words {
    const { build } = this;
    const carries = (before: Value, operand: Value, after: Value): Value => {
      if (wordOf(operand) === 0 || (op === "add" && wordOf(before) === 0)) return ZERO;
      return op === "add"
        ? build.compare("ult", after, before)
        : build.compare("ult", before, operand);
    };
    let carry: Value = ZERO;
    return x.map((own, index) => {
      const partial = build.binary(op, own, y[index]);
      const total = build.binary(op, partial, carry);
      if (index + 1 < x.length) {
        carry = build.binary("or", carries(own, y[index], partial), carries(partial, carry, total));
      }
      return total;
    });
  }

  multiply(x: Words, y: Words): Words {
    const { build } = this;
    if (x.length === 2 && this.#isSignedWord(x) && this.#isSignedWord(y)) {
      return [build.binary("mul", x[0], y[0]), build.binary("mulhs", x[0], y[0])];
    }
    const rows = x.flatMap((factor, place) =>
      (["mul", "mulhu"] as const).map((op, higher) =>
        y.map((_, index) => {
          const from = index - place - higher;
          return from < 0 ? ZERO : build.binary(op, factor, y[from]);
        }),
      ),
    );
    return rows.reduce<Words>(
      (total, row) => this.sum("add", total, row),
      x.map(() => ZERO),
    );
  }

  compare(op: Comparison, x: Words, y: Words): Value {
    const { build } = this;
    const top = x.length - 1;
    if (top === 0) return build.compare(op, x[0], y[0]);
    if (op === "eq" || op === "ne") {
      const differences = x.map((own, index) => build.binary("xor", own, y[index]));
      return build.compare(
        op,
        differences.reduce((all, own) => build.binary("or", all, own)),
        0,
      );
    }
    const relation = op.slice(1) as "lt" | "le" | "gt" | "ge";
    // Against zeros, or all ones, the lower words cannot tip the scale.
    const neutral = relation === "lt" || relation === "ge" ? 0 : -1;
    if (y.slice(0, top).every((own) => wordOf(own) === neutral))
      return build.compare(op, x[top], y[top]);
    const below = this.compare(`u${relation}`, x.slice(0, top), y.slice(0, top));
    const strict = `${op[0]}${STRICT[`s${relation}`].slice(1)}` as Comparison;
    const tied = build.binary("and", build.compare("eq", x[top], y[top]), below);
    return build.binary("or", build.compare(strict, x[top], y[top]), tied);
  }

  /** For a right shift, the top word is extended already. */
  shift(op: Shift, x: Words, amount: Value): Words {
    const { build } = this;
    if (x.length === 1) return [build.binary(op, x[0], amount)];
    const fill = op === "ashr" ? build.binary(op, x[x.length - 1], WORD_BITS - 1) : ZERO;
    const step = op === "shl" ? -1 : 1;
    const at = (words: Words, index: number): Value =>
      index < 0 ? ZERO : (words.at(index) ?? fill);

    const [along, against] = op === "shl" ? (["shl", "lshr"] as const) : (["lshr", "shl"] as const);
    const within = build.binary("and", amount, WORD_BITS - 1);
    const rest = build.binary("sub", word(WORD_BITS), within);
    let words: Words = x.map((own, index) =>
      index === x.length - 1 && op === "ashr"
        ? build.binary(op, own, within)
        : build.binary(
            "or",
            build.binary(along, own, within),
            build.binary(against, at(x, index + step), rest),
          ),
    );
    for (let stride = 1; stride < x.length; stride *= 2) {
      const moves = build.compare("ne", build.binary("and", amount, stride * WORD_BITS), 0);
      const moved = repeat(x.length, (index) => at(words, index + step * stride));
      words = this.select(moves, moved, words);
    }
    return words;
  }

  leadingZeros(x: Words): Value {
    const { build } = this;
    return x.reduce((lower, own, index) => {
      const count = build.pure("ctlz", WORD_BITS, [own]);
      if (index === 0) return count;
      return build.select(
        build.compare("ne", own, 0),
        count,
        build.binary("add", lower, WORD_BITS),
      );
    }, ZERO);
  }

  #isSignedWord([low, high]: Words): boolean {
    if (wordOf(high) === 0) return this.build.known.fitsUnsigned(low, WORD_BITS - 1);
    if (low.op === "constant") return low.word < 0 && wordOf(high) === -1;
    return high.op === "ashr" && high.args[0] === low && wordOf(high.args[1]) === WORD_BITS - 1;
  }
}
