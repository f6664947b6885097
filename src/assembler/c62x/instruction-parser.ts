import type { UnitKind } from "../../isa/c62x/forms.js";
import type { Condition } from "../../isa/c62x/instruction.js";
import { LATER_MNEMONICS } from "../../isa/c62x/later-cores.js";
import { CONDITION_REGISTERS, registerName } from "../../isa/c62x/registers.js";
import { InputError } from "../../support/errors.js";
import { suggestion } from "../../support/suggest.js";
import { quote } from "../../support/text.js";
import type { Namer } from "../expression-parser.js";
import type { Tokens } from "../lexer.js";
import { expect, parseOperand, parseRegister, parseValue } from "./operand-parser.js";
import { allMnemonics, isMnemonic } from "./spellings.js";
import { breaking } from "./statement.js";
import type { WrittenInstruction, WrittenOperand, WrittenUnit } from "./statement.js";

const UNIT = /^\.([LSMD])([12])?(X)?(?:T([12]))?$/;
/** No register can come first in these, and GCC writes a variable called `a1` as it is. */
const STARTS_WITH_VALUE = /^(MVK(L|H|LH)?|ADDK)$/;
const MAX_OPERANDS = 4;

function parseCondition(tokens: Tokens): Condition | undefined {
  if (!tokens.accept("[")) return undefined;
  const zero = tokens.accept("!");
  const register = parseRegister(tokens);
  expect(tokens, "]");
  if (CONDITION_REGISTERS.includes(register)) return { register, zero };
  const name =
    register === 0
      ? "A0 is a condition only on the C64x"
      : `${registerName(register)} cannot be a condition`;
  throw breaking(
    "predicate",
    `${name}; use one of ${CONDITION_REGISTERS.map(registerName).join(", ")}`,
  );
}

function unitFrom(text: string): WrittenUnit {
  const match = UNIT.exec(text.toUpperCase()) as (string | undefined)[] | null;
  if (!match)
    throw new InputError(`${quote(text)} is no unit; write one such as .L1, .S2X, .M or .D1T2`);
  const [, kind, side, crosses, path] = match;
  const sideFrom = (digit?: string): number | undefined => (digit ? Number(digit) - 1 : undefined);
  return {
    kind: kind as UnitKind,
    side: sideFrom(side),
    crosses: !!crosses,
    dataSide: sideFrom(path),
  };
}

/** `.L1` is a label where it is a whole operand, as in `B .L1`. */
function parseUnit(tokens: Tokens): WrittenUnit {
  const [{ kind, text }, next] = [tokens.peek(), tokens.peek(1)];
  if (kind !== "name" || text.length < 2 || text[0] !== ".") return {};
  if (next.kind === "end" || next.text === "," || next.text === "@") return {};
  const operandFollows = next.kind !== "mark";
  return operandFollows || UNIT.test(text.toUpperCase()) ? unitFrom(tokens.take().text) : {};
}

function startsStatement(tokens: Tokens): boolean {
  const next = tokens.peek().text.toUpperCase();
  const isDirective = /^\.[A-Z]{3}/.test(next);
  return isDirective || next === "[" || isMnemonic(next.split(".")[0]);
}

function unknownMnemonic(written: string, tokens: Tokens): InputError {
  const mnemonic = written.toUpperCase();
  const core = LATER_MNEMONICS.get(mnemonic);
  if (core)
    return breaking(
      "later-isa",
      `${mnemonic} is an instruction of the ${core}, which the C62x lacks`,
    );
  if (/^c\d+$/.test(written))
    return new InputError(
      `${quote(written)} names a cluster of a VEX machine, but this one is a C62x`,
    );
  const colon = "; a label needs a colon, except in column 1 of a file named .asm";
  const similar = suggestion(mnemonic, allMnemonics());
  const hint = startsStatement(tokens) ? colon : (tokens.atEndOfLine ? colon : "") + similar;
  return new InputError(`unknown instruction ${quote(written)}${hint}`);
}

/** Such as `|| [!B0] ADD .L1X A1, B2, A3`. `here` collects the names that `nameOf` makes for `.`. */
export function parseInstruction(
  tokens: Tokens,
  nameOf: Namer,
  here: readonly string[],
): WrittenInstruction {
  const joins = tokens.accept("||");
  const condition = parseCondition(tokens);
  if (tokens.peek().kind !== "name") throw tokens.unexpected("an instruction");
  const { text } = tokens.take();
  const dot = text.indexOf(".", 1);
  const name = dot < 0 ? text : text.slice(0, dot);
  const mnemonic = name.toUpperCase();
  if (!isMnemonic(mnemonic)) throw unknownMnemonic(name, tokens);
  const unit = dot < 0 ? parseUnit(tokens) : unitFrom(text.slice(dot));
  const operands: WrittenOperand[] = [];
  if (!tokens.atEndOfStatement) {
    operands.push(
      STARTS_WITH_VALUE.test(mnemonic)
        ? parseValue(tokens, nameOf)
        : parseOperand(tokens, nameOf, mnemonic),
    );
    while (operands.length <= MAX_OPERANDS && tokens.accept(","))
      operands.push(parseOperand(tokens, nameOf, mnemonic));
  }
  if (tokens.peek().text === "||")
    throw new InputError("|| must start the line of the instruction that it joins to this one");
  return { mnemonic, unit, operands, condition, joins, here };
}
