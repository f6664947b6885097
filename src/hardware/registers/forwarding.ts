/**
 * Chooses, for each register, among the results that have not reached the file yet. The tables
 * are scratch space within one combinational step, so all register files share them.
 */
import { DESTINATION } from "../signals.js";

// Results that are not ready, or go nowhere, land in entries that nobody reads.
const CODES = 1 << DESTINATION.width;
const values = new Int32Array(CODES);
/** An entry of `values` counts only in the round that it was offered in. */
const rounds = new Int32Array(CODES);
const latest = new Int32Array(1);

export const newRound = (): number => {
  if (latest[0] === 1 << 30) {
    rounds.fill(0);
    latest[0] = 0;
  }
  return ++latest[0];
};

/** Of several offers for a register, the last wins. */
export const offer = (round: number, code: number, value: number): void => {
  rounds[code] = round;
  values[code] = value;
};

export const forwarded = (round: number, code: number, file: Int32Array): number =>
  rounds[code] === round ? values[code] : file[code];
