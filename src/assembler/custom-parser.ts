/** What follows `asm`: `,18 $r0.3 = $r0.2, -24`. */
import { constantOf, evaluate, type Expression } from "../binary/expression.js";
import {
  CUSTOM_NUMBERS,
  MAX_CUSTOM_RESULTS,
  MAX_CUSTOM_SOURCES,
  type CustomOperands,
} from "../isa/vex/custom.js";
import type { VexCore } from "../machine/vex-core.js";
import { InputError } from "../support/errors.js";
import { parseWord, type Namer } from "./expression-parser.js";
import { Tokens } from "./lexer.js";
import { parseOperands, type Operand } from "./operand-parser.js";

export interface ParsedCustom {
  /** Its numbers are all 0 yet. */
  readonly custom: CustomOperands;
  /** For each source that is a number. */
  readonly expressions: readonly (Expression | undefined)[];
  readonly operands: readonly Operand[];
}

const SIGNATURE = /^(?:(g(?:,g)*)=)?(?:[gn](?:,[gn])*)?$/;

/** One token, since a negative source behind it is no subtraction. */
function parseNumber(tokens: Tokens, nameOf: Namer): number {
  if (!tokens.accept(",") || tokens.peek().kind !== "number") {
    throw tokens.unexpected("a comma and the number of the operation, as in asm,18");
  }
  const written = parseWord(new Tokens([tokens.take()], tokens.location, tokens.scan), nameOf);
  const number = constantOf(evaluate(written, () => undefined));
  if (number !== undefined && number < CUSTOM_NUMBERS) return Number(number);
  throw new InputError(`the number of a custom operation is from 0 to ${CUSTOM_NUMBERS - 1}`);
}

export function parseCustom(tokens: Tokens, nameOf: Namer, core: VexCore): ParsedCustom {
  const number = parseNumber(tokens, nameOf);
  const { operands, signature } = parseOperands(tokens, nameOf, core);
  const match = SIGNATURE.exec(signature);
  const count = match?.at(1)?.split(",").length ?? 0;
  if (!match || count > MAX_CUSTOM_RESULTS || operands.length - count > MAX_CUSTOM_SOURCES) {
    throw new InputError(
      `wrong operands for asm; write up to ${MAX_CUSTOM_RESULTS} general registers and "=", and then up to ${MAX_CUSTOM_SOURCES} general registers or numbers`,
    );
  }
  const written = operands.slice(count);
  const results = operands
    .slice(0, count)
    .flatMap((own) => (own.file === "number" ? [] : own.index));
  const sources = written.map((own) =>
    own.file === "number" ? { value: 0, long: false } : { register: own.index },
  );
  const expressions = written.map((own) => (own.file === "number" ? own.expression : undefined));
  return { custom: { number, results, sources }, expressions, operands };
}
