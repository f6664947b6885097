import type { Expression } from "../binary/expression.js";
import type { VexIsaCore } from "../machine/machine.js";
import type { RegisterFile } from "../machine/resources.js";
import { registerProblem } from "../machine/vex-operations.js";
import { InputError } from "../support/errors.js";
import { quote } from "../support/text.js";
import { parseWord, type Namer } from "./expression-parser.js";
import type { Tokens } from "./lexer.js";

interface Register {
  readonly file: RegisterFile;
  readonly cluster: number;
  readonly index: number;
}

export type Operand = Register | { readonly file: "number"; readonly expression: Expression };

const FILES = { r: "general", b: "branch", l: "link" } as const;
const RVEX_COUNTS = { general: 64, branch: 8, link: 1 } as const;

/** Longer than that of any spelling, and of any custom operation. */
const MAX_SIGNATURE = 32;

function rvexProblem({ file, cluster, index }: Register, text: string): string | undefined {
  const count = RVEX_COUNTS[file];
  if (cluster === 0 && index < count) return undefined;
  const name = file === "general" ? "$r0" : "$b0";
  const known =
    file === "link" ? "register is $l0.0" : `registers are ${name}.0 to ${name}.${count - 1}`;
  return `unknown register ${quote(text)}; the ${file} ${known}`;
}

function parseRegister(text: string, core: VexIsaCore): Register {
  const letter = text.startsWith("$") ? 1 : 0;
  const dot = text.indexOf(".");
  const register = {
    file: FILES[text[letter] as keyof typeof FILES],
    cluster: Number(text.slice(letter + 1, dot)),
    index: Number(text.slice(dot + 1)),
  };
  const problem =
    core.family === "rvex" ? rvexProblem(register, text) : registerProblem(core, register);
  if (problem) throw new InputError(problem);
  return register;
}

/** The operands, and what stands between them: `g=n[g]` for a load. */
export function parseOperands(
  tokens: Tokens,
  nameOf: Namer,
  core: VexIsaCore,
): { operands: Operand[]; signature: string } {
  const operands: Operand[] = [];
  let signature = "";
  let afterOperand = false;
  while (!tokens.atEndOfStatement && signature.length < MAX_SIGNATURE) {
    const { kind, text } = tokens.peek();
    if (kind === "mark" && "=,[]".includes(text) && (afterOperand || text !== "[")) {
      signature += tokens.take().text;
      afterOperand = text === "]";
      continue;
    }
    if (afterOperand) throw tokens.unexpected('",", "=" or the end of the operation');
    let operand: Operand;
    if (text === "[") operand = { file: "number", expression: [{ number: 0n }] };
    else if (kind === "register") operand = parseRegister(tokens.take().text, core);
    else operand = { file: "number", expression: parseWord(tokens, nameOf) };
    operands.push(operand);
    signature += operand.file[0];
    afterOperand = true;
  }
  return { operands, signature };
}
