import type { AddressNames } from "../../binary/image.js";
import { Phase } from "../../hardware/clustered/sequencer.js";
import { Doing, LINK_CODE } from "../../hardware/clustered/signals.js";
import type { Vex } from "../../hardware/cores/vex.js";
import { Action } from "../../hardware/signals.js";
import { printOperation } from "../../isa/vex/clustered-print.js";
import { FIELDS } from "../../isa/vex/encoding.js";
import { Cause, describeTrap } from "../../isa/vex/traps.js";
import type { Input } from "../../kernel/index.js";
import type { RegisterFile } from "../../machine/resources.js";
import { hex } from "../../support/numbers.js";
import {
  Activity,
  type ContextView,
  type Instruction,
  type InterruptPins,
  type Surroundings,
  type Trap,
} from "./core-view.js";
import { Footprints } from "./footprints.js";
import { CAUSE_NAMES } from "./vex-account.js";
import { describeInstruction, readInstruction } from "./vex-instruction.js";

const ACTIVITY_NAMES: Record<keyof typeof Doing, Activity> = {
  none: Activity.off,
  issue: Activity.commit,
  xnop: Activity.pause,
  fill: Activity.bubble,
  branch: Activity.bubble,
  drain: Activity.bubble,
  trap: Activity.bubble,
  instructionMemory: Activity.stall,
  dataMemory: Activity.stall,
  oversubscribed: Activity.stall,
};
const DOINGS = Object.keys(Doing) as (keyof typeof Doing)[];
const ACTIVITIES = DOINGS.map((name) => ACTIVITY_NAMES[name]);

/** The argument of these traps is the address of a word here, and a lane on the ρ-VEX. */
export const describeVexTrap = ({ cause, argument }: Trap): string =>
  describeTrap(cause, argument).replace(
    / in lane .*/,
    cause === Cause.invalidOperation ? ` at ${hex(argument)}` : "",
  );

/** The one context of a `vex` core. An instruction commits in the cycle in which it issues. */
export class VexContextView implements ContextView {
  readonly decodingMode = 0;
  readonly footprints = new Footprints();
  /** Read in every cycle, so they are kept at hand. */
  readonly #doing: Input;
  readonly #pc: Input;

  constructor(
    private readonly core: Vex,
    private readonly surroundings: Surroundings,
  ) {
    this.#doing = core.sequencer.doing;
    this.#pc = core.sequencer.pc;
  }

  get activity(): Activity {
    return ACTIVITIES[this.#doing.value];
  }

  /** A blocking miss is the work of the instruction before. */
  get address(): number {
    const blocking = this.#doing.value === Doing.dataMemory && !this.core.sequencer.wanted.value;
    return (blocking ? this.core.sequencer.lastIssued : this.#pc).value >>> 0;
  }

  get latencySteps(): number {
    const { doing, advance } = this.core.sequencer;
    return doing.value === Doing.drain || doing.value === Doing.trap ? Infinity : advance.value;
  }

  get done(): boolean {
    const { over, phase, exit } = this.core.sequencer;
    return over.value !== 0 && (phase.value === Phase.stopping || exit.value !== 0);
  }

  get stackPointer(): number {
    return this.core.cluster[0].registers.read(FIELDS.sp.fixed) >>> 0;
  }

  get interruptPins(): InterruptPins {
    const { irq, irqId, irqAck } = this.core.sequencer;
    return { request: irq, id: irqId, acknowledge: irqAck };
  }

  get pc(): number {
    return this.#pc.value >>> 0;
  }

  register(number: number, file: RegisterFile = "general", cluster = 0): number | undefined {
    const registers = this.core.cluster.at(cluster)?.registers;
    if (!registers) return undefined;
    if (file === "branch") {
      const exists = number < this.core.design.clusters[cluster].branchRegisters;
      return exists ? (registers.flags.words[number >> 3] >> (number & 7)) & 1 : undefined;
    }
    if (number >= registers[file].words.length) return undefined;
    return registers.read(file === "link" ? LINK_CODE : number) >>> 0;
  }

  controlRegister(offset: number): number {
    return this.core.control.read(offset) >>> 0;
  }

  enteredTrap(): Trap | undefined {
    return this.core.sequencer.entry.action.value === Action.enter ? this.raisedTrap() : undefined;
  }

  /** The trap that was raised last. */
  raisedTrap(): Trap {
    const { raised, pc, phase, interrupted, status } = this.core.sequencer;
    return {
      cause: raised.trap.value & 0xff,
      argument: raised.argument.value >>> 0,
      address: (phase.value === Phase.failed ? raised.point : pc).value >>> 0,
      handler: status.handler.value >>> 0,
      interrupt: interrupted.value !== 0,
    };
  }

  decode(address: number): Instruction {
    return describeInstruction(this.core.design, readInstruction(this.surroundings, address));
  }

  pipelineRow(names: AddressNames): { stages: string[]; executing: string } | undefined {
    const { doing, issue, pc, next } = this.core.sequencer;
    const name = DOINGS[doing.value];
    if (name === "none") return undefined;
    const stages = [hex(next.value), issue.value ? hex(pc.value) : "-"];
    const trap = this.enteredTrap();
    if (trap) return { stages, executing: `[${describeVexTrap(trap)}]` };
    return { stages, executing: issue.value ? this.#issuing(names) : `[${CAUSE_NAMES[name]}]` };
  }

  #issuing(names: AddressNames): string {
    const part = this.core.dispatch.dispatched();
    const steps = part
      ? [...part.lanes, ...part.accesses, ...part.customs, ...part.copies.map(({ step }) => step)]
      : [];
    const style = { brief: true, target: (address: number) => names.name(address) };
    const texts = steps
      .sort((a, b) => a.operation.address - b.operation.address)
      .map(({ cluster, operation }) => {
        const place = this.core.cluster.length > 1 ? `c${cluster} ` : "";
        return place + printOperation(operation, style);
      });
    return texts.join(" | ") || "nop";
  }
}
