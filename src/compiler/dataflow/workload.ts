/** What a graph leaves open and a run needs: the missing operands, the memory, and what counts as output. */
import alea from "seedrandom/lib/alea.js";
import { InputError } from "../../support/errors.js";
import { isPowerOfTwo, repeat } from "../../support/numbers.js";
import { grouped } from "../../support/text.js";
import { reversePostOrder } from "../ir/flow.js";
import { WORD_BYTES } from "../ir/ir.js";
import { ANY_WORD, describeNode, integerOf } from "./graph.js";
import type { DataflowEdge, DataflowGraph, DataflowNode } from "./graph.js";
import { hasResult, isAccess, rolesOf } from "./operations.js";

/** Of streams and tables together. They fit the memory of every shipped machine. */
const MAX_WORDS = 200_000;
/** Of the values that wait for a later iteration, each of which takes a register or a spill. */
const MAX_DELAYED = 2_000;
const DEFAULT_TABLE_WORDS = 4;
const MAX_TABLE_WORDS = 4096;
export const SHIFT_MASK = 31;

/** An operand without an edge. An `immediate` is small enough to be part of its operation. */
export interface Given {
  readonly value: number;
  readonly immediate: boolean;
}

/** The memory that some loads and stores share, and no others touch. */
export interface Table {
  /** Before the run. Their number is a power of two. */
  readonly words: readonly number[];
  readonly written: boolean;
}

export const addressMaskOf = ({ words }: Table): number => WORD_BYTES * (words.length - 1);

export const addressEdgeOf = (node: DataflowNode): DataflowEdge | undefined =>
  isAccess(node.operation) ? node.operands.at(-1) : undefined;

/** For each access, all those of its variable: the ones that `var` or memory edges join. */
function variablesOf({ nodes }: DataflowGraph): DataflowNode[][] {
  type Member = DataflowNode | string;
  const accesses = nodes.filter(({ operation }) => isAccess(operation));
  const named = new Map<string, DataflowNode[]>();
  const namesOf = ({ attributes }: DataflowNode): string[] =>
    [attributes.get("var")].flatMap((own) => own?.text ?? []);
  for (const node of accesses) {
    for (const name of namesOf(node)) {
      if (!named.has(name)) named.set(name, []);
      named.get(name)?.push(node);
    }
  }
  const neighboursOf = (member: Member): Member[] => {
    if (typeof member === "string") return named.get(member) ?? [];
    const edges = [...member.incoming, ...member.outgoing].filter(({ kind }) => kind === "memory");
    return [...namesOf(member), ...edges.flatMap(({ from, to }) => [from, to])];
  };
  const left = new Set(accesses);
  const variables: DataflowNode[][] = [];
  for (const node of left) {
    const members = reversePostOrder(node, neighboursOf).filter((own) => typeof own !== "string");
    for (const own of members) left.delete(own);
    variables.push(members);
  }
  return variables;
}

/** The `output` nodes, and then each node, from the last back, whose value nothing observes yet. */
function outputsOf({ nodes }: DataflowGraph): Set<DataflowNode> {
  const observed = new Set<DataflowNode>();
  const observe = (root: DataflowNode): void => {
    const pending = [root];
    for (let node; (node = pending.pop());) {
      if (observed.has(node)) continue;
      observed.add(node);
      for (const edge of node.operands) if (edge) pending.push(edge.from);
    }
  };
  const outputs = new Set(nodes.filter(({ operation }) => operation === "output"));
  nodes.filter(({ operation }) => !hasResult(operation)).forEach(observe);
  for (const node of nodes.toReversed()) {
    if (observed.has(node) || node.operation === "input") continue;
    outputs.add(node);
    observe(node);
  }
  return outputs;
}

/** All its data come from the graph's seed and the names of the nodes, so no machine changes them. */
export class Workload {
  readonly iterations: number;
  readonly tables: Table[] = [];
  /** The loads that read a new word in each iteration, with those words. */
  readonly inputStreams: ReadonlyMap<DataflowNode, readonly number[]>;
  /** The nodes whose value is written out in each iteration, in the graph's order. */
  readonly outputStreams: readonly DataflowNode[];
  readonly #tables = new Map<DataflowNode, Table>();
  readonly #values = new Map<DataflowNode, number>();
  #words = 0;

  constructor(readonly graph: DataflowGraph) {
    this.iterations = graph.iterations ?? 1;
    const streams = outputsOf(graph);
    const loads: DataflowNode[] = [];
    for (const members of variablesOf(graph)) {
      const [first] = members;
      if (members.length > 1 || addressEdgeOf(first)) this.#addTable(members);
      else if (first.operation === "load") loads.push(first);
      else streams.add(first);
    }
    this.#reserve(this.iterations * (loads.length + streams.size));
    this.inputStreams = new Map(loads.map((own) => [own, this.#draw(own, this.iterations)]));
    this.outputStreams = graph.nodes.filter((node) => streams.has(node));
    if (graph.nodes.reduce((sum, node) => sum + this.delayOf(node), 0) > MAX_DELAYED) {
      const problem = `more than the limit of ${grouped(MAX_DELAYED)} values wait for a later iteration; shorten the distances`;
      throw new InputError(problem, graph.location);
    }
  }

  /** That of a load or a store, unless it has a stream. Without an address, it means the first word. */
  tableOf(access: DataflowNode): Table | undefined {
    return this.#tables.get(access);
  }

  /** Of an `input` or a `const`. */
  valueOf(node: DataflowNode): number {
    const value =
      this.#values.get(node) ??
      integerOf(node, "value", ANY_WORD, describeNode(node)) ??
      this.#drawFor(node);
    this.#values.set(node, value);
    return value;
  }

  /** What a node is taken to have given before the first iteration. */
  initialOf(node: DataflowNode): number {
    return integerOf(node, "initial", ANY_WORD, describeNode(node)) ?? 0;
  }

  /** For how many iterations its values are needed. */
  delayOf({ outgoing }: DataflowNode): number {
    const carrying = outgoing.filter(({ kind }) => kind === "operand");
    return carrying.reduce((most, { distance }) => Math.max(most, distance), 0);
  }

  /** Odd, so that long chains of products do not end in zero. */
  givenTo(node: DataflowNode, operand: number): Given {
    const role = rolesOf(node.operation)[operand];
    const drawn = this.#draw(node, operand + 1)[operand] | 1;
    if (role === "amount") return { value: drawn & 7, immediate: true };
    if (role === "divisor") return { value: (drawn & 0xff) | 2, immediate: false };
    const immediate = role === "value" && operand > 0;
    return { value: immediate ? (drawn & 0xff) | 2 : drawn, immediate };
  }

  /** A value that is fit for all its uses as it is. */
  #drawFor(node: DataflowNode): number {
    const [drawn] = this.#draw(node, 1);
    let value = (node.operation === "const" ? drawn & 0xff : drawn) | 1;
    for (const { to, operand } of node.outgoing) {
      const role = operand === undefined ? undefined : rolesOf(to.operation)[operand];
      if (role === "amount") value &= SHIFT_MASK;
      if (role === "address") value &= addressMaskOf(this.#tables.get(to) as Table);
    }
    return value;
  }

  #addTable(members: readonly DataflowNode[]): void {
    const sizes = members.flatMap((node) => {
      const words = integerOf(node, "words", [1, MAX_TABLE_WORDS], describeNode(node));
      if (words === undefined || isPowerOfTwo(words)) return words ?? [];
      const problem = `${describeNode(node)} has words=${words}; give a power of two`;
      throw new InputError(problem, node.location);
    });
    const usual = members.some(addressEdgeOf) ? DEFAULT_TABLE_WORDS : 1;
    const size = sizes.length > 0 ? Math.max(...sizes) : usual;
    this.#reserve(size);
    const written = members.some(({ operation }) => operation === "store");
    const table = { words: this.#draw(members[0], size), written };
    this.tables.push(table);
    for (const node of members) this.#tables.set(node, table);
  }

  #reserve(words: number): void {
    if ((this.#words += words) <= MAX_WORDS) return;
    const { attributes, location } = this.graph;
    throw new InputError(
      `the graph reads and writes more than the limit of ${grouped(MAX_WORDS)} words; give it fewer iterations`,
      attributes.get("iterations")?.location ?? location,
    );
  }

  /** Signed 16-bit samples. */
  #draw({ name }: DataflowNode, count: number): number[] {
    const random = alea(`${this.graph.seed} ${name}`);
    return repeat(count, () => Math.floor(random() * 0x1_0000) - 0x8000);
  }
}
