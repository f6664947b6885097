import type { AddressNames } from "../../binary/image.js";
import { fetchPhaseNames } from "../../hardware/c62x/fetch.js";
import { Code, Doing, Slot } from "../../hardware/c62x/signals.js";
import type { Unit } from "../../hardware/c62x/units.js";
import type { C62x } from "../../hardware/cores/c62x.js";
import { Command } from "../../hardware/port.js";
import { INTERRUPTS } from "../../isa/c62x/control.js";
import { Abi, FILE_SIZE } from "../../isa/c62x/registers.js";
import { Cause } from "../../isa/vex/traps.js";
import type { Input } from "../../kernel/index.js";
import type { RegisterFile } from "../../machine/resources.js";
import { hex, repeat } from "../../support/numbers.js";
import {
  Activity,
  type ContextView,
  type DecodedOperation,
  type Instruction,
  type InterruptPins,
  type Surroundings,
  type Trap,
} from "../cores/core-view.js";
import { Footprints } from "../cores/footprints.js";
import { CAUSE_NAMES } from "./account.js";
import { landingsFrom, type LandingKind } from "./landings.js";
import { describePacket, printWord, readPacket, type Program } from "./packet.js";

const DOINGS = Object.keys(Doing) as (keyof typeof Doing)[];

/** The phases from E2 on. */
const laterPhasesOf = ({ design }: C62x): number[] =>
  repeat(Math.max(design.loadLatency, design.multiplyLatency) - 1, (index) => index + 2);

export const stageNamesOf = (core: C62x): string[] => [
  ...fetchPhaseNames(core.fetch.length).map((name) => name.toUpperCase()),
  ...["DP", "DC", "E1"],
  ...laterPhasesOf(core).map((phase) => `E${phase}`),
];

const interruptProblem = (id: number): string | undefined =>
  id >= 0 && id < 16 && (INTERRUPTS >> id) & 1
    ? undefined
    : `a C62x has no interrupt ${id}; its interrupts are 1 (NMI) and 4 to 15`;

/** The one context of a C62x. A packet commits in E1. */
export class C62xContextView implements ContextView {
  readonly decodingMode = 0;
  readonly footprints = new Footprints();
  /** Read in every cycle, so they are kept at hand. */
  readonly #doing: Input;
  readonly #e1: { readonly slot: Input; readonly address: Input };
  readonly #units: readonly Unit[];
  readonly #program: Program;
  readonly #landings = new Map<number, LandingKind>();
  #functions: ReadonlySet<number> | undefined;

  constructor(
    private readonly core: C62x,
    private readonly surroundings: Surroundings,
    private readonly over: Input,
  ) {
    this.#doing = core.sequencer.doing;
    this.#e1 = core.sequencer.e1;
    this.#units = core.units();
    this.#program = {
      latencies: core.design,
      read: (address) => surroundings.read(address),
      isFunction: (address) => this.#isFunction(address),
    };
  }

  /** A fetch that stalls is the cost of the packet that waits in E1, or else of the one before. */
  get activity(): Activity {
    const doing = this.#doing.value;
    if (doing === Doing.issue) return Activity.commit;
    if (doing === Doing.nop) return Activity.pause;
    const waits = doing === Doing.programMemory && this.#e1.slot.value === Slot.packet;
    return waits || doing === Doing.dataMemory ? Activity.stall : Activity.bubble;
  }

  get address(): number {
    if (!this.stallsBehind) return this.#e1.address.value >>> 0;
    const { T1, T2 } = this.core;
    return (T1.port.reply.busy.value ? T1 : T2).e3.packet.value >>> 0;
  }

  get stallsBehind(): boolean {
    return this.#doing.value === Doing.dataMemory;
  }

  get latencySteps(): number {
    return this.core.sequencer.advance.value;
  }

  get skipped(): number {
    let mask = 0;
    for (let number = 0; number < this.#units.length; number++) {
      if (!this.#units[number].executes.value) mask |= 1 << number;
    }
    return mask;
  }

  get branchedFrom(): number {
    const { taken, issued, from } = this.core.branches;
    const landed = (taken.value & issued.value) >> from.length;
    return landed ? from[from.length - 1].value >>> 0 : -1;
  }

  landedBy(): DecodedOperation["branch"] {
    const from = this.branchedFrom;
    if (from < 0) return undefined;
    const kindOf = this.#landings.get(from) ?? landingsFrom(this.#program, from);
    this.#landings.set(from, kindOf);
    return kindOf(this.#e1.address.value >>> 0, this.register(Abi.returnAddress) ?? 0);
  }

  get done(): boolean {
    return this.over.value !== 0 && this.#doing.value === Doing.idle;
  }

  get stackPointer(): number {
    return this.core.B.file.words[Abi.stackPointer % FILE_SIZE] >>> 0;
  }

  get interruptPins(): InterruptPins {
    const { control, sequencer } = this.core;
    const pins = { request: control.irq, id: control.irqId, acknowledge: sequencer.advance };
    return { ...pins, problemWith: interruptProblem };
  }

  /** During a NOP that is the packet which will run next, if the pipeline knows it yet. */
  get pc(): number {
    const { sequencer, dispatch, branches, fetch } = this.core;
    const phases = [sequencer.e1, sequencer.dc, { slot: dispatch.slot, address: dispatch.address }];
    const next = phases.find(({ slot }) => slot.value === Slot.packet || slot.value > Slot.idle);
    if (next) return next.address.value >>> 0;
    const oldest = 31 - Math.clz32(branches.targets.value & ((1 << fetch.length) - 1));
    const comes =
      dispatch.state.value === Slot.pause && dispatch.pauses.value < fetch.length - oldest;
    if (oldest < 0 || comes) return dispatch.address.value >>> 0;
    return [fetch.pg, ...fetch.phases.all][oldest].address.value >>> 0;
  }

  register(number: number, file: RegisterFile = "general", cluster = 0): number | undefined {
    if (file !== "general" || cluster !== 0 || !(number >= 0 && number < 2 * FILE_SIZE))
      return undefined;
    return (number < FILE_SIZE ? this.core.A : this.core.B).file.words[number % FILE_SIZE] >>> 0;
  }

  controlRegister(number: number): number {
    return this.core.control.read(number) >>> 0;
  }

  enteredTrap(): Trap | undefined {
    const { sequencer, control } = this.core;
    if (!sequencer.interrupting.value) return undefined;
    return {
      ...{ cause: Cause.interrupt, argument: control.interrupt.due.value, interrupt: true },
      ...{ address: this.#e1.address.value >>> 0, handler: control.vector.value >>> 0 },
    };
  }

  decode(address: number): Instruction {
    return describePacket(this.#program, address);
  }

  pipelineRow(names: AddressNames): { stages: string[]; executing: string } {
    const stages = this.#addresses().map((own) => (own ? hex(own.value) : "-"));
    const trap = this.enteredTrap();
    if (trap) return { stages, executing: `[interrupt ${trap.argument}]` };
    const doing = this.#doing.value;
    if (doing !== Doing.issue) return { stages, executing: `[${CAUSE_NAMES[DOINGS[doing]]}]` };
    const { words } = readPacket(this.surroundings, this.address);
    const texts = words.map((word) => printWord(word, names));
    return { stages, executing: texts.filter((text) => text !== "NOP").join(" || ") || "NOP" };
  }

  /** For each phase, that of its packet. From E2 on, only those with work left show. */
  #addresses(): (Input | undefined)[] {
    const { sequencer, dispatch, branches, fetch } = this.core;
    const filled = (phase: number): boolean =>
      dispatch.state.value >= Slot.packet || branches.targets.value >> phase !== 0;
    const ofSlot = (slot: Input, address: Input): Input | undefined =>
      slot.value === Slot.packet || slot.value > Slot.idle ? address : undefined;
    const underWay = new Map<number, Input>();
    for (const { path, products, loads } of this.core.sides()) {
      [path.e2, path.e3].forEach(({ command, packet }, index) => {
        if (command.value !== Command.none) underWay.set(index + 2, packet);
      });
      for (const { maker, phases } of [products, loads]) {
        phases.all.forEach(({ destination, packet }, index) => {
          if (destination.value !== Code.none) underWay.set(maker + index + 1, packet);
        });
      }
    }
    return [
      ...[fetch.pg, ...fetch.phases.all].map((own, at) => (filled(at) ? own.address : undefined)),
      ofSlot(dispatch.slot, dispatch.address),
      ...[sequencer.dc, sequencer.e1].map(({ slot, address }) => ofSlot(slot, address)),
      ...laterPhasesOf(this.core).map((phase) => underWay.get(phase)),
    ];
  }

  /** Without any function symbols, every label may be one. */
  #isFunction(address: number): boolean {
    this.#functions ??= new Set(
      this.surroundings.image.symbols.flatMap((own) =>
        own.kind === "function" ? own.address : [],
      ),
    );
    return this.#functions.size === 0 || this.#functions.has(address);
  }
}
