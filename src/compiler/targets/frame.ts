/** What the frames of all targets share. */
import { InputError } from "../../support/errors.js";
import { gather } from "../../support/lists.js";
import { roundUp } from "../../support/numbers.js";
import { operationsOf } from "../code/machine-code.js";
import type {
  MachineBlock,
  MachineFunction,
  MachineOperation,
  Register,
} from "../code/machine-code.js";
import { WORD_BYTES, type StackSlot } from "../ir/ir.js";

const MAX_FRAME_BYTES = 2 ** 30;

/** Where an allocation at run time starts, from the lowered stack pointer. */
export const ABOVE_ARGUMENTS: StackSlot = { role: "outgoing", size: 0, align: 1 };

/** A slot for each of the `preserved` registers that the function changes. */
export function savesIn(
  code: MachineFunction,
  preserved: readonly Register[],
): [Register, StackSlot][] {
  const results = gather(operationsOf(code.blocks), (own) => own.results);
  const written = new Set([...code.reserved, ...results]);
  return preserved
    .filter((register) => written.has(register))
    .map((register) => [register, { role: "spill", size: WORD_BYTES, align: WORD_BYTES }]);
}

/** Gives each slot its offset from the stack pointer. */
export class FrameLayout {
  readonly #offsets = new Map<StackSlot, number>();
  readonly #slots: readonly StackSlot[];
  /** The first offset that is free. */
  end = 0;

  constructor(private readonly code: MachineFunction) {
    const used = new Set(operationsOf(code.blocks).map(({ immediate }) => immediate?.slot));
    this.#slots = [...used].filter((own) => own !== undefined);
  }

  /** Locals come with the smallest first. */
  slots(role: StackSlot["role"]): StackSlot[] {
    const own = this.#slots.filter((slot) => slot.role === role);
    return role === "local" ? own.sort((a, b) => a.size - b.size) : own;
  }

  /** Puts them all in one place, as the argument areas of different calls are. */
  overlay(slots: readonly StackSlot[], offset: number): void {
    for (const slot of slots) this.#offsets.set(slot, offset);
  }

  append(slots: readonly StackSlot[]): void {
    for (const slot of slots) {
      this.#offsets.set(slot, (this.end = roundUp(this.end, slot.align)));
      this.end += slot.size;
    }
    if (this.end > MAX_FRAME_BYTES) {
      const problem = `the local variables of ${this.code.name} take ${this.end} bytes, above the limit of 1 GiB; make the large ones static`;
      throw new InputError(problem, this.code.location);
    }
  }

  resolve(operation: MachineOperation): MachineOperation {
    const { slot, offset = 0 } = operation.immediate ?? {};
    if (!slot) return operation;
    return {
      ...operation,
      immediate: { offset: (offset + (this.#offsets.get(slot) as number)) | 0 },
    };
  }
}

/**
 * The blocks that run inside the frame, first the one that opens it. That is the entry after all,
 * if those before have come to need a slot, or a register that the prologue saves or overwrites.
 */
export function framedBlocks(
  { blocks }: MachineFunction,
  taken: readonly Register[],
): MachineBlock[] {
  const before = blocks.filter(({ frameless }) => frameless);
  const gate = before.flatMap(({ successors }) => successors).find(({ frameless }) => !frameless);
  const needsFrame = ({ immediate, results, opcode }: MachineOperation): boolean =>
    immediate?.slot !== undefined ||
    (opcode.role !== "control" && results.some((own) => taken.includes(own)));
  if (!gate || before.some(({ operations }) => operations.some(needsFrame))) return blocks;
  return [gate, ...blocks.filter((block) => !block.frameless && block !== gate)];
}
