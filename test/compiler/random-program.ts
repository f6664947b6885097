/**
 * Random programs as LLVM IR, free of undefined behaviour. They need no Clang, and no optimiser
 * has tidied them. `main` returns a hash of every variable and of all memory.
 */
import { Dice } from "./dice.js";

interface Value {
  bits: number;
  text: string;
}

interface Signature {
  name: string;
  parameters: number[];
  result: number;
  /** The bytes of an aggregate that it takes by value, last. */
  aggregate: number;
}

const WIDTHS = [32, 32, 32, 32, 32, 64, 64, 16, 8, 1, 24, 40];
const EDGES = [0n, 1n, -1n, 2n, 3n, 5n, 7n, 10n, 16n, 31n, 255n, 256n, -257n, 0x7fffn, 0xffffn];
const PREDICATES = ["eq", "ne", "slt", "sle", "sgt", "sge", "ult", "ule", "ugt", "uge"];
const FLOAT_PREDICATES = ["oeq", "olt", "ole", "ogt", "une", "uge", "uno"];
const ARRAY_BYTES = 64;

const typed = ({ bits, text }: Value) => `i${bits} ${text}`;

class ValueDice extends Dice {
  constant(bits: number): Value {
    const any = (BigInt(this.below(2 ** 32)) << 32n) | BigInt(this.below(2 ** 32));
    const top = 1n << BigInt(bits - 1);
    const value = this.pick([any, any >> 40n, this.pick(EDGES), this.pick(EDGES), top, top - 1n]);
    return { bits, text: String(BigInt.asIntN(bits, value)) };
  }
}

class FunctionWriter {
  readonly lines: string[] = [];
  #variables: Value[] = [];
  #arrays = ["@first", "@second"];
  #block = "entry";
  #names = 0;

  constructor(
    private readonly dice: ValueDice,
    private readonly callees: readonly Signature[],
  ) {}

  write({ name, parameters, result, aggregate }: Signature, statements: number) {
    const { dice } = this;
    this.#variables = parameters.map((bits, index) => ({ bits, text: `%p${index}` }));
    const list = this.#variables.map(typed);
    if (aggregate) list.push(`ptr byval([${aggregate} x i8]) align 4 %aggregate`);
    this.lines.push(`define i${result} @${name}(${list.join(", ")}) {`);
    this.#start("entry", { first: true });
    this.lines.push(`  %local = alloca [${ARRAY_BYTES} x i8], align 8`);
    this.#copy("%local", "@first", ARRAY_BYTES);
    if (aggregate) this.#copy("%local", "%aggregate", aggregate);
    this.#arrays.push("%local");
    this.#variables.push(...dice.some(2 + dice.below(20), () => this.#load(dice.pick(WIDTHS))));
    this.#statements(statements, 0);
    const arrays = name === "main" ? this.#arrays : ["%local"];
    const words = arrays.flatMap((array) =>
      dice.some(ARRAY_BYTES / 8, (index) =>
        this.#emit(64, `load i64, ptr ${this.#at(array, String(8 * index))}, align 8`),
      ),
    );
    const hash = [...this.#variables, ...words].reduce(
      (sum, value) => this.#mix(sum, value),
      dice.constant(32),
    );
    this.lines.push(`  ret ${typed(this.#resize(hash, result))}`, "}");
    return this.lines.join("\n");
  }

  #mix(sum: Value, value: Value): Value {
    const high = value.bits > 32 ? [this.#binary("lshr", value, 32)] : [];
    return [value, ...high].reduce(
      (all, part) => this.#binary("xor", this.#binary("mul", all, 17), this.#resize(part, 32)),
      sum,
    );
  }

  #emit(bits: number, instruction: string): Value {
    const text = `%v${this.#names++}`;
    this.lines.push(`  ${text} = ${instruction}`);
    return { bits, text };
  }

  #label = () => `b${this.#names++}`;

  #start(label: string, { first = false } = {}) {
    if (first) this.lines.push(`  br label %${label}`);
    this.lines.push(`${(this.#block = label)}:`);
  }

  #binary(op: string, x: Value, y: Value | number) {
    return this.#emit(x.bits, `${op} ${typed(x)}, ${typeof y === "number" ? y : y.text}`);
  }

  #resize(x: Value, bits: number) {
    if (x.bits === bits) return x;
    const op = bits < x.bits ? "trunc" : this.dice.pick(["zext", "sext"]);
    return this.#emit(bits, `${op} ${typed(x)} to i${bits}`);
  }

  #variable = (bits: number) => this.#resize(this.dice.pick(this.#variables), bits);
  #operand = (bits: number) =>
    this.dice.below(3) ? this.#variable(bits) : this.dice.constant(bits);

  #condition(): Value {
    const { bits } = this.dice.pick(this.#variables);
    const [x, y] = [this.#variable(bits), this.#operand(bits)];
    return this.#emit(1, `icmp ${this.dice.pick(PREDICATES)} ${typed(x)}, ${y.text}`);
  }

  #at = (base: string, offset: string) =>
    this.#emit(32, `getelementptr inbounds i8, ptr ${base}, i32 ${offset}`).text;

  #place(bits: number): string {
    const { dice } = this;
    const align = dice.below(6) ? 2 ** Math.floor(Math.log2(Math.ceil(bits / 8))) : 1;
    const mask = (ARRAY_BYTES / 2 - 1) & -align;
    const index = dice.below(2) ? this.#binary("and", this.#variable(32), mask).text : "0";
    const base = this.#at(dice.pick(this.#arrays), index);
    return `ptr ${this.#at(base, String(dice.below(24) & mask))}, align ${align}`;
  }

  #load(bits: number): Value {
    const stored = Math.max(8, bits);
    const place = this.#variables.length > 0 ? this.#place(stored) : "ptr @second, align 8";
    return this.#resize(this.#emit(stored, `load i${stored}, ${place}`), bits);
  }

  #copy(to: string, from: string, bytes: number) {
    const args = `ptr align 4 ${to}, ptr align 4 ${from}, i32 ${bytes}, i1 false`;
    this.lines.push(`  call void @llvm.memmove.p0.p0.i32(${args})`);
  }

  /** Positive and not zero, so that no quotient overflows. */
  #divisor(bits: number): Value {
    if (this.dice.below(2)) return { bits, text: String(this.dice.pick([2, 3, 7, 10, 64, 125])) };
    return this.#binary("or", this.#binary("lshr", this.#variable(bits), 1), 1);
  }

  #intrinsic(bits: number): Value {
    const two = ["smin", "smax", "umin", "umax", "sadd.sat", "usub.sat"];
    const name = this.dice.pick([...two, "ctlz", "cttz", "ctpop", "abs", "fshl", "fshr"]);
    const count = two.includes(name) ? 2 : name.startsWith("fsh") ? 3 : 1;
    const args = this.dice.some(count, (index) =>
      typed(index === 0 ? this.#variable(bits) : this.#operand(bits)),
    );
    return this.#emit(bits, `call i${bits} @llvm.${name}.i${bits}(${args.join(", ")})`);
  }

  #float(): Value {
    const { dice } = this;
    const type = dice.pick(["float", "double"]);
    const [x, y, z] = dice.some(3, () => {
      const integer = typed(this.#variable(dice.pick([8, 32, 64])));
      return this.#emit(0, `${dice.pick(["sitofp", "uitofp"])} ${integer} to ${type}`).text;
    });
    const { text } = this.#emit(0, `${dice.pick(["fadd", "fsub", "fdiv"])} ${type} ${x}, ${y}`);
    return this.#emit(1, `fcmp ${dice.pick(FLOAT_PREDICATES)} ${type} ${text}, ${z}`);
  }

  #call(): Value {
    const { name, parameters, result, aggregate } = this.dice.pick(this.callees);
    const args = parameters.map((bits) => typed(this.#operand(bits)));
    if (aggregate) args.push(`ptr byval([${aggregate} x i8]) align 4 %local`);
    return this.#emit(result, `call i${result} @${name}(${args.join(", ")})`);
  }

  #expression(bits: number, depth: number): Value {
    const { dice } = this;
    const roll = dice.below(bits < 8 ? 14 : 24);
    if (roll < 8) {
      const op = dice.pick(["add", "add", "sub", "mul", "and", "or", "xor", "xor"]);
      return this.#binary(op, this.#variable(bits), this.#operand(bits));
    }
    if (roll < 10) return this.#load(bits);
    if (roll < 12) {
      const [flag, x, y] = [this.#condition(), this.#operand(bits), this.#operand(bits)];
      return this.#emit(bits, `select ${typed(flag)}, ${typed(x)}, ${typed(y)}`);
    }
    if (roll < 13) return this.#resize(dice.below(6) ? this.#condition() : this.#float(), bits);
    if (roll < 14) {
      return this.#resize(this.callees.length && depth < 2 ? this.#call() : this.#load(8), bits);
    }
    if (roll < 19) {
      const mask = 2 ** Math.floor(Math.log2(bits)) - 1;
      const by = dice.below(2) ? dice.below(bits) : this.#binary("and", this.#variable(bits), mask);
      return this.#binary(dice.pick(["shl", "lshr", "ashr"]), this.#variable(bits), by);
    }
    if (roll < 23) return this.#intrinsic(bits);
    const op = dice.pick(["udiv", "sdiv", "urem", "srem"]);
    return this.#binary(op, this.#variable(bits), this.#divisor(bits));
  }

  #statements(count: number, depth: number) {
    const { dice } = this;
    for (let left = count; left > 0; left--) {
      const roll = dice.below(depth < 3 ? 24 : 20);
      const inner = () => this.#statements(dice.below(depth === 0 ? 8 : 4), depth + 1);
      const [index, other] = dice.some(2, () => dice.below(this.#variables.length));
      const [first, second] = [this.#variables[index], this.#variables[other]];
      if (roll < 15) this.#variables[index] = this.#expression(first.bits, depth);
      else if (roll < 17 && first.bits === second.bits) {
        [this.#variables[index], this.#variables[other]] = [second, first];
      } else if (roll < 20) {
        const value = this.#operand(Math.max(8, first.bits));
        this.lines.push(`  store ${typed(value)}, ${this.#place(value.bits)}`);
      } else if (roll < 23) this.#choice(roll < 22 ? 2 : 3 + dice.below(6), inner);
      else this.#loop(inner);
    }
  }

  /** A branch, or with more arms a switch. */
  #choice(arms: number, body: () => void) {
    const { dice } = this;
    const [join, ...labels] = dice.some(arms + 1, this.#label);
    if (arms === 2) {
      const condition = typed(this.#condition());
      this.lines.push(`  br ${condition}, label %${labels[0]}, label %${labels[1]}`);
    } else {
      const value = this.#binary("and", this.#variable(dice.pick([8, 32, 64])), 15);
      const step = dice.pick([1, 2]);
      const cases = labels.slice(1).map((to, at) => `i${value.bits} ${at * step}, label %${to}`);
      this.lines.push(`  switch ${typed(value)}, label %${labels[0]} [ ${cases.join(" ")} ]`);
    }
    const before = this.#variables;
    const ends = labels.map((label) => {
      this.#variables = [...before];
      this.#start(label);
      body();
      this.lines.push(`  br label %${join}`);
      return { block: this.#block, variables: this.#variables };
    });
    this.#start(join);
    this.#variables = before.map((old, index) => {
      if (ends.every(({ variables }) => variables[index] === old)) return old;
      const sources = ends.map(({ block, variables }) => `[ ${variables[index].text}, %${block} ]`);
      return this.#emit(old.bits, `phi i${old.bits} ${sources.join(", ")}`);
    });
  }

  #loop(body: () => void) {
    const [from, head, exit] = [this.#block, this.#label(), this.#label()];
    this.lines.push(`  br label %${head}`);
    this.#start(head);
    const first = this.lines.length;
    const before = [{ bits: 32, text: "0" }, ...this.#variables];
    const [counter, ...phis] = before.map(({ bits }) => this.#emit(bits, "phi"));
    this.#variables = [...phis];
    body();
    // Some variables leave the loop with the value that they had at its head.
    const after = this.#variables.map((last, index) => this.dice.pick([last, last, phis[index]]));
    const next = this.#binary("add", counter, 1);
    const again = this.#emit(1, `icmp ult ${typed(next)}, ${1 + this.dice.below(4)}`);
    this.lines.push(`  br ${typed(again)}, label %${head}, label %${exit}`);
    [next, ...this.#variables].forEach(({ bits, text }, index) => {
      this.lines[first + index] +=
        ` i${bits} [ ${before[index].text}, %${from} ], [ ${text}, %${this.#block} ]`;
    });
    this.#start(exit);
    this.#variables = after;
  }
}

/** `statements` is the number at the top level of `main`. */
export function randomProgram(seed: number, statements = 30): string {
  const dice = new ValueDice(seed);
  const arrays = ["first", "second"].map((name) => {
    const words = dice.some(ARRAY_BYTES / 4, () => typed(dice.constant(32)));
    return `@${name} = global [${words.length} x i32] [${words.join(", ")}], align 8`;
  });
  const signatures = dice.some(dice.below(3), (index) => ({
    name: `f${index}`,
    parameters: dice.some(dice.below(12), () => dice.pick([32, 32, 64, 8])),
    result: dice.pick([32, 64, 16]),
    aggregate: dice.pick([0, 0, 6, 12, 44]),
  }));
  const main = { name: "main", parameters: [], result: 32, aggregate: 0 };
  const functions = [...signatures, main].map((signature, index) =>
    new FunctionWriter(dice, signatures.slice(0, index)).write(
      signature,
      signature === main ? statements : 8,
    ),
  );
  return [...arrays, ...functions, ""].join("\n");
}
