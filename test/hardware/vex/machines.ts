/** `vex` machines for tests: with memory that never stalls, and of any shape. */
import fc from "fast-check";
import { assemble, Simulation, type SimulationOptions } from "../../../src/index.js";
import type { Machine } from "../../../src/machine/machine.js";
import { machineFrom } from "../../machine/files.js";

export const MEMORY_BYTES = 0x1_0000;

export const UNCACHED = [
  ...['core.instructions="memory"', 'core.data="map"'],
  ...["components.icache=false", "components.dcache=false"],
];

/** `vex` with the settings of `--set`. */
export const vexWith = (...set: string[]) =>
  machineFrom(`extends = "vex"`, [`components.memory.size=${MEMORY_BYTES}`, ...set]);

/** The meaning of `asm,N` in random programs. It depends on each source, and on their order. */
export const mix = (results: number, sources: readonly number[]) =>
  Array.from({ length: results }, (_, result) =>
    sources.reduce((hash, source) => (Math.imul(hash, 31) + source) | 0, result + 1),
  );

export const MIXERS = [5, 127].flatMap((number) =>
  [0, 1, 2, 3, 4].map((results) => ({
    ...{ number, results },
    evaluate: (...sources: number[]) => mix(results, sources),
  })),
);

/** Starts assembly in which `|` also ends an operation. */
export function start(text: string, machine: Machine, options?: SimulationOptions) {
  const image = assemble([{ name: "a.s", text: text.replaceAll("|", ";") }], machine);
  return new Simulation(machine, image, { plugins: MIXERS, ...options });
}

/** The cycles of a run by what the core did with them, without those that it never did. */
export function cyclesOf({ circuit }: Simulation): Record<string, number> {
  const prefix = "core.sequencer.cycles.";
  return Object.fromEntries(
    Object.entries(circuit.counters())
      .filter(([path, count]) => path.startsWith(prefix) && count > 0)
      .map(([path, count]) => [path.slice(prefix.length), count]),
  );
}

const between = (min: number, max: number) => fc.integer({ min, max });
const anyLatency = fc.oneof({ weight: 5, arbitrary: between(1, 3) }, between(1, 9));
const record = <T>(model: { [Key in keyof T]: fc.Arbitrary<T[Key]> }) =>
  fc.record(model, { noNullPrototype: true });

const anyCluster = record({
  ...{ width: between(1, 8), alu: between(1, 6), mul: between(0, 3), memory: between(0, 3) },
  ...{ copiesOut: between(1, 2), copiesIn: between(1, 2) },
  registers: fc.constantFrom(8, 16, 64, 65, 256),
  branchRegisters: fc.constantFrom(1, 8, 9, 64),
  latency: record({
    ...{ alu: anyLatency, multiply: anyLatency, load: anyLatency, loadLink: anyLatency },
    ...{ compareToSelect: anyLatency, compareToBranch: anyLatency, moveToLink: anyLatency },
    ...{ customA: anyLatency, customB: anyLatency },
  }),
});

const clusterList = (maxLength: number) =>
  fc.array(anyCluster, { minLength: 1, maxLength, size: "max" });

/** Cluster 0 can always reach memory, so that it can install a trap handler. */
export const anyShape = record({
  clusters: fc
    .oneof({ weight: 9, arbitrary: clusterList(4) }, clusterList(16))
    .map(([first, ...others]) => [{ ...first, memory: Math.max(1, first.memory) }, ...others]),
  interconnect: record({
    buses: between(1, 4),
    latency: anyLatency,
    slots: fc.constantFrom("both", "source", "destination", "none"),
  }),
  core: record({
    branchPenalty: between(0, 3),
    stallOn: fc.constantFrom("miss", "use"),
    accessesInFlight: between(1, 3),
    fetchWords: fc.constantFrom(4, 8, 16),
  }),
});

export type Shape = typeof anyShape extends fc.Arbitrary<infer Value> ? Value : never;

/** Ideal memory, a slow bus, one port for all, or caches so small that they miss all the time. */
export const anyMemory = fc.oneof(
  fc.constant(UNCACHED),
  between(2, 6).map((latency) => [
    ...[...UNCACHED, 'core.data="bus"'],
    `components.bus={ type = "delay", latency = ${latency}, next = "map" }`,
  ]),
  fc.constant([
    ...[...UNCACHED, 'core.data="shared"', 'core.instructions="shared"'],
    'components.shared={ type = "arbiter", next = "map" }',
  ]),
  fc
    .tuple(between(2, 9), between(0, 9), fc.constantFrom("write-back", "write-through"))
    .map(([miss, writeBack, policy]) => [
      ...["icache.size=256", "dcache.size=64", "dcache.ways=2", "dcache.lineSize=16"],
      ...[`icache.missPenalty=${miss}`, `dcache.missPenalty=${miss}`],
      ...[`dcache.writeBackPenalty=${writeBack}`, `dcache.writePolicy="${policy}"`],
    ]),
);

const inlineToml = (value: unknown) => JSON.stringify(value).replace(/"(\w+)":/g, "$1=");

export const machineOf = ({ clusters, interconnect, core }: Shape, memory: readonly string[]) =>
  vexWith(
    `clusters=${inlineToml(clusters)}`,
    `interconnect=${inlineToml(interconnect)}`,
    ...Object.entries(core).map(([key, value]) => `core.${key}=${inlineToml(value)}`),
    ...memory,
  );
