/** What travels between the parts of a C62x. */
import { CONTROL_REGISTERS, FILE_SIZE, registerName } from "../../isa/c62x/registers.js";
import { repeat } from "../../support/numbers.js";
import { ADDRESS, REQUEST } from "../port.js";

/** An operand's code is its kind plus the number of its register. */
export const Code = { none: 0, constant: 1, register: 32, pair: 64, control: 96 } as const;
export const KIND_BITS = 96;
export const NUMBER_BITS = 31;

function nameOfCode(code: number): string {
  const number = code & NUMBER_BITS;
  if (code < Code.register) return code === Code.constant ? "constant" : "none";
  if (code < Code.pair) return registerName(number);
  if (code < Code.control) return `${registerName(number | 1)}:${registerName(number)}`;
  const controls = CONTROL_REGISTERS.filter((own) => own.number === number);
  return controls.map(({ name }) => name).join("/") || "none";
}

export const CODE = {
  width: 7,
  display: repeat(Code.control + FILE_SIZE + 1, nameOfCode),
} as const;

/** What moves from DP to E1 in a cycle. From `fetchFault` on, it is a packet that cannot run. */
// prettier-ignore
export const Slot = {
  fill: 0, interrupt: 1, packet: 2, pause: 3, idle: 4,
  fetchFault: 5, illegalWord: 6, endlessPacket: 7, unitTwice: 8, crossPaths: 9, dataPathTwice: 10,
} as const;
export const SLOT = { width: 4, display: Object.keys(Slot) } as const;

/** What the core does with a cycle. */
// prettier-ignore
export const Doing = {
  fill: 0, interrupt: 1, issue: 2, nop: 3, idle: 4, fault: 5, programMemory: 6, dataMemory: 7,
} as const;
export const DOING = { width: 3, display: Object.keys(Doing) } as const;

/** An instruction as DC hands it to E1. A word of 0 is none. */
export const DECODED = {
  word: 32,
  /** Its row of `FORMS`. */
  operation: 8,
  x: CODE,
  y: CODE,
  constant: 32,
  /** The one of `x` and `y` that comes over a cross path. */
  crossed: CODE,
  /** Of a load or store, the base that it updates. */
  destination: CODE,
  /** The register that a load fills or a store reads. */
  data: CODE,
} as const;

/** What a unit's own file has for `x` and `y`, and for the upper half of a pair. */
export const OPERANDS = { x: 32, y: 32, high: 8 } as const;

export const CROSS_PATH = { source: CODE, value: 32 } as const;

/** A value on its way to a register, and the address of the packet that it comes from. */
export const RESULT = { destination: CODE, value: 32, clamps: 1, packet: ADDRESS } as const;

export const ACCESS = {
  command: REQUEST.command,
  bytes: 3,
  signed: 1,
  address: ADDRESS,
} as const;

export const Branch = { none: 0, skipped: 1, taken: 2 } as const;
export const BRANCH = {
  outcome: { width: 2, display: Object.keys(Branch) },
  target: ADDRESS,
} as const;

/**
 * Gives phases the names under which they show in `owner`, and keeps them in order. Elaboration
 * does not look inside, so it finds each once.
 */
export class Phases<Phase> {
  readonly all: readonly Phase[];

  constructor(owner: object, names: readonly string[], make: () => Phase) {
    this.all = names.map(make);
    Object.assign(owner, Object.fromEntries(names.map((name, at) => [name, this.all[at]])));
    Object.freeze(this);
  }
}
