/** Reads a data-flow graph, in our dialect of DOT or in that of the ExPRESS benchmarks. */
import { formatLocation, InputError, type Location } from "../../support/errors.js";
import { nearest, suggestion } from "../../support/suggest.js";
import { plural, quote, type SourceText } from "../../support/text.js";
import { readDot, type Attribute, type DotEdge, type DotGraph, type DotNode } from "./dot.js";
import { ANY_WORD, describeEdge, describeNode, integerOf } from "./graph.js";
import type { DataflowEdge, DataflowGraph, DataflowNode, Element } from "./graph.js";
import { hasResult, isAccess, OPERATION_NAMES, rolesOf, SPELLINGS } from "./operations.js";
import { inDependenceOrder } from "./order.js";

const DEFAULT_ITERATIONS = 100;
const MAX_ITERATIONS = 1_000_000;
const MAX_DISTANCE = 256;

/** R and M stand for register and memory; F, A and O for flow, anti and output dependence. */
// prettier-ignore
const KINDS: ReadonlyMap<string, DataflowEdge["kind"]> = new Map([
  ["RF", "operand"], ["RA", "order"], ["RO", "order"], ["ORDER", "order"],
  ["MF", "memory"], ["MA", "memory"], ["MO", "memory"],
]);

export interface ReadOptions {
  readonly onWarnings?: (text: string) => void;
}

interface OpenNode extends DataflowNode {
  readonly operands: (DataflowEdge | undefined)[];
  readonly incoming: OpenEdge[];
  readonly outgoing: OpenEdge[];
}

interface OpenEdge extends DataflowEdge {
  kind: DataflowEdge["kind"];
  operand?: number;
}

const operationTextOf = ({ attributes }: DotNode): Attribute | undefined =>
  attributes.get("op") ?? attributes.get("label");

function nodeOf(node: DotNode, { nodes }: DotGraph): OpenNode {
  const { name, attributes } = node;
  const written = operationTextOf(node);
  if (!written) {
    const others = nodes.filter(operationTextOf).map((own) => own.name);
    const meant = name.length > 2 ? nearest(name, others) : undefined;
    const slip = meant === undefined ? "" : `, or did you mean ${quote(meant)}?`;
    const problem = `${describeNode(node)} has no operation; give it one, as in [op=add]${slip}`;
    throw new InputError(problem, node.location);
  }
  const operation = SPELLINGS.get(written.text.trim().toLowerCase());
  // Its line is that of its operation, unless a default gave that before it was named.
  const line = Math.max(node.location.line ?? 1, written.location.line ?? 1);
  const location = { file: node.location.file, line };
  if (!operation) {
    const advice =
      suggestion(written.text, SPELLINGS.keys()) ||
      `; the choices are ${OPERATION_NAMES.join(", ")}`;
    const problem = `${describeNode(node)} has the unknown operation ${quote(written.text)}${advice}`;
    throw new InputError(problem, location);
  }
  const operands = rolesOf(operation).map(() => undefined);
  return { name, operation, attributes, location, operands, incoming: [], outgoing: [] };
}

function kindOf(edge: DotEdge, from: DataflowNode): DataflowEdge["kind"] {
  const written = edge.attributes.get("kind");
  if (!written) return hasResult(from.operation) ? "operand" : "order";
  const kind = KINDS.get(written.text.toUpperCase());
  if (kind) return kind;
  throw new InputError(
    `${describeEdge(edge)} has the unknown kind ${quote(written.text)}; the choices are order, RF, RA, RO, MF, MA, MO`,
    written.location,
  );
}

function connect(written: DotEdge, from: OpenNode, to: OpenNode): DataflowEdge {
  const { attributes, location } = written;
  const [owner, kind] = [describeEdge(written), kindOf(written, from)];
  const refusal = (problem: string): InputError => new InputError(`${owner} ${problem}`, location);
  if (to.operands.length === 0) throw refusal(`leads into op=${to.operation}, which takes nothing`);
  if (kind === "memory" && !(isAccess(from.operation) && isAccess(to.operation)))
    throw refusal("is a dependence through memory, so both ends must be loads or stores");
  const operand = integerOf(written, "operand", [0, to.operands.length - 1], owner);
  if (!hasResult(from.operation) && (kind === "operand" || operand !== undefined))
    throw refusal(`carries no value, since op=${from.operation} gives none; write kind=order`);
  if (kind !== "operand" && operand !== undefined)
    throw refusal("is of a kind that carries no operand; remove kind or operand");
  const distance = integerOf(written, "distance", [0, MAX_DISTANCE], owner) ?? 0;
  const edge = { from, to, kind, operand, distance, attributes, location };
  if (operand !== undefined) {
    const rival = to.operands[operand];
    if (rival) throw refusal(`gives operand ${operand}, but so does ${describeEdge(rival)}`);
    to.operands[operand] = edge;
  }
  from.outgoing.push(edge);
  to.incoming.push(edge);
  return edge;
}

/** Edges without a place fill the free ones in order. Gives those that find none, which only order. */
function placeOperands({ incoming, operands }: OpenNode): DataflowEdge[] {
  const surplus: DataflowEdge[] = [];
  for (const edge of incoming) {
    if (edge.kind !== "operand" || edge.operand !== undefined) continue;
    const free = operands.indexOf(undefined);
    if (free >= 0) operands[(edge.operand = free)] = edge;
    else surplus.push(Object.assign(edge, { kind: "order" }));
  }
  return surplus;
}

type Warning = readonly [Location, string];

function surplusWarnings(surplus: readonly DataflowEdge[]): Warning[] {
  return surplus.slice(0, 1).map((edge) => {
    const { operation, operands } = edge.to;
    const more = surplus.length > 1 ? ` (and ${surplus.length - 1} more such)` : "";
    const takes = `${operation} takes ${plural(operands.length, "operand")}`;
    return [edge.location, `${takes}, so ${describeEdge(edge)} only orders its ends${more}`];
  });
}

/** Any attribute is allowed, so a slip in one that matters would go unnoticed. */
function slipWarnings(elements: readonly Element[], keys: readonly string[]): Warning[] {
  const used = new Map(elements.flatMap(({ attributes }) => [...attributes]).reverse());
  return [...used].flatMap(([key, { location }]): Warning[] => {
    const meant = keys.includes(key) ? undefined : nearest(key, keys);
    return meant ? [[location, `${quote(key)} means nothing here; did you mean "${meant}"?`]] : [];
  });
}

export async function readGraph(
  source: SourceText,
  { onWarnings }: ReadOptions = {},
): Promise<DataflowGraph> {
  const dot = await readDot(source);
  const { name, attributes, location } = dot;
  if (dot.nodes.length === 0) throw new InputError("the graph has no nodes", location);
  const nodes = new Map(dot.nodes.map((own) => [own, nodeOf(own, dot)]));
  const edges = dot.edges.map((own) =>
    connect(own, nodes.get(own.from) as OpenNode, nodes.get(own.to) as OpenNode),
  );
  const warnings = [
    ...slipWarnings([dot], ["iterations"]),
    ...slipWarnings(dot.nodes, ["initial"]),
    ...slipWarnings(edges, ["distance", "operand"]),
    ...surplusWarnings([...nodes.values()].flatMap(placeOperands)),
  ];
  for (const [at, text] of warnings) onWarnings?.(`${formatLocation(at)}: warning: ${text}\n`);
  const iterations =
    integerOf(dot, "iterations", [1, MAX_ITERATIONS], "the graph") ??
    (edges.some(({ distance }) => distance > 0) ? DEFAULT_ITERATIONS : undefined);
  const seed = integerOf(dot, "seed", ANY_WORD, "the graph") ?? 1;
  const ordered = inDependenceOrder([...nodes.values()]);
  return { name, attributes, location, nodes: ordered, edges, iterations, seed };
}
