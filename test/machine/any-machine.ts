import fc from "fast-check";

const powersOfTwo = (min: number, max: number) =>
  fc.constantFrom(...[1, 2, 4, 8, 16].filter((size) => size >= min && size <= max));

const anySizes = powersOfTwo(2, 16).chain((lanes) =>
  fc.record({
    lanes: fc.constant(lanes),
    laneGroups: powersOfTwo(1, lanes / 2),
    genericBundleSize: powersOfTwo(lanes, 16),
  }),
);

const anyCore = anySizes.chain(({ lanes, laneGroups, genericBundleSize }) => {
  const width = lanes / laneGroups;
  return fc
    .record({
      contexts: powersOfTwo(1, 8),
      bundleAlign: powersOfTwo(2, genericBundleSize),
      limmhFromPreviousPair: fc.boolean(),
      revision: fc.constantFrom(2016, 2018),
      memoryLanes: fc
        .nat(width - 1)
        .map((lane) => Array.from({ length: laneGroups }, (_, group) => group * width + lane)),
      multiplierLanes: fc.subarray([...Array(lanes).keys()]),
      breakpoints: fc.nat(4),
      performanceCounterBytes: fc.nat(7),
      reg63IsLink: fc.boolean(),
      unifiedStall: fc.boolean(),
    })
    .map((rest) => ({
      ...{ lanes, laneGroups, genericBundleSize, ...rest },
      limmhFromPreviousPair: rest.limmhFromPreviousPair && rest.bundleAlign >= lanes,
    }));
});

const anyCaches = fc.record({
  "icache.linesPerGroup": powersOfTwo(2, 16),
  "dcache.linesPerGroup": powersOfTwo(2, 16),
  "bus.latency": fc.integer({ min: 1, max: 3 }),
});

/** A shipped machine, and assignments that give it any valid shape with forwarding. */
export const anyMachine = fc
  .tuple(anyCore, fc.option(anyCaches, { freq: 2 }))
  .map(([core, caches]) => ({
    base: caches ? "rvex-cached" : "rvex",
    set: Object.entries({ ...core, ...caches }).map(
      ([key, value]) => `${key}=${JSON.stringify(value)}`,
    ),
  }));

const between = (min: number, max: number) => fc.integer({ min, max });

/** Assignments that give `vex` any shape in which every cluster has every unit. */
export const anyVexSettings = fc
  .record({
    clusters: fc.array(
      fc.record({
        width: between(1, 6),
        alu: between(1, 4),
        mul: between(1, 2),
        memory: between(1, 2),
        registers: fc.constantFrom(16, 64, 100, 256),
        branchRegisters: fc.constantFrom(2, 8, 64),
        "latency.alu": between(1, 2),
        "latency.multiply": between(1, 5),
        "latency.load": between(1, 7),
        "latency.compareToSelect": between(1, 3),
        "latency.compareToBranch": between(1, 3),
        "latency.moveToLink": between(1, 3),
        "latency.loadLink": between(1, 5),
      }),
      { minLength: 1, maxLength: 5 },
    ),
    "interconnect.latency": between(1, 4),
    "interconnect.slots": fc.constantFrom("both", "source", "destination", "none"),
    branchPenalty: between(0, 3),
    stallOn: fc.constantFrom("miss", "use"),
  })
  .map(({ clusters, ...shared }) => [
    `clusters=${clusters.length}`,
    ...clusters.flatMap((cluster, index) =>
      Object.entries(cluster).map(([key, value]) => `clusters.${index}.${key}=${value}`),
    ),
    ...Object.entries(shared).map(([key, value]) => `${key}=${value}`),
  ]);
