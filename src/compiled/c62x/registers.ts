/** A C62x's registers and control registers in the heap, and their way to and from the hardware. */
import type { C62x } from "../../hardware/cores/c62x.js";
import { Code } from "../../hardware/c62x/signals.js";
import { AMR_BITS, circularMask, Control } from "../../isa/c62x/control.js";
import { CONTROL_REGISTERS, FILE_SIZE } from "../../isa/c62x/registers.js";
import { force } from "../../kernel/signal.js";
import type { Heap } from "../heap.js";

const REGISTERS = 2 * FILE_SIZE;

export class HeapRegisters {
  /** By `Code`. */
  readonly values: Int32Array;
  /** For each register, the bits of an address that arithmetic on it may change. */
  readonly masks: Int32Array;
  /** The hardware's register of that name. */
  readonly saturating: Int32Array;
  #maskedFor = -1;

  constructor(
    private readonly core: C62x,
    heap: Heap,
  ) {
    this.values = heap.reserve(Code.control + REGISTERS);
    this.masks = heap.reserve(REGISTERS);
    this.saturating = heap.reserve(1);
  }

  /** Whether IFR will stay as it is, and no interrupt be taken, unless the program acts. */
  get quiet(): boolean {
    const { control } = this.core;
    const { irq, raising, clearing, ifr, seen } = control;
    const moving = irq.value | raising.value | clearing.value | (ifr.value & control.enabled());
    return moving === 0 && seen.every(({ value }) => value === ifr.value);
  }

  readonly setAmr = (written: number): number => {
    const amr = written & AMR_BITS;
    if (amr === this.#maskedFor) return amr;
    this.#maskedFor = amr;
    for (let base = 0; base < REGISTERS; base++) this.masks[base] = circularMask(amr, base);
    return amr;
  };

  enter(): void {
    const { A, B, control } = this.core;
    this.values.set(A.file.words, Code.register);
    this.values.set(B.file.words, Code.register + FILE_SIZE);
    for (const { number } of CONTROL_REGISTERS)
      this.values[Code.control + number] = control.read(number);
    this.setAmr(control.amr.value);
    this.saturating[0] = control.saturating.value;
  }

  leave(saturating: boolean): void {
    const { A, B, control } = this.core;
    [A, B].forEach(({ file }, side) => {
      const first = Code.register + side * FILE_SIZE;
      file.words.set(this.values.subarray(first, first + FILE_SIZE));
    });
    for (const name of WRITABLE) force(control[name], this.values[Code.control + Control[name]]);
    force(control.saturating, saturating ? this.saturating[0] : 0);
  }
}

/** The control registers that translated code can write. */
export const WRITABLE = ["amr", "csr", "irp", "nrp"] as const;
