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
