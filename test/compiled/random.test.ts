/** The compiled engine against the clocked one, on random programs and machines. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { assemble, loadMachine, type Machine } from "../../src/index.js";
import { machineOf, MIXERS, UNCACHED, vexWith } from "../hardware/vex/machines.js";
import { DATA_AREAS } from "../hardware/vex/operations.js";
import { anyProgram } from "../hardware/vex/programs.js";
import { expectAgreement } from "./agreement.js";
import { anyLanguage, between, of, runs, settings, together } from "./arbitraries.js";
import { anyUnrulyProgram, WATCHED, type Style } from "./unruly-programs.js";

const anyInstructionCache = settings({
  ...{
    "icache.size": of(512, 1024),
    "icache.ways": of(1, 1, 2),
    "icache.lineSize": of(16, 32, 64),
  },
  ...{ "icache.missPenalty": between(2, 12), "icache.timing": of("hp", "textbook") },
});
const anyDataCache = settings({
  ...{ "dcache.size": of(256, 1024), "dcache.ways": of(1, 2, 4), "dcache.lineSize": of(4, 16, 64) },
  ...{ "dcache.missPenalty": between(2, 12), "dcache.writeBackPenalty": between(0, 20) },
  ...{
    "dcache.timing": of("hp", "textbook"),
    "dcache.prefetch": fc.boolean(),
    "dcache.lock": fc.boolean(),
  },
  "dcache.writePolicy": of("write-back", "write-back", "write-through"),
});
const SECOND_LEVEL = [
  'components.l2={ type = "cache", size = 4096, missPenalty = 9, next = "map" }',
  ...['icache.next="l2"', 'dcache.next="l2"'],
];
const NO_BUS = [
  ...["components.memoryBus=false", "components.icache=false", "components.dcache=false"],
  ...[
    'components.icache={ type = "cache", next = "memory" }',
    'components.dcache={ type = "cache", next = "map" }',
  ],
];
const anyVexMemory = fc.oneof(
  fc.constant(UNCACHED),
  together(anyDataCache, fc.constant(['core.instructions="memory"', "components.icache=false"])),
  together(anyInstructionCache, fc.constant(['core.data="map"', "components.dcache=false"])),
  {
    weight: 5,
    arbitrary: together(of([], [], [], NO_BUS, SECOND_LEVEL), anyInstructionCache, anyDataCache),
  },
);
const anyVexCore = settings({
  ...{
    "cluster.memory": of(1, 2, 3),
    "core.loads": of(2, 3),
    "core.stores": of(2, 3),
    "cluster.mul": of(3, 4),
  },
  ...{
    "core.branchPenalty": between(0, 2),
    "core.stallOn": of("miss", "miss", "miss", "use"),
    "core.fetchWords": of(4, 8),
  },
  ...Object.fromEntries(
    ["alu", "multiply", "load", "compareToSelect", "compareToBranch"].map((key) => [
      `cluster.latency.${key}`,
      of(1, 1, 2, 3, 5),
    ]),
  ),
});

const anyRvexCore = fc.oneof(
  settings({
    "core.lanes": of(4, 8, 16),
    "core.bundleAlign": of(2, 4),
    "core.forwarding": of(true, true, false),
    "core.reg63IsLink": fc.boolean(),
  }),
  settings({
    "core.bundleAlign": of(8),
    "core.limmhFromPreviousPair": fc.boolean(),
    "core.laneGroups": of(1, 2, 4),
  }),
);
const anyRvexCaches = settings({
  ...{ "icache.linesPerGroup": of(1, 4, 64), "dcache.linesPerGroup": of(1, 4, 64) },
  "bus.latency": between(1, 6),
});

const anyLegs = fc.array(between(1, 4000), { minLength: 3, maxLength: 3 });
const anyInterrupts = fc
  .array(between(0, 6000), { maxLength: 3 })
  .map((cycles) => cycles.sort((a, b) => a - b).map((cycle, id) => ({ cycle, context: 0, id })));
const anyConfigurations = of(
  [0],
  [0],
  [0x8800],
  [0x8808],
  [0x2222],
  [0x1100, 0],
  [0x8800, 0x0088, 0],
  [0x8880, 0x8808, 0x8088, 0],
);

const imageOf = (text: string, machine: Machine) => assemble([{ name: "a.s", text }], machine);

/** Also shows that the comparison is not one of the clocked engine with itself. */
function checkUnruly(anyCase: fc.Arbitrary<{ base: string; set: string[] }>, least: number) {
  const shares: number[] = [];
  fc.assert(
    fc.property(
      anyCase,
      anyUnrulyProgram,
      anyLegs,
      anyInterrupts,
      anyLanguage,
      anyConfigurations,
      ({ base, set }, program, legs, interrupts, translateTo, words) => {
        const machine = base === "vex" ? vexWith(...set) : loadMachine(base, { set });
        const { core } = machine;
        const style: Style =
          core.family === "vex"
            ? { family: "vex", width: 4, accesses: core.clusters[0].memory }
            : {
                family: "rvex",
                width: core.lanes === 4 ? 3 : 4,
                accesses: base === "rvex" ? Math.min(2, core.laneGroups) : 1,
              };
        const [configuration, ...later] =
          core.family === "rvex" && core.laneGroups === 4 ? words : [0];
        // Moving a context leaves copies of a word in several blocks of the data cache.
        const reconfigurations = later.map((word, index) => ({
          cycle: 900 * (index + 1),
          configuration: word,
        }));
        const image = imageOf(program.textFor(style), machine);
        shares.push(
          expectAgreement(machine, image, {
            legs,
            interrupts,
            translateTo,
            configuration,
            reconfigurations,
            addresses: WATCHED,
          }).share,
        );
      },
    ),
    runs(0.25),
  );
  expect(shares.reduce((sum, share) => sum + share) / shares.length).toBeGreaterThan(least);
}

test("unruly programs on vex cores, with and without caches", () => {
  checkUnruly(
    together(anyVexCore, anyVexMemory).map((set) => ({ base: "vex", set })),
    0.3,
  );
});

test("unruly programs on a ρ-VEX", () => {
  checkUnruly(
    anyRvexCore.map((set) => ({ base: "rvex", set })),
    0.5,
  );
});

test("unruly programs on a ρ-VEX with its caches", () => {
  checkUnruly(
    together(anyRvexCore, anyRvexCaches).map((set) => ({ base: "rvex-cached", set })),
    0.3,
  );
});

test("programs with copies, hints and custom operations on clustered cores of any shape", () => {
  const addresses = DATA_AREAS.flatMap((base) =>
    Array.from({ length: 16 }, (_, word) => base + 4 * word),
  );
  let compiled = 0;
  fc.assert(
    fc.property(anyProgram({ earlyReads: true }), anyVexMemory, ({ shape, text }, memory) => {
      const machine = machineOf(shape, memory);
      const image = imageOf(text.replaceAll("|", ";"), machine);
      compiled +=
        expectAgreement(machine, image, { plugins: MIXERS, addresses }).outcome.compiledCycles ?? 0;
    }),
    runs(0.3),
  );
  expect(compiled).toBeGreaterThan(1000);
});
