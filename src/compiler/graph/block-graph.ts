/**
 * The dependence graph of one block. A destination counts as undefined from issue until its
 * latency ends, and every result has arrived when the next block starts.
 */
import { inputsOf, isVirtual, ZERO_REGISTER } from "../code/machine-code.js";
import type { MachineBlock, MachineOperation, Register } from "../code/machine-code.js";
import type { Target } from "../targets/target.js";
import { mustKeepOrder } from "./aliasing.js";
import type { Edge, Graph, GraphValue, Node } from "./graph.js";

const MAX_CLUSTERS = 16;
const fixed = (cycles: number): number[] => new Array<number>(MAX_CLUSTERS).fill(cycles);
const [NONE, ONE] = [fixed(0), fixed(1)];

function link(from: Node, to: Node, kind: Edge["kind"], latencies: readonly number[]): void {
  const edge = { from, to, kind, latencies, distance: 0 };
  from.successors.push(edge);
  to.predecessors.push(edge);
}

class GraphBuilder implements Graph {
  readonly nodes: Node[] = [];
  readonly values: GraphValue[] = [];
  shortest = 0;
  readonly mayLead: Graph["mayLead"];
  readonly #current = new Map<Register, GraphValue>();
  #accesses: Node[] = [];

  constructor(
    private readonly block: MachineBlock,
    private readonly target: Target,
    private readonly shared: ReadonlySet<Register>,
  ) {
    const { enteredBy, operations } = block;
    const { mayLead } = target;
    this.mayLead = mayLead && ((a, b) => mayLead(operations[a.index], operations[b.index]));
    for (const register of enteredBy?.results ?? []) {
      const late = target.latencies(enteredBy as MachineOperation, register)[0] - 1;
      this.#newValue(register, fixed(late));
      this.shortest = Math.max(this.shortest, late);
    }
    for (const operation of block.operations) this.#add(operation);
  }

  #newValue(register: Register, latencies: readonly number[], writer?: Node): GraphValue {
    const shared = !isVirtual(register) || this.shared.has(register);
    const value = { register, shared, writer, latencies, readers: [] };
    this.values.push(value);
    this.#current.set(register, value);
    return value;
  }

  #durations(operation: MachineOperation): readonly number[] {
    // What a control operation writes is left to the block that it leads to.
    if (operation.opcode.role === "control" || operation.results.length === 0) return ONE;
    return operation.results
      .map((result) => this.target.latencies(operation, result))
      .reduce((longest, own) => longest.map((cycles, cluster) => Math.max(cycles, own[cluster])));
  }

  #add(operation: MachineOperation): void {
    const { role } = operation.opcode;
    const node: Node = {
      index: this.nodes.length,
      alternatives: this.target.alternatives(operation),
      reads: [],
      writes: [],
      readsAnywhere: role === "control" || role === "copy",
      closes: role === "control",
      earliest: 0,
      durations: this.#durations(operation),
      predecessors: [],
      successors: [],
    };
    this.nodes.push(node);
    for (const input of inputsOf(operation)) if (input !== ZERO_REGISTER) this.#read(node, input);
    for (const result of operation.results) this.#write(node, result);
    if (operation.memory) this.#access(node);
  }

  #operationOf({ index }: Node): MachineOperation {
    return this.block.operations[index];
  }

  #read(node: Node, register: Register): void {
    const value = this.#current.get(register) ?? this.#newValue(register, NONE);
    if (node.reads.includes(value)) return;
    node.reads.push(value);
    value.readers.push(node);
    if (!value.writer) node.earliest = Math.max(node.earliest, value.latencies[0]);
    else {
      const [writer, reader] = [this.#operationOf(value.writer), this.#operationOf(node)];
      link(value.writer, node, "flow", this.target.latencies(writer, register, reader));
    }
  }

  #write(node: Node, register: Register): void {
    const old = this.#current.get(register);
    if (old?.writer) link(old.writer, node, "output", old.latencies);
    else if (old) node.earliest = Math.max(node.earliest, old.latencies[0]);
    for (const reader of old?.readers ?? []) {
      if (reader !== node) link(reader, node, "anti", this.target.overwriteDistance ? ONE : NONE);
    }
    const latencies = this.target.latencies(this.#operationOf(node), register);
    node.writes.push(this.#newValue(register, latencies, node));
  }

  #access(node: Node): void {
    const own = this.#operationOf(node).memory;
    for (const earlier of this.#accesses) {
      const other = this.#operationOf(earlier).memory;
      if (typeof own === "object" && typeof other === "object" && !mustKeepOrder(other, own))
        continue;
      link(earlier, node, "memory", ONE);
    }
    if (own === "barrier") this.#accesses = [];
    this.#accesses.push(node);
  }
}

/** `shared` holds the virtual registers that live in more than one block. */
export function graphOf(block: MachineBlock, target: Target, shared: ReadonlySet<Register>): Graph {
  return new GraphBuilder(block, target, shared);
}
