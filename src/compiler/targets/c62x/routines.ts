/** The parts of the run-time library that C cannot express. */
import { NEAR_BASE, STACK_START } from "../../../binary/image.js";
import { Cause } from "../../../isa/vex/traps.js";
import { roundUp } from "../../../support/numbers.js";
import { machineBlock, under } from "../../code/machine-code.js";
import type {
  Immediate,
  MachineBlock,
  MachineFunction,
  MachineOperation,
  Register,
} from "../../code/machine-code.js";
import { WORD_BYTES } from "../../ir/ir.js";
import { ALL_PRESERVED, bankOf, DATA_PAGE, named, RETURN_ADDRESS } from "./convention.js";
import { SIDES, STACK_ALIGN, STACK_POINTER } from "./convention.js";
import { expand } from "./expansion.js";
import { Op } from "./opcodes.js";
import {
  constantOperation,
  faultOperation,
  moveOperation,
  moveStack,
  operationOf,
  transfer,
} from "./operations.js";

const location = { file: "runtime" };
const [A4, A5, B4, B0] = named("A4 A5 B4 B0");

/** Operations, and the names of the functions to call between them. */
type Steps = readonly (MachineOperation | string)[];

const set = (to: Register, immediate: Immediate): MachineOperation =>
  constantOperation(to, immediate, location);
const leave = operationOf(Op.branchThrough, [], [RETURN_ADDRESS], location);
const idle = operationOf(Op.idle, [], [], location);

function transfers(
  mnemonic: "LDW" | "STW",
  registers: readonly Register[],
  base: Register,
  first = 0,
): MachineOperation[] {
  return registers.map((register, index) =>
    transfer(
      mnemonic,
      register,
      { base, immediate: { offset: WORD_BYTES * (first + index) } },
      location,
    ),
  );
}

/** What a `jmp_buf` holds. The buffer may lie in a frame that is about to go, so the stack pointer comes last. */
const JUMP_BUFFER = [RETURN_ADDRESS, ...ALL_PRESERVED, DATA_PAGE, STACK_POINTER];

/**
 * GCC expects its division routines to change only a few registers, so these save the rest around
 * the library's. With two functions, the first gives A5.
 */
function sparing(changed: string, ...functions: string[]): Steps {
  const free = named(`A1 B0 B1 B2 B4 A4 ${changed}`);
  const kept = SIDES.flatMap((side) => bankOf("general", side).scratch).filter(
    (own) => !free.includes(own),
  );
  const size = roundUp(WORD_BYTES * (kept.length + 3), STACK_ALIGN);
  const beyond = (mnemonic: "LDW" | "STW", registers: Register[], at: number): MachineOperation[] =>
    transfers(mnemonic, registers, STACK_POINTER, 1 + kept.length + at);
  const [first, second] = [functions[0], functions.at(1)];
  const both = second && [
    ...[...beyond("STW", [A4, B4], 0), first, ...beyond("STW", [A4], 2)],
    ...[...beyond("LDW", [A4, B4], 0), second, ...beyond("LDW", [A5], 2)],
  ];
  return [
    ...[moveStack(-size, location), ...transfers("STW", kept, STACK_POINTER, 1)],
    ...(both || [first]),
    ...[...transfers("LDW", kept, STACK_POINTER, 1), moveStack(size, location), leave],
  ];
}

const ROUTINES: Readonly<Record<string, () => Steps>> = {
  _start: () => [
    set(STACK_POINTER, { symbol: STACK_START, offset: -STACK_ALIGN }),
    set(DATA_PAGE, { symbol: NEAR_BASE, offset: 0 }),
    ...[set(A4, { offset: 0 }), "__start", idle],
  ],
  __stop: () => [idle],
  __divide_by_zero: () => [faultOperation(Cause.divisionByZero, location)],
  __bad_free: () => [faultOperation(Cause.badFree, location)],
  __trap: () => [faultOperation(Cause.builtinTrap, location)],
  setjmp: () => [...transfers("STW", JUMP_BUFFER, A4), set(A4, { offset: 0 }), leave],
  longjmp: () => [
    ...transfers("LDW", JUMP_BUFFER, A4).map((own) =>
      own.results[0] === STACK_POINTER ? { ...own, memory: "barrier" as const } : own,
    ),
    ...[moveOperation(B0, B4, location), moveOperation(A4, B4, location)],
    ...[under({ register: B0, set: false }, set(A4, { offset: 1 })), leave],
  ],
  __c6xabi_divi: () => sparing("A0 A2 A6 B5", "__divsi3"),
  __c6xabi_divu: () => sparing("A0 A2 A6", "__udivsi3"),
  __c6xabi_remi: () => sparing("A2 A5 A6", "__modsi3"),
  __c6xabi_remu: () => sparing("A5 A7", "__umodsi3"),
  __c6xabi_divremi: () => sparing("A2 A5 A6", "__modsi3", "__divsi3"),
  __c6xabi_divremu: () => sparing("A0 A2 A5 A6", "__umodsi3", "__udivsi3"),
};

function blocksOf(steps: Steps): MachineBlock[] {
  const blocks = [machineBlock(1)];
  for (const step of steps) {
    const { operations } = blocks[blocks.length - 1];
    if (typeof step !== "string") operations.push(...expand(step));
    else {
      const sequel = machineBlock(1);
      operations.push(...expand(set(RETURN_ADDRESS, { block: sequel, offset: 0 })));
      operations.push(operationOf(Op.branch, [], [], location, { symbol: step, offset: 0 }));
      blocks.push(sequel);
    }
  }
  return blocks;
}

export function routineNamed(name: string): MachineFunction | undefined {
  if (!Object.hasOwn(ROUTINES, name)) return undefined;
  return {
    name,
    location,
    blocks: blocksOf(ROUTINES[name]()),
    tables: [],
    reserved: [],
    reentered: false,
  };
}
