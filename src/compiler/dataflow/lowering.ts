/**
 * Makes a function of a graph, with one instruction for each node. Besides those it has only the
 * loads of live-ins, the stores of outputs, what keeps operands in range, and the loop's own.
 */
import { repeat } from "../../support/numbers.js";
import { Builder, newBlock } from "../ir/builder.js";
import { plainAccess, symbol, word, WORD_BITS, WORD_BYTES, ZERO } from "../ir/ir.js";
import type { Access, Block, Instruction, IrFunction, MemoryObject, Phi, Value } from "../ir/ir.js";
import type { PureOpcode } from "../ir/opcodes.js";
import { CountedLoop } from "./counted-loop.js";
import type { DataflowEdge, DataflowNode } from "./graph.js";
import { INPUTS, OUTPUTS, type Layout } from "./layout.js";
import { rolesOf, type ARITHMETIC } from "./operations.js";
import { addressEdgeOf, addressMaskOf, SHIFT_MASK, type Table, type Workload } from "./workload.js";

/** The name under which a profile shows the graph. */
export const GRAPH_FUNCTION = "graph";

// prettier-ignore
const OPCODES: Readonly<Record<Exclude<keyof typeof ARITHMETIC, "neg" | "not">, PureOpcode>> = {
  add: "add", sub: "sub", mul: "mul16", mul32: "mul", div: "sdiv", and: "and", or: "or", xor: "xor",
  shl: "shl", shr: "ashr", shru: "lshr", min: "smin", max: "smax",
  eq: "eq", ne: "ne", lt: "slt", le: "sle", gt: "sgt", ge: "sge",
};

const accessTo = (kind: MemoryObject["kind"]): Access => ({
  ...plainAccess(WORD_BYTES),
  aliasing: { object: { kind } },
});

/** No pass widens its comparisons. */
class WordBuilder extends Builder {
  protected override readonly flagBits = WORD_BITS;
}

class Lowering {
  readonly #build: Builder;
  readonly #loop: CountedLoop | undefined;
  /** Where live-ins are loaded, and where the nodes run: one block, unless the graph is a loop. */
  readonly #before: Block;
  readonly #body: Block;
  readonly #liveIns: Value;
  /** The addresses of this iteration's words of the streams. */
  readonly #cursors: { readonly input: Value; readonly output: Value };
  readonly #reading = accessTo("constant");
  readonly #writing = accessTo("global");
  readonly #accesses: ReadonlyMap<Table, Access>;
  readonly #inputPlaces: ReadonlyMap<DataflowNode, number>;
  readonly #outputPlaces: ReadonlyMap<DataflowNode, number>;
  readonly #values = new Map<DataflowNode, Value>();
  /** A node's values of 1, 2 and more iterations ago. */
  readonly #earlier = new Map<DataflowNode, Phi[]>();
  readonly #instructions = new Map<DataflowNode, Instruction>();

  constructor(
    private readonly workload: Workload,
    private readonly layout: Layout,
  ) {
    const { graph, tables, inputStreams, outputStreams } = workload;
    const { location, iterations } = graph;
    const build = (this.#build = new WordBuilder(location));
    const loop = iterations === undefined ? undefined : new CountedLoop(location, iterations);
    this.#loop = loop;
    this.#before = loop?.before ?? newBlock(location);
    this.#body = loop?.body ?? this.#before;
    build.enter(this.#before);
    const [input, output] = [INPUTS, OUTPUTS].map((name) => this.#held(symbol(name)));
    this.#liveIns = input;
    this.#cursors = loop
      ? { input: loop.carry(symbol(INPUTS)), output: loop.carry(symbol(OUTPUTS)) }
      : { input, output };
    this.#accesses = new Map(tables.map((table) => [table, accessTo("global")]));
    const placesOf = (streams: Iterable<DataflowNode>): Map<DataflowNode, number> =>
      new Map([...streams].map((node, index) => [node, WORD_BYTES * index]));
    this.#inputPlaces = placesOf(inputStreams.keys());
    this.#outputPlaces = placesOf(outputStreams);
  }

  run(): IrFunction {
    const [build, loop, { workload }] = [this.#build, this.#loop, this];
    const { nodes, location } = workload.graph;
    for (const node of nodes) {
      const carry = (): Phi => (loop as CountedLoop).carry(word(workload.initialOf(node)));
      this.#earlier.set(node, repeat(workload.delayOf(node), carry));
    }
    build.enter(this.#body);
    // An input is loaded where it is first needed, which spares registers.
    for (const node of nodes) if (node.operation !== "input") this.#add(node);
    build.location = location;
    if (loop) this.#close(loop);
    (loop?.after ?? this.#body).end = { op: "return", args: [], targets: [], location };
    const blocks = loop?.blocks ?? [this.#body];
    const verbatim = { waits: this.#waits() };
    return { name: GRAPH_FUNCTION, location, parameters: [], blocks, verbatim };
  }

  #add(node: DataflowNode): void {
    this.#build.location = node.location;
    const value = this.#lower(node);
    this.#instructions.set(node, this.#body.instructions.at(-1) as Instruction);
    if (!value) return;
    this.#values.set(node, value);
    if (this.#outputPlaces.has(node)) this.#writeOut(node, value);
  }

  /** Appends the node's own instruction last, and gives its result if it has one. */
  #lower(node: DataflowNode): Value | undefined {
    const [build, { operation }] = [this.#build, node];
    const operand = (index: number): Value => this.#operand(node, index);
    switch (operation) {
      case "input":
      case "const":
        return this.#held(word(this.workload.valueOf(node)));
      case "output":
        return this.#writeOut(node, operand(0));
      case "load":
      case "store":
        return this.#access(node);
      case "neg":
        return build.negate(operand(0));
      case "not":
        return build.not(operand(0));
      default:
        return build.binary(OPCODES[operation], operand(0), operand(1));
    }
  }

  #access(node: DataflowNode): Value | undefined {
    const build = this.#build;
    const table = this.workload.tableOf(node);
    const stored = node.operation === "store" ? this.#operand(node, 0) : undefined;
    if (!table && stored) return this.#writeOut(node, stored);
    if (!table) return this.#read(this.#cursors.input, this.#inputPlaces.get(node) as number);
    const [edge, start] = [addressEdgeOf(node), this.layout.addressOf(table)];
    const address = edge
      ? build.binary("add", this.#masked(edge, addressMaskOf(table)), start)
      : start;
    const access = this.#accesses.get(table) as Access;
    if (stored) return this.#store(address, stored, access);
    return build.load(WORD_BITS, address, access);
  }

  #operand(node: DataflowNode, index: number): Value {
    const [build, edge] = [this.#build, node.operands[index]];
    if (!edge) {
      const { value, immediate } = this.workload.givenTo(node, index);
      return immediate ? word(value) : this.#liveIn(value);
    }
    const role = rolesOf(node.operation)[index];
    if (role === "amount") return this.#masked(edge, SHIFT_MASK);
    const value = this.#carriedBy(edge);
    if (role !== "divisor" || this.#knownOn(edge)) return value;
    return build.binary("or", value, build.compare("eq", value, ZERO));
  }

  #masked(edge: DataflowEdge, mask: number): Value {
    const [value, known] = [this.#carriedBy(edge), this.#knownOn(edge)];
    if (known !== undefined && (known & mask) === known) return value;
    return this.#build.binary("and", value, mask);
  }

  #knownOn({ from, distance }: DataflowEdge): number | undefined {
    const isFixed = distance === 0 && from.operands.length === 0;
    return isFixed ? this.workload.valueOf(from) : undefined;
  }

  #carriedBy({ from, distance }: DataflowEdge): Value {
    return distance > 0 ? (this.#earlier.get(from) as Phi[])[distance - 1] : this.#valueOf(from);
  }

  #valueOf(node: DataflowNode): Value {
    const value = this.#values.get(node) ?? this.#liveIn(this.workload.valueOf(node));
    this.#values.set(node, value);
    return value;
  }

  #liveIn(value: number): Value {
    this.#build.enter(this.#before);
    const loaded = this.#read(this.#liveIns, this.layout.addLiveIn(value));
    this.#build.enter(this.#body);
    return loaded;
  }

  #held(value: Value): Value {
    return this.#build.pure("hold", WORD_BITS, [value]);
  }

  #read(base: Value, offset: number): Value {
    return this.#build.load(WORD_BITS, this.#build.offset(base, offset), this.#reading);
  }

  #store(address: Value, value: Value, access: Access): undefined {
    this.#build.store(address, value, access);
  }

  #writeOut(node: DataflowNode, value: Value): undefined {
    const place = this.#outputPlaces.get(node) as number;
    this.#store(this.#build.offset(this.#cursors.output, place), value, this.#writing);
  }

  #close(loop: CountedLoop): void {
    for (const [node, earlier] of this.#earlier)
      earlier.forEach((own, at) => loop.pass(own, at > 0 ? earlier[at - 1] : this.#valueOf(node)));
    loop.step(this.#cursors.input as Phi, WORD_BYTES * this.#inputPlaces.size);
    // The pointer to the outputs also counts the iterations, so it moves even if there are none.
    const stride = Math.max(1, WORD_BYTES * this.#outputPlaces.size);
    const output = this.#cursors.output as Phi;
    const last = symbol(OUTPUTS, stride * (this.workload.iterations - 1));
    loop.repeatWhile(this.#build.compare("ne", output, last));
    loop.step(output, stride);
  }

  /** The edges that no operand and no variable stands for. Iterations follow each other anyway. */
  #waits(): Map<Instruction, Instruction[]> {
    const waits = new Map<Instruction, Instruction[]>();
    for (const { kind, distance, from, to } of this.workload.graph.edges) {
      const [first, second] = [from, to].map((node) => this.#instructions.get(node));
      if (kind !== "order" || distance > 0 || !first || !second) continue;
      for (const own of [first, second]) if (!waits.has(own)) waits.set(own, []);
      waits.get(second)?.push(first);
    }
    return waits;
  }
}

/** Adds the live-ins to `layout`. */
export const lowerGraph = (workload: Workload, layout: Layout): IrFunction =>
  new Lowering(workload, layout).run();
