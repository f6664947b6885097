/**
 * The frame, from the stack pointer up: the callee's scratch area, outgoing arguments, saved and
 * spilled registers, locals with the smallest first, and room for the first four incoming words.
 */
import { ARGUMENT_REGISTERS, SCRATCH_BYTES } from "../../../isa/vex/calling.js";
import { fitsSigned } from "../../../isa/vex/encoding.js";
import { InputError, type Location } from "../../../support/errors.js";
import { gather } from "../../../support/lists.js";
import { roundUp } from "../../../support/numbers.js";
import { operationsOf } from "../../code/machine-code.js";
import type {
  MachineBlock,
  MachineFunction,
  MachineOperation,
  Register,
} from "../../code/machine-code.js";
import { WORD_BYTES, type StackSlot } from "../../ir/ir.js";
import { FRAME_ALIGN, type Convention } from "./convention.js";
import { returnOperation } from "./linkage.js";
import { Op } from "./opcodes.js";
import { moveOperation, operationOn, type Place, type Transfers } from "./transfers.js";

/** Where an allocation at run time starts, from the lowered stack pointer. */
export const ABOVE_ARGUMENTS: StackSlot = { role: "outgoing", size: 0, align: 1 };

/** Where the list of arguments would start, from the caller's stack pointer. */
const LIST_START = SCRATCH_BYTES - ARGUMENT_REGISTERS * WORD_BYTES;
const MAX_FRAME_BYTES = 2 ** 30;

function layOut(
  slots: readonly StackSlot[],
  { calls }: { calls: boolean },
): { size: number; offsets: Map<StackSlot, number> } {
  const withRole = (role: StackSlot["role"]): StackSlot[] =>
    slots.filter((slot) => slot.role === role);
  const offsets = new Map(withRole("outgoing").map((slot) => [slot, LIST_START]));
  const arguments_ = withRole("outgoing").reduce(
    (end, { size }) => Math.max(end, LIST_START + size),
    calls ? SCRATCH_BYTES : 0,
  );
  let next = roundUp(arguments_, 2 * WORD_BYTES);
  offsets.set(ABOVE_ARGUMENTS, next);
  for (const slot of [...withRole("spill"), ...withRole("local").sort((a, b) => a.size - b.size)]) {
    next = roundUp(next, slot.align);
    offsets.set(slot, next);
    next += slot.size;
  }
  const storesIncoming = withRole("incoming").some(({ size }) => size > 0);
  const size = roundUp(next + (storesIncoming ? -LIST_START : 0), FRAME_ALIGN);
  for (const slot of withRole("incoming")) offsets.set(slot, size + LIST_START);
  return { size, offsets };
}

/**
 * The blocks that run inside the frame, first the one that opens it. That is the entry after all,
 * if those before have come to need a slot, or a register that the prologue saves or overwrites.
 */
function framedBlocks({ blocks }: MachineFunction, taken: readonly Register[]): MachineBlock[] {
  const before = blocks.filter(({ frameless }) => frameless);
  const gate = before.flatMap(({ successors }) => successors).find(({ frameless }) => !frameless);
  const needsFrame = ({ immediate, results, opcode }: MachineOperation): boolean =>
    immediate?.slot !== undefined ||
    (opcode.role !== "control" && results.some((own) => taken.includes(own)));
  if (!gate || before.some(({ operations }) => operations.some(needsFrame))) return blocks;
  return [gate, ...blocks.filter((block) => !block.frameless && block !== gate)];
}

export function buildFrame(
  code: MachineFunction,
  convention: Convention,
  transfers: Transfers,
): void {
  const { stackPointer, link } = convention;
  const operations = operationsOf(code.blocks);
  const written = new Set([...code.reserved, ...gather(operations, ({ results }) => results)]);
  const saved = [link, ...convention.preserved]
    .filter((register) => written.has(register))
    .map((register): [Register, Place] => {
      const slot: StackSlot = { role: "spill", size: WORD_BYTES, align: WORD_BYTES };
      return [register, { base: stackPointer, immediate: { slot, offset: 0 } }];
    });
  const immediates = [...saved.map(([, place]) => place), ...operations].map(
    ({ immediate }) => immediate,
  );
  const slots = [...new Set(immediates.map((own) => own?.slot))].filter((own) => own !== undefined);
  const { size, offsets } = layOut(slots, {
    calls: code.blocks.some(({ exit }) => exit === "call"),
  });
  if (size > MAX_FRAME_BYTES) {
    const problem = `the local variables of ${code.name} take ${size} bytes, above the limit of 1 GiB; make the large ones static`;
    throw new InputError(problem, code.location);
  }

  const moveStack = (bytes: number, location: Location): MachineOperation => ({
    ...operationOn(Op.addImmediate, [stackPointer], [stackPointer], location),
    immediate: { offset: bytes },
    memory: bytes > 0 ? "barrier" : undefined,
  });
  const entrySite = transfers.idleSite(code.location);
  const prologue = [
    ...(size > 0 ? [moveStack(-size, code.location)] : []),
    ...saved.flatMap(([register, place]) => transfers.store(register, place, entrySite)),
    ...code.reserved.map((framePointer) =>
      moveOperation(framePointer, stackPointer, code.location),
    ),
  ];
  const framed = framedBlocks(code, [
    ...saved.map(([register]) => register),
    ...prologue.flatMap(({ results }) => results),
  ]);
  framed[0].operations.unshift(...prologue);
  for (const { operations: own } of framed.filter(({ exit }) => exit === "return")) {
    const { location } = own.pop() as MachineOperation;
    const site = transfers.idleSite(location);
    const inOne = fitsSigned(size, "adjust");
    own.push(
      ...code.reserved.map((framePointer) => ({
        ...moveOperation(stackPointer, framePointer, location),
        memory: "barrier" as const,
      })),
      ...saved.flatMap(([register, place]) => transfers.load(register, place, site)),
      ...(inOne ? [] : [moveStack(size, location)]),
      returnOperation(convention, location, inOne ? size : 0),
    );
  }
  for (const block of code.blocks) {
    block.operations = block.operations.map((operation) => {
      const { slot, offset = 0 } = operation.immediate ?? {};
      return slot
        ? { ...operation, immediate: { offset: (offset + (offsets.get(slot) as number)) | 0 } }
        : operation;
    });
  }
}
