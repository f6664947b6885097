/** The registers that a syllable reads and writes, all files in one numbering. */
import { repeat } from "../../support/numbers.js";
import { extract, FIELDS } from "./encoding.js";
import type { Form } from "./forms.js";

export const STACK_POINTER = FIELDS.sp.fixed;
/** Below it are the general registers, and above it the branch registers. */
export const LINK_REGISTER = 64;
const FIRST_BRANCH_REGISTER = LINK_REGISTER + 1;
const BRANCH_REGISTERS = repeat(8, (number) => FIRST_BRANCH_REGISTER + number);
export const REGISTER_COUNT = FIRST_BRANCH_REGISTER + BRANCH_REGISTERS.length;

/** Neither list holds `$r0.0`, which never changes. */
export interface Effects {
  readonly reads: readonly number[];
  readonly writes: readonly number[];
}

export interface LinkAlias {
  readonly reg63IsLink: boolean;
}

export const generalRegister = (number: number, { reg63IsLink }: LinkAlias): number =>
  reg63IsLink && number === 63 ? LINK_REGISTER : number;

export function effectsOf(form: Form, word: number, core: LinkAlias): Effects {
  const [reads, writes]: number[][] = [[], []];
  const { operands, results, operation } = form;
  for (let position = 0; position < operands.length; position++) {
    const { kind } = FIELDS[operands[position]];
    const number = extract(word, operands[position]);
    const list = position < results ? writes : reads;
    if (kind === "link") list.push(LINK_REGISTER);
    else if (kind === "branch") list.push(FIRST_BRANCH_REGISTER + number);
    else if (kind === "general" && number !== 0) list.push(generalRegister(number, core));
  }
  if (operation.format === "branchFile")
    (operation.access?.store ? reads : writes).push(...BRANCH_REGISTERS);
  return { reads, writes };
}

export const fileOf = (register: number): "general" | "link" | "branch" =>
  register < LINK_REGISTER ? "general" : register === LINK_REGISTER ? "link" : "branch";

export function nameOfRegister(register: number): string {
  if (register < LINK_REGISTER) return `$r0.${register}`;
  return register === LINK_REGISTER ? "$l0.0" : `$b0.${register - FIRST_BRANCH_REGISTER}`;
}

/** The first register that both lists hold. */
export function commonRegister(
  some: readonly number[],
  others: readonly number[],
): number | undefined {
  for (let index = 0; index < some.length; index++)
    if (others.includes(some[index])) return some[index];
  return undefined;
}
