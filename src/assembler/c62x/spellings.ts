/** The real instructions that a written one may stand for. */
import type { Expression } from "../../binary/expression.js";
import { FORMS, type Form } from "../../isa/c62x/forms.js";
import { registerAt, sideOf } from "../../isa/c62x/registers.js";
import type { WrittenOperand, WrittenValue } from "./statement.js";

type Operands = readonly WrittenOperand[];

export interface Spelling {
  readonly mnemonic: string;
  readonly operands: Operands;
  /** The kinds of unit on which it holds. Default: all. */
  readonly units?: string;
  /** Its constant is the lower half of what was written. */
  readonly lowHalf?: boolean;
  /** Its constant is the negative of what was written. */
  readonly negated?: boolean;
}

export interface Pseudo {
  readonly operands: readonly string[];
  readonly summary: string;
  readonly spell: (operands: Operands) => Spelling[];
}

export const valueOf = (expression: Expression): WrittenValue => ({ kind: "value", expression });
export const numberValue = (number: number): WrittenValue => valueOf([{ number: BigInt(number) }]);

function move([source, target]: Operands): Spelling[] {
  const operands = [numberValue(0), source, target];
  if (source.kind === "pair") return [{ mnemonic: "ADD", units: "L", operands }];
  return [
    { mnemonic: "OR", operands },
    { mnemonic: "ADD", units: "D", operands: [source, numberValue(0), target] },
  ];
}

function zero([target]: Operands): Spelling[] {
  const side = "register" in target ? sideOf(target.register) : 0;
  const first = { kind: "register", register: registerAt(side, 0) } as const;
  return [
    { mnemonic: "SUB", units: "LD", operands: [first, first, target] },
    { mnemonic: "MVK", operands: [numberValue(0), target] },
  ];
}

const withFirst =
  (mnemonic: string, number: number) =>
  (operands: Operands): Spelling[] => [
    { mnemonic, units: "LS", operands: [numberValue(number), ...operands] },
  ];
const as =
  (mnemonic: string, more?: Partial<Spelling>) =>
  (operands: Operands): Spelling[] => [{ mnemonic, operands, ...more }];

const pseudo = (operands: string, spell: Pseudo["spell"], summary: string): Pseudo => ({
  ...{ operands: operands.split(", "), spell, summary },
});

/** As the GNU assembler expands them. */
// prettier-ignore
export const PSEUDO_INSTRUCTIONS: ReadonlyMap<string, Pseudo> = new Map([
  ["MV", pseudo("src, dst", move, "`OR 0, src, dst`; `ADD src, 0, dst` on .D; `ADD 0, src, dst` for a pair")],
  ["NEG", pseudo("src, dst", withFirst("SUB", 0), "`SUB 0, src, dst`")],
  ["NOT", pseudo("src, dst", withFirst("XOR", -1), "`XOR -1, src, dst`")],
  ["ZERO", pseudo("dst", zero, "`MVK 0, dst` on .S; elsewhere `SUB` of A0 or B0 from itself")],
  ["MVKL", pseudo("value, dst", as("MVK", { lowHalf: true }), "`MVK` of the lower half of the value")],
  ["MVKLH", pseudo("value, dst", as("MVKH", { lowHalf: true }), "`MVKH` of the lower half of the value")],
  ["CALL", pseudo("target", as("B"), "`B`; it does not set B3")],
  ["RET", pseudo("target", as("B"), "`B`")],
  ["CALLRET", pseudo("target", as("B"), "`B`")],
]);

const COMMUTATIVE = "ADD ADDU SADD ADD2 AND OR XOR CMPEQ MPY MPYU MPYH MPYHU SMPY SMPYH";
const MIRRORED =
  "CMPGT/CMPLT CMPGTU/CMPLTU MPYUS/MPYSU MPYHUS/MPYHSU MPYHL/MPYLH MPYHLU/MPYLHU " +
  "MPYHULS/MPYLSHU MPYHSLU/MPYLUHS SMPYHL/SMPYLH";

/** The instruction that does the same with its sources exchanged. */
const EXCHANGED = new Map(
  `${COMMUTATIVE} ${MIRRORED}`.split(" ").flatMap((pair): [string, string][] => {
    const [one, other = one] = pair.split("/");
    return [
      [one, other],
      [other, one],
    ];
  }),
);

const negative = ({ expression }: WrittenValue): WrittenValue =>
  valueOf([...expression, { unary: "negate" }]);

/** `SUB x, 3` is `ADD -3, x` on .L and .S, and `ADD x, -3` is `SUB x, 3` on .D. */
function withNegatedConstant(mnemonic: string, [first, second, target]: Operands): Spelling[] {
  const [source, constant] =
    mnemonic === "ADD" && first.kind === "value" ? [second, first] : [first, second];
  if (constant.kind !== "value" || source.kind === "value" || constant.near) return [];
  const [opposite, negated] = [negative(constant), true];
  const operands = [source, opposite, target];
  if (mnemonic === "ADD") return [{ mnemonic: "SUB", units: "D", operands, negated }];
  return [
    { mnemonic: "ADD", units: "LS", operands: [opposite, source, target], negated },
    { mnemonic: "ADD", units: "D", operands, negated },
  ];
}

/** The preferred one first. */
export function spellingsOf(mnemonic: string, operands: Operands): Spelling[] {
  const expansion = PSEUDO_INSTRUCTIONS.get(mnemonic);
  if (expansion) return expansion.spell(operands);
  if (mnemonic === "NOP" && operands.length === 0)
    return [{ mnemonic, operands: [numberValue(1)] }];
  const spellings: Spelling[] = [{ mnemonic, operands }];
  if (operands.length !== 3) return spellings;
  const exchanged = EXCHANGED.get(mnemonic);
  if (exchanged)
    spellings.push({ mnemonic: exchanged, operands: [operands[1], operands[0], operands[2]] });
  if (mnemonic === "ADD" || mnemonic === "SUB")
    spellings.push(...withNegatedConstant(mnemonic, operands));
  return spellings;
}

const formsByMnemonic = new Map<string, Form[]>();

export function formsOf(mnemonic: string): readonly Form[] {
  if (formsByMnemonic.size === 0) {
    for (const form of FORMS)
      formsByMnemonic.set(form.mnemonic, [...(formsByMnemonic.get(form.mnemonic) ?? []), form]);
  }
  return formsByMnemonic.get(mnemonic) ?? [];
}

export const isMnemonic = (name: string): boolean =>
  formsOf(name).length > 0 || PSEUDO_INSTRUCTIONS.has(name);

export const allMnemonics = (): string[] => [
  ...new Set([...FORMS.map(({ mnemonic }) => mnemonic), ...PSEUDO_INSTRUCTIONS.keys()]),
];
