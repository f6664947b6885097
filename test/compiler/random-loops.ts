/**
 * Random loop nests as LLVM IR, in the shapes that the loop passes look for: counters that rise and
 * fall across the ends of their range, strided accesses, sums, and exits from the middle.
 */
import { Dice } from "./dice.js";

const WORDS = 512;
const MOST_TRIPS = 70;
const COMBINERS = ["add", "add", "sub", "xor", "or", "and", "smax", "umin"];
/** Where a counter starts: mostly near 0, but also just before it would wrap. */
const ORIGINS = [0, 0, 0, 1, -5, 100, 2 ** 31 - 300, -(2 ** 31) + 300, -300];

const HOLDS: Record<string, (x: number, y: number) => boolean> = {
  ne: (x, y) => x !== y,
  slt: (x, y) => x < y,
  sle: (x, y) => x <= y,
  sgt: (x, y) => x > y,
  sge: (x, y) => x >= y,
  ult: (x, y) => x >>> 0 < y >>> 0,
  ule: (x, y) => x >>> 0 <= y >>> 0,
  ugt: (x, y) => x >>> 0 > y >>> 0,
  uge: (x, y) => x >>> 0 >= y >>> 0,
};

interface Counting {
  start: number;
  step: number;
  offset: number;
  relation: string;
  bound: number;
}

function anyCounting(dice: Dice, most: number): Counting {
  for (;;) {
    const step = dice.pick([1, 1, 1, -1, -1, 2, 4, -4, 3, -7, 8]);
    const [start, offset] = [dice.pick(ORIGINS), dice.pick([step, step, 0, 2])];
    const relation = dice.pick(["ne", "ne", "ne", ...Object.keys(HOLDS)]);
    const bound = (start + step * (dice.below(most) - 1) + dice.pick([0, 0, 1])) | 0;
    const leaves = (trip: number) => !HOLDS[relation]((start + trip * step + offset) | 0, bound);
    if (dice.some(most, leaves).includes(true)) return { start, step, offset, relation, bound };
  }
}

class LoopWriter {
  readonly lines: string[] = [];
  readonly inputs: number[] = [];
  #block = "entry";
  #names = 0;

  constructor(private readonly dice: Dice) {}

  /** Gives the values that the loop leaves. */
  loop(outer: string[], depth: number): string[] {
    const { dice } = this;
    const { start, step, offset, relation, bound } = anyCounting(dice, depth > 0 ? 4 : MOST_TRIPS);
    const [first, last, stride] = [start, bound, step].map((own) => this.#maybeHidden(own));
    const starts = [first, "0", ...dice.some(1 + dice.below(4), () => dice.pick(outer))];
    const [from, head, exit] = [this.#block, this.#name("b"), this.#name("b")];
    this.lines.push(`  br label %${head}`);
    this.#start(head);
    const place = this.lines.length;
    const phis = starts.map(() => this.#emit("phi"));
    const [counter, index] = phis;
    const carried = phis.slice(2);
    const values = [...outer, counter, index];
    const exits: [block: string, values: string[]][] = [];
    const leaveUnless = (condition: string, next = this.#name("b")) => {
      exits.push([this.#block, [counter, ...carried].map((own) => (dice.below(6) ? own : index))]);
      this.lines.push(`  br i1 ${condition}, label %${next}, label %${exit}`);
      if (next !== head) this.#start(next);
    };
    const test = () =>
      this.#emit(`icmp ${relation} i32 ${this.#op("add", counter, offset)}, ${last}`);
    const testsEarly = dice.below(4) === 0;

    if (testsEarly) leaveUnless(test());
    if (depth > 0) values.push(...this.loop(values, depth - 1));
    for (let left = 1 + dice.below(8); left > 0; left--) {
      const [roll, at] = [dice.below(16), dice.below(carried.length)];
      const [x, y] = dice.some(2, () => dice.pick([...values.slice(-4), dice.pick(values)]));
      if (roll < 4) values.push(this.#load(index));
      else if (roll < 6) this.#store(index, x);
      else if (roll < 10) carried[at] = this.#op(dice.pick(COMBINERS), carried[at], x);
      else if (roll < 12)
        values.push(this.#op(dice.pick(["mul", ...COMBINERS]), x, dice.pick([y, 37])));
      else if (roll < 13) values.push(carried[at]);
      else if (roll < 14) leaveUnless(this.#emit(`icmp ne i32 ${this.#op("and", x, 63)}, 41`));
      else this.#sometimes(x, () => this.#store(index, y));
    }
    const nexts = [this.#op("add", counter, stride), this.#op("add", index, 1), ...carried];
    const latch = this.#block;
    if (testsEarly) this.lines.push(`  br label %${head}`);
    else leaveUnless(test(), head);
    nexts.forEach((next, at) => {
      this.lines[place + at] += ` i32 [ ${starts[at]}, %${from} ], [ ${next}, %${latch} ]`;
    });
    this.#start(exit);
    const results = exits[0][1].map((_, at) =>
      this.#emit(`phi i32 ${exits.map(([block, own]) => `[ ${own[at]}, %${block} ]`).join(", ")}`),
    );
    return results.slice(dice.below(2));
  }

  hash(values: string[]): string {
    return values.reduce((sum, value) => this.#op("add", this.#op("mul", sum, 33), value));
  }

  #name = (letter: string) => `${letter}${this.#names++}`;
  #start = (label: string) => this.lines.push(`${(this.#block = label)}:`);

  #emit(instruction: string): string {
    const name = this.#name("%v");
    this.lines.push(`  ${name} = ${instruction}`);
    return name;
  }

  #op(op: string, x: string, y: string | number): string {
    const isIntrinsic = op === "smax" || op === "umin";
    return this.#emit(
      isIntrinsic ? `call i32 @llvm.${op}.i32(i32 ${x}, i32 ${y})` : `${op} i32 ${x}, ${y}`,
    );
  }

  /** A number that the compiler may not get to see. */
  #maybeHidden(number: number): string {
    if (this.dice.below(5) < 3) return String(number);
    const address = this.#emit(
      `getelementptr i32, ptr @inputs, i32 ${this.inputs.push(number) - 1}`,
    );
    return this.#emit(`load i32, ptr ${address}, align 4`);
  }

  #place(index: string): [type: string, address: string] {
    const { dice } = this;
    const type = dice.pick(["i32", "i32", "i16", "i8"]);
    const scaled = this.#op("mul", index, dice.pick([1, 1, 1, 2, 3, -1, 0]));
    const element = this.#op("add", scaled, MOST_TRIPS + dice.pick([0, 1, 2, 3, 200]));
    const array = dice.pick(["@first", "@first", "@second", "%pointer"]);
    return [type, this.#emit(`getelementptr ${type}, ptr ${array}, i32 ${element}`)];
  }

  #load(index: string): string {
    const [type, address] = this.#place(index);
    const value = this.#emit(`load ${type}, ptr ${address}, align ${Number(type.slice(1)) / 8}`);
    return type === "i32"
      ? value
      : this.#emit(`${this.dice.pick(["sext", "zext"])} ${type} ${value} to i32`);
  }

  #store(index: string, value: string) {
    const [type, address] = this.#place(index);
    const narrow = type === "i32" ? value : this.#emit(`trunc i32 ${value} to ${type}`);
    this.lines.push(
      `  store ${type} ${narrow}, ptr ${address}, align ${Number(type.slice(1)) / 8}`,
    );
  }

  #sometimes(value: string, body: () => void) {
    const [arm, join] = [this.#name("b"), this.#name("b")];
    const odd = this.#emit(`icmp ne i32 ${this.#op("and", value, 1)}, 0`);
    this.lines.push(`  br i1 ${odd}, label %${arm}, label %${join}`);
    this.#start(arm);
    body();
    this.lines.push(`  br label %${join}`);
    this.#start(join);
  }
}

const MAIN = `define i32 @main() {
  br label %entry
entry:
  %result = call i32 @loops(ptr @first, i32 7)
  br label %sum
sum:
  %at = phi i32 [ 0, %entry ], [ %next, %sum ]
  %old = phi i32 [ %result, %entry ], [ %new, %sum ]
  %p = getelementptr i32, ptr @first, i32 %at
  %q = getelementptr i32, ptr @second, i32 %at
  %x = load volatile i32, ptr %p, align 4
  %y = load volatile i32, ptr %q, align 4
  %mixed = xor i32 %old, %x
  %twice = add i32 %mixed, %y
  %new = sub i32 %twice, %at
  %next = add i32 %at, 1
  %more = icmp ne i32 %next, ${WORDS}
  br i1 %more, label %sum, label %end
end:
  ret i32 %new
}`;

export function randomLoops(seed: number): string {
  const dice = new Dice(seed);
  const writer = new LoopWriter(dice);
  const values = ["%argument"];
  for (let left = 2; left > 0; left--) values.push(...writer.loop(values, dice.pick([0, 0, 1])));
  const hash = writer.hash(values);
  const array = (name: string, words: number[]) =>
    `@${name} = global [${words.length} x i32] [${words.map((own) => `i32 ${own}`).join(", ")}], align 4`;
  const anyWords = () => dice.some(WORDS, () => dice.below(2 ** 32) | 0);
  return [
    ...[
      array("first", anyWords()),
      array("second", anyWords()),
      array("inputs", [...writer.inputs, 0]),
    ],
    ...[
      "define i32 @loops(ptr %pointer, i32 %argument) {",
      "  br label %entry",
      "entry:",
      ...writer.lines,
    ],
    ...[`  ret i32 ${hash}`, "}", MAIN, ""],
  ].join("\n");
}
