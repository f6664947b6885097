/** The caches, memories and other components of a machine, in the terms of the cost model. */
import { mainMemory, type ComponentSettings, type Machine } from "../../machine/machine.js";
import type { RvexCore } from "../../machine/rvex-core.js";
import { sumOf } from "../../support/lists.js";
import { countOf, type Activity, type Block, type Usage } from "./block.js";
import type { Path } from "./core-blocks.js";

const WORD_BYTES = 4;

/** A path that has passed a cache or a delay is `slow`. */
type Arrival = Path & { readonly slow?: boolean };

interface Site {
  readonly machine: Machine;
  readonly name: string;
  readonly settings: ComponentSettings;
  readonly usage: Usage;
  /** Of the counters below its name. */
  readonly count: (pattern: RegExp) => number;
}

/** What reaches a component from all its masters. */
interface Demand {
  readonly ports: number;
  /** The mean of a read. */
  readonly words: number;
  readonly slow: boolean;
}

interface Type {
  /** Default: as a type that the model knows only by its keys. */
  blocks?(site: Site, demand: Demand): Block[];
  /** The requests that it makes itself, in place of passing on those that it gets. */
  requests?(site: Site, arrivals: () => readonly Arrival[]): Omit<Path, "to">;
}

const accesses = (count: number, words: number): Activity => ({
  event: "access",
  count,
  variables: { words },
});

const cache: Type = {
  blocks({ settings, count }, demand) {
    const keys = settings as unknown as Record<string, number>;
    const lookups = count(/^((stream|prefetch)\.)?accesses$/);
    const array = (banks: number, [bytes, ways, lineBytes]: number[], moved: RegExp): Block => {
      const lineWords = lineBytes / WORD_BYTES;
      return {
        kind: "components.cache",
        count: banks,
        variables: { bytes, ways, lineBytes, ports: Math.ceil(demand.ports / banks) },
        activities: [
          accesses(lookups, Math.min(demand.words, lineWords)),
          accesses(count(moved), lineWords),
        ],
      };
    };
    const { banks, size, ways, lineSize, streamSize, streamWays, streamLineSize } = keys;
    const main = array(banks, [size, ways, lineSize], /^(prefetch\.)?(misses|writeBacks)$/);
    if (!settings.stream) return [main];
    const stream = [streamSize, streamWays, streamLineSize];
    return [main, array(1, stream, /^stream\.(misses|writeBacks)$/)];
  },
  requests: ({ settings, count }) => ({
    ports: 1,
    words: (settings.lineSize as number) / WORD_BYTES,
    reads: count(/misses$/),
  }),
};

/** A ρ-VEX's cache has a direct-mapped block for each lane group, and fills it word by word. */
function rvexCache(wordsOf: (core: RvexCore) => number, used: RegExp, filled: RegExp): Type {
  return {
    blocks({ machine, settings, count }) {
      const core = machine.core as RvexCore;
      const lineBytes = WORD_BYTES * wordsOf(core);
      const bytes = (settings.linesPerGroup as number) * lineBytes;
      return [
        {
          kind: "components.cache",
          count: core.laneGroups,
          variables: { bytes, ways: 1, lineBytes, ports: 1 },
          activities: [accesses(count(used) + count(filled), wordsOf(core))],
        },
      ];
    },
    requests: ({ machine, count }) => ({
      ports: (machine.core as RvexCore).laneGroups,
      words: 1,
      reads: count(filled) * wordsOf(machine.core as RvexCore),
    }),
  };
}

const memory = {
  blocks({ machine, name, settings, count }: Site, { ports, words, slow }: Demand): Block[] {
    // A C62x's lowest memory is its program RAM, which is real.
    const isIdeal = machine.core.family !== "c62x" && mainMemory(machine).name === name;
    const onChip = isIdeal ? "idealMemory" : "scratchpad";
    return [
      {
        kind: `components.${slow ? "memory" : onChip}`,
        count: 1,
        variables: { bytes: settings.size as number, ports },
        activities: [accesses(count(/^reads$/), words), accesses(count(/^writes$/), 1)],
      },
    ];
  },
};

/** Each bank is an array with one port, behind a multiplexer. No counter tells narrower accesses from words. */
const bankedMemory: Type = {
  blocks(site, demand) {
    if (demand.slow) return memory.blocks(site, demand);
    const { size, blocks, banks, bankWidth } = site.settings as unknown as Record<string, number>;
    const spread = (count: number, words: number): Activity => {
      const used = Math.min(banks, Math.ceil((words * WORD_BYTES) / bankWidth));
      return accesses(count * used, words / used);
    };
    return [
      {
        kind: "components.scratchpad",
        count: blocks * banks,
        variables: { bytes: size / (blocks * banks), ports: 1 },
        activities: [
          spread(site.count(/^reads$/), demand.words),
          spread(site.count(/^writes$/), 1),
        ],
      },
      { kind: "components.arbiter", count: demand.ports > 1 ? blocks * banks : 0 },
    ];
  },
};

/**
 * Only some of the core's fetches leave the chip, and no counter tells them from loads. Their
 * number follows from the cycles that the core has waited for them.
 */
const memoryInterface: Type = {
  requests({ machine, settings, usage }, arrivals) {
    const { waitStates, cyclesPerWord } = settings as unknown as Record<string, number>;
    const readsOf = (name: string): number => {
      const own = machine.components[name];
      return own.type === "address-map"
        ? sumOf(targetsOf(own), readsOf)
        : countOf(usage, name, /^(reads|accesses)$/);
    };
    const all = readsOf(settings.next as string);
    const further = sumOf(arrivals(), ({ words, reads, waits }) => {
      const stall = Math.max(1, waitStates + words * cyclesPerWord - 1);
      return (words - 1) * Math.min(all, waits === undefined ? reads : waits / stall);
    });
    return { ports: 1, words: all > 0 ? 1 + further / all : 1, reads: all };
  },
};

const TYPES = new Map<string, Type>([
  ["cache", cache],
  ["memory", memory],
  ["banked-memory", bankedMemory],
  ["memory-interface", memoryInterface],
  ["rvex-instruction-cache", rvexCache(({ lanes }) => lanes, /\.accesses$/, /\.fills$/)],
  ["rvex-data-cache", rvexCache(() => 1, /\.(reads|writes)$/, /\.readMisses$/)],
]);

/** Any other type, a plugin's too: its numeric keys are its variables, and its counters its events. */
function plainBlock({ name, settings, usage }: Site, eventsOf: (kind: string) => string[]): Block {
  const kind = `components.${settings.type}`;
  const numbers = Object.entries(settings).filter(([, value]) => typeof value === "number");
  return {
    kind,
    count: 1,
    variables: Object.fromEntries(numbers) as Record<string, number>,
    activities: eventsOf(kind).map((event) => ({
      event,
      count: usage.counters[`${name}.${event}`],
    })),
  };
}

const targetsOf = ({ next, targets }: ComponentSettings): string[] =>
  [next, targets].flat().filter((target) => typeof target === "string");

/** Follows the paths from the core and from each cache to whatever serves them. */
function demandsOn(
  sites: ReadonlyMap<string, Site>,
  fromCore: readonly Path[],
): (name: string) => Demand {
  const known = new Map<string, Arrival[]>();
  const leaving = (site: Site): Omit<Arrival, "to"> => {
    const { type, perPort } = site.settings;
    const own = TYPES.get(type)?.requests?.(site, () => arrivalsAt(site.name));
    if (own) return { ...own, slow: true };
    const arrivals = arrivalsAt(site.name);
    const { ports, words, slow } = summed(arrivals);
    const widest = Math.max(1, ...arrivals.map((arrival) => arrival.ports));
    return {
      ports: type !== "arbiter" ? ports : perPort ? widest : 1,
      words,
      reads: sumOf(arrivals, ({ reads }) => reads),
      waits: arrivals.find((arrival) => arrival.waits !== undefined)?.waits,
      slow: slow || type === "delay",
    };
  };
  const arrivalsAt = (name: string): Arrival[] => {
    const found = known.get(name);
    if (found) return found;
    const arrivals: Arrival[] = fromCore.filter(({ to }) => to === name);
    known.set(name, arrivals);
    for (const site of sites.values()) {
      if (targetsOf(site.settings).includes(name)) arrivals.push({ ...leaving(site), to: name });
    }
    return arrivals;
  };
  return (name) => summed(arrivalsAt(name));
}

function summed(arrivals: readonly Arrival[]): Demand {
  const reads = sumOf(arrivals, (arrival) => arrival.reads);
  return {
    ports: Math.max(
      1,
      sumOf(arrivals, ({ ports }) => ports),
    ),
    words: reads > 0 ? sumOf(arrivals, (arrival) => arrival.reads * arrival.words) / reads : 1,
    slow: arrivals.length > 0 && arrivals.every(({ slow }) => slow),
  };
}

/** `eventsOf` lists the events that the model has a figure for. */
export function componentBlocks(
  machine: Machine,
  usage: Usage,
  fromCore: readonly Path[],
  eventsOf: (kind: string) => string[],
): Block[] {
  const sites = new Map(
    Object.entries(machine.components).map(([name, settings]): [string, Site] => [
      name,
      { machine, name, settings, usage, count: (pattern) => countOf(usage, name, pattern) },
    ]),
  );
  const demandOn = demandsOn(sites, fromCore);
  return [...sites].flatMap(([name, site]) => {
    const blocks = TYPES.get(site.settings.type)?.blocks?.(site, demandOn(name));
    return (blocks ?? [plainBlock(site, eventsOf)]).map((block) => ({ ...block, part: name }));
  });
}
