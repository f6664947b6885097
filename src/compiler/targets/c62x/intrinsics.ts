/** TI's intrinsics. `<c6x.h>` makes each a call of `__c62x_` and a mnemonic. */
import { FORMS, type Form } from "../../../isa/c62x/forms.js";
import type { Register } from "../../code/machine-code.js";
import { wordOf, type Call, type Custom } from "../../ir/ir.js";
import type { Arithmetic } from "./arithmetic.js";
import type { C62xEmitter } from "./emitter.js";
import { computation, spelled } from "./opcodes.js";

const PREFIX = "__c62x_";
const COMMUTATIVE = /^(SADD|ADD2|S?MPYH?|MPYH?U)$/;

const isOnWords = ({ kind, operands }: Form): boolean =>
  kind === "compute" && operands.every(({ type }) => type === "int");

/** The number of the form that a call stands for, as a custom operation has it. */
export function intrinsicOf({ args: [callee, ...args], results }: Call): number | undefined {
  if (callee.op !== "symbol" || !callee.name.startsWith(PREFIX) || results.length !== 1)
    return undefined;
  const mnemonic = callee.name.slice(PREFIX.length).toUpperCase();
  const number = FORMS.findIndex(
    (form) =>
      form.mnemonic === mnemonic && isOnWords(form) && form.operands.length === args.length + 1,
  );
  return number < 0 ? undefined : number;
}

export function selectIntrinsic(
  out: C62xEmitter,
  arithmetic: Arithmetic,
  { number, args }: Custom,
  to: Register,
): void {
  const { mnemonic } = FORMS[number];
  const bounds = args.length > 1 ? wordOf(args[1]) : undefined;
  const field =
    bounds === undefined
      ? undefined
      : computation([mnemonic, "$0", (bounds >> 5) & 31, bounds & 31]);
  const unary = args.length === 1 ? spelled([mnemonic, "$0"]) : field;
  if (unary) out.compute(unary, [out.register(args[0])], to);
  else arithmetic.binary(mnemonic, args, { commutes: COMMUTATIVE.test(mnemonic) }, to);
}
