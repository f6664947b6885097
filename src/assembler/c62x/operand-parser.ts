import type { Expression } from "../../binary/expression.js";
import { FETCH_PACKET_BYTES, type RegisterOperand } from "../../isa/c62x/instruction.js";
import { LATER_CONTROL_REGISTERS, LATER_FILE_SIZE } from "../../isa/c62x/later-cores.js";
import { CONTROL_REGISTERS, controlRegisterNamed } from "../../isa/c62x/registers.js";
import { FILE_SIZE, registerAt, registerName, sideOf } from "../../isa/c62x/registers.js";
import { InputError } from "../../support/errors.js";
import { quote } from "../../support/text.js";
import { parseWord, type Namer } from "../expression-parser.js";
import type { Token, Tokens } from "../lexer.js";
import { numberValue, valueOf } from "./spellings.js";
import { breaking } from "./statement.js";
import type { WrittenAddress, WrittenOperand, WrittenValue } from "./statement.js";

const REGISTER = /^[ab](?:0|[1-9]\d?)$/i;
const NEAR_OPERATORS = new Map<string, 1 | 2 | 4>([
  ["$dpr_byte", 1],
  ["$dpr_hword", 2],
  ["$dpr_word", 4],
]);

export const isRegister = ({ kind, text }: Token): boolean =>
  kind === "name" && REGISTER.test(text);

/** Whether a name, in any case, would be read as a register where one can stand. */
export const isReserved = (name: string): boolean =>
  REGISTER.test(name) || controlRegisterNamed(name.toUpperCase()) !== undefined;

export function expect(tokens: Tokens, mark: string): void {
  if (!tokens.accept(mark)) throw tokens.unexpected(`"${mark}"`);
}

export function parseRegister(tokens: Tokens): number {
  if (!isRegister(tokens.peek())) throw tokens.unexpected("a register, A0 to A15 or B0 to B15");
  const name = tokens.take().text.toUpperCase();
  const index = Number(name.slice(1));
  if (index < FILE_SIZE) return registerAt(+(name[0] === "B"), index);
  const what = index < LATER_FILE_SIZE ? "a register of the C64x" : "no register";
  throw breaking("register", `${name} is ${what}; the C62x has A0 to A15 and B0 to B15`);
}

function parseRegisterOrPair(tokens: Tokens): RegisterOperand {
  const first = parseRegister(tokens);
  if (!tokens.accept(":")) return { kind: "register", register: first };
  const register = parseRegister(tokens);
  if (register % 2 === 0 && first === register + 1) return { kind: "pair", register };
  const written = `${registerName(first)}:${registerName(register)}`;
  throw breaking(
    "register",
    `${written} is no pair; a pair is an odd register and the one below it, as in A5:A4`,
  );
}

/** `$pcr_offset(symbol, label)` counts from the fetch packet of the label. */
function parsePacketOffset(tokens: Tokens, nameOf: Namer): Expression {
  const symbol = parseWord(tokens, nameOf);
  expect(tokens, ",");
  const start: Expression = [{ number: BigInt(-FETCH_PACKET_BYTES) }, { binary: "&" }];
  return [...symbol, ...parseWord(tokens, nameOf), ...start, { binary: "-" }];
}

export function parseValue(tokens: Tokens, nameOf: Namer): WrittenValue {
  const { text } = tokens.peek();
  if (!text.startsWith("$") || tokens.peek(1).text !== "(")
    return valueOf(parseWord(tokens, nameOf));
  const operator = tokens.take().text.toLowerCase();
  const near = NEAR_OPERATORS.get(operator);
  if (/^\$(dpr_got|got|dsbt_index)$/.test(operator))
    throw new InputError(`${text} needs a dynamic linker; compile without -fpic and -mdsbt`);
  if (!near && operator !== "$pcr_offset") {
    const known = [...NEAR_OPERATORS.keys()].join(", ");
    throw new InputError(`unknown operator ${quote(text)}; there are ${known} and $pcr_offset`);
  }
  tokens.take();
  const expression = near ? parseWord(tokens, nameOf) : parsePacketOffset(tokens, nameOf);
  expect(tokens, ")");
  return { kind: "value", expression, near };
}

/** Takes `+`, `-`, `++` or `--`, if one is next. */
function signsIn(tokens: Tokens): string {
  const sign = tokens.accept("+") ? "+" : tokens.accept("-") ? "-" : "";
  return sign && tokens.accept(sign) ? sign + sign : sign;
}

function parseOffset(tokens: Tokens, nameOf: Namer, base: number): WrittenAddress["offset"] {
  if (!isRegister(tokens.peek()) || tokens.peek(1).text !== "]") return parseValue(tokens, nameOf);
  const register = parseRegister(tokens);
  if (sideOf(register) === sideOf(base)) return { kind: "register", register };
  throw breaking(
    "register",
    `the offset ${registerName(register)} must be in the file of the base ${registerName(base)}`,
  );
}

function parseAddress(tokens: Tokens, nameOf: Namer): WrittenAddress {
  const before = signsIn(tokens);
  const base = parseRegister(tokens);
  const after = signsIn(tokens);
  if (after && (before || after.length < 2))
    throw new InputError("an address is *R, *+R[k], *-R[k], *++R[k], *--R[k], *R++[k] or *R--[k]");
  const update = after ? "after" : before.length === 2 ? "before" : "none";
  const mode = {
    kind: "address",
    base,
    update,
    subtracts: (before + after).includes("-"),
  } as const;
  const inBytes = tokens.accept("(");
  if (!inBytes && !tokens.accept("[")) {
    if (before.length === 1) throw tokens.unexpected("an offset, such as [1] or (4)");
    return { ...mode, inBytes, offset: numberValue(update === "none" ? 0 : 1) };
  }
  const offset = inBytes ? parseValue(tokens, nameOf) : parseOffset(tokens, nameOf, base);
  expect(tokens, inBytes ? ")" : "]");
  return { ...mode, inBytes, offset };
}

/** An operand of MVC that is no general register. */
function parseControl(tokens: Tokens): WrittenOperand {
  const name = tokens.peek().text.toUpperCase();
  const [control, core] = [controlRegisterNamed(name), LATER_CONTROL_REGISTERS.get(name)];
  if (core)
    throw breaking(
      "later-isa",
      `${name} is a control register of the ${core}, which the C62x lacks`,
    );
  if (!control)
    throw tokens.unexpected(
      `a register, or one of ${CONTROL_REGISTERS.map((own) => own.name).join(", ")}`,
    );
  tokens.take();
  return { kind: "control", control };
}

export function parseOperand(tokens: Tokens, nameOf: Namer, mnemonic: string): WrittenOperand {
  if (tokens.accept("*")) return parseAddress(tokens, nameOf);
  if (isRegister(tokens.peek())) return parseRegisterOrPair(tokens);
  const returns = /^(B|RET|CALL|CALLRET)$/.test(mnemonic) && /^[in]rp$/i.test(tokens.peek().text);
  return mnemonic === "MVC" || returns ? parseControl(tokens) : parseValue(tokens, nameOf);
}
