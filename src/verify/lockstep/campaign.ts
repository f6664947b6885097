/**
 * The search for a run that differs from the reference. The program runs once in each place that
 * context 0 can have. On the way it tries pauses and random storms, each from a snapshot and only
 * until it is back in step, so the time is linear in the length of the run.
 */
import alea from "seedrandom/lib/alea.js";
import type { RvexCore } from "../../machine/rvex-core.js";
import { repeat } from "../../support/numbers.js";
import type { Bench } from "./bench.js";
import { Run, type Failure } from "./run.js";
import { pauseAt, pick, randomStimuli, widthsOf, type Random, type Width } from "./scenarios.js";

const STORM_CYCLES = 2000;
/** A trial mostly takes about 40 cycles, but one that is out of step runs to the end. */
const [CYCLES_PER_PAUSE, CYCLES_PER_STORM] = [200, 10 * STORM_CYCLES];

export interface Effort {
  readonly seed: number;
  /** About the most single reconfigurations to try. A run that has more places is sampled. */
  readonly pauses: number;
  /** Random sequences. */
  readonly sequences: number;
}

/** What has been tried. */
export interface Tally {
  /** The configurations in which the program ran undisturbed. */
  readonly configurations: number[];
  /** Single reconfigurations: one for each issue, width and width to change to. */
  readonly pauses: { tried: number; possible: number };
  readonly sequences: {
    tried: number;
    besideOthers: number;
    reconfigurations: number;
    interrupts: number;
    stalls: number;
  };
  cycles: number;
}

interface PlannedStorm {
  readonly configuration: number;
  readonly bundle: number;
  readonly neighbours: boolean;
}

/** For each width, a configuration to change to. Successive turns give every place. */
export function targetsFrom(
  configuration: number,
  widths: readonly Width[],
  turn: number,
): number[] {
  return widths.flatMap(({ configurations }) => {
    const others = configurations.filter((own) => own !== configuration);
    return others.length > 0 ? others[turn % others.length] : [];
  });
}

export class Campaign {
  readonly tally: Tally = {
    configurations: [],
    pauses: { tried: 0, possible: 0 },
    sequences: { tried: 0, besideOthers: 0, reconfigurations: 0, interrupts: 0, stalls: 0 },
    cycles: 0,
  };
  readonly #widths: Width[];
  readonly #random: Random;
  readonly #storms: PlannedStorm[];
  #pauseCycles: number;
  #stormCycles: number;

  constructor(
    private readonly bench: Bench,
    private readonly core: RvexCore,
    private readonly effort: Effort,
  ) {
    const random = (this.#random = alea(String(effort.seed)));
    const { bundles, cycles } = bench.reference;
    this.#widths = widthsOf(core);
    this.#pauseCycles = effort.pauses * CYCLES_PER_PAUSE;
    this.#stormCycles = effort.sequences * CYCLES_PER_STORM;
    const all = this.#widths.flatMap(({ configurations }) => configurations);
    this.#storms = repeat(effort.sequences, (index) => ({
      configuration: pick(all, random),
      bundle: cycles < STORM_CYCLES / 4 ? 0 : Math.floor(random() * bundles),
      neighbours: index % 2 === 1 && core.contexts > 1 && bench.code !== undefined,
    })).sort((a, b) => b.bundle - a.bundle);
  }

  run(): Failure | undefined {
    for (const width of this.#widths) {
      for (const configuration of width.configurations) {
        const run = new Run(this.bench, { configuration });
        const failure = this.#sweep(run, width);
        this.tally.cycles += run.cycles;
        if (failure) return failure;
        this.tally.configurations.push(configuration);
      }
    }
    return undefined;
  }

  /** The places of one width share its issues among them. */
  #sweep(run: Run, { lanes, configurations }: Width): Failure | undefined {
    const { configuration } = run.scenario;
    const place = configurations.indexOf(configuration);
    const storms = this.#storms.filter((own) => own.configuration === configuration);
    const chooses = this.#sampler(lanes, place, configurations.length);
    const changes = targetsFrom(configuration, this.#widths, 0).length;
    let [seen, wanted] = [-1, 0];
    const hasWork = (): boolean => {
      const { cycle } = run.simulation;
      if (cycle === seen) return false;
      const address = run.nextIssue;
      seen = cycle;
      wanted = address === undefined ? 0 : chooses(address, changes);
      if (address !== undefined && place === 0) this.tally.pauses.possible += changes;
      return wanted > 0 || run.bundles >= (storms.at(-1)?.bundle ?? Infinity);
    };
    for (let turn = 0; run.runUntil(hasWork); turn++) {
      const targets = targetsFrom(configuration, this.#widths, turn);
      for (let tried = 0; tried < wanted; tried++) {
        const failure = this.#pause(run, targets[(turn + tried) % changes]);
        if (failure) return failure;
      }
      wanted = 0;
      while (run.bundles >= (storms.at(-1)?.bundle ?? Infinity)) {
        const failure = this.#storm(run, storms.pop() as PlannedStorm);
        if (failure) return failure;
      }
    }
    return run.failure;
  }

  /**
   * Says for each issue in turn how many of its changes to try. A sample goes half to the first run
   * of each address, so that it covers the code, and half to any run.
   */
  #sampler(
    lanes: number,
    place: number,
    places: number,
  ): (address: number, changes: number) => number {
    const { addresses, bundles } = this.bench.reference;
    const { pauses } = this.effort;
    const widths = this.#widths.length;
    const issuesOf = (count: number, width: number): number =>
      count * Math.sqrt(this.core.genericBundleSize / width);
    const estimate = this.#widths.reduce(
      (sum, width) => sum + widths * issuesOf(bundles, width.lanes),
      0,
    );
    const share = pauses / widths / 2;
    const [firstChance, anyChance] = [new Set(addresses).size, bundles].map(
      (count) => share / issuesOf(count, lanes),
    );
    const met = new Set<number>();
    let issues = 0;
    return (address, changes) => {
      const isFirst = !met.has(address);
      if (isFirst) met.add(address);
      if (issues++ % places !== place) return 0;
      if (estimate <= pauses) return changes;
      return this.#random() < (isFirst ? firstChance : anyChance) ? 1 : 0;
    };
  }

  #pause(run: Run, target: number): Failure | undefined {
    if (this.#pauseCycles <= 0) return undefined;
    const before = run.cycles;
    const failure = run.trial(pauseAt(run.simulation.cycle, target, this.core));
    this.#pauseCycles -= run.cycles - before;
    this.tally.pauses.tried++;
    return failure;
  }

  #storm(run: Run, { neighbours }: PlannedStorm): Failure | undefined {
    if (this.#stormCycles <= 0) return undefined;
    const { code, reference } = this.bench;
    const cycles = Math.min(STORM_CYCLES, 4 * reference.cycles + 8);
    const storm = {
      from: run.simulation.cycle,
      cycles,
      interrupts: code?.handles ?? false,
      neighbours,
    };
    const stimuli = randomStimuli(this.core, storm, this.#random);
    const before = run.cycles;
    const failure = run.trial(stimuli);
    this.#stormCycles -= run.cycles - before;
    const { sequences } = this.tally;
    const reached = ({ cycle }: { cycle: number }): boolean =>
      cycle < storm.from + run.cycles - before;
    sequences.tried++;
    sequences.besideOthers += neighbours ? 1 : 0;
    for (const kind of ["reconfigurations", "interrupts", "stalls"] as const)
      sequences[kind] += stimuli[kind]?.filter(reached).length ?? 0;
    return failure;
  }
}
