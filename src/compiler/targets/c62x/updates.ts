/**
 * Lets a load or a store step its own base, in place of an addition. It works on real registers,
 * where it is plain that the old and the new base are the same one.
 */
import { inputsOf, type MachineOperation, type Register } from "../../code/machine-code.js";
import { reaches } from "./accesses.js";
import { DATA_PAGE, STACK_POINTER } from "./convention.js";
import { accessOpcode, addition, Op, opcodeOf, type AccessShape } from "./opcodes.js";

function stepOf(operation: MachineOperation): number | undefined {
  const {
    opcode,
    results: [to],
    operands: [from],
    immediate,
    predicate,
  } = operation;
  if (!immediate || predicate || to !== from || to === STACK_POINTER || to === DATA_PAGE)
    return undefined;
  return opcode === Op.addInPlace || opcode === addition(immediate.offset)
    ? immediate.offset
    : undefined;
}

const touches = (operation: MachineOperation, register: Register): boolean =>
  operation.operands.includes(register) || operation.results.includes(register);

/** The shape and offset of an access that has the register as its base, and as nothing else. */
function accessThrough(
  operation: MachineOperation,
  base: Register,
): [AccessShape, number] | undefined {
  const [{ access }, { operands, results, immediate }] = [opcodeOf(operation), operation];
  const isPlain =
    access?.addressing === "offset" && operands.lastIndexOf(base) === 0 && !results.includes(base);
  return isPlain && immediate ? [access, immediate.offset] : undefined;
}

const dependsOn = (later: MachineOperation, earlier: MachineOperation): boolean =>
  later.results.some((own) => touches(earlier, own)) ||
  inputsOf(later).some((own) => earlier.results.includes(own));

/**
 * The operations from an access up to the step, with the step in that access. Other accesses then
 * count from the new base, and whatever else reads the old one goes first.
 */
function merged(
  [first, ...between]: readonly MachineOperation[],
  base: Register,
  step: number,
): MachineOperation[] | undefined {
  const [shape, offset] = accessThrough(first, base) ?? [];
  if (!shape || first.predicate || (offset !== 0 && offset !== step) || !reaches(step, shape.bytes))
    return undefined;
  const opcode = accessOpcode(shape.mnemonic, offset === 0 ? "after" : "before");
  const [before, after]: MachineOperation[][] = [[], [first]];
  for (const own of between) {
    const access = accessThrough(own, base);
    if (!touches(own, base)) after.push(own);
    else if (access && reaches(access[1] - step, access[0].bytes))
      after.push({ ...own, immediate: { offset: access[1] - step } });
    else if (!own.memory && !after.some((earlier) => dependsOn(own, earlier))) before.push(own);
    else return undefined;
  }
  after[0] = { ...first, opcode, results: [...first.results, base], immediate: { offset: step } };
  return [...before, ...after];
}

/** Whether it could put the step into one of these operations, the latest that can take it. */
function absorbStep(operations: MachineOperation[], base: Register, step: number): boolean {
  for (let at = operations.length - 1; at >= 0 && !operations[at].results.includes(base); at--) {
    const stepping =
      operations[at].operands[0] === base && merged(operations.slice(at), base, step);
    if (!stepping) continue;
    operations.splice(at, Infinity, ...stepping);
    return true;
  }
  return false;
}

export function foldUpdates(given: readonly MachineOperation[]): MachineOperation[] {
  const operations: MachineOperation[] = [];
  for (const operation of given) {
    const step = stepOf(operation);
    if (!step || !absorbStep(operations, operation.results[0], step)) operations.push(operation);
  }
  return operations;
}
