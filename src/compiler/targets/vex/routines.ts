/** The parts of the run-time library that C cannot express, and that depend on the machine. */
import { CONTROL_REGISTER_NAMES } from "../../../isa/vex/control-registers.js";
import { Cause } from "../../../isa/vex/traps.js";
import type { Core } from "../../../machine/machine.js";
import { machineBlock, ZERO_REGISTER } from "../../code/machine-code.js";
import type {
  Immediate,
  MachineBlock,
  MachineFunction,
  MachineOperation,
  Register,
} from "../../code/machine-code.js";
import { WORD_BYTES } from "../../ir/ir.js";
import { FRAME_ALIGN, type Convention } from "./convention.js";
import { callOperation, returnOperation } from "./linkage.js";
import { Op, opcode, type VexOpcode } from "./opcodes.js";
import type { Place, Transfers } from "./transfers.js";

/** Each context of a ρ-VEX starts 4 KiB of stack below the one before. */
const CONTEXT_STACK_SHIFT = 12;

const TRAPS = new Map([
  ["__divide_by_zero", Cause.divisionByZero],
  ["__bad_free", Cause.badFree],
  ["__trap", Cause.builtinTrap],
]);

const location = { file: "runtime" };

function operation(
  op: VexOpcode,
  results: Register[],
  operands: Register[],
  immediate?: Immediate,
): MachineOperation {
  return { opcode: op, results, operands, immediate, cluster: 0, location };
}

const blockOf = (...operations: MachineOperation[]): MachineBlock => ({
  ...machineBlock(1),
  operations,
});

export class Routines {
  constructor(
    private readonly core: Core,
    private readonly convention: Convention,
    private readonly transfers: Transfers,
  ) {}

  named(name: string): MachineFunction | undefined {
    const blocks = this.#blocksOf(name);
    if (!blocks) return undefined;
    if (name !== "_start") blocks[0].enteredBy = callOperation(this.convention, name, location);
    return { name, location, blocks, tables: [], reserved: [], reentered: false };
  }

  #blocksOf(name: string): MachineBlock[] | undefined {
    if (name === "_start") return this.#start();
    if (name === "__stop") return this.#stop();
    const cause = TRAPS.get(name);
    if (cause) return this.#forGood(operation(Op.trap, [], [], { offset: cause }));
    if (name === "setjmp") return this.#setJump();
    return name === "longjmp" ? this.#longJump() : undefined;
  }

  /** Undefined where the core has none. */
  #controlRegister(name: string): Immediate | undefined {
    const { core } = this;
    if (core.family !== "rvex") return undefined;
    return {
      offset: (core.controlRegisterBase + (CONTROL_REGISTER_NAMES.get(name) as number)) | 0,
    };
  }

  #start(): MachineBlock[] {
    const {
      stackPointer,
      arguments: [context, below],
    } = this.convention;
    const identity = this.#controlRegister("CID");
    const top = { symbol: "__STACK_START", offset: -FRAME_ALIGN };
    const ownStack = identity && [
      operation(opcode("ldbu {d} = {i}[{0}]"), [context], [ZERO_REGISTER], identity),
      operation(opcode("shl {d} = {0}, {i}"), [below], [context], { offset: CONTEXT_STACK_SHIFT }),
      operation(opcode("sub {d} = {0}, {1}"), [stackPointer], [stackPointer, below]),
    ];
    return [
      blockOf(operation(Op.constant, [stackPointer], [], top)),
      blockOf(
        ...(ownStack ?? [operation(Op.constant, [context], [], { offset: 0 })]),
        callOperation(this.convention, "__start", location),
      ),
    ];
  }

  #stop(): MachineBlock[] {
    const [status] = this.convention.arguments;
    const result = this.#controlRegister("RET");
    const report = result
      ? [operation(opcode("stb {i}[{0}] = {1}"), [], [ZERO_REGISTER, status], result)]
      : [];
    return [blockOf(...report), ...this.#forGood(operation(Op.stop, [], []))];
  }

  /** A ρ-VEX decodes the bundle behind a stop or a trap, and a debugger can resume there. */
  #forGood(last: MachineOperation): MachineBlock[] {
    const block = blockOf(last);
    return [block, blockOf(operation(Op.goto, [], [], { block, offset: 0 }))];
  }

  /** What a `jmp_buf` holds. */
  #context(): [Register, Place][] {
    const {
      link,
      stackPointer,
      preserved,
      arguments: [base],
    } = this.convention;
    return [link, ...preserved, stackPointer].map((register, index) => [
      register,
      { base, immediate: { offset: WORD_BYTES * index } },
    ]);
  }

  #setJump(): MachineBlock[] {
    const site = this.transfers.idleSite(location);
    const [result] = this.convention.arguments;
    return [
      blockOf(
        ...this.#context().flatMap(([register, place]) =>
          this.transfers.store(register, place, site),
        ),
        operation(Op.constant, [result], [], { offset: 0 }),
        returnOperation(this.convention, location),
      ),
    ];
  }

  #longJump(): MachineBlock[] {
    const site = this.transfers.idleSite(location);
    const [result, value] = this.convention.arguments;
    const loads = this.#context().map(([register, place]) =>
      this.transfers.load(register, place, site),
    );
    return [
      // The buffer may lie in a frame that is about to go, so the stack pointer comes last.
      blockOf(...loads.slice(0, -1).flat()),
      blockOf(
        ...loads[loads.length - 1],
        operation(opcode("maxu {d} = {0}, {i}"), [result], [value], { offset: 1 }),
        returnOperation(this.convention, location),
      ),
    ];
  }
}
