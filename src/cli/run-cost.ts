/** `run --energy` and `--cost-model`. */
import type { Command } from "commander";
import { loadCostModel } from "../host/cost-models.js";
import type { Machine } from "../machine/machine.js";
import type { Outcome } from "../simulation/outcome.js";
import { estimateCost, type Cost } from "../trace/cost/estimate.js";
import { formatCost } from "../trace/cost/format.js";

export interface CostFlags {
  readonly energy?: boolean;
  readonly costModel?: string;
}

export const withCostOptions = (command: Command): Command =>
  command
    .option("--energy", "estimate the energy of the run and the area of the machine")
    .option("--cost-model <file>", "the coefficients of --energy, which it implies");

/** Checks the model before the run, and returns what makes the JSON keys and the report's rows. */
export function costReporter(
  machine: Machine,
  { energy, costModel }: CostFlags,
): (outcome: Outcome) => { keys?: Cost; text: string } {
  if (!energy && costModel === undefined) return () => ({ text: "" });
  const model = loadCostModel(costModel);
  return (outcome) => {
    const keys = estimateCost(machine, outcome, model);
    return { keys, text: `\n${formatCost(keys)}` };
  };
}
