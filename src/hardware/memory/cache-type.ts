import { connect } from "../../kernel/index.js";
import {
  MAX_CACHE_BYTES,
  MAX_LINE_BYTES,
  MAX_PENALTY,
  MAX_WAYS,
  MIN_LINE_BYTES,
  MIN_MISS_PENALTY,
} from "../../machine/cache-limits.js";
import { parameter, type Settings } from "../../machine/parameters.js";
import { MAX_CLUSTERS } from "../../machine/vex-keys.js";
import { InputError } from "../../support/errors.js";
import { isPowerOfTwo, repeat, roundUp } from "../../support/numbers.js";
import { quote } from "../../support/text.js";
import { defineComponent, type Neighbours, type Site } from "../component-type.js";
import { Vex } from "../cores/vex.js";
import { Bus } from "../interconnect/bus.js";
import type { Region } from "../region.js";
import type { Geometry } from "./cache-sets.js";
import type { CacheSettings } from "./cache-settings.js";
import { Cache } from "./cache.js";

const SIZES: [number, number] = [MIN_LINE_BYTES, MAX_CACHE_BYTES];
const LINE_SIZES: [number, number] = [MIN_LINE_BYTES, MAX_LINE_BYTES];
const MISS_PENALTIES: [number, number] = [MIN_MISS_PENALTY, MAX_PENALTY];

// prettier-ignore
const PARAMETERS = {
  size: parameter.integer("Its bytes: ways × lineSize × a power of two.", SIZES, 32_768),
  ways: parameter.integer("Lines in a set; 1 is direct-mapped.", [1, MAX_WAYS], 4),
  lineSize: parameter.integer("Bytes in a line, a power of two.", LINE_SIZES, 32),
  missPenalty: parameter.integer("Cycles that a miss stalls, besides those in which the next level or the bus is busy.", MISS_PENALTIES, 36),
  writeBackPenalty: parameter.integer("Cycles for which a write to the next level keeps a later miss waiting.", [0, MAX_PENALTY], 33),
  writePolicy: parameter.choice("A store that misses fetches its line under write-back, but not under write-through.", ["write-back", "write-through"], "write-back"),
  timing: parameter.choice("What pays for a write-back: replacing a dirty line, or the rule reconstructed from the logs of HP's simulator.", ["textbook", "hp"], "textbook"),
  prefetch: parameter.flag("It fetches the line of a `pft` in the background.", true),
  prefetchQueue: parameter.integer("Prefetches that can wait; any more are dropped.", [1, 256], 16),
  lock: parameter.flag("The line of an access with the hint `.l` is replaced only if its whole set is locked.", false),
  stream: parameter.flag("An access with the hint `.s` puts its line into the stream cache.", false),
  streamSize: parameter.integer("The `size` of the stream cache.", SIZES, 512),
  streamWays: parameter.integer("Its `ways`.", [1, MAX_WAYS], 16),
  streamLineSize: parameter.integer("Its `lineSize`.", LINE_SIZES, 32),
  streamMissPenalty: parameter.integer("Its `missPenalty`.", MISS_PENALTIES, 36),
  streamWriteBackPenalty: parameter.integer("Its `writeBackPenalty`.", [0, MAX_PENALTY], 33),
  banks: parameter.integer("Coherent caches of `size` bytes each; cluster n of a vex core uses number n modulo this.", [1, MAX_CLUSTERS], 1),
  bus: parameter.optional(parameter.component("The bus that it shares with other caches.")),
  next: parameter.component("The component behind it."),
};

function geometryOf(size: number, ways: number, lineSize: number, keys: string[]): Geometry {
  const [sizeKey, waysKey, lineKey] = keys;
  if (!isPowerOfTwo(lineSize)) {
    throw new InputError(`${lineKey} must be a power of two, not ${lineSize}`);
  }
  const setSize = ways * lineSize;
  const sets = size / setSize;
  if (Number.isInteger(sets) && isPowerOfTwo(sets)) return { sets, ways, lineSize };
  const near = setSize * 2 ** Math.max(0, Math.floor(Math.log2(sets)));
  throw new InputError(
    `${sizeKey} must be ${waysKey} × ${lineKey} (${setSize}) × a power of two, such as ${near}, not ${size}`,
  );
}

/** The whole lines of plain memory. */
function cacheableIn(regions: readonly Region[], lineSize: number): Region[] {
  return regions.flatMap(({ base, size, memory }) => {
    const first = roundUp(base, lineSize);
    const end = base + size - ((base + size) % lineSize);
    return memory && end > first ? [{ base: first, size: end - first }] : [];
  });
}

/** The core's ports come first: those for instructions, and then those for data by cluster. */
function portsOf(banks: number, site: Site): Pick<CacheSettings, "fetchPorts" | "bankOfPort"> {
  const { name, core, links, ports } = site;
  const fetchPorts =
    core.family === "vex" && core.instructions === name ? links[0].ports.length : 0;
  if (banks === 1) return { fetchPorts };
  if (core.family !== "vex" || core.data !== name) {
    throw new InputError("only the cache that core.data of a vex core names can have banks");
  }
  const own = core.clusters.flatMap(({ memory }, cluster) =>
    repeat(memory * core.accessesInFlight, () => cluster % banks),
  );
  return { fetchPorts, bankOfPort: ports.map((_, port) => own[port - fetchPorts] ?? 0) };
}

function settingsOf(keys: Settings<typeof PARAMETERS>, site: Site): CacheSettings {
  const streamKeys = ["streamSize", "streamWays", "streamLineSize"];
  const ports = portsOf(keys.banks, site);
  const mayGetPrefetches = site.core.family === "vex" && ports.fetchPorts !== site.ports.length;
  return {
    ...geometryOf(keys.size, keys.ways, keys.lineSize, ["size", "ways", "lineSize"]),
    ...ports,
    missPenalty: keys.missPenalty,
    writeBackPenalty: keys.writeBackPenalty,
    writeThrough: keys.writePolicy === "write-through",
    hpTiming: keys.timing === "hp",
    prefetches: keys.prefetch && mayGetPrefetches ? keys.prefetchQueue : 0,
    locking: keys.lock,
    stream: keys.stream
      ? {
          ...geometryOf(keys.streamSize, keys.streamWays, keys.streamLineSize, streamKeys),
          missPenalty: keys.streamMissPenalty,
          writeBackPenalty: keys.streamWriteBackPenalty,
        }
      : undefined,
  };
}

function connectCache(cache: Cache, busName: string | undefined, neighbours: Neighbours): void {
  const { core, components } = neighbours;
  if (cache.core && core instanceof Vex) {
    const { doing, pc } = core.sequencer;
    connect(cache.core.instruction, { doing, pc, end: core.dispatch.end });
  }
  if (busName === undefined) return;
  const bus = components.get(busName);
  if (!(bus instanceof Bus)) {
    throw new InputError(`bus must name a component with type = "bus", not ${quote(busName)}`);
  }
  bus.attach(cache.transfer);
}

export const cacheType = defineComponent({
  name: "cache",
  description:
    "A set-associative cache with LRU replacement, for instructions or data. What is not memory passes through.",
  parameters: PARAMETERS,
  targets: ({ next }) => [next],
  build(keys, site) {
    const settings = settingsOf(keys, site);
    const longestLine = Math.max(settings.lineSize, settings.stream?.lineSize ?? 0);
    const cache = new Cache(site.ports, settings, cacheableIn(site.regions[0], longestLine));
    const { linePort, wordPort } = cache.transfer;
    return {
      component: cache,
      slaves: cache.port,
      masters: [[linePort, wordPort]],
      connect: (neighbours) => connectCache(cache, keys.bus, neighbours),
    };
  },
});
