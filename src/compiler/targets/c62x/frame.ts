/**
 * The frame, from the stack pointer up: a free word, outgoing arguments, saved registers, locals
 * with the smallest first, and spills. With a frame pointer the spills come before the locals.
 */
import type { Location } from "../../../support/errors.js";
import { roundUp } from "../../../support/numbers.js";
import type { MachineFunction, MachineOperation } from "../../code/machine-code.js";
import { WORD_BYTES } from "../../ir/ir.js";
import { ABOVE_ARGUMENTS, framedBlocks, FrameLayout, savesIn } from "../frame.js";
import { ALL_PRESERVED, FRAME_POINTER, STACK_ALIGN, STACK_POINTER } from "./convention.js";
import { expand } from "./expansion.js";
import { moveOperation, moveStack, transfer } from "./operations.js";
import { foldUpdates } from "./updates.js";

export function buildFrame(code: MachineFunction): void {
  const hasPointer = code.reserved.length > 0;
  const saves = savesIn(code, ALL_PRESERVED);
  const layout = new FrameLayout(code);
  const outgoing = layout.slots("outgoing");
  const grows = outgoing.includes(ABOVE_ARGUMENTS);
  layout.overlay(outgoing, 0);
  layout.end = outgoing.reduce((end, { size }) => Math.max(end, size), WORD_BYTES);
  if (grows) layout.overlay([ABOVE_ARGUMENTS], (layout.end = roundUp(layout.end, STACK_ALIGN)));
  const areas = [layout.slots("local"), layout.slots("spill")];
  layout.append([
    ...saves.map(([, slot]) => slot),
    ...(hasPointer ? areas.reverse() : areas).flat(),
  ]);
  // The word that the caller's stack pointer points at is free for this frame.
  const size = roundUp(layout.end - WORD_BYTES, STACK_ALIGN);
  layout.overlay(layout.slots("incoming"), size);
  code.frameBytes = grows ? Infinity : size;

  const transfers = (mnemonic: "LDW" | "STW", location: Location): MachineOperation[] =>
    saves.map(([register, slot]) =>
      transfer(
        mnemonic,
        register,
        { base: STACK_POINTER, immediate: { slot, offset: 0 } },
        location,
      ),
    );
  const prologue = [
    moveStack(-size, code.location),
    ...transfers("STW", code.location),
    ...(hasPointer ? [moveOperation(FRAME_POINTER, STACK_POINTER, code.location)] : []),
  ];
  const framed = framedBlocks(code, [...saves.map(([register]) => register), STACK_POINTER]);
  framed[0].operations.unshift(...prologue);
  for (const { operations } of framed.filter(({ exit }) => exit === "return")) {
    const leaving = operations.pop() as MachineOperation;
    const { location } = leaving;
    if (grows)
      operations.push({
        ...moveOperation(STACK_POINTER, FRAME_POINTER, location),
        memory: "barrier",
      });
    operations.push(...transfers("LDW", location), moveStack(size, location), leaving);
  }
  for (const block of code.blocks)
    block.operations = foldUpdates(block.operations.flatMap((own) => expand(layout.resolve(own))));
}
