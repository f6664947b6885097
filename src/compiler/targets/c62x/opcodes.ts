/** The compiler's operations. Each stands for all the forms that do its job, on any unit. */
import { RANGES } from "../../../isa/c62x/encoding.js";
import { FORMS, type Form, type UnitKind } from "../../../isa/c62x/forms.js";
import type { Immediate, MachineOperation, Opcode } from "../../code/machine-code.js";

/** How one kind of unit does an operation. */
export interface Way {
  readonly unit: UnitKind;
  readonly mnemonic: string;
  /** With `$0` to `$2` for the operands, `$d` for the result and `$i` for the immediate. */
  readonly text: string;
  /** The operand that may come over the cross path. */
  readonly crossing?: number;
  readonly sideB?: boolean;
}

export type Addressing = "offset" | "index" | "before" | "after";

export interface AccessShape {
  readonly mnemonic: string;
  readonly addressing: Addressing;
  readonly bytes: number;
  readonly store: boolean;
}

export interface C62xOpcode extends Opcode {
  /** None for a word that takes no unit. */
  readonly ways: readonly Way[];
  /** Its operands, without the predicate. */
  readonly arity: number;
  readonly timing: "single" | "pair" | "multiply" | "load" | "branch";
  readonly access?: AccessShape;
  /** The text of one without a unit. */
  readonly bare?: string;
}

/** Every operation of this target has one of these. */
export const opcodeOf = (operation: MachineOperation): C62xOpcode => operation.opcode as C62xOpcode;

/** A number, or the place of an operand as in `$1`. */
export type Term = number | `$${number}`;
export type Spelling = readonly [mnemonic: string, ...sources: Term[]];

function wayOf(form: Form, [mnemonic, ...terms]: Spelling): Way[] {
  const { unit, operands } = form;
  const suits = (term: Term, at: number): boolean => {
    const range = RANGES[operands[at].type];
    if (typeof term === "string") return operands[at].type === "int";
    return range !== undefined && term >= range[0] && term <= range[1];
  };
  const isMeant = form.mnemonic === mnemonic && operands.length === terms.length + 1;
  if (!unit || !isMeant || operands[terms.length].type !== "int" || !terms.every(suits)) return [];
  const crossed = terms.find((_, at) => operands[at].crosses);
  const crossing = typeof crossed === "string" ? Number(crossed.slice(1)) : undefined;
  return [{ unit, mnemonic, text: [...terms, "$d"].join(", "), crossing }];
}

const known = new Map<string, C62xOpcode | undefined>();

function interned(key: string, make: () => C62xOpcode | undefined): C62xOpcode | undefined {
  if (!known.has(key)) known.set(key, make());
  return known.get(key);
}

/** What any of the spellings computes; undefined if no form takes their constants. */
export function computation(...spellings: Spelling[]): C62xOpcode | undefined {
  if (spellings.some(([, ...terms]) => terms.some((own) => Math.abs(+own) > 32))) return undefined;
  return interned(spellings.join(";"), () => {
    const ways = spellings.flatMap((own) => FORMS.flatMap((form) => wayOf(form, own)));
    const arity = new Set(spellings[0].slice(1).filter((own) => typeof own === "string")).size;
    const timing = ways.at(0)?.unit === "M" ? "multiply" : "single";
    return ways.length > 0 ? { role: "plain", ways, arity, timing } : undefined;
  });
}

/** For spellings that are known to exist. */
export const spelled = (...spellings: Spelling[]): C62xOpcode =>
  computation(...spellings) as C62xOpcode;

export const addition = (constant: number): C62xOpcode | undefined =>
  computation(["ADD", constant, "$0"], ["ADD", "$0", constant], ["SUB", "$0", -constant]);

/** The operands are the base, any index, and what a store writes. An update is the last result. */
export function accessOpcode(mnemonic: string, addressing: Addressing): C62xOpcode {
  return interned(`${mnemonic} ${addressing}`, () => {
    const { bytes = 4, kind } = FORMS.find((own) => own.mnemonic === mnemonic) as Form;
    const [store, registers] = [kind === "store", addressing === "index" ? 2 : 1];
    const text = store ? `$${registers}, $a` : "$a, $d";
    return {
      ...{ role: "plain", ways: [{ unit: "D", mnemonic, text }], arity: registers + +store },
      ...{ timing: "load", access: { mnemonic, addressing, bytes, store } },
    };
  }) as C62xOpcode;
}

const made = (ways: readonly Way[], more: Partial<C62xOpcode> = {}): C62xOpcode => ({
  role: "plain",
  arity: 0,
  timing: "single",
  ways,
  ...more,
});
const onS = (mnemonic: string, text: string, more?: Partial<Way>): Way[] => [
  { unit: "S", mnemonic, text, ...more },
];
const BRANCH = { role: "control", timing: "branch" } as const;

// prettier-ignore
export const Op = {
  move: made([
    { unit: "L", mnemonic: "MV", text: "$0, $d", crossing: 0 },
    { unit: "S", mnemonic: "MV", text: "$0, $d", crossing: 0 },
    { unit: "D", mnemonic: "MV", text: "$0, $d" },
  ], { role: "move", arity: 1 }),
  // The assembler's ZERO would read A0 or B0, and so take ports that the scheduler has not counted.
  zero: made([
    { unit: "L", mnemonic: "SUB", text: "$d, $d, $d" },
    { unit: "S", mnemonic: "MVK", text: "0, $d" },
    { unit: "D", mnemonic: "SUB", text: "$d, $d, $d" },
  ]),
  short: made(onS("MVK", "$i, $d")),
  low: made(onS("MVKL", "$i, $d")),
  // These two read their result.
  high: made(onS("MVKH", "$i, $d"), { arity: 1 }),
  addInPlace: made(onS("ADDK", "$i, $d"), { arity: 1 }),

  // Each of the next three becomes up to three instructions, once registers and offsets are known.
  long: made(onS("MVKL+MVKH", "$i, $d"), { timing: "pair" }),
  addWide: made(onS("ADDK", "$0, $i, $d"), { arity: 1 }),
  slotAddress: made(onS("ADD", "$0, $i, $d", { crossing: 0 }), { arity: 1 }),

  branch: made(onS("B", "$i"), BRANCH),
  branchThrough: made(onS("B", "$0", { crossing: 0, sideB: true }), { ...BRANCH, arity: 1 }),
  idle: made([], { role: "control", bare: "IDLE" }),
  fault: made([], { role: "control", bare: ".word $i" }),
} satisfies Record<string, C62xOpcode>;

export const fitsShort = (value: number): boolean => value === (value << 16) >> 16;

export function constantOpcode({ offset, symbol, block }: Immediate): C62xOpcode {
  if (symbol !== undefined || block || !fitsShort(offset)) return Op.long;
  return offset === 0 ? Op.zero : Op.short;
}

export const ADD = spelled(["ADD", "$0", "$1"], ["ADD", "$1", "$0"]);
export const SUB = spelled(["SUB", "$0", "$1"]);
