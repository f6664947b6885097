import { describe, expect, test } from "vitest";
import { StackDepth } from "../../../src/compiler/stack-depth.js";
import { compile, loadMachine, loadProgram, simulate } from "../../../src/index.js";
import { projectFile } from "../../helpers/command.js";

const FOLDER = projectFile("test/compiler/c62x");
const machine = loadMachine("c6201");

test.each([
  ["little", 2],
  ["big", 0],
] as const)(
  "large frames and long lists of arguments work, %s-endian at -O%i",
  async (endian, optimisation) => {
    const own = loadMachine("c6201", { set: [`core.endian=${endian}`] });
    const image = await loadProgram([`${FOLDER}/frames.c`], own, { optimisation });
    // As the host's compiler has it.
    const stdout = "4140 44 5 1048586 321 12\n";
    expect(simulate(own, image, { check: true })).toMatchObject({ result: 0, stdout, hazards: [] });
  },
);

describe("what the compiler chooses", async () => {
  const { text } = await compile(`${FOLDER}/choices.c`, machine);
  const codeOf = (name: string) =>
    text
      .slice(text.indexOf(`\n${name}:`))
      .split(".type")[0]
      .replace(/;;.*/g, "")
      .replace(/[ \t]+/g, " ");

  test.each([
    ["dot", /LDH .D\w+ \*[AB]\d+\+\+\(2\)/],
    ["store_if", /\[[AB][0-2]\] STW/],
    ["high_by_low", /MPY(HL|LH) .M[12]X/],
    ["indexed", /LDW .D\w+ \*\+[AB]\d+\[[AB]\d+\]/],
    ["field", /EXTU .S1 A4, 20, 27, A4/],
    ["saturating", /(?=.*SMPY)(?=.*EXTU .S1 A4, 4, 20)(?=.*NORM).*SADD/s],
    ["count", /LDW .D2T[12] \*\+B14\(total\)/],
  ])("%s has %s", (name, pattern) => expect(codeOf(name)).toMatch(pattern));

  test.each(["store_if", "high_by_low", "indexed", "field", "saturating"])(
    "%s does its work in the delay slots of its return",
    (name) => {
      const lines = codeOf(name)
        .split("\n")
        .filter((line) => /^ .*[A-Z]/.test(line));
      const cycles = lines.reduce((sum, line) => sum + Number(/NOP (\d)/.exec(line)?.[1] ?? 1), 0);
      expect(cycles).toBe(6);
    },
  );

  test("shallow calls leave the stack on the chip", () => expect(text).not.toContain("deep_stack"));
});

test("the depth of the stack follows calls and tables, and has no bound with recursion", () => {
  const depthOf = (...symbols: [string, number | undefined, string[]][]) => {
    const depth = new StackDepth();
    for (const own of symbols) depth.add(...own);
    return depth.deepest();
  };
  const list: [string, undefined, string[]] = ["list", undefined, ["list"]];
  expect(
    depthOf(["main", 8, ["f", "g", "puts", "list"]], ["f", 16, ["g"]], ["g", 32, []], list),
  ).toBe(56);
  expect(depthOf(["main", 8, ["table"]], ["table", undefined, ["f"]], ["f", 16, []])).toBe(24);
  expect(depthOf(["f", 8, ["table"]], ["table", undefined, ["f"]])).toBe(Infinity);
});
