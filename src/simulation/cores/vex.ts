import type { AddressNames } from "../../binary/image.js";
import type { LoadStoreUnit } from "../../hardware/clustered/load-store-unit.js";
import type { Part, Step } from "../../hardware/clustered/plan.js";
import { Phase } from "../../hardware/clustered/sequencer.js";
import { Doing } from "../../hardware/clustered/signals.js";
import type { Vex } from "../../hardware/cores/vex.js";
import { bytesOf, controlOf } from "../../hardware/lanes/lane-control.js";
import { Command } from "../../hardware/port.js";
import { FIRST_ARGUMENT } from "../../isa/vex/calling.js";
import { printOperation } from "../../isa/vex/clustered-print.js";
import { BAD_ADDRESSES, Cause } from "../../isa/vex/traps.js";
import type { Input } from "../../kernel/index.js";
import { resourcesOf, type Resource } from "../../machine/resources.js";
import { operationProblem } from "../../machine/vex-operations.js";
import { lowBits } from "../../support/numbers.js";
import {
  NO_ACCESSES,
  type CoreView,
  type DataAccess,
  type FatalTrap,
  type Surroundings,
} from "./core-view.js";
import { describeVexTrap, VexContextView } from "./vex-context.js";
import { readInstruction } from "./vex-instruction.js";

const OVERVIEW = ["core.sequencer.pc", "core.sequencer.doing", "core.dispatch.cluster*.syllable"];
const PORT_OVERVIEW = [
  "core.cluster*.memoryUnit*.port*.request.command",
  "core.cluster*.memoryUnit*.port*.request.address",
];

class PortAccess implements DataAccess {
  readonly context = 0;
  readonly operation: number;
  readonly store: boolean;
  readonly dismissible: boolean;
  readonly address: number;
  readonly bytes: number;
  readonly value: number;

  constructor(
    private readonly unit: LoadStoreUnit,
    private readonly port: number,
  ) {
    const { command, address, data } = unit.port[port].request;
    this.operation = unit.work.point.value >>> 0;
    this.store = command.value === Command.write;
    this.dismissible = unit.work.dismissible.value !== 0;
    this.address = address.value >>> 0;
    this.bytes = bytesOf(controlOf(unit.work.syllable.value));
    this.value = (data.value & lowBits(8 * this.bytes)) >>> 0;
  }

  reply(): { fault: boolean; value: number } | undefined {
    const { late, value } = this.unit.reply[this.port];
    if (late.value) return undefined;
    const fault = this.unit.port[this.port].reply.fault.value !== 0;
    return { fault, value: (value.value & lowBits(8 * this.bytes)) >>> 0 };
  }
}

export class VexView implements CoreView {
  readonly contexts: readonly VexContextView[];
  readonly resources: readonly Resource[];
  readonly writesLandInOrder = false;
  readonly stageNames = ["fetch", "issue"];
  readonly overview: readonly string[];
  readonly configuration = 0;
  readonly #ports: readonly { command: Input; unit: LoadStoreUnit; number: number }[];

  constructor(
    private readonly core: Vex,
    private readonly surroundings: Surroundings,
  ) {
    this.contexts = [new VexContextView(core, surroundings)];
    this.resources = resourcesOf(core.design);
    this.#ports = core
      .memoryUnits()
      .flatMap((unit) =>
        unit.port.map(({ request }, number) => ({ command: request.command, unit, number })),
      );
    this.overview = this.#ports.length > 0 ? [...OVERVIEW, ...PORT_OVERVIEW] : OVERVIEW;
  }

  get over(): Input {
    return this.core.sequencer.over;
  }

  /** The core has no way to sleep. */
  get asleep(): boolean {
    return false;
  }

  get result(): number {
    const exit = this.core.custom?.exit;
    if (exit?.asked.value) return exit.status.value >>> 0;
    return this.contexts[0].register(FIRST_ARGUMENT) ?? 0;
  }

  get executionCycles(): number {
    const { bins } = this.core.sequencer.cycles;
    return bins[Doing.issue].count + bins[Doing.xnop].count;
  }

  get operations(): number {
    return this.core.cluster.reduce((sum, { registers }) => sum + registers.operations.count, 0);
  }

  accesses(): readonly DataAccess[] {
    const ports = this.#ports;
    let found: readonly DataAccess[] = NO_ACCESSES;
    for (let index = 0; index < ports.length; index++) {
      const command = ports[index].command.value;
      if (command === Command.none || command === Command.prefetch) continue;
      const access = new PortAccess(ports[index].unit, ports[index].number);
      // A literal allocates much less than a `push` does.
      found = found.length === 0 ? [access] : [...found, access];
    }
    return found;
  }

  fatalTrap(): FatalTrap | undefined {
    const { over, raised } = this.core.sequencer;
    if (!over.value || this.contexts[0].done) return undefined;
    const trap = this.contexts[0].raisedTrap();
    const operation = raised.point.value >>> 0;
    const description = describeVexTrap(trap);
    return {
      ...trap,
      context: 0,
      description,
      operation,
      badAddress: BAD_ADDRESSES[trap.cause],
      hint: this.#hint(trap.cause, trap.address),
    };
  }

  signalLabels(names: AddressNames): ReadonlyMap<Input, () => string> {
    const { dispatch } = this.core;
    const style = { brief: true, target: (address: number) => names.name(address) };
    const labels = new Map<Input, () => string>();
    dispatch.cluster.forEach(({ lane, access, receive, custom }, cluster) => {
      const add = (units: readonly { syllable: Input }[], stepsOf: (part: Part) => Step[]): void =>
        units.forEach(({ syllable }, unit) =>
          labels.set(syllable, () => {
            const part = dispatch.dispatched();
            const step =
              part && stepsOf(part).find((own) => own.cluster === cluster && own.unit === unit);
            return step ? printOperation(step.operation, style) : "";
          }),
        );
      add(lane, ({ lanes }) => lanes);
      add(access, ({ accesses }) => accesses);
      add(receive, ({ copies }) => copies.map(({ step }) => step));
      add(
        custom.map(({ operation }) => operation),
        ({ customs }) => customs,
      );
    });
    return labels;
  }

  #hint(cause: number, address: number): string | undefined {
    if (this.core.sequencer.phase.value === Phase.failed) {
      return "the fault came after the instruction had completed, too late for any handler";
    }
    if (cause !== Cause.invalidOperation) return undefined;
    const { operations, invalid } = readInstruction(this.surroundings, address);
    if (invalid !== undefined) return undefined;
    const problem = operations.map((own) => operationProblem(this.core.design, own)).find(Boolean);
    return problem && `${problem}; was the program built for another machine?`;
  }
}
