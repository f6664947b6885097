/** Makes a program of a graph: its function, its data, and a `main` that stops with a checksum. */
import type { Machine } from "../../machine/machine.js";
import { InputError, type Location } from "../../support/errors.js";
import { targetFor } from "../back-end.js";
import { compileModule, type CompileOptions } from "../compile.js";
import { Builder } from "../ir/builder.js";
import { plainAccess, symbol, WORD_BITS, WORD_BYTES, ZERO, type IrFunction } from "../ir/ir.js";
import type { Contents, Datum, Definition, Module, Variable } from "../ir/module.js";
import { CountedLoop } from "./counted-loop.js";
import { describeNode, type DataflowGraph } from "./graph.js";
import { INPUTS, Layout, OUTPUTS } from "./layout.js";
import { GRAPH_FUNCTION, lowerGraph } from "./lowering.js";
import { Workload } from "./workload.js";

/** Fletcher's two sums, which take a load and two independent additions for a word. */
function mainOf(words: number, location: Location): IrFunction {
  const loop = new CountedLoop(location, words);
  const build = new Builder(location);
  build.enter(loop.before);
  build.call(symbol(GRAPH_FUNCTION), [], { results: [] });
  const [address, sum, sums] = [symbol(OUTPUTS), ZERO, ZERO].map((own) => loop.carry(own));
  build.enter(loop.body);
  const loaded = build.load(WORD_BITS, address, plainAccess(WORD_BYTES));
  const total = loop.pass(sum, build.binary("add", sum, loaded));
  const totals = loop.pass(sums, build.binary("add", sums, total));
  const end = symbol(OUTPUTS, WORD_BYTES * words);
  loop.repeatWhile(build.compare("ne", loop.step(address, WORD_BYTES), end));
  build.enter(loop.after);
  const checksum = build.binary("add", build.binary("shl", totals, 1), total);
  build.call(symbol("__stop"), [checksum], { results: [] });
  return { name: "main", location, parameters: [], blocks: loop.blocks };
}

function variableOf(zeros: number, words: readonly number[], location: Location): Variable {
  const contents: Datum[] = [
    ...(zeros > 0 ? [{ kind: "zeros", size: WORD_BYTES * zeros } as const] : []),
    ...words.map((own) => ({ kind: "integer", size: WORD_BYTES, value: BigInt(own) }) as const),
  ];
  const size = WORD_BYTES * (zeros + words.length);
  return { kind: "variable", size, align: WORD_BYTES, constant: false, contents, location };
}

export function moduleOfGraph(graph: DataflowGraph, { bigEndian } = { bigEndian: true }): Module {
  const { location } = graph;
  const workload = new Workload(graph);
  const layout = new Layout(workload);
  if (layout.outputWords === 0)
    throw new InputError("the graph has only inputs; add a node that uses them", location);
  // The first lowering finds the live-ins. Passes use up a function, so each read makes its own.
  lowerGraph(workload, layout);
  const readers: Record<string, () => Contents> = {
    main: () => ({ kind: "function", body: mainOf(layout.outputWords, location) }),
    // The C library's way into `main` and out of it would take longer than most graphs.
    __start: () => ({ kind: "alias", target: symbol("main") }),
    [GRAPH_FUNCTION]: () => ({
      kind: "function",
      body: lowerGraph(workload, new Layout(workload)),
    }),
    [INPUTS]: () => variableOf(0, layout.inputs, location),
    [OUTPUTS]: () => variableOf(layout.streamedOut, layout.writtenTables, location),
  };
  const definitions = new Map<string, Definition>(
    Object.entries(readers).map(([name, read]) => [name, { name, linkage: "global", read }]),
  );
  return { name: location.file, bigEndian, definitions, optional: new Set(), hooks: [] };
}

/** The assembly of a graph's program. A graph has no branches to profile. */
export function compileGraph(
  graph: DataflowGraph,
  machine: Machine,
  options: CompileOptions = {},
): string {
  const { features } = targetFor(machine, options);
  const module = moduleOfGraph(graph, features);
  try {
    // The library would say so too, but only when the program is linked and has no nodes.
    const divides = graph.nodes.find(({ operation }) => operation === "div");
    if (divides && features.multipliers === 0)
      throw new InputError(
        `this needs a multiplier, which ${machine.name} lacks`,
        divides.location,
      );
    return compileModule(module, machine, {
      ...options,
      instrument: false,
      branchProfile: undefined,
    });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const node = graph.nodes.find(({ location }) => location === error.location);
    const culprit = node ? `${describeNode(node)} (${node.operation}): ` : "";
    throw new InputError(culprit + error.problem, error.location ?? graph.location);
  }
}
