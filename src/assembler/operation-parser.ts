import { constantOf, evaluate, type Expression } from "../binary/expression.js";
import type { NumberField } from "../binary/relocation.js";
import {
  FIELDS,
  insert,
  type Field,
  type FieldName,
  type OperandKind,
} from "../isa/vex/encoding.js";
import type { Form } from "../isa/vex/forms.js";
import type { RvexCore } from "../machine/rvex-core.js";
import { InputError, type Location } from "../support/errors.js";
import { suggestion } from "../support/suggest.js";
import { quote } from "../support/text.js";
import { parseWord, type Namer } from "./expression-parser.js";
import type { Tokens } from "./lexer.js";
import { SPELLINGS, type Spelling } from "./spellings.js";

/** An operation as it was written, before it has a lane. */
export interface ParsedOperation {
  readonly form: Form;
  /** The syllable without its number. */
  readonly word: number;
  readonly number?: { readonly field: NumberField; readonly expression: Expression };
  /** For a `limmh`, the lane that it extends, counted from the start of the bundle. */
  readonly extends?: number;
  readonly location: Location;
}

type Operand =
  | { readonly kind: Exclude<OperandKind, "number">; readonly index: number }
  | { readonly kind: "number"; readonly expression: Expression };

const FILES = {
  r: { kind: "general", count: 64 },
  b: { kind: "branch", count: 8 },
  l: { kind: "link", count: 1 },
} as const;

/** Longer than that of any spelling. */
const MAX_SIGNATURE = 16;

function parseRegister(text: string): Operand {
  const [, letter, cluster, index] = /([rbl])(\d+)\.(\d+)/.exec(text) as RegExpExecArray;
  const { kind, count } = FILES[letter as keyof typeof FILES];
  if (Number(cluster) === 0 && Number(index) < count) return { kind, index: Number(index) };
  const known =
    count === 1 ? "register is $l0.0" : `registers are $${letter}0.0 to $${letter}0.${count - 1}`;
  throw new InputError(`unknown register ${quote(text)}; the ${kind} ${known}`);
}

/** The operands, and what stands between them: `g=n[g]` for a load. */
function parseOperands(tokens: Tokens, nameOf: Namer): { operands: Operand[]; signature: string } {
  const operands: Operand[] = [];
  let signature = "";
  while (!tokens.atEndOfStatement && signature.length < MAX_SIGNATURE) {
    const { kind, text } = tokens.peek();
    const afterOperand = /[a-z\]]$/.test(signature);
    if (kind === "mark" && "=,[]".includes(text) && (afterOperand || text !== "[")) {
      signature += tokens.take().text;
      continue;
    }
    if (afterOperand) throw tokens.unexpected('",", "=" or the end of the operation');
    let operand: Operand;
    if (text === "[") operand = { kind: "number", expression: [{ number: 0n }] };
    else if (kind === "register") operand = parseRegister(tokens.take().text);
    else operand = { kind: "number", expression: parseWord(tokens, nameOf) };
    operands.push(operand);
    signature += operand.kind[0];
  }
  return { operands, signature };
}

const EXAMPLES: Partial<Record<FieldName, string>> = { sp: "$r0.1", target: "LABEL" };
const KIND_EXAMPLES = { general: "$r0.N", branch: "$b0.N", link: "$l0.0", number: "NUMBER" };

function wrongOperands(mnemonic: string, spellings: readonly Spelling[]): InputError {
  const example = (name: string): string =>
    EXAMPLES[name as FieldName] ?? KIND_EXAMPLES[FIELDS[name as FieldName].kind];
  const forms = spellings.map(({ syntax }) =>
    `${mnemonic} ${syntax.replace(/\w+/g, example)}`.trim(),
  );
  return new InputError(`wrong operands for ${mnemonic}; write "${forms.join('" or "')}"`);
}

function parseMnemonic(tokens: Tokens): string {
  if (/^c\d+$/.test(tokens.peek().text)) {
    const cluster = tokens.take().text;
    if (cluster !== "c0")
      throw new InputError(`there is no cluster ${cluster}; the ρ-VEX has only c0`);
  }
  if (tokens.peek().kind !== "name")
    throw tokens.unexpected("an operation, a label or a directive");
  const written = tokens.take().text;
  // The ρ-VEX has no use for HP's cache hints, and runs a dismissible load as a plain one.
  const mnemonic = written.toLowerCase().replace(/^((?:ld|st)\w+)(?:\.[sld])+$/, "$1");
  if (SPELLINGS.has(mnemonic)) return mnemonic;
  throw new InputError(
    `unknown mnemonic ${quote(written)}${suggestion(written, SPELLINGS.keys())}`,
  );
}

function laneOf(expression: Expression): number {
  const lane = constantOf(evaluate(expression, () => undefined));
  if (lane !== undefined && lane >= 0n && lane < 16n) return Number(lane);
  throw new InputError("the first operand of limmh is a lane, from 0 to 15");
}

/** Parses one operation, up to the end of its statement. */
export function parseOperation(tokens: Tokens, nameOf: Namer, core: RvexCore): ParsedOperation {
  const mnemonic = parseMnemonic(tokens);
  const spellings = SPELLINGS.get(mnemonic) ?? [];
  const { operands, signature } = parseOperands(tokens, nameOf);
  const spelt = (wanted: string): Spelling | undefined =>
    spellings.find((s) => s.signature === wanted);
  const spelling =
    spelt(signature) ?? (core.reg63IsLink ? spelt(signature.replaceAll("l", "g")) : undefined);
  if (!spelling) throw wrongOperands(mnemonic, spellings);

  const { form } = spelling;
  let parsed: ParsedOperation = { form, word: spelling.template, location: tokens.location };
  spelling.operands.forEach((name, position) => {
    const operand = operands[position];
    const field: Field = FIELDS[name];
    if (operand.kind !== "number") {
      const index = operand.kind === field.kind ? operand.index : 63;
      if (index !== (field.fixed ?? index)) throw wrongOperands(mnemonic, spellings);
      parsed = { ...parsed, word: insert(parsed.word, name, index) };
    } else if (name === "lane") {
      const lane = laneOf(operand.expression);
      parsed = { ...parsed, word: insert(parsed.word, name, lane), extends: lane };
    } else
      parsed = {
        ...parsed,
        number: { field: name as NumberField, expression: operand.expression },
      };
  });
  return parsed;
}
