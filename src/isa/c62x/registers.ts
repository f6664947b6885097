/** Registers are numbered 0 to 31: A0 to A15, then B0 to B15. Side 0 is A, with the units .x1. */
export const FILE_SIZE = 16;

export const sideOf = (register: number): number => register >> 4;
export const registerAt = (side: number, index: number): number => FILE_SIZE * side + index;
export const registerName = (register: number): string =>
  `${"AB"[sideOf(register)]}${register % FILE_SIZE}`;

/** The registers that a condition can test, in the order of `creg` 1 to 5: B0, B1, B2, A1, A2. */
export const CONDITION_REGISTERS: readonly number[] = [16, 17, 18, 1, 2];

/** The roles that the EABI gives to registers. */
export const Abi = {
  structureResult: 3,
  result: 4,
  framePointer: 15,
  returnAddress: 19,
  dataPage: 30,
  stackPointer: 31,
} as const;

export interface ControlRegister {
  readonly name: string;
  readonly number: number;
  readonly readable: boolean;
  readonly writable: boolean;
  readonly summary: string;
}

const control = (
  number: number,
  name: string,
  access: string,
  summary: string,
): ControlRegister => ({
  ...{ name, number, summary },
  ...{ readable: access.includes("r"), writable: access.includes("w") },
});

export const CONTROL_REGISTERS: readonly ControlRegister[] = [
  control(0, "AMR", "rw", "Addressing modes of A4 to A7 and B4 to B7, and two block sizes"),
  control(
    1,
    "CSR",
    "rw",
    "Status: identity, saturation, byte order, cache mode, interrupt enables",
  ),
  control(2, "IFR", "r", "Pending interrupts"),
  control(2, "ISR", "w", "Sets bits of IFR"),
  control(3, "ICR", "w", "Clears bits of IFR"),
  control(4, "IER", "rw", "Interrupt enables"),
  control(5, "ISTP", "rw", "The base of the interrupt table, and the most urgent interrupt"),
  control(6, "IRP", "rw", "The return address of a maskable interrupt"),
  control(7, "NRP", "rw", "The return address of an NMI"),
  control(16, "PCE1", "r", "The address of the fetch packet in E1"),
];

export const controlRegisterNamed = (name: string): ControlRegister | undefined =>
  CONTROL_REGISTERS.find((own) => own.name === name);
