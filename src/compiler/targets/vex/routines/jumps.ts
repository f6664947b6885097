/** `setjmp` and `longjmp`. */
import type { Register } from "../../../code/machine-code.js";
import { WORD_BYTES } from "../../../ir/ir.js";
import type { Convention } from "../convention.js";
import { returnOperation } from "../linkage.js";
import { Op, opcode } from "../opcodes.js";
import type { Place } from "../transfers.js";
import { blockOf, location, operation, type Routine } from "./parts.js";

/** What a `jmp_buf` holds. */
function bufferOf(convention: Convention): [Register, Place][] {
  const { link, stackPointer, preserved } = convention;
  const [base] = convention.arguments;
  return [link, ...preserved, stackPointer].map((register, index) => [
    register,
    { base, immediate: { offset: WORD_BYTES * index } },
  ]);
}

export const setJump: Routine = ({ convention, transfers }) => {
  const site = transfers.idleSite(location);
  const [result] = convention.arguments;
  return [
    blockOf(
      ...bufferOf(convention).flatMap(([register, place]) =>
        transfers.store(register, place, site),
      ),
      operation(Op.constant, [result], [], { offset: 0 }),
      returnOperation(convention, location),
    ),
  ];
};

export const longJump: Routine = ({ convention, transfers }) => {
  const site = transfers.idleSite(location);
  const [result, value] = convention.arguments;
  const loads = bufferOf(convention).map(([register, place]) =>
    transfers.load(register, place, site),
  );
  return [
    // The buffer may lie in a frame that is about to go, so the stack pointer comes last.
    blockOf(...loads.slice(0, -1).flat()),
    blockOf(
      ...loads[loads.length - 1],
      operation(opcode("maxu {d} = {0}, {i}"), [result], [value], { offset: 1 }),
      returnOperation(convention, location),
    ),
  ];
};
