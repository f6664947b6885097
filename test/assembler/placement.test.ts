import fc from "fast-check";
import { describe, expect, test } from "vitest";
import type { Machine } from "../../src/machine/machine.js";
import { outcomeOf } from "../../src/simulation/outcome.js";
import { Simulation } from "../../src/simulation/simulation.js";
import { benchMachine } from "../helpers/cases.js";
import { anyWord, compute } from "../isa/reference.js";
import { align2, align8, build, lean, MACHINES, refusal, wordsOf } from "./helpers.js";

const NOP = 0x6000_0000;
const STOP = 2;

describe("by hand", () => {
  test("a short bundle is padded to the alignment, and ends in a stop bit", () => {
    expect(wordsOf(build(";;"))).toEqual([NOP, NOP + STOP]);
    expect(wordsOf(build("add $r0.1 = $r0.0, 1;;", align8))).toEqual([
      ...[0x6282_0004, NOP, NOP, NOP, NOP, NOP, NOP, NOP + STOP],
    ]);
  });

  test.each([
    [255, [0x6282_03fc, NOP + STOP]],
    [-256, [0x6282_0400, NOP + STOP]],
    [256, [0x6282_0400, 0x8000_0002]],
    [-257, [0x6282_03fc, 0x81ff_fffe]],
    [0x1234_5678, [0x6282_01e0, 0x8024_68ae]],
  ])("the immediate %i gets a limmh only beyond nine bits", (value, words) => {
    expect(wordsOf(build(`mov $r0.1 = ${value}`))).toEqual(words);
  });

  test("a branch goes last, and a load to a memory unit", () => {
    expect(wordsOf(build("stop\nclz $r0.0 = $r0.0\nldw $r0.0 = 0[$r0.0]"))).toEqual([
      ...[0x9100_0000, NOP, 0x1080_0000, 0x2800_0002],
    ]);
  });

  test("placed source keeps its lanes, its nops and a needless limmh", () => {
    const text = "nop\nnop\nlimmh 3, 1\nadd $r0.1 = $r0.0, 1\nnop\nnop\n;;";
    expect(wordsOf(build(text))).toEqual([NOP, NOP, 0x8600_0000, 0x6282_0004, NOP, NOP + STOP]);
  });

  test("a written limmh moves with its operation", () => {
    const text = "limmh 1, 0x1000\nldw $r0.1 = 0x1000[$r0.0]";
    expect(wordsOf(build(text))).toEqual([0x1082_0000, 0x8000_0022]);
  });
});

const times = (count: number, line: string) => `${line}\n`.repeat(count);
const NO_ROUTE = benchMachine("align2", ["core.limmhFromNeighbour=false"]);

test.each<[string, string, Machine]>([
  ["2 branch operations, but there is room for 1", times(2, "stop"), align2],
  ["5 loads and stores, but there is room for 4", times(5, "ldw $r0.1 = 0[$r0.0]"), align2],
  ["3 multiplications, but there is room for 2", times(3, "mpyl $r0.1 = $r0.1, 2"), lean],
  ["needs a floating-point unit", "addf $r0.1 = $r0.1, $r0.1", align2],
  ["9 issue slots, but a bundle has 8 lanes", times(9, "mov $r0.1 = 1"), align2],
  ["10 issue slots (5 for long immediates)", times(5, "mov $r0.1 = 999"), align8],
  ["no route for a limmh", "mov $r0.1 = 999", NO_ROUTE],
  ["need the same lanes", times(2, "mpyl $r0.1 = $r0.1, 2") + "ldw $r0.2 = 0[$r0.0]", lean],
])("a bundle that cannot be placed says: %s", (cause, bundle, machine) => {
  const message = refusal(() => build(`;;\n${bundle}\n;;`, machine));
  expect(message).toMatch(/^a\.s:2: the bundle cannot be placed: /);
  expect(message).toContain(cause);
});

const REGISTERS = [1, 2, 3, 4, 5, 6, 7, 8];
const DATA = 0x4000;
const anyOperation = fc.record({
  mnemonic: fc.constantFrom("add", "xor", "shru", "maxu", "mpyl", "mpyhs", "ldw", "stw", "nop"),
  x: fc.constantFrom(...REGISTERS),
  y: fc.constantFrom(...REGISTERS),
  immediate: fc.option(anyWord, { nil: undefined, freq: 2 }),
});
type Operation = (typeof anyOperation extends fc.Arbitrary<infer T> ? T : never) & { d: number };

/** Each operation of a bundle has its own result register and its own word of memory. */
const anyBundle = (lanes: number) =>
  fc
    .tuple(
      fc.array(anyOperation, { maxLength: lanes - 1, size: "max" }),
      fc.shuffledSubarray(REGISTERS, { minLength: 8 }),
      fc.boolean(),
    )
    .map(([operations, results, jumps]) => ({
      operations: operations.map((operation, index) => ({ ...operation, d: results[index] })),
      jumps,
    }));

function textOf({ mnemonic, d, x, y, immediate }: Operation): string {
  const place = immediate === undefined ? `${4 * d}[$r0.9]` : `${DATA + 4 * d}[$r0.0]`;
  if (mnemonic === "ldw") return `ldw $r0.${d} = ${place}`;
  if (mnemonic === "stw") return `stw ${place} = $r0.${x}`;
  return mnemonic === "nop" ? "nop" : `${mnemonic} $r0.${d} = $r0.${x}, ${immediate ?? `$r0.${y}`}`;
}

/** All operations of a bundle read before any writes. */
function interpret(bundles: Operation[][]) {
  const registers = [0, ...REGISTERS.map((number) => number * 0x0123_4567)];
  const memory = registers.map(() => 0);
  for (const operations of bundles) {
    const old = [...registers];
    for (const { mnemonic, d, x, y, immediate } of operations) {
      if (mnemonic === "ldw") registers[d] = memory[d];
      else if (mnemonic === "stw") memory[d] = old[x];
      else if (mnemonic !== "nop")
        registers[d] = compute(mnemonic, old[x], immediate ?? old[y]) >>> 0;
    }
  }
  return { registers: registers.slice(1), memory: memory.slice(1) };
}

test.each(MACHINES)("on $name, random bundles compute what an interpreter does", (machine) => {
  // The data cache faults on a second access in one issue.
  const accesses = machine.name === "cached" ? 1 : Infinity;
  const fits = ({ operations, jumps }: { operations: Operation[]; jumps: boolean }) =>
    operations.filter(({ mnemonic }) => /ldw|stw/.test(mnemonic)).length <= accesses &&
    !refusal(() => build([...operations.map(textOf), jumps ? "stop" : ""].join("\n"), machine));
  const bundles = fc.array(anyBundle(machine.core.lanes).filter(fits), { minLength: 8 });
  fc.assert(
    fc.property(bundles, (program) => {
      const text = [
        ...REGISTERS.map((number) => `mov $r0.${number} = ${number * 0x0123_4567}`),
        `mov $r0.9 = ${DATA}`,
        ...program.map(({ operations, jumps }) => {
          const bundle = operations.map(textOf).join("\n");
          return jumps ? `goto 1f\n${bundle}\n;; stop ;; 1:` : bundle;
        }),
        "stop ;; ;;",
      ].join("\n;; ;; ;; ;;\n");
      const simulation = new Simulation(machine, build(text, machine));
      simulation.run(10_000);
      expect(outcomeOf(simulation).status).toBe("exited");
      expect({
        registers: REGISTERS.map((number) => simulation.register(number)),
        memory: REGISTERS.map((number) => simulation.read(DATA + 4 * number)),
      }).toEqual(interpret(program.map(({ operations }) => operations)));
    }),
    { numRuns: 15 },
  );
});

test("with a multiplier in every lane, a bundle is refused only if it has too many syllables", () => {
  fc.assert(
    fc.property(anyBundle(9), ({ operations }) => {
      const computing = operations.filter(({ mnemonic }) => !/ldw|stw|nop/.test(mnemonic));
      const longs = computing.filter(({ immediate = 0 }) => immediate < -256 || immediate > 255);
      const refused = refusal(() => build(computing.map(textOf).join("\n"))) !== undefined;
      expect(refused).toBe(computing.length + longs.length > 8);
    }),
  );
});
