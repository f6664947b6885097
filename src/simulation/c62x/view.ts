import type { AddressNames } from "../../binary/image.js";
import type { LoadStorePath } from "../../hardware/c62x/load-store-path.js";
import { Doing } from "../../hardware/c62x/signals.js";
import type { C62x } from "../../hardware/cores/c62x.js";
import { Command } from "../../hardware/port.js";
import { decode } from "../../isa/c62x/encoding.js";
import { Abi } from "../../isa/c62x/registers.js";
import type { Input } from "../../kernel/index.js";
import { lowBits } from "../../support/numbers.js";
import {
  NO_ACCESSES,
  type CoreView,
  type DataAccess,
  type FatalTrap,
  type HazardChecker,
  type HazardReport,
  type Surroundings,
} from "../cores/core-view.js";
import { C62xContextView, stageNamesOf } from "./context.js";
import { accessIn, fatalTrapOf } from "./faults.js";
import { C62xChecker } from "./hazards.js";
import { printWord, readPacket } from "./packet.js";

const OVERVIEW = [
  "core.sequencer.e1.address",
  "core.sequencer.doing",
  "core.fetch.p?.address",
  "core.dispatch.address",
  "core.sequencer.dc.address",
  "core.*.e1.word",
  "core.T*.port.request.command",
  "core.T*.port.request.address",
];

/** The pin through which a machine file's own wires can interrupt. */
const IRQ_PIN = "core.control.irq";

class PathAccess implements DataAccess {
  readonly context = 0;
  readonly dismissible = false;
  readonly store: boolean;
  readonly address: number;
  readonly bytes: number;
  readonly value: number;
  readonly #packet: number;

  constructor(
    private readonly path: LoadStorePath,
    private readonly side: number,
    private readonly memory: Surroundings,
  ) {
    const { command, bytes, data, packet } = path.e2;
    this.store = command.value === Command.write;
    this.address = path.port.request.address.value >>> 0;
    this.bytes = bytes.value;
    this.value = (data.value & lowBits(8 * this.bytes)) >>> 0;
    this.#packet = packet.value;
  }

  get operation(): number {
    return accessIn(readPacket(this.memory, this.#packet >>> 0), this.side);
  }

  reply(): { fault: boolean; value: number } | undefined {
    const { busy, fault } = this.path.port.reply;
    if (busy.value) return undefined;
    const value = (this.path.loaded.value.value & lowBits(8 * this.bytes)) >>> 0;
    return { fault: fault.value !== 0, value };
  }
}

/** High at a fault, and at an IDLE that nothing is going to end. */
class Ending implements Input {
  readonly #halted: Input;

  constructor(
    private readonly core: C62x,
    private readonly surroundings: Surroundings,
  ) {
    this.#halted = core.sequencer.halted;
  }

  get value(): number {
    return this.#halted.value !== 0 && !this.#mayWake() ? 1 : 0;
  }

  #mayWake(): boolean {
    const { core, surroundings } = this;
    const enabled = core.control.enabled();
    if (core.sequencer.doing.value !== Doing.idle || enabled === 0) return false;
    return (
      IRQ_PIN in surroundings.machine.wires || (surroundings.awaitsInterrupt?.(enabled) ?? false)
    );
  }
}

export class C62xView implements CoreView {
  readonly contexts: readonly C62xContextView[];
  readonly over: Input;
  /** Where nothing could wake it, the run is over. */
  readonly asleep = false;
  readonly configuration = 0;
  readonly resources = [];
  readonly writesLandInOrder = false;
  readonly stageNames: readonly string[];
  readonly overview = OVERVIEW;

  constructor(
    private readonly core: C62x,
    private readonly surroundings: Surroundings,
  ) {
    this.over = new Ending(core, surroundings);
    this.contexts = [new C62xContextView(core, surroundings, this.over)];
    this.stageNames = stageNamesOf(core);
  }

  get result(): number {
    return this.contexts[0].register(Abi.result) ?? 0;
  }

  get executionCycles(): number {
    const { bins } = this.core.sequencer.cycles;
    return bins[Doing.issue].count + bins[Doing.nop].count;
  }

  get operations(): number {
    return this.core.units().reduce((sum, { operations }) => sum + operations.count, 0);
  }

  accesses(): readonly DataAccess[] {
    const { T1, T2 } = this.core;
    const first = T1.port.request.command.value !== Command.none;
    if (T2.port.request.command.value === Command.none)
      return first ? [new PathAccess(T1, 0, this.surroundings)] : NO_ACCESSES;
    const second = new PathAccess(T2, 1, this.surroundings);
    return first ? [new PathAccess(T1, 0, this.surroundings), second] : [second];
  }

  fatalTrap(): FatalTrap | undefined {
    return fatalTrapOf(this.core, this.surroundings);
  }

  hazardChecker(placeOf: (address: number) => string, report: HazardReport): HazardChecker {
    return new C62xChecker(this.core, this.contexts[0], this.surroundings, placeOf, report);
  }

  signalLabels(names: AddressNames): ReadonlyMap<Input, () => string> {
    const { sequencer, dispatch } = this.core;
    const labelOf = (word: Input, packet: Input): [Input, () => string] => [
      word,
      () => {
        const instruction = word.value === 0 ? undefined : decode(word.value);
        return instruction ? printWord({ address: packet.value, instruction }, names) : "";
      },
    ];
    return new Map(
      this.core
        .units()
        .flatMap(({ dc, e1 }, number) => [
          labelOf(dispatch.unit[number], dispatch.address),
          labelOf(dc, sequencer.dc.address),
          labelOf(e1.word, sequencer.e1.address),
        ]),
    );
  }
}
