/** Is a binary generic? A static proof and lockstep runs give the answer together. */
import type { Image } from "../binary/image.js";
import { groupsOfContext } from "../isa/vex/configuration.js";
import { causeName } from "../isa/vex/traps.js";
import type { Machine } from "../machine/machine.js";
import type { RvexCore } from "../machine/rvex-core.js";
import { requireConfiguration } from "../simulation/cores/families.js";
import type { Simulation } from "../simulation/simulation.js";
import { InputError, type Location } from "../support/errors.js";
import { hex } from "../support/numbers.js";
import { grouped } from "../support/text.js";
import { blame } from "./blame.js";
import { Bench, loaderFor, type Input, type Scenario } from "./lockstep/bench.js";
import { Campaign, type Effort, type Tally } from "./lockstep/campaign.js";
import { explain, type Explanation } from "./lockstep/explain.js";
import type { Ending, Reference } from "./lockstep/reference.js";
import { Run, type Failure } from "./lockstep/run.js";
import { hasNeighbours, wordsOf } from "./lockstep/scenarios.js";
import { shrink } from "./lockstep/shrink.js";
import { findingOf, type Finding } from "./proof/findings.js";
import { proveGeneric, rvexCoreOf, type Proof } from "./proof/proof.js";

export const VERIFY_DEFAULTS = {
  maxCycles: 250_000,
  seed: 1,
  pauses: 4000,
  sequences: 64,
} as const;
/** The reference is kept in memory. */
export const MAX_VERIFIED_CYCLES = 10_000_000;
export const MAX_SEQUENCES = 1_000_000;

export interface VerifyOptions extends Input, Partial<Effort> {
  /** For the run at full width. */
  readonly maxCycles?: number;
  /** Compares just this run with that one, in place of the search. */
  readonly scenario?: Scenario;
}

export interface Divergence {
  readonly scenario: Scenario;
  /** Whether it needs the handler, or the other contexts' program, that lockstep adds. */
  readonly needsBench: boolean;
  readonly rule: Finding["rule"];
  /** Of the bundle. */
  readonly address: number;
  readonly location?: Location;
  /** In which the first bundle that does something else commits, in each run. */
  readonly cycles: Explanation["cycles"];
  /** What that does. */
  readonly effect?: string;
  /** What comes of it, in stores or final state. */
  readonly difference: string;
}

export interface Lockstep extends Tally {
  readonly agrees: boolean;
  readonly reference: {
    readonly ending: Ending;
    readonly cycles: number;
    readonly bundles: number;
    readonly stores: number;
  };
  /** Whether some places for a single reconfiguration were left out. */
  readonly sampled: boolean;
  /** What was not compared, and why. */
  readonly limits: readonly string[];
  readonly divergence?: Divergence;
}

/** The keys of `vliwsim verify --json`. */
export interface Verification extends Pick<Proof, "violations" | "unproved"> {
  readonly machine: string;
  /** There is no violation, and lockstep agrees. */
  readonly generic: boolean;
  readonly proof: Pick<Proof, "bundles" | "syllables" | "assumptions">;
  readonly lockstep: Lockstep;
}

export interface Verified {
  readonly verification: Verification;
  /** Starts a run as lockstep does. */
  readonly start: (scenario: Scenario) => Simulation;
}

export function reconfigurableCore(machine: Machine): RvexCore {
  const core = rvexCoreOf(machine);
  if (core.laneGroups > 1) return core;
  throw new InputError(
    `${machine.name} has one lane group, so it is not reconfigurable; verify on a core with several, such as -m rvex, or --set lanes=${Math.max(4, core.genericBundleSize)} --set laneGroups=2`,
  );
}

function limitsOf({ reference: { ending, cycles }, code }: Bench): string[] {
  const limits = {
    [`the program has not stopped after ${grouped(cycles)} cycles, so it is judged only up to there (--max-cycles)`]:
      ending === "cycle-limit",
    "the program has traps, or minds their registers, so no interrupts were added":
      code?.handles === false,
    "the machine has no room or means for lockstep's own code, so no interrupts or other contexts were added":
      !code,
  };
  return Object.keys(limits).filter((limit) => limits[limit]);
}

/** How the run at full width ends, where that keeps lockstep from judging all of it. */
function endingDoubts(
  image: Image,
  { ending, lastAddress: address, cause = 0 }: Reference,
): Finding[] {
  if (ending !== "fault" && ending !== "own-contexts") return [];
  const problem =
    ending === "fault"
      ? `the run ends in a trap without a handler (${causeName(cause)}), and how much of the bundle commits then depends on the width`
      : "the program starts other contexts or goes to sleep, so lockstep compares only up to here";
  return [findingOf(image, { rule: ending, address, syllable: address, problem })];
}

function requireComparable({ code, machine }: Bench, core: RvexCore, scenario: Scenario): void {
  for (const word of wordsOf(scenario)) {
    requireConfiguration(machine, word);
    if (groupsOfContext(word, 0, core.laneGroups) !== 0) continue;
    throw new InputError(
      `${hex(word, 4)} leaves context 0 without lanes, but that is the one that is compared; put a 0 in it`,
    );
  }
  if (scenario.interrupts?.length && !code?.handles)
    throw new InputError(
      "lockstep cannot add its handler to this program, so it cannot be interrupted; leave --irq out, or use run",
    );
  if (!code && hasNeighbours(scenario, core))
    throw new InputError(
      "lockstep has no room for a program for other contexts; turn their groups off, with 8",
    );
}

function search(
  bench: Bench,
  core: RvexCore,
  options: VerifyOptions,
): [Tally, Failure | undefined] {
  const { seed = VERIFY_DEFAULTS.seed, pauses = VERIFY_DEFAULTS.pauses, scenario } = options;
  const { sequences = VERIFY_DEFAULTS.sequences } = options;
  if (sequences > MAX_SEQUENCES)
    throw new InputError(`there can be at most ${grouped(MAX_SEQUENCES)} random sequences`);
  const campaign = new Campaign(bench, core, { seed, pauses, sequences });
  const { tally } = campaign;
  if (!scenario) {
    const failure = campaign.run();
    return [tally, failure && shrink(bench, core, failure, tally.configurations)];
  }
  requireComparable(bench, core, scenario);
  const run = new Run(bench, scenario);
  const failure = run.finish();
  return [{ ...tally, cycles: run.cycles }, failure];
}

export function verifyWithRuns(
  machine: Machine,
  image: Image,
  options: VerifyOptions = {},
): Verified {
  const core = reconfigurableCore(machine);
  const { maxCycles = VERIFY_DEFAULTS.maxCycles } = options;
  if (maxCycles > MAX_VERIFIED_CYCLES)
    throw new InputError(
      `lockstep compares at most ${grouped(MAX_VERIFIED_CYCLES)} cycles; lower --max-cycles`,
    );
  const bench = new Bench(machine, image, loaderFor(machine, options), maxCycles);
  const { reference } = bench;
  const { ending, cycles, bundles, stores, addresses } = reference;
  const proof = proveGeneric(machine, image, {
    executed: new Set([...addresses, ...reference.handlers]),
    stored: new Set(stores.filter((_, index) => index % 3 === 0)),
  });
  const [tally, failure] = search(bench, core, options);

  let { violations, unproved } = proof;
  let divergence: Divergence | undefined;
  if (failure) {
    const explanation = explain(bench, failure);
    const finding = blame(bench, proof, failure, explanation);
    const { scenario, difference } = failure;
    const { rule, address, location } = finding;
    const { cycles, effect } = explanation;
    divergence = {
      scenario,
      needsBench: !!scenario.interrupts?.length || hasNeighbours(scenario, core),
      rule,
      address,
      location,
      cycles,
      effect,
      difference,
    };
    if (!violations.includes(finding)) {
      violations = [finding, ...violations];
      unproved = unproved.filter(
        (own) =>
          own.address !== address || !["may-alias", "timing", "code-store"].includes(own.rule),
      );
    }
  }
  const verification: Verification = {
    machine: machine.name,
    generic: violations.length === 0,
    violations,
    unproved: [...unproved, ...endingDoubts(image, reference)],
    proof: { bundles: proof.bundles, syllables: proof.syllables, assumptions: proof.assumptions },
    lockstep: {
      agrees: !failure,
      reference: { ending, cycles, bundles, stores: stores.length / 3 },
      ...tally,
      sampled: !failure && tally.pauses.tried < tally.pauses.possible,
      limits: limitsOf(bench),
      divergence,
    },
  };
  return { verification, start: (scenario) => bench.start(scenario) };
}

export function verify(machine: Machine, image: Image, options: VerifyOptions = {}): Verification {
  return verifyWithRuns(machine, image, options).verification;
}
