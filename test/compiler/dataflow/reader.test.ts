import { expect, test } from "vitest";
import type { DataflowGraph } from "../../../src/compiler/dataflow/graph.js";
import { moduleOfGraph } from "../../../src/compiler/dataflow/program.js";
import { InputError, readGraph } from "../../../src/index.js";
import { graphOf } from "./helpers.js";

const nodesOf = ({ nodes }: DataflowGraph) =>
  nodes.map(({ name, operation, location }) => `${location.line} ${name} ${operation}`);

const edgesOf = ({ edges }: DataflowGraph) =>
  edges.map(
    ({ from, to, kind, operand, distance }) =>
      `${from.name}>${to.name} ${operand ?? kind} ${distance}`,
  );

test("edges take the operands that they name, and then the free ones in order", async () => {
  const graph = await graphOf(`
    c [op=sub, home=1]; a [op=input]
    b [op=load]; s [op=store]
    a -> c; b -> c [operand=0, weight=7]
    c -> s [distance=2]; s -> c [distance=1]; b -> s [kind=MA]; a -> b [kind=order]`);
  expect(nodesOf(graph)).toEqual(["3 a input", "4 b load", "3 c sub", "4 s store"]);
  expect(edgesOf(graph)).toEqual([
    "a>c 1 0",
    "b>c 0 0",
    "c>s 0 2",
    "s>c order 1",
    "b>s memory 0",
    "a>b order 0",
  ]);
  expect(graph.nodes[2].attributes.get("home")?.text).toBe("1");
  expect(graph.nodes[2].operands[0]?.attributes.get("weight")?.text).toBe("7");
  expect(graph.iterations).toBe(100);
});

test("ExPRESS's labels are operations, and its names of edges are no distances", async () => {
  const graph = await graphOf(`node [fontcolor=white,style=filled,color="160,60,176"];
    MUL_1 [label = MUL ]; 2 [label = MemR]; 3 [label=les]; 4 [label = exp];
    2 -> MUL_1 [ name = 4 ]; MUL_1 -> 3 [name=5]; 3 -> 4;`);
  expect(nodesOf(graph)).toEqual(["3 2 load", "3 MUL_1 mul", "3 3 lt", "3 4 output"]);
  expect(graph.iterations).toBeUndefined();
});

test("defaults, subgraphs, groups, comments and strictness mean what they do in Graphviz", async () => {
  const text = `strict digraph { node [op=add]; graph [seed=5]
    subgraph cluster { node [op=mul]; seed=6; "a//b"; { rank=same; b }; };
    { "a//b" b } -> /* both */ c:port -> // the last
      d [label=<<a href="http://x">>]
    c -> d [distance=1]
    d [op=neg] }`;
  const graph = await readGraph({ name: "g.dot", text });
  expect(nodesOf(graph)).toEqual(["2 a//b mul", "2 b mul", "3 c add", "6 d neg"]);
  expect(edgesOf(graph)).toEqual(["a//b>c 0 0", "b>c 1 0", "c>d 0 1"]);
  expect(graph.seed).toBe(5);
});

test("surplus edges and misspelt attributes are warned of", async () => {
  const warnings: string[] = [];
  const text = "digraph { node [op=add]\n{a b c d} -> e\na -> b [distnace=1] }";
  const graph = await readGraph(
    { name: "g.dot", text },
    { onWarnings: (own) => warnings.push(own) },
  );
  expect(edgesOf(graph).slice(1, 4)).toEqual(["b>e 1 0", "c>e order 0", "d>e order 0"]);
  expect(warnings).toEqual([
    'g.dot:3: warning: "distnace" means nothing here; did you mean "distance"?\n',
    'g.dot:2: warning: add takes 2 operands, so edge "c" -> "e" only orders its ends (and 1 more such)\n',
  ]);
});

const names = (count: number, prefix = "n") =>
  Array.from({ length: count }, (_, at) => prefix + String(at));

test("a chain as long as the limit is put in order", async () => {
  const links = names(4999).map((name, at) => `n${at + 1} -> ${name}`);
  const graph = await graphOf(`node [op=neg]\n${links.join("\n")}`);
  expect(graph.nodes.map(({ name }) => name)).toEqual(names(5000).reverse());
});

// prettier-ignore
const REFUSALS: [what: string, statements: string, message: string][] = [
  ["bad syntax", "a [op=add]\nb [op add]", 'g.dot:3: DOT syntax error at "add]": expected "="'],
  ["a bare name with a dot", "a.re [op=add]", "a name with punctuation goes in quotes"],
  ["an open comment", "a [op=add] /*", "g.dot:3: DOT syntax error at the end of the file"],
  ["deep nesting", "{".repeat(50_000), "g.dot: subgraphs nest too deeply"],
  ["no nodes", "", "g.dot:1: the graph has no nodes"],
  ["no work", "a [op=input]", "g.dot:1: the graph has only inputs"],
  ["an unknown operation", "a\na [op=mull]", 'g.dot:3: node "a" has the unknown operation "mull"; did you mean "mul"?'],
  ["a name of JavaScript's", "a [op=constructor]", '"constructor"; the choices are add, sub'],
  ["a misspelt node", "total [op=add]\ntotal -> totl", 'g.dot:3: node "totl" has no operation; give it one, as in [op=add], or did you mean "total"?'],
  ["a cycle", "node [op=add]; z; a -> z\na -> b\nb -> c\nc -> a", 'g.dot:3: the cycle "a" -> "b" -> "c" -> "a" has no distance'],
  ["a cycle of one", "a [op=add]; a -> a [kind=order]", 'g.dot:2: the cycle "a" -> "a" has'],
  ["a long cycle", `node [op=add]; ${names(900).join("->")} -> n0`, '"n5" -> ... -> "n0" has no distance'],
  ["a negative distance", "a [op=add]; a -> a [\ndistance=-1]", 'g.dot:3: edge "a" -> "a" has distance="-1"; give a whole number from 0 to 256'],
  ["a third operand", "node [op=add]; a -> b [operand=2]", 'operand="2"; give a whole number from 0 to 1'],
  ["two edges for an operand", "node [op=add]; {a b} -> c [operand=1]", 'edge "b" -> "c" gives operand 1, but so does edge "a" -> "c"'],
  ["an edge into an input", "node [op=input]; a -> b", "leads into op=input"],
  ["a store's value", "node [op=store]; a -> b [kind=RF]", "carries no value"],
  ["an unknown kind", "node [op=add]; a -> b [kind=raw]", 'unknown kind "raw"'],
  ["memory between sums", "node [op=add]; a -> b [kind=MF]", "both ends must be loads or stores"],
  ["a fraction", "a [op=const, value=0.5]", 'g.dot:2: node "a" has value="0.5"'],
  ["an odd table", "node [op=load]; a -> b; b [words=3]", "give a power of two"],
  ["no iterations", "iterations=0; a [op=add]", 'g.dot:2: the graph has iterations="0"'],
  ["too much data", "a [op=load]\niterations=100001", "g.dot:3: the graph reads and writes more than the limit of 200,000 words"],
  ["too many delays", `node [op=add]; edge [distance=256]; ${names(9).join("->")}`, "limit of 2,000 values"],
  ["too many nodes", names(5001).join("\n"), "g.dot:5002: more than the limit of 5,000 nodes"],
  ["too many edges", `{${names(200).join(" ")}} -> {${names(200, "m").join(" ")}}`, "limit of 20,000 edges"],
  ["too long a text", " ".repeat(1_000_000), "g.dot: more than the limit of 1,000,000 characters"],
];

test.each(REFUSALS)("%s is refused", async (_, statements, message) => {
  const building = graphOf(statements).then((graph) => moduleOfGraph(graph));
  await expect(building).rejects.toThrow(InputError);
  await expect(building).rejects.toThrow(message);
});

test("an undirected graph is refused", async () => {
  const reading = readGraph({ name: "g.dot", text: "graph { a -- b }" });
  await expect(reading).rejects.toThrow('g.dot:1: data flows one way, so write "digraph"');
});
