import { valueOfSymbol } from "../../../src/binary/image.js";
import type { CompileOptions } from "../../../src/compiler/compile.js";
import type { DataflowGraph } from "../../../src/compiler/dataflow/graph.js";
import { compileGraph } from "../../../src/compiler/dataflow/program.js";
import { evaluateGraph, link, outcomeOf, readGraph, Simulation } from "../../../src/index.js";
import type { Machine } from "../../../src/index.js";
import { expect } from "vitest";

export const graphOf = (statements: string) =>
  readGraph({ name: "g.dot", text: `digraph {\n${statements}\n}` });

/** Runs the graph under the hazard monitor, and compares every output with direct evaluation. */
export function runChecked(graph: DataflowGraph, machine: Machine, options?: CompileOptions) {
  const text = compileGraph(graph, machine, options);
  const image = link([{ name: "g.dot", text }], machine);
  const simulation = new Simulation(machine, image, { check: true, profile: true });
  simulation.run(1_000_000);
  const { outputs, result } = evaluateGraph(graph);
  const start = valueOfSymbol(image, "graph_outputs") as number;
  const outcome = outcomeOf(simulation);
  expect(outcome).toMatchObject({ status: "exited", hazards: [] });
  expect(outputs.map((_, at) => (simulation.read(start + 4 * at, 4) as number) | 0)).toEqual(
    outputs,
  );
  expect(outcome.result).toBe(result);
  return outcome;
}
