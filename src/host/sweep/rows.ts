/** Makes the rows of the table from results: with their costs, and checked against each other. */
import { disagreements } from "../../explore/sweep/agreement.js";
import { hasExited, type PointResult, type Ran } from "../../explore/sweep/point-result.js";
import type { SweepPoint } from "../../explore/sweep/results.js";
import type { Plugin } from "../../hardware/custom-operation.js";
import { shellWord } from "../../support/shell.js";
import { counted } from "../../support/text.js";
import { estimateCost, type Cost } from "../../trace/cost/estimate.js";
import type { CostModel } from "../../trace/cost/model.js";
import type { PlannedPoint } from "./planner.js";
import { machineOf } from "./run-point.js";

export function rerunOf({ words, program }: PlannedPoint, result?: PointResult): string {
  const { maxCycles, readsInput = false } = result?.kind === "ran" ? result : {};
  const all = [
    ...words,
    ...(maxCycles === undefined ? [] : ["--max-cycles", String(maxCycles)]),
    ...(program.args.length > 0 ? ["--", ...program.args] : []),
  ];
  const input = program.stdin ?? (readsInput ? "/dev/null" : undefined);
  return all.map(shellWord).join(" ") + (input === undefined ? "" : ` < ${shellWord(input)}`);
}

function reasonFor(result: PointResult): string | undefined {
  if (result.kind === "timed-out") {
    return `stopped at the limit of ${counted(result.timeout, "second")} (timeout)`;
  }
  if (result.kind !== "ran") return result.reason;
  const { maxCycles, outcome } = result;
  if (maxCycles === undefined) return outcome.trap?.message;
  return `stopped at the limit of ${counted(maxCycles, "cycle")} (maxCycles)`;
}

export class Rows {
  readonly #entries: { point: PlannedPoint; result: PointResult; row: SweepPoint }[] = [];

  constructor(
    private readonly model: CostModel,
    private readonly plugins: readonly Plugin[],
  ) {}

  add(points: readonly PlannedPoint[], resultOf: (point: PlannedPoint) => PointResult): void {
    const costs = this.#costsOf(points, resultOf);
    for (const point of points) {
      const result = resultOf(point);
      const { program, variant } = point;
      const head = { program: program.name, settings: variant.settings };
      const tail = { reason: reasonFor(result), rerun: rerunOf(point, result) };
      let row: SweepPoint = { ...head, status: "failed", ...tail };
      if (result.kind === "ran") {
        const { outcome, stdout, stderr, outputCut, simulationSeconds, codeBytes } = result;
        const printed = { stdout, stderr, outputCut, simulationSeconds, codeBytes };
        row = { ...head, ...outcome, ...printed, ...costs.get(point), ...tail };
      }
      this.#entries.push({ point, result, row });
    }
  }

  /** All so far, in the order in which they came. `first` is the variant that wins a tie of answers. */
  checked(first: string): { rows: Map<PlannedPoint, SweepPoint>; disagreeing: number } {
    const rows = new Map(this.#entries.map(({ point, row }) => [point, row]));
    const groups = new Map<string, { point: PlannedPoint; result: Ran; row: SweepPoint }[]>();
    for (const { point, result, row } of this.#entries) {
      if (!point.program.compare || !hasExited(result)) continue;
      const name = JSON.stringify([point.program.name, point.variant.workload]);
      const group = groups.get(name) ?? [];
      group[String(point.variant.choice) === first ? "unshift" : "push"]({ point, result, row });
      groups.set(name, group);
    }
    let disagreeing = 0;
    for (const group of groups.values()) {
      disagreements(group.map(({ result }) => result)).forEach((reason, at) => {
        if (reason === undefined) return;
        rows.set(group[at].point, { ...group[at].row, reason });
        disagreeing++;
      });
    }
    return { rows, disagreeing };
  }

  /** Machine by machine, so that each is read once, and none is kept. */
  #costsOf(
    points: readonly PlannedPoint[],
    resultOf: (point: PlannedPoint) => PointResult,
  ): Map<PlannedPoint, Cost> {
    const byMachine = new Map<string, [PlannedPoint, Ran][]>();
    for (const point of points) {
      const [{ job }, result] = [point, resultOf(point)];
      if (!("key" in job) || result.kind !== "ran") continue;
      const runs = byMachine.get(job.machine) ?? [];
      runs.push([point, result]);
      byMachine.set(job.machine, runs);
    }
    const costs = new Map<PlannedPoint, Cost>();
    for (const [text, runs] of byMachine) {
      const machine = machineOf(text, this.plugins);
      for (const [point, { outcome }] of runs) {
        costs.set(point, estimateCost(machine, outcome, this.model));
      }
    }
    return costs;
  }
}
