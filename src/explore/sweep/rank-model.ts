/**
 * Guesses how a variant would rank, from 0 for the best to 1 for the worst.
 *
 * Each row of each axis has an effect, and the effects add up; they are fitted by backfitting, and
 * smoothed over near rows. What they leave unexplained, such as two keys that only pay together,
 * comes from the nearest variants that have run. Ranks make it indifferent to units and outliers.
 */
import type { Choice } from "./space.js";

const FITTING_ROUNDS = 6;
/** Beyond these, the worse variants say little about where to look, and would slow each batch. */
const MOST_TRIALS = 400;
/** Pulls an effect that rests on few variants towards 0. */
const PRIOR_WEIGHT = 0.5;
/** The distances, as shares of an axis, at which a row or a variant has lost most of its say. */
const ROW_REACH = 0.15;
const VARIANT_REACH = 0.25;

type Effect = (row: number) => number;

/** `ranked` holds the variants that have run, the best first. */
export function rankModel(
  ranked: readonly Choice[],
  lengths: readonly number[],
): (choice: Choice) => number {
  const known = ranked.slice(0, MOST_TRIALS);
  const apart = (axis: number, a: number, b: number): number => Math.abs(a - b) / lengths[axis];
  const residuals = known.map((_, rank) => (rank + 0.5) / known.length - 0.5);
  const effects = lengths.map((): Effect => () => 0);

  /** The smoothed mean of `targets` at any row of an axis. */
  const smoothed = (axis: number, targets: readonly number[]): Effect => {
    const means = new Map<number, number>();
    const meanAt = (row: number): number => {
      let [sum, weights] = [0, PRIOR_WEIGHT];
      known.forEach((choice, at) => {
        const weight = Math.exp(-apart(axis, row, choice[axis]) / ROW_REACH);
        sum += weight * targets[at];
        weights += weight;
      });
      means.set(row, sum / weights);
      return sum / weights;
    };
    return (row) => means.get(row) ?? meanAt(row);
  };

  for (let round = 0; round < FITTING_ROUNDS; round++) {
    effects.forEach((earlier, axis) => {
      const targets = known.map((choice, at) => residuals[at] + earlier(choice[axis]));
      const effect = (effects[axis] = smoothed(axis, targets));
      known.forEach((choice, at) => (residuals[at] = targets[at] - effect(choice[axis])));
    });
  }

  return (choice) => {
    let [sum, weights] = [0, PRIOR_WEIGHT];
    known.forEach((other, at) => {
      const distance = choice.reduce((all, row, axis) => all + apart(axis, row, other[axis]), 0);
      const weight = Math.exp(-distance / VARIANT_REACH);
      sum += weight * residuals[at];
      weights += weight;
    });
    return effects.reduce((rank, effect, axis) => rank + effect(choice[axis]), 0.5 + sum / weights);
  };
}
