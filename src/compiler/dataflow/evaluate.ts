/** Runs a graph directly, node by node: the reference for its compiled program. It knows no IR. */
import type { DataflowGraph, DataflowNode } from "./graph.js";
import { ARITHMETIC } from "./operations.js";
import { addressEdgeOf, Workload } from "./workload.js";

export interface Evaluation {
  /** The int32s of the output streams, iteration by iteration, and then of the written tables. */
  readonly outputs: readonly number[];
  /** Their checksum, unsigned. */
  readonly result: number;
}

/** Each word has a weight of its own, which is odd so that no bit is lost. */
const checksumOf = (words: readonly number[]): number =>
  words.reduce((sum, word, at) => (sum + Math.imul(word, 2 * (words.length - at) + 1)) >>> 0, 0);

export function evaluateGraph(graph: DataflowGraph): Evaluation {
  const workload = new Workload(graph);
  const memory = new Map(workload.tables.map((table) => [table, [...table.words]]));
  const histories = new Map<DataflowNode, number[]>(graph.nodes.map((node) => [node, []]));
  const depth = 1 + Math.max(...graph.nodes.map((node) => workload.delayOf(node)));
  const historyOf = (node: DataflowNode): number[] => histories.get(node) as number[];

  const operandOf = (node: DataflowNode, operand: number, iteration: number): number => {
    const edge = node.operands[operand];
    if (!edge) return workload.givenTo(node, operand).value;
    const then = iteration - edge.distance;
    return then < 0 ? workload.initialOf(edge.from) : historyOf(edge.from)[then % depth];
  };

  /** A store or an output gives what it writes. */
  const run = (node: DataflowNode, iteration: number): number => {
    const { operation, operands } = node;
    const operand = (index: number): number => operandOf(node, index, iteration);
    if (operation === "input" || operation === "const") return workload.valueOf(node);
    if (operation !== "load" && operation !== "store" && operation !== "output")
      return ARITHMETIC[operation].compute(operand(0), operands.length > 1 ? operand(1) : 0);
    const table = workload.tableOf(node);
    const words = table && memory.get(table);
    if (!words) return workload.inputStreams.get(node)?.[iteration] ?? operand(0);
    const address = addressEdgeOf(node) ? operand(operands.length - 1) : 0;
    const index = (address >>> 2) % words.length;
    return operation === "load" ? words[index] : (words[index] = operand(0));
  };

  const streamed: number[] = [];
  for (let iteration = 0; iteration < workload.iterations; iteration++) {
    for (const node of graph.nodes) historyOf(node)[iteration % depth] = run(node, iteration);
    for (const node of workload.outputStreams) streamed.push(historyOf(node)[iteration % depth]);
  }
  const tables = [...memory].flatMap(([{ written }, words]) => (written ? words : []));
  const outputs = streamed.concat(tables);
  return { outputs, result: checksumOf(outputs) };
}
