import { Arbiter } from "../hardware/interconnect/arbiter.js";
import { bytesOf, controlOf } from "../hardware/lanes/lane-control.js";
import type { MemoryUnit } from "../hardware/lanes/memory-unit.js";
import { Command } from "../hardware/port.js";
import { Action, Slot } from "../hardware/signals.js";
import type { Probe } from "../kernel/circuit.js";
import type { Simulation } from "../simulation/simulation.js";
import { lowBits } from "../support/numbers.js";
import { inWindow, WHOLE_RUN, type Window } from "./sink.js";

// prettier-ignore
export const EVENT_KINDS = ["store", "load", "issue", "trap", "interrupt", "configuration", "done", "bus"] as const;
export type EventKind = (typeof EVENT_KINDS)[number];

interface Access {
  event: "store" | "load";
  context: number;
  address: number;
  bytes: number;
  value: number;
}

/** Something that happened in a cycle. Every number is unsigned. */
export type TraceEvent = { cycle: number } & (
  | Access
  | { event: "issue"; context: number; address: number; syllables: number }
  | {
      event: "trap";
      context: number;
      cause: number;
      address: number;
      argument: number;
      handler: number;
    }
  | { event: "interrupt"; context: number; id: number }
  | { event: "configuration"; word: number }
  | { event: "done"; context: number }
  | { event: "bus"; bus: string; master: number; write: boolean; address: number }
);

interface Queued {
  readonly event: TraceEvent;
  /** An access stays `open` until its reply shows whether it faulted. */
  state: "open" | "ready" | "dropped";
}

export interface EventOptions {
  /** Default: all. */
  readonly kinds?: readonly EventKind[];
  readonly window?: Window;
}

/** Reads events off the signals, and reports them in the order of cycle, then context. */
export class EventProbe implements Probe {
  readonly #kinds: ReadonlySet<string>;
  readonly #window: Window;
  readonly #buses: [string, Arbiter][];
  readonly #queue: Queued[] = [];
  readonly #open = new Map<MemoryUnit, Queued>();
  readonly #wasDone: number[];
  #configuration: number;

  constructor(
    private readonly simulation: Simulation,
    private readonly report: (event: TraceEvent) => void,
    { kinds = EVENT_KINDS, window = WHOLE_RUN }: EventOptions = {},
  ) {
    const { core, components } = simulation;
    this.#kinds = new Set(kinds);
    this.#window = window;
    this.#buses = [...components].filter(
      (entry): entry is [string, Arbiter] => entry[1] instanceof Arbiter,
    );
    this.#wasDone = core.control.map(({ debug }) => debug.done.value);
    this.#configuration = core.reconfiguration.configuration.value;
  }

  sample(cycle: number): void {
    this.#observeState(cycle);
    if (inWindow(cycle, this.#window)) {
      for (let context = 0; context < this.#wasDone.length; context++)
        this.#observeContext(cycle, context);
      for (const [bus, arbiter] of this.#buses) this.#observeBus(cycle, bus, arbiter);
    }
    this.#release();
  }

  finish(cycle: number): void {
    this.#observeState(cycle);
    // A run that ends on a trap never takes the edge that enters its handler.
    const unhandled = this.simulation.core.monitor.unhandled.value;
    this.#wasDone.forEach((_, context) => {
      if ((unhandled >> context) & 1) this.#observeTrap(cycle, context);
    });
    for (const queued of this.#open.values()) {
      queued.state = queued.event.event === "store" ? "ready" : "dropped";
    }
    this.#release();
  }

  #add(event: TraceEvent, state: Queued["state"] = "ready"): Queued | undefined {
    if (!this.#kinds.has(event.event) || !inWindow(event.cycle, this.#window)) return undefined;
    const queued = { event, state };
    this.#queue.push(queued);
    return queued;
  }

  #release(): void {
    while (this.#queue.length > 0 && this.#queue[0].state !== "open") {
      const { event, state } = this.#queue.shift() as Queued;
      if (state === "ready") this.report(event);
    }
  }

  /** What shows in registers and replies. */
  #observeState(cycle: number): void {
    const { control, reconfiguration } = this.simulation.core;
    for (const [unit, queued] of this.#open) {
      if (unit.stall.value) continue;
      queued.state = unit.fault.value ? "dropped" : "ready";
      const { event } = queued;
      if (event.event === "load")
        event.value = (unit.result.value & lowBits(8 * event.bytes)) >>> 0;
      this.#open.delete(unit);
    }
    const word = reconfiguration.configuration.value;
    if (word !== this.#configuration)
      this.#add({ cycle, event: "configuration", word: word >>> 0 });
    this.#configuration = word;
    for (let context = 0; context < control.length; context++) {
      const done = control[context].debug.done.value;
      if (done > this.#wasDone[context]) this.#add({ cycle, event: "done", context });
      this.#wasDone[context] = done;
    }
  }

  #observeContext(cycle: number, context: number): void {
    const { core } = this.simulation;
    const { share, stall, pipeline, traps } = core.context[context];
    if (share.lanes.value === 0 || stall.value) return;
    const { slot, address, syllables } = pipeline.stage5;
    if (slot.value === Slot.issue && traps.flush.value < 5) {
      this.#add({
        cycle,
        event: "issue",
        context,
        address: address.value >>> 0,
        syllables: syllables.value,
      });
    }
    core.memoryUnit.forEach((unit, group) => {
      if (core.allocation.group[group].context.value === context)
        this.#observeAccess(cycle, context, unit);
    });
    this.#observeTrap(cycle, context);
  }

  #observeAccess(cycle: number, context: number, unit: MemoryUnit): void {
    const { command, address, data } = unit.port.request;
    if (command.value === Command.none) return;
    const bytes = bytesOf(controlOf(unit.stage4.syllable.value));
    const value = (data.value & lowBits(8 * bytes)) >>> 0;
    const event = command.value === Command.write ? "store" : "load";
    const queued = this.#add(
      { cycle, event, context, address: address.value >>> 0, bytes, value },
      "open",
    );
    if (queued) this.#open.set(unit, queued);
  }

  #observeTrap(cycle: number, context: number): void {
    const { entry, irqAck } = this.simulation.core.context[context].trapEntry;
    if (entry.action.value !== Action.enter) return;
    const argument = entry.argument.value >>> 0;
    this.#add({
      ...{ cycle, event: "trap", context, cause: entry.cause.value },
      ...{ address: entry.point.value >>> 0, argument, handler: entry.target.value >>> 0 },
    });
    if (irqAck.value) this.#add({ cycle, event: "interrupt", context, id: argument });
  }

  #observeBus(cycle: number, bus: string, { next, grant }: Arbiter): void {
    const { command, address } = next.request;
    if (command.value === Command.none || next.reply.busy.value) return;
    const write = command.value === Command.write;
    this.#add({
      cycle,
      event: "bus",
      bus,
      master: grant.value,
      write,
      address: address.value >>> 0,
    });
  }
}
