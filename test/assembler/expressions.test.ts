import fc from "fast-check";
import { expect, test } from "vitest";
import { build, bytesOf, link, refusal } from "./helpers.js";

const valueOf = (text: string) => bytesOf(build(`.quad ${text}`)).readBigInt64BE();

// The values that GNU as gives.
test.each([
  ["1 + 2 * 3", 7],
  ["1 + 1 << 4", 17],
  ["4 + 4 & 3", 4],
  ["1 | 2 & 2", 2],
  ["1 << 2 * 3", 12],
  ["10 - 3 - 2", 5],
  ["1 + 1 == 2", -1],
  ["1 <> 2", -1],
  ["1 || 0 && 0", 1],
  ["-7 / 2", -3],
  ["-7 % 2", -1],
  ["-1 >> 60", 15],
  ["!5 + ~0", -1],
  ["010 + 0x10 + 0b10 + 10UL", 36],
  ["0xffffffffffffffff == -1", -1],
  ["0xfffffffffffffffe / 2", -1],
  ["-(1 << 63) < 0", -1],
])("%s is %i", (text, value) => {
  expect(valueOf(text)).toBe(BigInt(value));
});

type Tree = bigint | [string, Tree] | [string, Tree, Tree];

const LEVELS = ["||", "&&", "== != < <= > >=", "+ -", "| & ^", "* / % << >>"].map((level) =>
  level.split(" "),
);

const { tree: anyTree } = fc.letrec<{ tree: Tree }>((tie) => ({
  tree: fc.oneof(
    { maxDepth: 5 },
    fc.oneof(fc.bigInt(0n, 70n), fc.bigInt(0n, 2n ** 64n - 1n)),
    fc.tuple(fc.constantFrom("-", "~", "!", "+"), tie("tree")),
    {
      weight: 4,
      arbitrary: fc.tuple(fc.constantFrom(...LEVELS.flat()), tie("tree"), tie("tree")),
    },
  ),
}));

/** With no more parentheses than the precedence needs. */
function print(tree: Tree, least = 0): string {
  if (typeof tree === "bigint") return String(tree);
  if (tree.length === 2) return tree[0] + print(tree[1], LEVELS.length);
  const level = LEVELS.findIndex((operators) => operators.includes(tree[0]));
  const text = `${print(tree[1], level)} ${tree[0]} ${print(tree[2], level + 1)}`;
  return level < least ? `(${text})` : text;
}

/** Undefined after a division by zero. */
function reference(tree: Tree): bigint | undefined {
  if (typeof tree === "bigint") return BigInt.asIntN(64, tree);
  const [operator, ...operands] = tree;
  const [a, b] = tree.length === 2 ? [0n, reference(tree[1])] : operands.map(reference);
  if (a === undefined || b === undefined || ("/%".includes(operator) && !b)) return undefined;
  const power = b >= 0n && b < 64n ? 2n ** b : 2n ** 64n;
  const results: Record<string, bigint | boolean> = {
    ...{ "+": a + b, "-": a - b, "*": a * b, "/": b && a / b, "%": b && a % b },
    ...{ "<<": a * power, ">>": BigInt.asUintN(64, a) / power },
    ...{ "|": a | b, "&": a & b, "^": a ^ b, "~": -1n - b },
    ...{ "!": BigInt(!b), "&&": BigInt(!!a && !!b), "||": BigInt(!!a || !!b) },
    ...{ "==": a === b, "!=": a !== b, "<": a < b, "<=": a <= b, ">": a > b, ">=": a >= b },
  };
  const result = results[operator];
  return typeof result === "boolean" ? -BigInt(result) : BigInt.asIntN(64, result);
}

test("any expression has the value of its tree, in the assembler and in the linker", () => {
  fc.assert(
    fc.property(anyTree, (tree) => {
      const [text, value] = [print(tree), reference(tree)];
      if (value === undefined) {
        expect(refusal(() => valueOf(text))).toBe("a.s:1: division by zero");
        return;
      }
      expect(valueOf(text)).toBe(value);
      const late = link(`.quad ${text.replace(/\d+/g, "(zero + $&)")}`, ".global zero; zero = 0");
      expect(bytesOf(late).readBigInt64BE()).toBe(value);
    }),
    { numRuns: 500 },
  );
});

test("a chain of 100,000 operators needs no stack", () => {
  expect(valueOf(`0${" + 2 * 3".repeat(50_000)}`)).toBe(300_000n);
});

test("a counter can be set again any number of times", () => {
  expect(bytesOf(build(`n = 0\n${"n = n + 1\n".repeat(2000)}.word n`)).readInt32BE()).toBe(2000);
});
