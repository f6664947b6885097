import { Arbiter } from "../hardware/interconnect/arbiter.js";
import { MemoryInterface } from "../hardware/interconnect/memory-interface.js";
import { Command } from "../hardware/port.js";
import { SYLLABLE_BYTES } from "../isa/vex/encoding.js";
import type { Probe } from "../kernel/circuit.js";
import { Activity, type DataAccess, type Instruction } from "../simulation/cores/core-view.js";
import { InstructionStore } from "../simulation/instruction-store.js";
import type { Simulation } from "../simulation/simulation.js";
import { inWindow, restAround, WHOLE_RUN, type Window } from "./sink.js";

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
  readonly #open = new Map<DataAccess, Queued>();
  readonly #instructions: InstructionStore<Instruction>;
  readonly #wasDone: boolean[];
  #configuration: number;

  constructor(
    private readonly simulation: Simulation,
    private readonly report: (event: TraceEvent) => void,
    { kinds = EVENT_KINDS, window = WHOLE_RUN }: EventOptions = {},
  ) {
    const { view, components } = simulation;
    this.#kinds = new Set(kinds);
    this.#window = window;
    this.#buses = [...components].flatMap(([name, own]): [string, Arbiter][] => {
      const arbiter = own instanceof MemoryInterface ? own.arbiter : own;
      return arbiter instanceof Arbiter ? [[name, arbiter]] : [];
    });
    this.#instructions = new InstructionStore((instruction) => instruction);
    this.#wasDone = view.contexts.map(({ done }) => done);
    this.#configuration = view.configuration;
  }

  restsUntil(cycle: number): number {
    return this.#open.size > 0 ? cycle : restAround(cycle, this.#window);
  }

  sample(cycle: number): void {
    this.#observeState(cycle);
    if (inWindow(cycle, this.#window)) {
      const accesses = this.simulation.view.accesses();
      for (let context = 0; context < this.#wasDone.length; context++) {
        this.#observeIssue(cycle, context);
        for (const access of accesses) {
          if (access.context === context) this.#observeAccess(cycle, access);
        }
        this.#observeTrap(cycle, context);
      }
      this.#instructions.forgetOverwritten(accesses);
      for (const [bus, arbiter] of this.#buses) this.#observeBus(cycle, bus, arbiter);
    }
    this.#release();
  }

  finish(cycle: number): void {
    this.#observeState(cycle);
    // A run that ends on a trap never takes the edge that enters its handler.
    const fatal = this.simulation.view.fatalTrap();
    if (fatal) this.#observeTrap(cycle, fatal.context);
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
    const { contexts, configuration: word } = this.simulation.view;
    for (const [access, queued] of this.#open) {
      const reply = access.reply();
      if (!reply) continue;
      queued.state = reply.fault ? "dropped" : "ready";
      if (queued.event.event === "load") queued.event.value = reply.value;
      this.#open.delete(access);
    }
    if (word !== this.#configuration) this.#add({ cycle, event: "configuration", word });
    this.#configuration = word;
    for (let context = 0; context < contexts.length; context++) {
      const { done } = contexts[context];
      if (done && !this.#wasDone[context]) this.#add({ cycle, event: "done", context });
      this.#wasDone[context] = done;
    }
  }

  #observeIssue(cycle: number, context: number): void {
    const view = this.simulation.view.contexts[context];
    if (!this.#kinds.has("issue") || view.activity !== Activity.commit) return;
    const { address, bytes } = this.#instructions.committing(view);
    this.#add({ cycle, event: "issue", context, address, syllables: bytes / SYLLABLE_BYTES });
  }

  #observeAccess(cycle: number, access: DataAccess): void {
    const { context, address, bytes, value } = access;
    const event = access.store ? "store" : "load";
    const queued = this.#add({ cycle, event, context, address, bytes, value }, "open");
    if (queued) this.#open.set(access, queued);
  }

  #observeTrap(cycle: number, context: number): void {
    const trap = this.simulation.view.contexts[context].enteredTrap();
    if (!trap) return;
    const { cause, address, argument, handler } = trap;
    this.#add({ cycle, event: "trap", context, cause, address, argument, handler });
    if (trap.interrupt) this.#add({ cycle, event: "interrupt", context, id: argument });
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
