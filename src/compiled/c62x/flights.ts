/** The loads, stores and products behind E1, in the heap and along a block. */
import { Code } from "../../hardware/c62x/signals.js";
import type { C62x, Side } from "../../hardware/cores/c62x.js";
import { byteMask, Command, laneOf, mergeBytes, spread } from "../../hardware/port.js";
import type { Input } from "../../kernel/index.js";
import { force } from "../../kernel/signal.js";
import type { Expression } from "../code/ir.js";
import type { RoutineWriter } from "../code/routine-writer.js";
import type { AccessKind } from "../data-path.js";
import { cellOf, type Heap } from "../heap.js";
import type { Routes } from "./routes.js";
import type { Pending } from "./state.js";

/** An access asks in the first, and has its reply in the second. */
export const REQUEST_PHASE = 2;
export const REPLY_PHASE = 3;

/** `enabled` and `clamps` are 0 or 1. */
export const Value = { enabled: 0, value: 1, address: 2, clamps: 3 } as const;
type Values<T> = Record<keyof typeof Value, T>;
const VALUES = Object.keys(Value).length;

export interface Flight extends Values<Expression> {
  readonly pending: Pending;
}

/** What a load is known as once it has its value. */
const LOADED: AccessKind = { store: false, bytes: 4, signed: false };

/** It is a phase further on. */
export function older(pending: Pending): Pending {
  const phase = pending.phase + 1;
  return {
    ...pending,
    phase,
    access: pending.access && phase > REPLY_PHASE ? LOADED : pending.access,
  };
}

/** Those of its values that only run time knows, and that are still needed. */
function liveIn({ access, phase, conditional, saturates }: Pending): (keyof typeof Value)[] {
  const live: (keyof typeof Value)[] = conditional ? ["enabled"] : [];
  if (!access || access.store === (phase === REQUEST_PHASE)) live.push("value");
  if (access && phase <= REPLY_PHASE) live.push("address");
  return saturates ? [...live, "clamps"] : live;
}

/** The registers of one phase of a load/store path or a multiplier. */
interface Station extends Partial<
  Record<keyof typeof Value | "command" | "bytes" | "signed", Input>
> {
  readonly side: number;
  readonly phase: number;
  readonly loads: boolean;
  readonly destination: Input;
  readonly packet: Input;
}

function stationsOf({ path: { e2, e3, loaded }, loads, products }: Side, side: number): Station[] {
  const behind = ({ phases, maker }: Side["loads"], isLoad: boolean): Station[] =>
    phases.all.map((own, at) => ({ ...own, side, phase: maker + 1 + at, loads: isLoad }));
  return [
    { ...e2, value: e2.data, side, phase: REQUEST_PHASE, loads: true },
    { ...e3, value: loaded.value, side, phase: REPLY_PHASE, loads: true },
    ...behind(loads, true),
    ...behind(products, false),
  ];
}

function pendingAt(station: Station): Pending | undefined {
  const { side, phase, command, bytes, signed, clamps } = station;
  const destination = station.destination.value;
  if (command ? command.value === Command.none : destination === Code.none) return undefined;
  const store = command?.value === Command.write;
  const kind = bytes ? { store, bytes: bytes.value, signed: !!signed?.value } : LOADED;
  return {
    ...{ side, phase, destination, packet: station.packet.value >>> 0 },
    ...{ access: station.loads ? kind : undefined, conditional: false, saturates: !!clamps?.value },
  };
}

/** The one order of a state's list. */
export const inOrder = (a: Pending, b: Pending): number =>
  +!a.access - +!b.access || a.phase - b.phase || a.side - b.side;

export class Flights {
  readonly values: Int32Array;
  readonly #stations: readonly Station[];

  constructor(
    private readonly core: C62x,
    private readonly routes: readonly Routes[],
    heap: Heap,
  ) {
    const { loadLatency, multiplyLatency } = core.design;
    this.values = heap.reserve(4 * VALUES * (Math.max(loadLatency, multiplyLatency) + 1));
    this.#stations = core.sides().flatMap(stationsOf);
  }

  /** The index of its first value. */
  static placeOf(side: number, phase: number, isAccess: boolean): number {
    return VALUES * (4 * phase + 2 * +isAccess + side);
  }

  /** Undefined while a reply is there that only the hardware could give. */
  capture(): Pending[] | undefined {
    const known = this.core
      .sides()
      .every(
        ({ path: { e3 } }, side) => !e3.command.value || this.routes[side].to(e3.address.value),
      );
    return known ? this.#stations.flatMap((own) => pendingAt(own) ?? []).sort(inOrder) : undefined;
  }

  enter(): void {
    for (const { side, phase, loads, value, address, clamps } of this.#stations) {
      const place = Flights.placeOf(side, phase, loads);
      this.values[place + Value.value] = value?.value ?? 0;
      this.values[place + Value.address] = address?.value ?? 0;
      this.values[place + Value.clamps] = clamps?.value ?? 0;
    }
  }

  leave(all: readonly Pending[]): void {
    for (const station of this.#stations) {
      const { side, phase, loads } = station;
      const place = Flights.placeOf(side, phase, loads);
      const [enabled, value, address, clamps] = this.values.subarray(place);
      const pending = all.find((own) => placeOf(own) === place && (enabled || !own.conditional));
      const access = pending?.access;
      const set = (signal: Input | undefined, to: number): void => signal && force(signal, to);
      set(station.destination, pending?.destination ?? Code.none);
      set(station.command, !access ? Command.none : access.store ? Command.write : Command.read);
      set(station.clamps, pending?.saturates ? clamps : 0);
      if (!pending) continue;
      set(station.packet, pending.packet);
      if (liveIn(pending).includes("value")) set(station.value, value);
      if (!access) continue;
      set(station.address, address);
      set(station.bytes, access.bytes);
      set(station.signed, +access.signed);
      if (phase === REPLY_PHASE) this.#answer(side, access, address & -access.bytes, value);
    }
  }

  /** A state's flights, at the start of its block. */
  take(code: RoutineWriter, all: readonly Pending[]): Flight[] {
    return all.map((pending) => {
      const values: Values<Expression> = { enabled: 1, value: 0, address: 0, clamps: 0 };
      for (const name of liveIn(pending))
        values[name] = code.hold(cellOf(this.values, placeOf(pending) + Value[name]));
      return { pending, ...values };
    });
  }

  /** The opposite. */
  put(code: RoutineWriter, flights: readonly Flight[]): Pending[] {
    return flights.map((flight) => {
      const { pending } = flight;
      for (const name of liveIn(pending))
        code.assign(cellOf(this.values, placeOf(pending) + Value[name]), flight[name]);
      return pending;
    });
  }

  /** A store beside the load may have changed the word since. */
  #answer(side: number, { store, bytes }: AccessKind, address: number, loaded: number): void {
    const routes = this.routes[side];
    const mask = byteMask(laneOf(address, bytes, this.core.T1.flip), bytes);
    const word = routes.to(address)?.memory.peek(address & -4, 4) ?? 0;
    routes.answer(address, store ? [] : [mergeBytes(word, spread(loaded, bytes), mask)]);
  }
}

const placeOf = ({ side, phase, access }: Pending): number =>
  Flights.placeOf(side, phase, !!access);
