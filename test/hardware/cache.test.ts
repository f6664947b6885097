import fc from "fast-check";
import { describe, expect, test } from "vitest";
import type { CacheSettings } from "../../src/hardware/memory/cache-settings.js";
import { Hint } from "../../src/hardware/port.js";
import { assemble, Simulation } from "../../src/index.js";
import { example } from "../helpers/command.js";
import { loadAssembly } from "../helpers/programs.js";
import { shuffledBy } from "../kernel/parts.js";
import { refusal, rvexWith } from "../machine/files.js";
import {
  cacheBench,
  DEVICE,
  HOLE,
  initialWord,
  MEMORY,
  type Access,
  type Served,
} from "./cache-bench.js";

const anyCache: fc.Arbitrary<CacheSettings> = fc.record({
  sets: fc.constantFrom(1, 2, 4),
  ways: fc.integer({ min: 1, max: 4 }),
  lineSize: fc.constantFrom(4, 8, 16, 64),
  missPenalty: fc.integer({ min: 2, max: 7 }),
  writeBackPenalty: fc.nat(9),
  writeThrough: fc.boolean(),
});

const anyExtras: fc.Arbitrary<Partial<CacheSettings>> = fc.record(
  {
    stream: anyCache,
    prefetches: fc.constantFrom(1, 4),
    locking: fc.boolean(),
    bankOfPort: fc.array(fc.nat(2), { minLength: 6, maxLength: 6 }),
    hpTiming: fc.boolean(),
  },
  { requiredKeys: [] },
);
const anyFullCache = fc.tuple(anyCache, anyExtras).map(([own, extras]) => ({ ...own, ...extras }));

const WINDOW = MEMORY.base + 0x4000 - 128;
const anyAddress = fc.oneof(fc.nat(5), fc.nat(63)).map((word) => WINDOW + 4 * word);
const anyWrite = fc.record({ data: fc.integer(), mask: fc.integer({ min: 1, max: 15 }) });
const accessOver = (address: fc.Arbitrary<number>) => ({
  pause: fc.constantFrom(0, 0, 1, 5),
  address,
  write: fc.option(anyWrite, { nil: undefined, freq: 2 }),
});
const SCRIPT = { maxLength: 40, size: "max" } as const;
const scriptOver = (address: fc.Arbitrary<number>): fc.Arbitrary<Access[]> =>
  fc.array(fc.record(accessOver(address)), SCRIPT);
const hintedScriptOver = (address: fc.Arbitrary<number>): fc.Arbitrary<Access[]> => {
  const hint = fc.constantFrom(Hint.none, Hint.stream, Hint.lock);
  const access = fc.record({ ...accessOver(address), hint });
  return fc.array(
    fc.oneof(access, access, fc.record({ address, hint, prefetch: fc.constant(true) })),
    SCRIPT,
  );
};
const anyWidth = fc.constantFrom(1, 1, 1, 3, 8, 19);
const setupOver = (address: fc.Arbitrary<number>) =>
  fc.record({
    caches: fc.array(anyFullCache, { minLength: 1, maxLength: 2 }),
    masters: fc.array(fc.record({ words: anyWidth, script: hintedScriptOver(address) }), {
      minLength: 1,
      maxLength: 6,
    }),
    latency: fc.constantFrom(1, 1, 3),
    bus: fc.boolean(),
  });
const anywhere = fc.oneof(anyAddress, anyAddress, fc.constantFrom(DEVICE.base, HOLE));
const inMemory = ({ address }: Access): boolean => address >= MEMORY.base;

/** A flat memory: what a word holds after `accesses`. */
function wordAfter(accesses: readonly Served[], address: number): number {
  const bytes = Buffer.alloc(4);
  bytes.writeInt32LE(initialWord(address));
  for (const { write } of accesses.filter((access) => access.address === address)) {
    for (let byte = 0; write && byte < 4; byte++) {
      if (write.mask & (1 << byte)) bytes[byte] = write.data >> (8 * byte);
    }
  }
  return bytes.readInt32LE();
}

test("whatever the hints and prefetches, all ports see one flat memory, and so does peek", () => {
  const flat = fc.property(setupOver(anywhere), (setup) => {
    const bench = cacheBench(setup);
    const served = bench.finish();
    served.forEach((access, position) => {
      expect(access.fault).toBe(access.address === HOLE && !access.prefetch ? 1 : 0);
      if (access.write || access.prefetch || !inMemory(access)) return;
      access.words.forEach((word, at) => {
        const address = access.address + 4 * at;
        // The later words of a wide read may also show stores that came while it waited.
        const overlapping = served.flatMap((other, end) =>
          at > 0 && end > position && other.address === address && other.taken < access.answered
            ? [end + 1]
            : [],
        );
        const states = [position, ...overlapping].map((end) => served.slice(0, end));
        if (!states.some((state) => wordAfter(state, address) === word)) {
          expect.fail(`word ${at} of ${JSON.stringify(access)} is wrong`);
        }
      });
    });
    const addresses = Array.from({ length: 64 }, (_, word) => WINDOW + 4 * word);
    const final = addresses.map((address) => wordAfter(served, address));
    for (const cycles of [0, 1, 1, 2, 3, 5, 300]) {
      bench.circuit.run(cycles);
      expect(addresses.map(bench.peek)).toEqual(final);
    }
    if (setup.caches.every(({ writeThrough }) => writeThrough)) {
      expect(addresses.map((address) => bench.memory.peek(address, 4) | 0)).toEqual(final);
    }
  });
  fc.assert(flat);
});

/** The textbook model: a time of last use for each line. */
function runByTheBook(settings: CacheSettings, words: number, script: readonly Access[]) {
  const { sets, ways, lineSize, writeThrough } = settings;
  const held = new Map<number, { used: number; dirty: boolean }>();
  const counts = { accesses: 0, misses: 0, writeBacks: 0 };
  const missed = script.map(() => false);
  for (const [position, { address, write }] of script.entries()) {
    const end = address + 4 * (write ? 1 : words);
    for (let line = Math.floor(address / lineSize); line * lineSize < end; line++) {
      const used = counts.accesses++;
      if (!held.has(line)) {
        counts.misses++;
        missed[position] = true;
        if (write && writeThrough) continue;
        const rivals = [...held].filter(([other]) => other % sets === line % sets);
        if (rivals.length === ways) {
          const [[oldest, { dirty }]] = rivals.sort(([, a], [, b]) => a.used - b.used);
          held.delete(oldest);
          counts.writeBacks += +dirty;
        }
      }
      held.set(line, { used, dirty: !writeThrough && (!!write || !!held.get(line)?.dirty) });
    }
  }
  return { counts, missed };
}

test("it counts what the textbook's LRU cache does", () => {
  const counts = fc.property(
    anyCache,
    anyWidth,
    scriptOver(anyAddress),
    (settings, words, script) => {
      const bench = cacheBench({ caches: [settings], masters: [{ words, script }] });
      bench.finish();
      const { accesses, misses, writeBacks } = bench.cache;
      expect({
        accesses: accesses.count,
        misses: misses.count,
        writeBacks: writeBacks.count,
      }).toEqual(runByTheBook(settings, words, script).counts);
    },
  );
  fc.assert(counts);
});

test("over a long run, it stalls for just the accesses that miss in the textbook's", () => {
  const anyGeometry = fc.record({
    sets: fc.constantFrom(1, 16, 64),
    ways: fc.constantFrom(1, 3, 8),
    lineSize: fc.constantFrom(8, 32),
  });
  const sameMisses = fc.property(anyGeometry, fc.integer(), (geometry, seed) => {
    const settings = { ...geometry, missPenalty: 2, writeBackPenalty: 0, writeThrough: false };
    // Half as much again as the cache holds, so that hits and replacements are both common.
    const reach = (1.5 * geometry.sets * geometry.ways * geometry.lineSize) / 4;
    const anyAccess = fc.record({
      address: fc.nat(reach - 1).map((word) => MEMORY.base + 4 * word),
      write: fc.option(anyWrite, { nil: undefined, freq: 2 }),
    });
    const script = fc.sample(fc.noBias(anyAccess), { seed, numRuns: 3000 });
    const bench = cacheBench({ caches: [settings], masters: [{ words: 1, script }] });
    const stalled = bench.finish().map(({ taken, answered }) => answered > taken + 1);
    const { counts, missed } = runByTheBook(settings, 1, script);
    expect(stalled).toEqual(missed);
    expect(bench.cache.writeBacks.count).toBe(counts.writeBacks);
    expect(counts.writeBacks).toBeGreaterThan(100);
  });
  fc.assert(sameMisses, { numRuns: 10 });
});

test("a device gets each access once, in order", () => {
  const onDevice = fc.oneof(
    anyAddress,
    fc.nat(15).map((word) => DEVICE.base + 4 * word),
  );
  const ordered = fc.property(setupOver(onDevice), (setup) => {
    const bench = cacheBench({
      ...setup,
      masters: setup.masters.map(({ script }) => ({ words: 1, script })),
    });
    const served = bench.finish().filter((access) => !inMemory(access) && !access.prefetch);
    expect(bench.device.log.entries).toEqual(
      served.map(({ address, write }) => ({ offset: address - DEVICE.base, ...write })),
    );
    served.forEach(({ write, words }, position) => write || expect(words).toEqual([position]));
  });
  fc.assert(ordered, { numRuns: 40 });
});

test("shuffled, specialised and resumed from a snapshot, it does the same", () => {
  const same = fc.property(setupOver(anywhere), fc.nat(200), fc.nat(), (setup, cut, seed) => {
    const plain = cacheBench(setup, { specialiseAfter: Infinity });
    const resumed = cacheBench(setup, { specialiseAfter: 0, shuffle: shuffledBy(seed) });
    plain.circuit.run(cut);
    const snapshot = plain.circuit.snapshot();
    const served = plain.finish();
    resumed.circuit.restore(snapshot);
    expect(resumed.finish()).toEqual(served);
    expect(resumed.circuit.counters()).toEqual(plain.circuit.counters());
  });
  fc.assert(same, { numRuns: 40 });
});

describe("stall cycles", () => {
  const HP = { sets: 256, ways: 4, lineSize: 32, missPenalty: 36, writeBackPenalty: 33 };
  const read = (offset: number, pause = 0): Access => ({ address: MEMORY.base + offset, pause });
  const write = (offset: number): Access => ({ ...read(offset), write: { data: 1, mask: 15 } });

  function run(settings: Partial<CacheSettings>, scripts: Access[][], words = 1, latency = 1) {
    const caches = [{ ...HP, writeThrough: false, ...settings }];
    const bench = cacheBench({
      caches,
      masters: scripts.map((script) => ({ words, script })),
      latency,
    });
    const served = bench.finish();
    const stalls = scripts.map((_, number) =>
      served
        .filter(({ port }) => port === number)
        .map(({ taken, answered }) => answered - taken - 1),
    );
    return { stalls, served, cache: bench.cache };
  }

  test.each([2, 3, 36])("are the penalty of %i for a miss, and none for a hit", (missPenalty) => {
    const { stalls } = run({ missPenalty, lineSize: 256 }, [
      [read(0), write(4), write(256), read(8)],
    ]);
    expect(stalls).toEqual([[missPenalty, 0, missPenalty, 0]]);
  });

  test("include those of a slow memory", () => {
    expect(run({}, [[read(0)]], 1, 5).stalls).toEqual([[36 + 4]]);
  });

  test("are shared by misses of one line, and add up for others, also in one set", () => {
    const { stalls } = run({ sets: 1, ways: 1 }, [[read(0)], [read(32)], [read(4)], [read(64)]]);
    expect(stalls).toEqual([[36], [72], [36], [108]]);
  });

  test("are none for hits on all ports at once, also during a miss", () => {
    const hits = [read(0), write(4), read(8)];
    expect(run({}, [[read(0), read(32)], hits, hits, hits]).stalls).toEqual([
      [36, 36],
      ...[1, 2, 3].map(() => [36, 0, 0]),
    ]);
  });

  test("come from each line that a wide read misses", () => {
    expect(run({}, [[read(28), read(20), read(60)]], 4).stalls).toEqual([[72, 0, 36]]);
  });

  test("come from a write-back only for a miss that follows within its penalty", () => {
    const after = (pause: number) =>
      run({ sets: 1, ways: 1 }, [[write(0), read(32), read(64, pause)]]);
    expect(after(9).stalls).toEqual([[36, 36, 36 + 33 - 10]]);
    expect(after(9).cache.conflictCycles.count).toBe(33 - 10);
    expect(after(32).stalls).toEqual([[36, 36, 36]]);
  });

  test("come from a write-through only if the one before is still under way", () => {
    const { stalls } = run({ writeThrough: true }, [[write(0), write(4)]]);
    expect(stalls).toEqual([[0, 32]]);
  });

  test("do not grow with a line that takes longer to send than its write-back's penalty", () => {
    const { stalls } = run({ sets: 1, ways: 1, lineSize: 64, writeBackPenalty: 5 }, [
      [write(0), read(64), read(0)],
    ]);
    expect(stalls).toEqual([[36, 36, 36 + 4]]);
  });

  const prefetch = (offset: number): Access => ({ ...read(offset), prefetch: true });
  const hinted = (hint: number, access: Access): Access => ({ ...access, hint });

  test("are none for a prefetch, and what is left of its penalty for a use that comes too early", () => {
    const after = (pause: number) => run({ prefetches: 4 }, [[prefetch(0), read(4, pause)]]);
    const [early, timely] = [after(9), after(35)];
    expect([early.stalls, timely.stalls]).toEqual([[[0, 26]], [[0, 0]]]);
    for (const [{ cache }, tooEarly] of [
      [early, 1],
      [timely, 0],
    ] as const) {
      expect(cache).toMatchObject({
        misses: { count: 0 },
        prefetch: {
          accesses: { count: 1 },
          misses: { count: 1 },
          usedTooEarly: { count: tooEarly },
        },
      });
    }
  });

  test("of a miss include the prefetches before it, but not those that found no room or came twice", () => {
    const { stalls, cache } = run({ prefetches: 2 }, [[...[0, 4, 32, 64].map(prefetch), read(64)]]);
    expect(stalls).toEqual([[0, 0, 0, 0, 3 * 36 - 4]]);
    expect(cache.prefetch).toMatchObject({ misses: { count: 2 }, dropped: { count: 1 } });
  });

  test("are as without the prefetch in a cache that takes none", () => {
    expect(run({}, [[prefetch(0), read(0, 50)]]).stalls).toEqual([[0, 36]]);
  });

  test("are spared a locked line, until its whole set is locked", () => {
    const lock = (offset: number): Access => hinted(Hint.lock, read(offset));
    const misses = (locking: boolean, script: Access[]) =>
      run({ sets: 1, ways: 2, locking }, [script]).stalls[0].map((stall) => stall / 36);
    const sweep = [lock(0), read(32), read(64), read(96), read(0)];
    expect([misses(true, sweep), misses(false, sweep)]).toEqual([
      [1, 1, 1, 1, 0],
      [1, 1, 1, 1, 1],
    ]);
    expect(misses(true, [lock(0), lock(32), read(64), read(32), read(0)])).toEqual([1, 1, 1, 0, 1]);
  });

  test("of a stream are the stream cache's, and it replaces no line of the other", () => {
    const stream = { sets: 1, ways: 1, lineSize: 16, missPenalty: 10, writeBackPenalty: 0 };
    const streamed = [32, 48, 64].map((offset) => hinted(Hint.stream, read(offset)));
    const script = [read(0), ...streamed, read(68), hinted(Hint.stream, read(4))];
    const { stalls, cache } = run({ sets: 1, ways: 1, stream }, [script]);
    expect(stalls).toEqual([[36, 10, 10, 10, 0, 0]]);
    expect([cache.accesses.count, cache.stream?.accesses.count]).toEqual([2, 4]);
  });

  test("come once in each bank that reads a line", () => {
    const { stalls } = run({ bankOfPort: [0, 1] }, [
      [read(0), read(0, 99)],
      [read(0, 50), write(4)],
    ]);
    expect(stalls).toEqual([
      [36, 0],
      [36, 0],
    ]);
  });

  test("include a write-back, under HP's timing, if a store brought in the first line of the set", () => {
    const writeBacks = (hpTiming: boolean, script: Access[]) =>
      run({ sets: 1, ways: 2, hpTiming }, [script]).cache.writeBacks.count;
    const both = (script: Access[]) => [writeBacks(false, script), writeBacks(true, script)];
    expect(both([write(0), read(32)])).toEqual([0, 1]);
    expect(both([read(0), write(0), read(32), read(64)])).toEqual([1, 0]);
    expect(both([write(0), read(32), read(64), read(96)])).toEqual([1, 2]);
  });

  test("are none for a guess, which is refused if its line is not there", () => {
    const guess = (offset: number): Access => hinted(Hint.guess, read(offset));
    const { stalls, served } = run({}, [[guess(0), read(0), guess(4)]]);
    expect([stalls[0], served.map(({ fault }) => fault)]).toEqual([
      [0, 36, 0],
      [1, 0, 0],
    ]);
  });

  test("are 2 for a device or a hole", () => {
    expect(run({}, [[{ address: DEVICE.base }, { address: HOLE }]]).stalls).toEqual([[2, 2]]);
  });

  test("end without a fault for a wide read that runs off the memory", () => {
    const [{ fault, words }] = run({}, [[read(MEMORY.size - 4)]], 3).served;
    expect([fault, ...words]).toEqual([0, initialWord(MEMORY.base + MEMORY.size - 4), 0, 0]);
  });
});

describe("in a machine file", () => {
  const cached = (set: string[] = []) =>
    rvexWith(
      `core = { instructions = "icache", data = "dcache" }
      components.icache = { type = "cache", size = 128, ways = 1, lineSize = 64, next = "memory" }
      components.dcache = { type = "cache", next = "map" }`,
      set,
    );

  test("it serves a ρ-VEX, its console and its reconfigurations", () => {
    for (const name of ["hello.s", "reconfigure.s"]) {
      const [plain, behindCaches] = [rvexWith(""), cached()].map((machine) => {
        const printed: number[] = [];
        const simulation = new Simulation(machine, loadAssembly(example(name), machine), {
          onOutput: (byte) => printed.push(byte),
        });
        return { over: simulation.run(100_000), printed, result: simulation.register(3) };
      });
      expect(behindCaches).toEqual({ ...plain, over: true });
    }
  });

  test("Simulation.read sees a store that has not reached the memory", () => {
    const text =
      "_start:\nc0 mov $r0.2 = 0x77\n;;\nc0 stb 0x4001[$r0.0] = $r0.2\n;;\nc0 stop\n;;\n";
    const machine = cached();
    const simulation = new Simulation(machine, assemble([{ name: "p.s", text }], machine));
    simulation.run(1000);
    expect([simulation.read(0x4000), simulation.read(0x4001, 1)]).toEqual([0x77_0000, 0x77]);
    expect(simulation.circuit.counters()["memory.writes"]).toBe(0);
  });

  test.each([
    ["dcache.lineSize=24", "lineSize must be a power of two, not 24"],
    [
      "dcache.ways=3",
      "size must be ways × lineSize (96) × a power of two, such as 24576, not 32768",
    ],
    ["dcache.size=64", "size must be ways × lineSize (128) × a power of two, such as 128, not 64"],
    ["dcache.missPenalty=1", "missPenalty must be a whole number from 2 to 100000"],
  ])("%s is refused", (setting, problem) => {
    const message = refusal(() => cached([setting]));
    expect(message).toContain(`--set "${setting}": components.dcache`);
    expect(message).toContain(problem);
  });
});
