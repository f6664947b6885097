/** What is saved of a point, and when that still holds. */
import type { Outcome } from "../../simulation/outcome.js";

export interface Limits {
  readonly maxCycles: number;
  /** In seconds. */
  readonly timeout: number;
}

/** A simulation that has ended, in whatever way. */
export interface Ran {
  readonly kind: "ran";
  readonly outcome: Outcome;
  readonly stdout: string;
  readonly stderr: string;
  readonly outputCut?: true;
  readonly simulationSeconds: number;
  readonly codeBytes: number;
  /** Hashes of all standard output, and of the granted folder as the program left it. */
  readonly printed: string;
  readonly written?: string;
  readonly readsInput: boolean;
  /** Set if the limit ended it. */
  readonly maxCycles?: number;
}

export type PointResult =
  | Ran
  /** The compiler, the linker or the hardware does not take it, and never will. */
  | { readonly kind: "refused"; readonly reason: string }
  | { readonly kind: "timed-out"; readonly timeout: number }
  /** Its worker or its task died, which may have nothing to do with the point. */
  | { readonly kind: "lost"; readonly reason: string };

/** The limits are no part of a point's key, so that raising one repeats only what it had stopped. */
export function stillHolds(result: PointResult, { maxCycles, timeout }: Limits): boolean {
  if (result.kind === "timed-out") return timeout <= result.timeout;
  if (result.kind !== "ran") return result.kind === "refused";
  if (result.maxCycles !== undefined) return result.maxCycles === maxCycles;
  return (result.outcome.wholeRun ?? result.outcome).cycles <= maxCycles;
}

export const hasExited = (result: PointResult): result is Ran =>
  result.kind === "ran" && result.outcome.status === "exited";
