import alea from "seedrandom/lib/alea.js";
import type { Rvex } from "../../hardware/cores/rvex.js";
import type { Memory } from "../../hardware/memory/memory.js";
import { ALL_BYTES, byteMask, Command, pickBytes, spread } from "../../hardware/port.js";
import type { Input } from "../../kernel/index.js";
import { machineError, type Machine } from "../../machine/machine.js";
import type { RvexCore } from "../../machine/rvex-core.js";
import { Simulation } from "../../simulation/simulation.js";

export interface BusAccess {
  readonly group: number;
  readonly address: number;
  readonly value: number;
}

export type RvexMachine = Machine & { readonly core: RvexCore };

export function requireRvex(machine: Machine): RvexMachine {
  const { core, name, origins } = machine;
  if (core.family === "rvex") return { ...machine, core };
  const problem = `conformance tests drive the pins of a ρ-VEX, but ${name} is of the ${core.family} family; choose a machine such as -m rvex-2018`;
  throw machineError(origins, "core.family", problem);
}

const WHOLE_SPACE = { type: "memory", base: 0, size: 2 ** 32 };

/** The upstream test bench: a core between two memories of 4 GiB, stalled half of the time. */
export class Bench {
  readonly #simulation: Simulation;
  readonly #random: () => number;
  readonly imem: Memory;
  readonly dmem: Memory;

  constructor(machine: RvexMachine, seed: number) {
    this.#simulation = new Simulation({
      ...machine,
      core: { ...machine.core, instructions: "imem", data: "dmem" },
      components: { imem: WHOLE_SPACE, dmem: WHOLE_SPACE },
      wires: {},
    });
    this.imem = this.#simulation.components.get("imem") as Memory;
    this.dmem = this.#simulation.components.get("dmem") as Memory;
    this.#random = alea(String(seed));
  }

  get core(): Rvex {
    return this.#simulation.core as Rvex;
  }

  get cycle(): number {
    return this.#simulation.cycle;
  }

  drive(pin: Input, value: number): void {
    if (pin.value !== (value | 0)) this.#simulation.circuit.drive(pin, value);
  }

  /** Runs one cycle. An interrupt line drops once it is acknowledged. */
  tick(): void {
    const { control, context, stalls } = this.core;
    const acknowledged = control.filter((_, index) => context[index].trapEntry.irqAck.value);
    this.#simulation.circuit.run(1);
    for (const { irq } of acknowledged) this.drive(irq, 0);
    this.drive(stalls.hold, this.#random() < 0.5 ? 1 : 0);
  }

  /**
   * Repeats `step`, which ticks once, until it returns true. The bench's own stalls do not count
   * towards the time-out, or else a tight one would pass or fail by the luck of the seed.
   */
  within(cycles: number, step: () => boolean): boolean {
    for (let left = cycles; left > 0;) {
      left -= this.core.stalls.hold.value ^ 1;
      if (step()) return true;
    }
    return false;
  }

  /** Holds a pin high for one cycle. */
  pulse(pin: Input): void {
    this.drive(pin, 1);
    this.tick();
    this.drive(pin, 0);
  }

  clearMemories(): void {
    for (const memory of [this.imem, this.dmem]) memory.cells.restore(new Map());
  }

  /** The loads, or the stores of whole words, that the data ports show in this cycle. */
  accesses(kind: "read" | "write"): BusAccess[] {
    return this.core.memoryUnit.flatMap(({ port: { request } }, group) => {
      const shown =
        request.command.value === Command[kind] &&
        (kind === "read" || request.mask.value === ALL_BYTES);
      return shown
        ? { group, address: request.address.value >>> 0, value: request.data.value >>> 0 }
        : [];
    });
  }

  /** One cycle on the debug bus. Without `value` it reads, and returns the bytes unsigned. */
  debugAccess(address: number, bytes: number, value?: number): number {
    const { request, readData } = this.core.debugPort;
    this.drive(request.address, address);
    this.drive(request.mask, byteMask(address, bytes));
    this.drive(request.data, spread(value ?? 0, bytes));
    this.drive(request.command, value === undefined ? Command.read : Command.write);
    this.tick();
    this.drive(request.command, Command.none);
    return pickBytes(readData.value, address, bytes) >>> 0;
  }
}
