/** Both back ends, against the functions that the clocked engine calls. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { binary, OPERATORS, type Expression, type Operator } from "../../src/compiled/code/ir.js";
import { RoutineWriter } from "../../src/compiled/code/routine-writer.js";
import { templateOf } from "../../src/compiled/code/semantics.js";
import { cellOf, Heap } from "../../src/compiled/heap.js";
import { OPERATIONS } from "../../src/isa/vex/operations.js";
import { anyWord } from "../isa/reference.js";

const MEANINGS = OPERATIONS.flatMap(({ mnemonic, unit, evaluate, carryOut }) =>
  [evaluate, carryOut].flatMap((meaning) => (meaning ? [{ mnemonic, unit, meaning }] : [])),
);

test("every meaning is translated, but for those of floats", () => {
  const called = MEANINGS.filter(({ meaning }) => !templateOf(meaning));
  expect(called).toEqual(MEANINGS.filter(({ unit }) => unit === "float"));
});

describe.each(["webassembly", "javascript"] as const)("in %s", (language) => {
  const heap = new Heap(0, language);
  const inputs = heap.reserve(3);
  const cells = [0, 1, 2].map((index) => cellOf(inputs, index));

  function functionOf(expression: Expression) {
    const writer = new RoutineWriter();
    writer.return(expression);
    const run = heap.backEnd.install([writer.finish()], 1);
    return (...operands: number[]) => (inputs.set(operands), run());
  }

  test("each meaning gives what its row does", () => {
    for (const { mnemonic, meaning } of MEANINGS.filter(({ unit }) => unit !== "float")) {
      const run = functionOf(templateOf(meaning)!(cells.map((cell) => () => cell)));
      fc.assert(
        fc.property(anyWord, anyWord, fc.nat(1), (x, y, c) => {
          expect(run(x, y, c), mnemonic).toBe(meaning(x | 0, y | 0, c));
        }),
      );
    }
  });

  test("each operator gives what folding does, also with a constant of any length", () => {
    const operators = Object.keys(OPERATORS) as Operator[];
    fc.assert(
      fc.property(fc.constantFrom(...operators), anyWord, anyWord, (operator, x, y) => {
        expect(functionOf(binary(cells[0], operator, y | 0))(x)).toBe(
          OPERATORS[operator](x | 0, y | 0),
        );
      }),
    );
  });
});
