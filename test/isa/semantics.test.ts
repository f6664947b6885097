import fc from "fast-check";
import { expect, test } from "vitest";
import { OPERATIONS } from "../../src/isa/vex/operations.js";
import { anyWord, compute, CORNERS, unsigned } from "./reference.js";

const computing = OPERATIONS.filter(
  ({ unit, mnemonic }) => /alu|multiplier/.test(unit) && !/movtl|movfl|trap/.test(mnemonic),
);
const named = (name: string) => OPERATIONS.find(({ mnemonic }) => mnemonic === name);
const operands = [anyWord, anyWord, fc.nat(1)] as const;

test.each(computing)("$mnemonic gives the int32 of its exact formula", ({ mnemonic, evaluate }) => {
  const corners = CORNERS.flatMap((x) => CORNERS.map((y) => [x, y, (x ^ y) & 1]));
  expect(corners.map(([x, y, c]) => evaluate?.(x, y, c))).toEqual(
    corners.map(([x, y, c]) => compute(mnemonic, x, y, c)),
  );
  fc.assert(
    fc.property(...operands, (x, y, c) => {
      expect(evaluate?.(x, y, c)).toBe(compute(mnemonic, x, y, c));
    }),
  );
});

test("addcg carries out bit 32 of the sum, and divs bit 31 of x", () => {
  fc.assert(
    fc.property(...operands, (x, y, c) => {
      const sum = unsigned(x) + unsigned(y) + BigInt(c);
      expect(named("addcg")?.carryOut?.(x, y, c)).toBe(Number(sum >> 32n));
      expect(named("divs")?.carryOut?.(x, y, c)).toBe(Number(unsigned(x) >> 31n));
    }),
    { examples: [[-1, 0, 1]] },
  );
});

test.each(OPERATIONS.filter(({ unit }) => unit === "memory"))(
  "$mnemonic accesses what its name says, at x + imm",
  ({ mnemonic, access, evaluate }) => {
    expect(access).toEqual({
      bytes: { w: 4, h: 2, b: 1 }[mnemonic[2]],
      store: mnemonic.startsWith("st"),
      signed: mnemonic === "ldh" || mnemonic === "ldb",
    });
    expect(evaluate?.(0x7fff_fffc, 8, 0)).toBe(0x8000_0004 | 0);
  },
);
