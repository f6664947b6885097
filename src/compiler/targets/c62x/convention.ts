/** The registers of the C6000 EABI. */
import { Abi, CONDITION_REGISTERS, FILE_SIZE, sideOf } from "../../../isa/c62x/registers.js";
import type { RegisterFile } from "../../../machine/resources.js";
import { repeat } from "../../../support/numbers.js";
import type { Register } from "../../code/machine-code.js";
import type { RegisterBank } from "../target.js";

export const SIDES = [0, 1];
export const STACK_ALIGN = 8;

/** As the instruction set numbers them. A side is a cluster. */
export const REGISTERS = repeat(2 * FILE_SIZE, (index): Register => ({
  file: "general",
  cluster: sideOf(index),
  number: index % FILE_SIZE,
}));

/** Reads a list such as `A4 B4`. */
export const named = (names: string): Register[] =>
  names.split(" ").map((name) => REGISTERS[(name[0] === "B" ? FILE_SIZE : 0) + +name.slice(1)]);

export const STACK_POINTER = REGISTERS[Abi.stackPointer];
export const DATA_PAGE = REGISTERS[Abi.dataPage];
export const RETURN_ADDRESS = REGISTERS[Abi.returnAddress];
export const FRAME_POINTER = REGISTERS[Abi.framePointer];
/** Holds the offsets that are too long for an access through the frame pointer. */
export const [FRAME_OFFSET] = named("A0");

export const ARGUMENT_PAIRS = 10;
/** The address for a large result, then the low and the high word of each argument. */
export const ARGUMENTS = named(
  "A3 A4 A5 B4 B5 A6 A7 B6 B7 A8 A9 B8 B9 A10 A11 B10 B11 A12 A13 B12 B13",
);
export const RESULTS = named("A4 A5 A6 A7");

const CONDITIONS = SIDES.map((side) =>
  CONDITION_REGISTERS.filter((own) => sideOf(own) === side).map((own) => REGISTERS[own]),
);
const PRESERVED = [named("A10 A11 A12 A13 A14 A15"), named("B10 B11 B12 B13")];
/** Those with a duty come last, and are taken last. */
const SCRATCH = [
  { free: named("A0 A3 A5 A7 A9 A8 A6"), dedicated: [...CONDITIONS[0], ...named("A4")] },
  { free: named("B5 B7 B9 B8 B6 B4"), dedicated: [RETURN_ADDRESS, ...CONDITIONS[1]] },
];

export const ALL_PRESERVED = PRESERVED.flat();

const NONE: RegisterBank = { scratch: [], dedicated: 0, preserved: [], preservingCost: 0 };

const BANKS = SIDES.map((side): Record<RegisterFile, RegisterBank> => {
  const { free, dedicated } = SCRATCH[side];
  return {
    // A saved register comes back in the delay slots of the return, a spilled one holds up its reader.
    general: {
      ...{ scratch: [...free, ...dedicated], dedicated: dedicated.length },
      ...{ preserved: PRESERVED[side], preservingCost: 1 },
    },
    branch: { ...NONE, scratch: CONDITIONS[side] },
    link: NONE,
  };
});

export const bankOf = (file: RegisterFile, side: number): RegisterBank => BANKS[side][file];

/** Values get only what the conditions leave of their registers, so those do not count. */
export function registerCount(file: RegisterFile, side: number): number {
  const { scratch, preserved } = bankOf(file, side);
  return scratch.length + preserved.length - (file === "general" ? CONDITIONS[side].length : 0);
}
