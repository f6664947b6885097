/** Makes the rows of the table from results: with their costs, and checked against each other. */
import { disagreements } from "../../explore/sweep/agreement.js";
import { hasExited, type PointResult, type Ran } from "../../explore/sweep/point-result.js";
import type { SweepPoint } from "../../explore/sweep/results.js";
import { shellWord } from "../../support/shell.js";
import { counted } from "../../support/text.js";
import { estimateCost } from "../../trace/cost/estimate.js";
import type { CostModel } from "../../trace/cost/model.js";
import type { PlannedPoint } from "./planner.js";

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

function rowOf(point: PlannedPoint, result: PointResult, model: CostModel): SweepPoint {
  const { settings, machine } = point.variant;
  const head = { program: point.program.name, settings };
  const tail = { reason: reasonFor(result), rerun: rerunOf(point, result) };
  if (result.kind !== "ran" || "problem" in machine) return { ...head, status: "failed", ...tail };
  const { outcome, stdout, stderr, outputCut, simulationSeconds, codeBytes } = result;
  const more = { stdout, stderr, outputCut, simulationSeconds, codeBytes };
  const cost = estimateCost(machine.effective, outcome, model);
  return { ...head, ...outcome, ...more, ...cost, ...tail };
}

interface Entry<Result = PointResult> {
  readonly point: PlannedPoint;
  readonly result: Result;
  readonly row: SweepPoint;
}

export class Rows {
  readonly #entries: Entry[] = [];

  constructor(private readonly model: CostModel) {}

  add(point: PlannedPoint, result: PointResult): void {
    this.#entries.push({ point, result, row: rowOf(point, result, this.model) });
  }

  /** All so far, in the order in which they came. `first` is the variant that wins a tie of answers. */
  checked(first: string): { rows: Map<PlannedPoint, SweepPoint>; disagreeing: number } {
    const rows = new Map(this.#entries.map(({ point, row }) => [point, row]));
    const groups = new Map<string, Entry<Ran>[]>();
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
}
