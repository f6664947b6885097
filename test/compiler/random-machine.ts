import fc from "fast-check";

const between = (min: number, max: number) => fc.integer({ min, max });
const usually = <T>(usual: T, other: fc.Arbitrary<T>) => fc.oneof(fc.constant(usual), other);
const anyLatency = fc.oneof(between(1, 3), between(1, 12));

const inline = (table: object): string =>
  `{ ${Object.entries(table)
    .map(([key, value]) => `${key} = ${typeof value === "object" ? inline(value) : value}`)
    .join(", ")} }`;

const anyCluster = fc.record({
  width: fc.oneof(between(1, 2), between(1, 4), between(1, 16)),
  alu: between(0, 6),
  mul: between(0, 2),
  memory: between(0, 2),
  copiesOut: between(1, 2),
  copiesIn: between(1, 2),
  registers: fc.constantFrom(16, 16, 17, 24, 32, 64, 100),
  branchRegisters: fc.constantFrom(1, 2, 8, 12),
  latency: fc.record({
    alu: usually(1, anyLatency),
    multiply: anyLatency,
    load: anyLatency,
    compareToSelect: usually(1, anyLatency),
    compareToBranch: anyLatency,
    moveToLink: anyLatency,
    loadLink: anyLatency,
    compare: usually(1, anyLatency),
    select: usually(1, anyLatency),
    subtractFromImmediate: usually(1, anyLatency),
    moveToBranch: anyLatency,
    moveFromBranch: usually(1, anyLatency),
    moveFromLink: usually(1, anyLatency),
    copy: anyLatency,
  }),
});

/** Settings of `vex` that can run any program: an ALU in cluster 0, the other units anywhere. */
const anyVex = fc
  .record({
    clusters: fc.array(anyCluster, { minLength: 1, maxLength: 4 }),
    width: fc.option(between(1, 16)),
    buses: between(1, 4),
    latency: anyLatency,
    slots: fc.constantFrom("both", "source", "destination", "none"),
    branchPenalty: between(0, 3),
    stallOn: fc.constantFrom("miss", "use"),
  })
  .map(({ clusters, width, buses, latency, slots, branchPenalty, stallOn }) => {
    const own = clusters.map((cluster) => ({ ...cluster }));
    own[0].alu ||= 1;
    for (const unit of ["memory", "mul"] as const) {
      if (own.every((cluster) => cluster[unit] === 0)) own[own.length - 1][unit] = 1;
    }
    return {
      name: "vex",
      set: [
        `clusters=[${own.map(inline).join(", ")}]`,
        ...(width ? [`core.width=${width}`] : []),
        `interconnect=${inline({ buses, latency, slots: `"${slots}"` })}`,
        `core.branchPenalty=${branchPenalty}`,
        `core.stallOn=${stallOn}`,
      ],
    };
  });

const anyRvex = fc.record({
  name: fc.constantFrom("rvex", "rvex-2018", "rvex-cached"),
  set: fc.constantFrom<string[]>(
    [],
    ["core.forwarding=false"],
    ["core.reg63IsLink=true"],
    ["core.bundleAlign=8"],
  ),
});

/** A reconfigurable ρ-VEX. */
export const anyReconfigurable = fc.record({
  name: fc.constantFrom("rvex", "rvex", "rvex-cached"),
  set: fc
    .tuple(
      fc.constantFrom(
        [],
        [],
        ["lanes=4"],
        ["lanes=16"],
        ["laneGroups=2"],
        ["lanes=4", "genericBundleSize=8"],
      ),
      fc.constantFrom([], [], ["bundleAlign=4"]),
      fc.subarray(["forwarding=false", "reg63IsLink=true"]),
    )
    .map((parts) => parts.flat()),
});

/** A machine's name, and what to `--set`. */
export const anyShape = fc.oneof(
  { arbitrary: anyVex, weight: 4 },
  { arbitrary: anyRvex, weight: 1 },
);
