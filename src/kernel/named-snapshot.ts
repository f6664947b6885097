/** A snapshot as JSON, in which everything has its name. It outlives the process and the release. */
import { fromBase64, toBase64 } from "../support/base64.js";
import type { Circuit, Snapshot } from "./circuit.js";

export interface NamedSnapshot {
  readonly cycle: number;
  readonly signals: Readonly<Record<string, number>>;
  readonly counters: Readonly<Record<string, number>>;
  readonly storages: Readonly<Record<string, unknown>>;
  readonly notes: Readonly<Record<string, unknown>>;
}

type Tagged = { $words: string } | { $bytes: string } | { $map: [unknown, unknown][] };

const mapValues = (record: object, change: (value: unknown) => unknown): Record<string, unknown> =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));

/** Words are little-endian, as on every host that Node runs the compiled engine on. */
function pack(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Uint8Array) return { $bytes: toBase64(value) };
  if (value instanceof Int32Array)
    return { $words: toBase64(new Uint8Array(value.buffer, value.byteOffset, value.byteLength)) };
  if (value instanceof Map) return { $map: pack([...value]) };
  if (Array.isArray(value)) return value.map(pack);
  if (Object.getPrototypeOf(value) === Object.prototype) return mapValues(value, pack);
  throw new TypeError(`a ${value.constructor.name} in a component's storage cannot be saved`);
}

function unpack(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(unpack);
  const tagged = value as Tagged;
  if ("$bytes" in tagged) return fromBase64(tagged.$bytes);
  if ("$words" in tagged) return new Int32Array(fromBase64(tagged.$words).buffer);
  if ("$map" in tagged) return new Map(unpack(tagged.$map) as [unknown, unknown][]);
  return mapValues(value, unpack);
}

export function namedSnapshot(circuit: Circuit): NamedSnapshot {
  const { names } = circuit;
  const { cycle, signals, counters, storages, notes } = circuit.snapshot();
  const named = <T>(keys: readonly string[], values: ArrayLike<T>): Record<string, T> =>
    Object.fromEntries(keys.map((key, index) => [key, values[index]]));
  // A pin that is left open now may have a driver when the run goes on.
  const open = [...circuit.netlist.ports.values()].filter(
    ({ net: { info, value } }) => info.kind === "input" && value === info.initial,
  );
  const skipped = new Set(open.map(({ path }) => path));
  const state = Object.entries(named(names.signals, signals)).filter(
    ([path]) => !skipped.has(path),
  );
  return {
    cycle,
    signals: Object.fromEntries(state),
    counters: named(names.counters, counters),
    storages: named(names.storages, storages.map(pack)),
    notes: named(names.notes, notes.map(pack)),
  };
}

/** What it does not name stays as it is in the circuit. It may name nothing that the circuit lacks. */
export function snapshotFor(circuit: Circuit, saved: NamedSnapshot): Snapshot {
  const { names } = circuit;
  const present = circuit.snapshot();
  const merged = <T>(kind: keyof typeof names, values: ArrayLike<T>): T[] => {
    const known = new Set(names[kind]);
    const stranger = Object.keys(saved[kind]).find((name) => !known.has(name));
    if (stranger !== undefined) throw new RangeError(`the machine has no ${stranger}`);
    return names[kind].map((name, index) =>
      Object.hasOwn(saved[kind], name) ? (unpack(saved[kind][name]) as T) : values[index],
    );
  };
  return {
    cycle: saved.cycle,
    signals: Int32Array.from(merged("signals", present.signals)),
    counters: Float64Array.from(merged("counters", present.counters)),
    storages: merged("storages", present.storages),
    notes: merged("notes", present.notes),
  };
}
