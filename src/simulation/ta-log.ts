/** The figures of HP's ta.log, worked out from the counters and the profile of a run on a `vex` core. */
import { Functions } from "../binary/functions.js";
import type { Image } from "../binary/image.js";
import { placeOf } from "../machine/import/vex-cfg-keys.js";
import type { Machine } from "../machine/machine.js";
import type { VexCore } from "../machine/vex-core.js";
import { InputError } from "../support/errors.js";
import { roundUp } from "../support/numbers.js";
import type { Profiler } from "./profiler.js";
import type { Simulation } from "./simulation.js";
import type { Counts } from "./statistics-window.js";

export interface CacheFigures {
  readonly accesses: number;
  readonly misses: number;
  readonly writeBacks: number;
}

export interface StallFigures {
  readonly total: number;
  readonly dueToMisses: number;
  /** All the rest: mostly the wait for the bus. */
  readonly dueToBusConflicts: number;
}

/** Without callees. The last two are the penalties of its misses, without the wait for the bus. */
export interface FunctionFigures {
  readonly name: string;
  readonly totalCycles: number;
  readonly executionCycles: number;
  readonly dataCacheCycles: number;
  readonly instructionCacheCycles: number;
}

/** The key `taLog` of `vliwsim run --json`. */
export interface TaLog {
  readonly totalCycles: number;
  readonly executionCycles: number;
  readonly stallCycles: number;
  /** Stalls that HP's simulator does not have: of traps and of oversubscribed instructions. */
  readonly otherStallCycles: number;
  readonly nops: number;
  readonly operations: number;
  readonly branches: Readonly<
    Record<"notTaken" | "takenUnconditional" | "takenConditional", number>
  >;
  readonly codeBytes: number;
  readonly instructionCache: Omit<CacheFigures, "writeBacks">;
  readonly instructionStalls: StallFigures;
  readonly dataCache: CacheFigures;
  /** If the machine has one. */
  readonly streamCache?: CacheFigures;
  readonly dataStalls: StallFigures;
  /** If the run made any. */
  readonly prefetches?: CacheFigures & { readonly usedTooEarly: number };
  /** The penalties of all misses and write-backs. */
  readonly busCycles: number;
  /** Instructions by their number of operations. */
  readonly widths: Readonly<Record<string, number>>;
  /** With a profiler; the most cycles first. */
  readonly flatProfile?: readonly FunctionFigures[];
}

/** HP's loader gives each file whole lines of its default instruction cache. */
const LOAD_UNIT = 64;

function codeBytesOf({ segments }: Image): number {
  return segments.reduce(
    (sum, own) => sum + (own.code ? roundUp(own.bytes.length, LOAD_UNIT) : 0),
    0,
  );
}

function flatProfileOf(profiler: Profiler, image: Image): FunctionFigures[] {
  const functions = new Functions(image);
  const rows = new Map<number, FunctionFigures>();
  for (const tally of profiler.account.tallies) {
    const symbol = functions.at(tally.instruction.address);
    if (!symbol) continue;
    const before = rows.get(symbol.address);
    // A core that stalls on use can run on during a miss.
    const stalls = tally.cycles - tally.executionCycles;
    rows.set(symbol.address, {
      name: symbol.name,
      totalCycles: (before?.totalCycles ?? 0) + tally.cycles,
      executionCycles: (before?.executionCycles ?? 0) + tally.executionCycles,
      dataCacheCycles: (before?.dataCacheCycles ?? 0) + Math.min(stalls, tally.dataMissCycles),
      instructionCacheCycles:
        (before?.instructionCacheCycles ?? 0) + Math.min(stalls, tally.instructionMissCycles),
    });
  }
  return [...rows.values()].sort((a, b) => b.totalCycles - a.totalCycles);
}

function stallsOf(total: number, missCycles: number): StallFigures {
  const dueToMisses = Math.min(total, missCycles);
  return { total, dueToMisses, dueToBusConflicts: total - dueToMisses };
}

/** Refuses a machine that HP's simulator has no figures for. */
export function vexCoreOf({ core, name }: Machine): VexCore {
  if (core.family === "vex") return core;
  throw new InputError(`a ta.log needs a vex machine, which ${name} is not; add -m vex`);
}

/** The counters of one component. One that the machine lacks has counted nothing. */
class Tallies {
  constructor(
    private readonly counters: Counts["counters"],
    readonly path: string | undefined,
  ) {}

  of(name: string): number {
    const path = `${this.path}.${name}`;
    return this.path !== undefined && Object.hasOwn(this.counters, path) ? this.counters[path] : 0;
  }

  /** Those whose names match, each by the first group of the pattern. */
  matching(pattern: RegExp): [string, number][] {
    return Object.entries(this.counters).flatMap(([path, count]): [string, number][] => {
      const match = path.startsWith(`${this.path}.`) ? pattern.exec(path) : null;
      return match ? [[match[1], count]] : [];
    });
  }

  traffic(part: string): CacheFigures {
    const [accesses, misses, writeBacks] = ["accesses", "misses", "writeBacks"].map((name) =>
      this.of(`${part}.${name}`),
    );
    return { accesses, misses, writeBacks };
  }
}

type MemoryFigures = Pick<
  TaLog,
  "instructionCache" | "dataCache" | "streamCache" | "prefetches" | "busCycles"
>;

function memoryFiguresOf(
  machine: Machine,
  core: Tallies,
  [icache, dcache]: Tallies[],
): MemoryFigures {
  const unified = icache.path === dcache.path;
  const penalty = Number(placeOf(machine, "instructions")?.table.missPenalty ?? 1);
  const fetchMisses = icache.of("fetchMissCycles") / penalty;
  // Only an instruction cache of its own counts the lines of instructions apart.
  const fetches =
    unified || !icache.path ? core.of("sequencer.cycles.issue") : icache.of("accesses");
  const accesses = core
    .matching(/(memoryUnit\d+)\.accesses$/)
    .reduce((sum, [, own]) => sum + own, 0);
  const streamCache = placeOf(machine, "data")?.table.stream ? dcache.traffic("stream") : undefined;
  const prefetches = {
    ...dcache.traffic("prefetch"),
    usedTooEarly: dcache.of("prefetch.usedTooEarly"),
  };
  return {
    instructionCache: { accesses: fetches, misses: fetchMisses },
    dataCache: {
      accesses: accesses - (streamCache?.accesses ?? 0),
      misses: dcache.of("misses") - (unified ? fetchMisses : 0),
      writeBacks: dcache.of("writeBacks"),
    },
    ...(streamCache && { streamCache }),
    ...(prefetches.accesses > 0 && { prefetches }),
    busCycles: dcache.of("transferCycles") + (unified ? 0 : icache.of("transferCycles")),
  };
}

export function taLogOf({ machine, image, profiler, statistics }: Simulation): TaLog {
  const { branchPenalty } = vexCoreOf(machine);
  const { cycles, executionCycles, operations, counters } = statistics.counted;
  const core = new Tallies(counters, "core");
  const sequencer = new Tallies(counters, "core.sequencer");
  const [icache, dcache] = (["instructions", "data"] as const).map(
    (side) => new Tallies(counters, placeOf(machine, side)?.name),
  );
  const [taken, takenConditional] = [sequencer.of("branches.taken"), sequencer.of("conditional")];
  const stallCycles = cycles - executionCycles;
  const branchStalls = taken * branchPenalty;
  // The cycle after reset waits for the first fetch, and those before `stop` for the last results.
  const fetchStalls = sequencer.of("cycles.instructionMemory") + sequencer.of("cycles.fill");
  const waits = sequencer.of("cycles.dataMemory") + sequencer.of("cycles.drain");
  // A pause can begin between a branch and its penalty, in the stall of the store that asks for it.
  const unpaid = Math.max(0, branchStalls - sequencer.of("cycles.branch"));
  const dataStalls = Math.max(0, waits - unpaid);
  return {
    totalCycles: cycles,
    executionCycles,
    stallCycles,
    otherStallCycles: Math.max(0, stallCycles - branchStalls - fetchStalls - dataStalls),
    nops: sequencer.of("nops"),
    operations,
    branches: {
      notTaken: sequencer.of("branches.notTaken"),
      takenUnconditional: taken - takenConditional,
      takenConditional,
    },
    codeBytes: codeBytesOf(image),
    ...memoryFiguresOf(machine, core, [icache, dcache]),
    instructionStalls: stallsOf(fetchStalls, icache.of("fetchMissCycles")),
    dataStalls: stallsOf(dataStalls, dcache.of("missCycles")),
    widths: Object.fromEntries(
      sequencer.matching(/widths\.(\d+)$/).filter(([, count]) => count > 0),
    ),
    ...(profiler && { flatProfile: flatProfileOf(profiler, image) }),
  };
}
