import { NO_REGISTER } from "../signals.js";

const PINNED = 4;

// Scratch space of one combinational step, so all register files can share it. As constants,
// these cost the JIT no checks.
const values = new Int32Array(NO_REGISTER + 1);
const ranks = new Int32Array(NO_REGISTER + 1);
const floor = new Int32Array(1);

/** Chooses, for each register, among the results that have not reached the file yet. */
export class Forwarding {
  /** Forgets all offers, by outranking them. */
  begin(): void {
    floor[0] += PINNED;
    if (floor[0] < 1 << 30) return;
    ranks.fill(0);
    floor[0] = 0;
  }

  /** `youth` is 1 to 3. The youngest result wins, and of equally young ones the first offered. */
  offer(code: number, value: number, youth: number): void {
    const rank = (floor[0] + youth) | 0;
    if (ranks[code & NO_REGISTER] >= rank) return;
    ranks[code & NO_REGISTER] = rank;
    values[code & NO_REGISTER] = value;
  }

  /** Gives a register a value that no offer beats. */
  pin(code: number, value: number): void {
    ranks[code] = floor[0] + PINNED;
    values[code] = value;
  }

  read(code: number, file: Int32Array): number {
    return ranks[code] > floor[0] ? values[code] : file[code];
  }
}
