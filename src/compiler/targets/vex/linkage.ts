import type { Location } from "../../../support/errors.js";
import type { MachineOperation } from "../../code/machine-code.js";
import type { Convention } from "./convention.js";
import { Op } from "./opcodes.js";

export function callOperation(
  { link }: Convention,
  symbol: string,
  location: Location,
): MachineOperation {
  return {
    opcode: Op.call,
    results: [link],
    operands: [],
    immediate: { symbol, offset: 0 },
    cluster: 0,
    location,
  };
}

/** Also frees a frame of `bytes`. */
export function returnOperation(
  convention: Convention,
  location: Location,
  bytes = 0,
): MachineOperation {
  const { stackPointer, link } = convention;
  const immediate = { offset: bytes };
  return {
    opcode: Op.return,
    results: [stackPointer],
    operands: [stackPointer, link],
    immediate,
    cluster: 0,
    location,
  };
}
