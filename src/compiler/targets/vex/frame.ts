/**
 * The frame, from the stack pointer up: the callee's scratch area, outgoing arguments, saved and
 * spilled registers, locals with the smallest first, and room for the first four incoming words.
 */
import { ARGUMENT_REGISTERS, SCRATCH_BYTES } from "../../../isa/vex/calling.js";
import { fitsSigned } from "../../../isa/vex/encoding.js";
import type { Location } from "../../../support/errors.js";
import { roundUp } from "../../../support/numbers.js";
import type { MachineFunction, MachineOperation, Register } from "../../code/machine-code.js";
import { WORD_BYTES } from "../../ir/ir.js";
import { ABOVE_ARGUMENTS, framedBlocks, FrameLayout, savesIn } from "../frame.js";
import { FRAME_ALIGN, type Convention } from "./convention.js";
import { returnOperation } from "./linkage.js";
import { Op } from "./opcodes.js";
import { moveOperation, operationOn, type Place, type Transfers } from "./transfers.js";

/** Where the list of arguments would start, from the caller's stack pointer. */
const LIST_START = SCRATCH_BYTES - ARGUMENT_REGISTERS * WORD_BYTES;

export function buildFrame(
  code: MachineFunction,
  convention: Convention,
  transfers: Transfers,
): void {
  const { stackPointer, link } = convention;
  const saves = savesIn(code, [link, ...convention.preserved]);
  const saved = saves.map(([register, slot]): [Register, Place] => [
    register,
    { base: stackPointer, immediate: { slot, offset: 0 } },
  ]);
  const layout = new FrameLayout(code);
  const [outgoing, incoming] = [layout.slots("outgoing"), layout.slots("incoming")];
  const scratch = code.blocks.some(({ exit }) => exit === "call") ? SCRATCH_BYTES : 0;
  const arguments_ = outgoing.reduce((end, { size }) => Math.max(end, LIST_START + size), scratch);
  layout.overlay(outgoing, LIST_START);
  layout.overlay([ABOVE_ARGUMENTS], (layout.end = roundUp(arguments_, 2 * WORD_BYTES)));
  layout.append([
    ...saves.map(([, slot]) => slot),
    ...layout.slots("spill"),
    ...layout.slots("local"),
  ]);
  const storesIncoming = incoming.some(({ size }) => size > 0);
  const size = roundUp(layout.end + (storesIncoming ? -LIST_START : 0), FRAME_ALIGN);
  layout.overlay(incoming, size + LIST_START);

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
  for (const block of code.blocks)
    block.operations = block.operations.map((operation) => layout.resolve(operation));
}
