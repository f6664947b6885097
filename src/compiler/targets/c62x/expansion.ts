/** Replaces the operations that stand for several instructions, once registers and offsets are known. */
import { MAX_LONG_OFFSET } from "../../../isa/c62x/encoding.js";
import { InputError } from "../../../support/errors.js";
import { conditionOf, under } from "../../code/machine-code.js";
import type { Immediate, MachineOperation, Register } from "../../code/machine-code.js";
import { reaches } from "./accesses.js";
import { FRAME_OFFSET, STACK_POINTER } from "./convention.js";
import { accessOpcode, ADD, addition, computation, fitsShort, Op, opcodeOf } from "./opcodes.js";
import type { AccessShape, C62xOpcode } from "./opcodes.js";
import { constantOperation, moveOperation, operationOf } from "./operations.js";

function constantInto(
  to: Register,
  immediate: Immediate,
  { location }: MachineOperation,
): MachineOperation[] {
  const whole = constantOperation(to, immediate, location);
  if (whole.opcode !== Op.long) return [whole];
  return [
    operationOf(Op.low, [to], [], location, immediate),
    operationOf(Op.high, [to], [to], location, immediate),
  ];
}

function sumOf(operation: MachineOperation, offset: number): MachineOperation[] {
  const {
    results: [to],
    operands: [from],
    location,
  } = operation;
  const single = (opcode: C62xOpcode): MachineOperation[] => [
    operationOf(opcode, [to], [from], location, { offset }),
  ];
  if (offset === 0) return to === from ? [] : [moveOperation(to, from, location)];
  const sameSide = to.cluster === from.cluster;
  const short = addition(offset);
  if (short && (sameSide || short.ways.some(({ crossing }) => crossing === 0)))
    return single(short);
  const scaled =
    sameSide &&
    offset % 4 === 0 &&
    computation([offset < 0 ? "SUBAW" : "ADDAW", "$0", Math.abs(offset) / 4]);
  if (to === from && fitsShort(offset)) return single(Op.addInPlace);
  if (scaled) return single(scaled);
  // Only the stack pointer of a large frame is its own operand here, and such a frame has this to spare.
  const spare = to === from ? FRAME_OFFSET : to;
  return [
    ...constantInto(spare, { offset }, operation),
    operationOf(ADD, [to], [from, spare], location),
  ];
}

function farAccess(
  operation: MachineOperation,
  { mnemonic, bytes }: AccessShape,
  offset: number,
): MachineOperation[] {
  const [base, ...rest] = operation.operands;
  if (base === STACK_POINTER) {
    if (offset <= MAX_LONG_OFFSET * bytes) return [operation];
    const problem =
      "this function's spills and arguments take more than the 128 KiB that the stack pointer reaches; split it";
    throw new InputError(problem, operation.location);
  }
  const opcode = accessOpcode(mnemonic, "index");
  return [
    ...constantInto(FRAME_OFFSET, { offset: offset / bytes }, operation),
    { ...operation, opcode, operands: [base, FRAME_OFFSET, ...rest], immediate: undefined },
  ];
}

export function expand(operation: MachineOperation): MachineOperation[] {
  const [opcode, { immediate, results, memory }] = [opcodeOf(operation), operation];
  if (!immediate) return [operation];
  const { access } = opcode;
  if (access && immediate.symbol === undefined && !reaches(immediate.offset, access.bytes))
    return farAccess(operation, access, immediate.offset);
  const adds = opcode === Op.addWide || opcode === Op.slotAddress;
  if (!adds && opcode !== Op.long) return [operation];
  const parts = adds
    ? sumOf(operation, immediate.offset)
    : constantInto(results[0], immediate, operation);
  const condition = conditionOf(operation);
  return parts.map((own, at) => {
    const part = at === parts.length - 1 ? { ...own, memory } : own;
    return condition ? under(condition, part) : part;
  });
}
