/** Cuts a failing scenario down to the fewest reconfigurations, and as little else as it needs. */
import type { RvexCore } from "../../machine/rvex-core.js";
import type { Bench, Scenario } from "./bench.js";
import { Run, type Failure } from "./run.js";
import { hasNeighbours, pauseAt, widthsOf, withoutNeighbours } from "./scenarios.js";

/** A result is under way for so many bundles at most, and issue is as many ahead of commit. */
const REACH = 8;
/** A broken rule shows with one pause at most, so only odd failures need more than a few runs. */
const PARING_CYCLES = 2_000_000;
const KINDS = ["interrupts", "stalls", "reconfigurations"] as const;

export const sizeOf = (scenario: Scenario): number =>
  KINDS.reduce((size, kind) => size + (scenario[kind]?.length ?? 0), 0);

/** What came during or after a stall comes sooner without it. */
function withoutStall(scenario: Scenario, index: number): Scenario {
  const { stalls = [] } = scenario;
  const gone = stalls[index];
  const moved = <T extends { cycle: number }>(list: readonly T[] = []): T[] =>
    list.map((own) =>
      own.cycle < gone.cycle ? own : { ...own, cycle: Math.max(0, own.cycle - gone.cycles) },
    );
  return {
    ...scenario,
    reconfigurations: moved(scenario.reconfigurations),
    interrupts: moved(scenario.interrupts),
    stalls: moved(stalls.toSpliced(index, 1)),
  };
}

function* simpler(scenario: Scenario, core: RvexCore): Generator<Scenario> {
  const { configuration, reconfigurations = [] } = scenario;
  const alone = (word: number): number => withoutNeighbours(word, core);
  if (hasNeighbours(scenario, core)) {
    yield {
      ...scenario,
      configuration: alone(configuration),
      reconfigurations: reconfigurations.map((own) => ({
        ...own,
        configuration: alone(own.configuration),
      })),
    };
  }
  for (const kind of KINDS) {
    const list = scenario[kind] ?? [];
    for (let size = list.length; size > 0; size >>= 1) {
      for (let end = list.length; end > 0; end -= size) {
        if (kind === "stalls" && size === 1) yield withoutStall(scenario, end - 1);
        yield {
          ...scenario,
          [kind]: [...list.slice(0, Math.max(0, end - size)), ...list.slice(end)],
        };
      }
    }
  }
}

const startOf = (scenario: Scenario): number =>
  Math.min(...KINDS.map((kind) => scenario[kind]?.at(0)?.cycle ?? Infinity));

/** Takes stimuli away for as long as the run still fails. */
function pare(bench: Bench, core: RvexCore, failure: Failure, budget = PARING_CYCLES): Failure {
  const { configuration } = failure.scenario;
  const start = startOf(failure.scenario) - 4 * REACH;
  // Nearly all the simpler scenarios share the run up to there.
  const shared = new Run(bench, { configuration });
  const running = shared.runUntil(() => shared.simulation.cycle >= start);
  let left = budget;
  for (const scenario of simpler(failure.scenario, core)) {
    if (shared.cycles > left) break;
    const shares =
      running &&
      scenario.configuration === configuration &&
      startOf(scenario) >= shared.simulation.cycle;
    const own = shares ? undefined : new Run(bench, scenario);
    const smaller = own ? own.settle() : shared.trial(scenario);
    left -= own?.cycles ?? 0;
    if (smaller) return pare(bench, core, smaller, left - shared.cycles);
  }
  return failure;
}

/** Tries every single reconfiguration before the issues around a bundle. */
function singlePause(bench: Bench, core: RvexCore, bundle: number): Failure | undefined {
  const all = widthsOf(core).flatMap(({ configurations }) => configurations);
  for (const configuration of all) {
    const run = new Run(bench, { configuration });
    let seen = -1;
    const isNear = (): boolean =>
      run.bundles > bundle ||
      (run.bundles >= bundle - REACH && run.simulation.cycle > seen && run.nextIssue !== undefined);
    while (run.runUntil(isNear) && run.bundles <= bundle) {
      seen = run.simulation.cycle;
      for (const target of all.filter((own) => own !== configuration)) {
        const failure = run.trial(pauseAt(seen, target, core));
        if (failure) return failure;
      }
    }
  }
  return undefined;
}

/** `passed` are the configurations that are known to agree when they are left alone. */
export function shrink(
  bench: Bench,
  core: RvexCore,
  failure: Failure,
  passed: readonly number[],
): Failure {
  if (sizeOf(failure.scenario) === 0) return failure;
  for (const configuration of widthsOf(core).flatMap((width) => width.configurations)) {
    const undisturbed = passed.includes(configuration)
      ? undefined
      : new Run(bench, { configuration }).finish();
    if (undisturbed) return undisturbed;
  }
  const isSingle = failure.scenario.reconfigurations?.length === 1 && sizeOf(failure.scenario) <= 2;
  return pare(
    bench,
    core,
    isSingle ? failure : (singlePause(bench, core, failure.partedAt) ?? failure),
  );
}
