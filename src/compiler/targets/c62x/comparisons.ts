/** The C62x tests only for equal, greater and less. The other relations are their opposites. */
import type { Register } from "../../code/machine-code.js";
import { word, wordOf, type Value } from "../../ir/ir.js";
import { EXCHANGED, INVERSE, type Comparison } from "../../ir/opcodes.js";
import type { C62xEmitter } from "./emitter.js";
import { computation, spelled, type C62xOpcode } from "./opcodes.js";

const MNEMONICS: Readonly<Partial<Record<string, string>>> = {
  ...{ eq: "CMPEQ", slt: "CMPLT", sgt: "CMPGT", ult: "CMPLTU", ugt: "CMPGTU" },
};

/** A test gives 1 where its relation holds or, if it is `inverted`, where that does not. */
export interface Test {
  readonly opcode: C62xOpcode;
  readonly operands: Register[];
  readonly inverted: boolean;
}

const exchanged = (op: Comparison): string => MNEMONICS[EXCHANGED[op] as Comparison] as string;

/** The same test without an opposite, if a constant one further makes it so. */
function strict(op: Comparison, constant: number): [Comparison, number] | undefined {
  if (op === "ne") return constant === 0 ? ["ugt", 0] : undefined;
  const upwards = op.endsWith("le");
  const last = (op.startsWith("s") ? 0x7fff_ffff : -1) ^ (upwards ? 0 : -1);
  if (MNEMONICS[op] || constant === last) return undefined;
  return [op.replace("e", "t") as Comparison, (constant + (upwards ? 1 : -1)) | 0];
}

export function testFor(out: C62xEmitter, op: Comparison, x: Value, y: Value): Test {
  const constant = wordOf(y);
  const inverted = !MNEMONICS[op];
  const plain = inverted ? INVERSE[op] : op;
  const moved = constant === undefined ? undefined : strict(op, constant);
  const candidates = [
    ...(moved ? [[...moved, false] as const] : []),
    [plain, constant, inverted] as const,
  ];
  for (const [relation, number, opposite] of candidates) {
    const opcode =
      number === undefined ? undefined : computation([exchanged(relation), number, "$0"]);
    if (opcode) return { opcode, operands: [out.register(x)], inverted: opposite };
  }
  const [relation, bound] = moved ? [moved[0], word(moved[1])] : [plain, y];
  const opcode = spelled(
    [MNEMONICS[relation] as string, "$0", "$1"],
    [exchanged(relation), "$1", "$0"],
  );
  return { opcode, operands: [out.register(x), out.register(bound)], inverted: inverted && !moved };
}
