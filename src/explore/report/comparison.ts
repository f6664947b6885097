/** Groups the points of a sweep into variants, and works out what can fairly be compared. */
import { sumOf } from "../../support/lists.js";
import type { Settings, SweepPoint, SweepResults } from "../sweep/results.js";
import { CAUSES, cyclesByCause } from "./cycle-causes.js";
import { labelsOf, settingOf } from "./labels.js";
import { paretoFront } from "./pareto.js";

export interface Measure {
  readonly cycles: number;
  readonly speedup?: number;
  readonly energy?: number;
  readonly area?: number;
  readonly causes?: readonly number[];
}

export interface Variant {
  /** From 1, in the order of the sweep. It ties the plots to the tables. */
  readonly number: number;
  readonly settings: Settings;
  readonly label: string;
  readonly isBaseline: boolean;
  /** By program; only the points that count. */
  readonly measures: ReadonlyMap<string, Measure>;
}

export interface Entry extends Measure {
  readonly variant: Variant;
}

export interface Row {
  readonly point: SweepPoint;
  readonly variant: Variant;
  /** Absent if the point does not count. */
  readonly measure?: Measure;
}

export interface Comparison {
  readonly rows: readonly Row[];
  readonly variants: readonly Variant[];
  readonly baseline?: Variant;
  /** Those with a point that counts. */
  readonly programs: readonly string[];
  /** The variants that ran all of `programs`: geometric means, but sums of the cycles by cause. */
  readonly overall: readonly Entry[];
  readonly legend?: string;
  readonly units: Readonly<Record<CostKey, string | undefined>>;
}

export const COST_KEYS = ["area", "energy"] as const;
export type CostKey = (typeof COST_KEYS)[number];

function measureOf(point: SweepPoint, baselineCycles?: number): Measure | undefined {
  const { reason, status, cycles, counters, energy, area } = point;
  if (reason !== undefined || status !== "exited" || cycles === undefined) return undefined;
  return {
    cycles,
    speedup: baselineCycles && cycles > 0 ? baselineCycles / cycles : undefined,
    energy: energy?.total,
    area: area?.total,
    causes: counters && cyclesByCause(cycles, counters),
  };
}

const geometricMean = (values: readonly number[]): number =>
  values.length === 1 ? values[0] : Math.exp(sumOf(values, Math.log) / values.length);

function combined(measures: readonly Measure[]): Measure {
  const known = <Key extends keyof Measure>(key: Key): NonNullable<Measure[Key]>[] =>
    measures.map((measure) => measure[key]).filter((value) => value !== undefined);
  const [speedups, energies, areas] = [known("speedup"), known("energy"), known("area")];
  const causes = known("causes");
  const all = measures.length;
  return {
    cycles: geometricMean(known("cycles")),
    // The programs that the baseline lacks are the same for every variant.
    speedup: speedups.length > 0 ? geometricMean(speedups) : undefined,
    energy: energies.length === all ? geometricMean(energies) : undefined,
    area: areas.at(0),
    causes:
      causes.length === all
        ? CAUSES.map((_, cause) => sumOf(causes, (own) => own[cause]))
        : undefined,
  };
}

export function compare({ keys, baseline, points }: SweepResults): Comparison {
  const identity = (settings: Settings): string =>
    JSON.stringify(keys.map((key) => settingOf(settings, key)));
  const identities = points.map(({ settings }) => identity(settings));
  const distinct = new Map(points.map(({ settings }, index) => [identities[index], settings]));
  const { labels, legend } = labelsOf([...distinct.values()], keys);
  const baselineIdentity = identity(baseline);
  const variants = [...distinct].map(([own, settings], index) => ({
    number: index + 1,
    settings,
    label: `#${index + 1} ${labels[index]}`.trimEnd(),
    isBaseline: own === baselineIdentity,
    measures: new Map<string, Measure>(),
  }));
  const indexOf = new Map([...distinct.keys()].map((own, index) => [own, index]));
  const baselineCycles = new Map(
    points
      .filter((_, index) => identities[index] === baselineIdentity)
      .map((point) => [point.program, measureOf(point)?.cycles]),
  );
  const rows = points.map((point, index) => {
    const variant = variants[indexOf.get(identities[index]) ?? 0];
    const measure = measureOf(point, baselineCycles.get(point.program));
    if (measure) variant.measures.set(point.program, measure);
    return { point, variant, measure };
  });
  const ran = new Set(rows.flatMap(({ point, measure }) => (measure ? [point.program] : [])));
  const programs = [...new Set(points.map(({ program }) => program))].filter((own) => ran.has(own));
  const unitOf = (key: CostKey): string | undefined => points.find((own) => own[key])?.[key]?.unit;
  return {
    ...{ rows, variants, programs, legend },
    baseline: variants.find(({ isBaseline }) => isBaseline),
    overall: variants
      .filter(({ measures }) => measures.size > 0 && measures.size === programs.length)
      .map((variant) => ({ variant, ...combined([...variant.measures.values()]) })),
    units: { area: unitOf("area"), energy: unitOf("energy") },
  };
}

export const entriesOf = ({ variants }: Comparison, program: string): Entry[] =>
  variants.flatMap((variant) => {
    const measure = variant.measures.get(program);
    return measure ? [{ variant, ...measure }] : [];
  });

/** The entries that no other beats in both cycles and `key`, the cheapest first. */
export const frontOf = (entries: readonly Entry[], key: CostKey): Entry[] =>
  paretoFront(
    entries.filter((entry) => entry[key] !== undefined),
    (entry) => [entry[key] ?? 0, entry.cycles],
  );
