/** What a sweep has found: the contents of `results.json`, and all that its reports show. */
import type { Outcome, Status } from "../../simulation/outcome.js";
import type { Cost } from "../../trace/cost/estimate.js";

export type Setting = string | number | boolean;

/** By the keys of `vary`. */
export type Settings = Readonly<Record<string, Setting>>;

/** One program on one variant. The keys of `run --json` are absent if it never ran. */
export interface SweepPoint extends Partial<Omit<Outcome, "status">>, Partial<Cost> {
  readonly program: string;
  readonly settings: Settings;
  readonly status: Status | "failed";
  /** Why the point does not count: it failed, trapped, ran away, or its output is not the others'. */
  readonly reason?: string;
  readonly stdout?: string;
  readonly stderr?: string;
  readonly simulationSeconds?: number;
  /** Set if `stdout` or `stderr` holds only the start of what the program printed. */
  readonly outputCut?: boolean;
  readonly codeBytes?: number;
  /** A shell command that repeats it, from the folder of the sweep file. */
  readonly rerun: string;
}

/** The version of the files that a sweep writes. */
export const RESULTS_FORMAT = 1;

export interface SearchSummary {
  readonly objective: string;
  /** How many variants the space has, and how many of them were run. */
  readonly space: number;
  readonly tried: number;
  /** Absent if no variant ran all programs within the limits. */
  readonly best?: { readonly settings: Settings; readonly value: number };
}

export interface SweepResults {
  readonly title: string;
  /** Of vliwsim. */
  readonly version: string;
  /** The keys of `settings`, in the order of the file. */
  readonly keys: readonly string[];
  /** The settings that speed-ups are measured against. Some points have them. */
  readonly baseline: Settings;
  readonly points: readonly SweepPoint[];
  readonly warnings: readonly string[];
  readonly search?: SearchSummary;
}
