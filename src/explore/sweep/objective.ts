/** What a search minimises, and the limits that it keeps. */
import { InputError } from "../../support/errors.js";
import { suggestion } from "../../support/suggest.js";
import { quote } from "../../support/text.js";
import type { SweepPoint } from "./results.js";

const MEASURES = new Map<string, (point: SweepPoint) => number | undefined>([
  ["cycles", (point) => point.cycles],
  ["executionCycles", (point) => point.executionCycles],
  ["operations", (point) => point.operations],
  ["codeBytes", (point) => point.codeBytes],
  ["energy", (point) => point.energy?.total],
  ["area", (point) => point.area?.total],
]);

export interface Objective {
  readonly text: string;
  /** A product of measures, each to a power. */
  readonly factors: readonly (readonly [measure: string, power: number])[];
  /** The most that a measure may be, for any program. */
  readonly limits: ReadonlyMap<string, number>;
}

export function measureNamed(name: string): string {
  if (MEASURES.has(name)) return name;
  throw new InputError(`unknown measure ${quote(name)}${suggestion(name, MEASURES.keys())}`);
}

export function parseFactors(text: string): Objective["factors"] {
  return text.split("*").map((factor) => {
    const match = /^\s*(\w+)\s*(?:\^\s*(-?\d+(?:\.\d+)?)\s*)?$/.exec(factor);
    if (match) return [measureNamed(match[1]), Number(match.at(2) ?? 1)];
    throw new InputError('write the objective as a product, such as "energy * cycles^2"');
  });
}

export interface Score {
  /** How far the variant is beyond the limits: 0 within them, and infinite if a point failed. */
  readonly excess: number;
  /** The geometric mean of the objective over the programs. */
  readonly value: number;
}

/** Any variant within the limits is better than any beyond them. */
export const compareScores = (a: Score, b: Score): number =>
  a.excess - b.excess || a.value - b.value || 0;

/** Of a variant, from the points of all programs. */
export function scoreOf(points: readonly SweepPoint[], { factors, limits }: Objective): Score {
  if (points.some(({ reason }) => reason)) return { excess: Infinity, value: Infinity };
  let [excess, sum] = [0, 0];
  for (const point of points) {
    const logOf = (measure: string): number =>
      Math.log(Math.max(MEASURES.get(measure)?.(point) ?? 0, Number.MIN_VALUE));
    for (const [measure, power] of factors) sum += power * logOf(measure);
    for (const [measure, most] of limits) excess += Math.max(0, logOf(measure) - Math.log(most));
  }
  return { excess, value: Math.exp(sum / points.length) };
}
