/**
 * Makes every value one word. A wider one becomes several. A narrower one keeps garbage above its
 * bits until an operation needs them clean, except that a condition is always 0 or 1.
 *
 * Requires: no floats, divisions, switches or wide memory accesses.
 */
import { InputError } from "../../support/errors.js";
import { lowBits, repeat } from "../../support/numbers.js";
import { instructionsOf } from "../ir/flow.js";
import { FoldingBuilder } from "../ir/folding-builder.js";
import { constant, parameter, WORD_BITS, ZERO } from "../ir/ir.js";
import type { Instruction, IrFunction, Load, Phi, Pure, Value } from "../ir/ir.js";
import { isComparison } from "../ir/opcodes.js";
import { Multiword, type Words } from "./multiword.js";

const wordCount = (bits: number): number => Math.ceil(bits / WORD_BITS);

const SIGNED = new Set(["sext", "ashr", "slt", "sle", "sgt", "sge", "smin", "smax"]);
const PICKS = { smin: "slt", smax: "sgt", umin: "ult", umax: "ugt" } as const;

/** The loads that some user wants sign-extended, and none zero-extended. */
function signedLoads({ blocks }: IrFunction): Set<Value> {
  const users = instructionsOf(blocks);
  const loads = new Set(
    users
      .filter(({ op }) => SIGNED.has(op))
      .flatMap(({ args }) => args.filter(({ op }) => op === "load")),
  );
  for (const { op, args } of users) if (op === "zext") loads.delete(args[0]);
  return loads;
}

class WordSplitter {
  readonly #build: FoldingBuilder;
  readonly #multiword: Multiword;
  readonly #words = new Map<Value, Words>();
  readonly #phis: Phi[] = [];
  /** For each call, the words of each result. */
  readonly #results = new Map<Value, Words[]>();
  readonly #signedLoads: ReadonlySet<Value>;

  constructor(
    private readonly body: IrFunction,
    private readonly bigEndian: boolean,
  ) {
    this.#build = new FoldingBuilder(body.location);
    this.#multiword = new Multiword(this.#build);
    this.#signedLoads = signedLoads(body);
  }

  run(): void {
    const { body } = this;
    body.parameters = body.parameters.flatMap((own) => {
      if (own.bits === WORD_BITS) return own;
      const parts = repeat(wordCount(own.bits), () => parameter(WORD_BITS));
      this.#words.set(own, this.#inMemoryOrder(parts));
      return parts;
    });
    for (const block of body.blocks) {
      const { instructions, end } = block;
      block.instructions = [];
      this.#build.enter(block);
      for (const instruction of instructions) {
        this.#build.location = instruction.location;
        const words = this.#lower(instruction);
        const isCondition = instruction.bits === 1 && instruction.op !== "phi";
        this.#words.set(
          instruction,
          isCondition ? [this.#build.binary("and", words[0], 1)] : words,
        );
      }
      end.args = this.#passed(end.args);
    }
    for (const phi of this.#phis) {
      this.#of(phi).forEach((part, index) => {
        Object.assign(part, {
          args: phi.args.map((arg) => this.#of(arg)[index]),
          from: [...phi.from],
        });
      });
    }
  }

  #of(value: Value): Words {
    if (value.op !== "constant" || value.bits === WORD_BITS)
      return this.#words.get(value) ?? [value];
    // Extended by its sign, a narrow negative constant still fits a short immediate.
    const whole = value.bits === 1 ? value.value : BigInt.asIntN(value.bits, value.value);
    return repeat(wordCount(value.bits), (index) =>
      constant(WORD_BITS, whole >> BigInt(WORD_BITS * index)),
    );
  }

  #inMemoryOrder(words: Words): Words {
    return this.bigEndian ? words.toReversed() : words;
  }

  #passed(values: readonly Value[]): Value[] {
    return values.flatMap((value) => this.#inMemoryOrder(this.#of(value)));
  }

  /** The words without garbage, and as many as `count`. */
  #clean(value: Value, { signed }: { signed: boolean }, count = wordCount(value.bits)): Words {
    const build = this.#build;
    const words = [...this.#of(value)];
    const [last, used] = [words.length - 1, value.bits % WORD_BITS];
    if (used > 0 && signed) words[last] = build.binary("extend", words[last], used);
    else if (used > 0 && value.bits > 1)
      words[last] = build.binary("and", words[last], lowBits(used));
    while (words.length < count) words.push(signed ? build.binary("ashr", words[last], 31) : ZERO);
    return words;
  }

  #lower(instruction: Instruction): Words {
    const build = this.#build;
    switch (instruction.op) {
      case "phi":
        this.#phis.push(instruction);
        return repeat(wordCount(instruction.bits), () => build.phi(WORD_BITS));
      case "load":
        return [this.#load(instruction)];
      case "store": {
        const [address, value] = instruction.args;
        const whole = value.bits === 8 * instruction.access.bytes;
        const [stored] = whole ? this.#of(value) : this.#clean(value, { signed: false });
        build.store(this.#of(address)[0], stored, instruction.access);
        return [];
      }
      case "call": {
        const [callee, ...args] = this.#passed(instruction.args);
        const counts = instruction.results.map(wordCount);
        const results = counts.flatMap((count) => repeat(count, () => WORD_BITS));
        const words = build.call(callee, args, { ...instruction, results });
        this.#results.set(
          instruction,
          counts.map((count) => this.#inMemoryOrder(words.splice(0, count))),
        );
        return [];
      }
      case "custom": {
        const { number, args, results } = instruction;
        const words = build.custom(number, this.#passed(args), results.length);
        this.#results.set(
          instruction,
          words.map((own) => [own]),
        );
        return [];
      }
      case "result":
        return this.#results.get(instruction.args[0])?.[instruction.index] ?? [];
      case "fence":
      case "prefetch":
      case "allocate":
      case "saveStack":
      case "restoreStack":
      case "variadicArguments":
      case "copy":
      case "move":
      case "fill":
        return [build.append({ ...instruction, args: this.#passed(instruction.args) })];
      default:
        return this.#arithmetic(instruction);
    }
  }

  #load(load: Load): Value {
    const signed = this.#signedLoads.has(load) && load.bits === 8 * load.access.bytes;
    return this.#build.load(WORD_BITS, this.#of(load.args[0])[0], load.access, {
      signed,
      dismissible: load.dismissible,
    });
  }

  #arithmetic({ op, bits, args, location }: Pure): Words {
    const [build, multiword] = [this.#build, this.#multiword];
    const signed = SIGNED.has(op) || this.#prefersSigned(op, args);
    const clean = (index: number): Words => this.#clean(args[index], { signed });
    const raw = (index: number): Words => this.#of(args[index]);
    if (isComparison(op)) return [multiword.compare(op, clean(0), clean(1))];
    switch (op) {
      case "add":
      case "sub":
        return multiword.sum(op, raw(0), raw(1));
      case "mul":
        return multiword.multiply(raw(0), raw(1));
      case "and":
      case "or":
      case "xor":
      case "mulhu":
      case "mulhs":
        return raw(0).map((own, index) => build.binary(op, own, raw(1)[index]));
      case "shl":
      case "lshr":
      case "ashr": {
        const [amount] = this.#clean(args[1], { signed: false });
        return multiword.shift(op, op === "shl" ? raw(0) : clean(0), amount);
      }
      case "smin":
      case "smax":
      case "umin":
      case "umax": {
        const [x, y] = [clean(0), clean(1)];
        if (x.length === 1) return [build.binary(op, x[0], y[0])];
        return multiword.select(multiword.compare(PICKS[op], x, y), x, y);
      }
      case "ctlz": {
        const words = clean(0);
        const count = build.binary(
          "sub",
          multiword.leadingZeros(words),
          WORD_BITS * words.length - bits,
        );
        return words.map((_, index) => (index === 0 ? count : ZERO));
      }
      case "select":
        return multiword.select(raw(0)[0], raw(1), raw(2));
      case "zext":
      case "sext":
        return this.#clean(args[0], { signed }, wordCount(bits));
      case "trunc":
        return raw(0).slice(0, wordCount(bits));
      default:
        throw new InputError(`the operation ${op} on ${bits} bits is not supported`, location);
    }
  }

  /** Either extension serves a test for equality, so take the one that the loads did. */
  #prefersSigned(op: string, args: readonly Value[]): boolean {
    return (op === "eq" || op === "ne") && this.#signedLoads.has(args[0]);
  }
}

export function splitIntoWords(body: IrFunction, { bigEndian }: { bigEndian: boolean }): void {
  new WordSplitter(body, bigEndian).run();
}
