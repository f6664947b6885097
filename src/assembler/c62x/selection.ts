/** Finds the forms and units that can do what one line says, or tells why none can. */
import type { Form, OperandSpec } from "../../isa/c62x/forms.js";
import { crossedRegisterOf, type Instruction, type Operand } from "../../isa/c62x/instruction.js";
import { LATER_UNITS } from "../../isa/c62x/later-cores.js";
import { printOperandTypes } from "../../isa/c62x/print.js";
import { registerName, sideOf } from "../../isa/c62x/registers.js";
import { InputError } from "../../support/errors.js";
import { plural } from "../../support/text.js";
import { fitAddress, fitValue } from "./operand-fit.js";
import type { Deferred, Fit, Misfit, Numbers } from "./operand-fit.js";
import { formsOf, PSEUDO_INSTRUCTIONS, spellingsOf, type Spelling } from "./spellings.js";
import { breaking, type WrittenInstruction, type WrittenOperand } from "./statement.js";

/** One way to encode a line. */
export interface Choice {
  readonly instruction: Instruction;
  readonly deferred?: Deferred;
  readonly warning?: string;
}

/** How far a form came before it failed. The furthest makes the best message. */
const Progress = { unit: 0, destination: 1, registers: 2, numbers: 3 } as const;

interface Failure extends Misfit {
  readonly progress: number;
}

function hasShape(operand: WrittenOperand, { type }: OperandSpec): boolean {
  switch (operand.kind) {
    case "register":
      return type === "int" || type === "data";
    case "pair":
      return type === "long";
    case "address":
      return type === "address";
    case "control":
      return type === "control" || type === operand.control.name.toLowerCase();
    case "value":
      return type.includes("cst") || type === "label" || type === "count";
  }
}

/** Only the side of its destination or base can run an instruction; a branch has neither. */
function sidesFor({ unit, sideB, kind }: Form, operands: readonly WrittenOperand[]): number[] {
  if (!unit) return [0];
  if (sideB) return [1];
  if (kind === "branch") return [0, 1];
  const last = operands.find((own) => own.kind === "address") ?? operands[operands.length - 1];
  return [sideOf(last.kind === "address" ? last.base : "register" in last ? last.register : 0)];
}

function registerProblem(
  operand: WrittenOperand,
  spec: OperandSpec,
  side: number,
  { unit }: WrittenInstruction,
): string | false {
  if (operand.kind === "control") {
    const { name, readable, writable } = operand.control;
    return spec.field === "dst"
      ? !writable && `${name} can only be read`
      : !readable && `${name} can only be written`;
  }
  if (operand.kind === "value") return false;
  const register = operand.kind === "address" ? operand.base : operand.register;
  const [name, own] = [registerName(register), sideOf(register)];
  if (spec.type === "data")
    return (unit.dataSide ?? own) !== own && `${name} travels over T${own + 1}, not T${2 - own}`;
  if (own === side || spec.crosses) return false;
  const file = `file ${"AB"[side]}`;
  if (operand.kind === "address")
    return `.D${side + 1} takes its base from ${file}, but this is ${name}`;
  if (spec.field === "dst")
    return `a unit of side ${side + 1} writes only to ${file}, but this is ${name}`;
  return `${name} must be in ${file}, since this operand cannot come over the cross path`;
}

function attempt(
  written: WrittenInstruction,
  spelling: Spelling,
  form: Form,
  side: number,
  numbers: Numbers,
): Choice | Failure | undefined {
  const { operands } = spelling;
  for (let at = operands.length - 1; at >= 0; at--) {
    const problem = registerProblem(operands[at], form.operands[at], side, written);
    const progress = at === operands.length - 1 ? Progress.destination : Progress.registers;
    if (problem) return { rule: "register", problem, progress };
  }
  const fitted: Operand[] = [];
  let special: Fit | undefined;
  for (const [at, own] of operands.entries()) {
    if (own.kind !== "value" && own.kind !== "address") fitted.push(own);
    else {
      const fit =
        own.kind === "value"
          ? fitValue(own, form.operands[at].type, spelling, numbers)
          : fitAddress(own, form, numbers);
      if (!fit || "rule" in fit) return fit && { ...fit, progress: Progress.numbers };
      fitted.push((special = fit).operand);
    }
  }
  const instruction = {
    form,
    side,
    operands: fitted,
    condition: written.condition,
    parallel: false,
  };
  if (written.unit.crosses && crossedRegisterOf(instruction) === undefined) {
    const problem = "the unit has an X, but no operand comes over the cross path";
    return { rule: "register", problem, progress: Progress.registers };
  }
  return { instruction, deferred: special?.deferred, warning: special?.warning };
}

const formsFor = ({ mnemonic, units }: Spelling): Form[] =>
  formsOf(mnemonic).filter(({ unit = "" }) => units?.includes(unit) ?? true);

const takes = ({ operands }: Spelling, form: Form): boolean =>
  operands.length === form.operands.length &&
  operands.every((own, at) => hasShape(own, form.operands[at]));

/** For a line that no form on its unit has the operands for. */
function noForm(
  { mnemonic, unit: { kind } }: WrittenInstruction,
  spellings: Spelling[],
): InputError {
  const unitsOf = (forms: Form[]): string =>
    [...new Set(forms.map(({ unit }) => `.${unit}`))].join(" or ");
  const all = spellings.flatMap(formsFor);
  if (kind && !all.some(({ unit }) => unit === kind)) {
    const later = LATER_UNITS.get(mnemonic)?.includes(kind)
      ? `; only the C64x has it on .${kind}`
      : "";
    const where = all[0].unit ? `runs on ${unitsOf(all)}, not on .${kind}` : "takes no unit";
    return breaking("unit-form", `${mnemonic} ${where}${later}`);
  }
  const elsewhere = spellings.flatMap((own) => formsFor(own).filter((form) => takes(own, form)));
  if (elsewhere.length > 0)
    return breaking(
      "unit-form",
      `${mnemonic} takes these operands on ${unitsOf(elsewhere)}, not on .${kind}`,
    );
  const forms = formsOf(mnemonic).filter(({ unit }) => !kind || unit === kind);
  const usual = PSEUDO_INSTRUCTIONS.get(mnemonic)?.operands.join(", ");
  const shapes =
    usual ?? [...new Set(forms.map((form) => printOperandTypes(form) || "none"))].join("; or ");
  return breaking("unit-form", `${mnemonic} has no form with such operands; it takes ${shapes}`);
}

function refuseMalformed({ mnemonic, operands, unit, condition }: WrittenInstruction): void {
  const usual = PSEUDO_INSTRUCTIONS.get(mnemonic)?.operands;
  if (usual && usual.length !== operands.length)
    throw breaking(
      "unit-form",
      `${mnemonic} takes ${plural(usual.length, "operand")}: ${usual.join(", ")}`,
    );
  if (condition && (mnemonic === "NOP" || mnemonic === "IDLE"))
    throw breaking("predicate", `${mnemonic} cannot have a condition`);
  if (unit.dataSide !== undefined && !formsOf(mnemonic).at(0)?.bytes)
    throw breaking("unit-form", "only loads and stores have T1 or T2");
}

/** One for each unit that can run the line, the preferred one first. Never empty. */
export function choicesFor(written: WrittenInstruction, numbers: Numbers): Choice[] {
  refuseMalformed(written);
  const { mnemonic, unit } = written;
  const spellings = spellingsOf(mnemonic, written.operands);
  const choices: Choice[] = [];
  let failure: Failure | undefined;
  for (const spelling of spellings) {
    for (const form of formsFor(spelling)) {
      if ((unit.kind && unit.kind !== form.unit) || !takes(spelling, form)) continue;
      if (form.sideB && unit.side === 0) {
        const problem = `${mnemonic} ${form.kind === "branch" ? "through a register " : ""}runs only on .S2`;
        failure ??= { rule: "unit-form", problem, progress: Progress.unit };
        continue;
      }
      for (const side of unit.side === undefined
        ? sidesFor(form, spelling.operands)
        : [unit.side]) {
        if (
          choices.some(({ instruction: own }) => own.form.unit === form.unit && own.side === side)
        )
          continue;
        const outcome = attempt(written, spelling, form, side, numbers);
        if (outcome && "instruction" in outcome) choices.push(outcome);
        else if (outcome && outcome.progress > (failure?.progress ?? -1)) failure = outcome;
      }
      if (choices.length > 0 && unit.side !== undefined) return choices;
    }
  }
  if (choices.length > 0) return choices;
  throw failure ? breaking(failure.rule, failure.problem) : noForm(written, spellings);
}
