/** A run under comparison, which can try out stimuli and come back. */
import type { Context } from "../../hardware/cores/rvex-context.js";
import type { Rvex } from "../../hardware/cores/rvex.js";
import { Slot } from "../../hardware/signals.js";
import type { Input } from "../../kernel/index.js";
import type { Simulation } from "../../simulation/simulation.js";
import type { Stimuli } from "../../simulation/stimuli.js";
import type { Bench, Scenario } from "./bench.js";
import { Commits } from "./commits.js";
import { Comparison } from "./comparison.js";
import { registersOf } from "./reference.js";

/** Cycles without a commit, beyond the stalls that were asked for, after which a run is stuck. */
const STUCK = 50_000;
/**
 * A run that has been in step for this many bundles since it was last disturbed has no result under
 * way from before. It goes on as the undisturbed run of its configuration does.
 */
const SETTLED = 6;

export interface Failure {
  readonly scenario: Scenario;
  /** The number of the first bundle that did something else than in the reference. */
  readonly partedAt: number;
  /** In stores or final state. */
  readonly difference: string;
}

export class Run {
  readonly simulation: Simulation;
  /** All that it has simulated, in trials too. */
  cycles = 0;
  readonly #comparison: Comparison;
  readonly #commits: Commits;
  readonly #context: Context;

  constructor(
    bench: Bench,
    readonly scenario: Scenario,
  ) {
    this.simulation = bench.start(scenario);
    this.#comparison = new Comparison(bench.reference);
    this.#commits = new Commits(this.simulation, this.#comparison, bench.code);
    this.#context = (this.simulation.core as Rvex).context[0];
    this.simulation.circuit.attach(this.#commits);
  }

  /** The bundles that have committed. */
  get bundles(): number {
    return this.#comparison.progress.bundles;
  }

  /** The address of the issue that a pause would now put off. */
  get nextIssue(): number | undefined {
    const { pipeline, stall, traps, sequencer } = this.#context;
    const live = pipeline.stage2.slot.value === Slot.issue && !stall.value && traps.flush.value < 2;
    return live ? sequencer.pc.value >>> 0 : undefined;
  }

  get failure(): Failure | undefined {
    const { verdict, partedAt = 0 } = this.#comparison.progress;
    if (verdict?.difference === undefined) return undefined;
    const scenario = { ...this.simulation.stimuli, configuration: this.scenario.configuration };
    return { scenario, partedAt, difference: verdict.difference };
  }

  /** Runs up to a cycle in which `wanted` holds, and returns true, or else to its verdict. */
  runUntil(wanted: () => boolean): boolean {
    const { circuit, view, stimuli } = this.simulation;
    const comparison = this.#comparison;
    const [context] = view.contexts;
    const patience = (stimuli.stalls ?? []).reduce((sum, { cycles }) => sum + cycles, STUCK);
    const isOver = (): boolean => comparison.progress.verdict !== undefined || context.done;
    let reached = false;
    const until: Input = {
      get value() {
        reached ||= isOver() || wanted();
        return reached ? 1 : 0;
      },
    };
    const started = circuit.cycle;
    // The clock of patience runs on across calls, of which there may be one in each cycle.
    const { progress } = comparison;
    for (let ended = false; !ended;) {
      ended = circuit.run(Math.max(1, progress.checked.cycle + patience - circuit.cycle), until);
      if (circuit.cycle < progress.checked.cycle + patience) continue;
      if (progress.bundles === progress.checked.bundles) comparison.hangs();
      progress.checked = { cycle: circuit.cycle, bundles: progress.bundles };
    }
    this.cycles += circuit.cycle - started;
    if (context.done) comparison.stops(registersOf(this.simulation));
    return !isOver();
  }

  /** Runs until its stimuli are over and it is in step, or else to its verdict. */
  settle(): Failure | undefined {
    const { simulation } = this;
    const { busy } = (simulation.core as Rvex).reconfiguration;
    if (this.runUntil(() => simulation.stimuliServed && !busy.value)) {
      const goal = this.bundles + SETTLED;
      const { progress } = this.#comparison;
      this.runUntil(() => progress.bundles >= goal && progress.partedAt === undefined);
    }
    return this.failure;
  }

  finish(): Failure | undefined {
    this.runUntil(() => false);
    return this.failure;
  }

  /** For a run without stimuli: settles it with these, and comes back to this cycle. */
  trial(stimuli: Stimuli): Failure | undefined {
    const { simulation } = this;
    const snapshot = simulation.circuit.snapshot();
    const { partial } = this.#commits;
    const { progress } = this.#comparison;
    this.#commits.partial = { ...partial, stored: [...partial.stored] };
    this.#comparison.progress = { ...progress };
    simulation.steer(stimuli);
    const failure = this.settle();
    [this.#commits.partial, this.#comparison.progress] = [partial, progress];
    simulation.circuit.restore(snapshot);
    simulation.steer({});
    return failure;
  }
}
