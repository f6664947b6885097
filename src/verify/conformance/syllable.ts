import { tokenise } from "../../assembler/lexer.js";
import { parseOperation } from "../../assembler/operation-parser.js";
import { evaluate, toInt32, type Term } from "../../binary/expression.js";
import { withField } from "../../binary/relocation.js";
import { STOP_BIT } from "../../isa/vex/encoding.js";
import type { RvexCore } from "../../machine/rvex-core.js";
import { InputError } from "../../support/errors.js";
import { namedValue } from "./arguments.js";

/** Encodes the text of a `load` as it stands: nothing is placed, and a branch takes an offset. */
export function encodeSyllable(text: string, core: RvexCore): number {
  try {
    const tokens = [...tokenise({ name: "", text })].at(0);
    if (!tokens) throw new InputError("the syllable is missing");
    const { word, number } = parseOperation(tokens, (name) => name, core);
    const stop = tokens.accept(";;") ? STOP_BIT : 0;
    if (!tokens.atEndOfLine) throw tokens.unexpected("the end of the line");
    if (!number) return word | stop;
    const lookUp = (name: string): Term => ({
      offset: BigInt(namedValue(name, core.controlRegisterBase)),
    });
    return (
      withField(word, number.field, toInt32((evaluate(number.expression, lookUp) as Term).offset)) |
      stop
    );
  } catch (error) {
    // The lexer counts lines of its own, which mean nothing here.
    throw error instanceof InputError ? new InputError(error.problem) : error;
  }
}
