/**
 * The dependence graph of a region. A destination counts as undefined from issue until its latency
 * ends. An operation may rise above an exit if it has no effect and the exit does not need its
 * register, and may sink below one on the same terms.
 */
import { inputsOf, isEffectFree, isVirtual, ZERO_REGISTER } from "../code/machine-code.js";
import type { MachineOperation, Register } from "../code/machine-code.js";
import type { Target } from "../targets/target.js";
import { mustKeepOrder } from "./aliasing.js";
import type { Edge, Graph, GraphValue, Node } from "./graph.js";

const MAX_CLUSTERS = 16;
const fixed = (cycles: number): number[] => new Array<number>(MAX_CLUSTERS).fill(cycles);
const [NONE, ONE] = [fixed(0), fixed(1)];

/** A result that is still on its way when a block starts. */
export interface Flight {
  readonly writer: MachineOperation;
  readonly register: Register;
  /** Cycles from its issue to that start. */
  readonly age: number;
}

export interface Exit {
  /** That a run of the region ends here. */
  readonly probability: number;
  readonly live: readonly Register[];
}

/** What a graph needs to know of the code around its operations. */
export interface Surroundings {
  readonly arriving: readonly Flight[];
  /** The virtual registers that live in more than one region. */
  readonly shared?: ReadonlySet<Register>;
  /** Those that are needed behind the end. */
  readonly liveOut?: ReadonlySet<Register>;
  /** Those whose first value every cluster can have at no cost. */
  readonly everywhere?: ReadonlySet<Register>;
  /** The branches before the last operation. */
  readonly exits?: ReadonlyMap<MachineOperation, Exit>;
  /** Accesses whose predicate lets them rise above the exit before them. */
  readonly guarded?: ReadonlySet<MachineOperation>;
  mayLoadEarly?(load: MachineOperation): boolean;
  /** By how many cycles, up to `most`, a result may arrive behind the end. Default: 0. */
  slackOf?(register: Register, most: number): number;
}

export function remainingOf(flight: Flight, target: Target, reader?: MachineOperation): number {
  const { writer, register, age } = flight;
  return target.latencies(writer, register, reader)[writer.cluster ?? 0] - age;
}

function link(from: Node, to: Node, kind: Edge["kind"], latencies: readonly number[]): void {
  const edge = { from, to, kind, latencies, distance: 0 };
  from.successors.push(edge);
  to.predecessors.push(edge);
}

/** A real register is not followed from block to block, so its readers stay where they are. */
function canLeaveBlock(operation: MachineOperation): boolean {
  const inFrame = operation.immediate?.slot !== undefined;
  const isFree = (own: Register): boolean => inFrame || isVirtual(own) || own === ZERO_REGISTER;
  return isEffectFree(operation) && !operation.keepsApart && inputsOf(operation).every(isFree);
}

class GraphBuilder implements Graph {
  readonly nodes: Node[] = [];
  readonly values: GraphValue[] = [];
  shortest = 0;
  readonly mayLead: Graph["mayLead"];
  readonly #current = new Map<Register, GraphValue>();
  readonly #flights = new Map<GraphValue, Flight[]>();
  #accesses: Node[] = [];
  /** The last operation of each instruction that others may wait for. */
  readonly #awaited = new Map<object, Node>();
  readonly #exits: Node[] = [];
  /** For each register, the last exit that needs it. */
  readonly #neededBy = new Map<Register, Node>();
  /** What may not sink below the next exit. */
  #pinned: Node[] = [];

  constructor(
    private readonly operations: readonly MachineOperation[],
    private readonly target: Target,
    private readonly around: Surroundings,
  ) {
    const { mayLead } = target;
    this.mayLead = mayLead && ((a, b) => mayLead(operations[a.index], operations[b.index]));
    for (const flight of around.arriving) this.#arrive(flight);
    for (const operation of operations) this.#add(operation);
    for (const value of this.#current.values())
      value.lasts = around.liveOut?.has(value.register) ?? false;
  }

  #arrive(flight: Flight): void {
    const { register } = flight;
    const old = this.#current.get(register);
    const late = Math.max(remainingOf(flight, this.target), old?.latencies[0] ?? 0);
    const others = (old && this.#flights.get(old)) ?? [];
    this.#flights.set(this.#newValue(register, fixed(late)), [...others, flight]);
    this.shortest = Math.max(this.shortest, late - (this.around.slackOf?.(register, late) ?? 0));
  }

  #newValue(register: Register, latencies: readonly number[], writer?: Node): GraphValue {
    const shared = !isVirtual(register) || (this.around.shared?.has(register) ?? false);
    const everywhere = !writer && (this.around.everywhere?.has(register) ?? false);
    const value = { register, shared, everywhere, lasts: false, writer, latencies, readers: [] };
    this.values.push(value);
    this.#current.set(register, value);
    return value;
  }

  #durations(operation: MachineOperation): readonly number[] {
    // What a control operation writes is left to the block that it leads to.
    if (operation.opcode.role === "control") return ONE;
    return operation.results.reduce((longest: readonly number[], result) => {
      const own = this.target.latencies(operation, result);
      const most = Math.max(...own) - 1;
      if (most === 0) return longest;
      const slack = this.around.slackOf?.(result, most) ?? 0;
      return own.map((cycles, cluster) => Math.max(cycles - slack, longest[cluster]));
    }, ONE);
  }

  #add(operation: MachineOperation): void {
    const { role } = operation.opcode;
    const exit = this.around.exits?.get(operation);
    const alternatives = this.target.alternatives(operation);
    const [{ sources, lead = 0 }] = alternatives;
    const node: Node = {
      index: this.nodes.length,
      alternatives,
      reads: [],
      operands: operation.operands,
      writes: [],
      isMove: role === "move",
      readsAnywhere: !sources && (role === "control" || role === "copy"),
      closes: role === "control" && !exit,
      leaves: exit?.probability,
      earliest: lead,
      durations: this.#durations(operation),
      predecessors: [],
      successors: [],
    };
    this.nodes.push(node);
    for (const input of inputsOf(operation)) if (input !== ZERO_REGISTER) this.#read(node, input);
    for (const result of operation.results) this.#write(node, result);
    if (operation.memory) this.#access(node);
    if (operation.order) this.#wait(node, operation.order);
    if (this.around.exits?.size) this.#control(node, exit);
  }

  #operationOf({ index }: Node): MachineOperation {
    return this.operations[index];
  }

  #control(node: Node, exit: Exit | undefined): void {
    const operation = this.#operationOf(node);
    const movable = canLeaveBlock(operation);
    const rises = movable && (!operation.memory || this.around.mayLoadEarly?.(operation));
    const barrier = this.#exits.at(this.around.guarded?.has(operation) ? -2 : -1);
    // No branch issues in the delay slots of another.
    const { lead } = node.alternatives[0];
    if (barrier && !rises) link(barrier, node, "control", lead ? fixed(lead + 1) : ONE);
    if (!exit) {
      if (!movable) this.#pinned.push(node);
      return;
    }
    for (const own of this.#pinned.splice(0)) link(own, node, "control", NONE);
    for (const register of exit.live) {
      const writer = this.#current.get(register)?.writer;
      const seen = this.#neededBy.get(register);
      if (writer && writer.index > (seen?.index ?? -1)) link(writer, node, "control", NONE);
      this.#neededBy.set(register, node);
    }
    this.#exits.push(node);
  }

  #read(node: Node, register: Register): void {
    const value = this.#current.get(register) ?? this.#newValue(register, NONE);
    if (node.reads.includes(value)) return;
    node.reads.push(value);
    value.readers.push(node);
    const reader = this.#operationOf(node);
    if (value.writer) {
      const writer = this.#operationOf(value.writer);
      return link(value.writer, node, "flow", this.target.latencies(writer, register, reader));
    }
    for (const flight of this.#flights.get(value) ?? [])
      node.earliest = Math.max(node.earliest, remainingOf(flight, this.target, reader));
  }

  #write(node: Node, register: Register): void {
    const old = this.#current.get(register);
    if (old?.writer) link(old.writer, node, "output", old.latencies);
    else if (old) node.earliest = Math.max(node.earliest, old.latencies[0]);
    for (const reader of old?.readers ?? []) {
      if (reader !== node) link(reader, node, "anti", this.target.overwriteDistance ? ONE : NONE);
    }
    const exit = this.#neededBy.get(register);
    if (exit) link(exit, node, "control", ONE);
    const latencies = this.target.latencies(this.#operationOf(node), register);
    node.writes.push(this.#newValue(register, latencies, node));
  }

  #wait(node: Node, { self, after }: NonNullable<MachineOperation["order"]>): void {
    for (const instruction of after) {
      const earlier = this.#awaited.get(instruction);
      if (earlier) link(earlier, node, "control", earlier.writes.at(0)?.latencies ?? ONE);
    }
    this.#awaited.set(self, node);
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

export function graphOf(
  operations: readonly MachineOperation[],
  target: Target,
  around: Surroundings,
): Graph {
  return new GraphBuilder(operations, target, around);
}
