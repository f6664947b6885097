import { InputError, type Location } from "../../support/errors.js";
import { Builder, newBlock } from "../ir/builder.js";
import { reversePostOrder } from "../ir/flow.js";
import { parameter, WORD_BITS } from "../ir/ir.js";
import type { Block, Constant, IrFunction, MemoryObject } from "../ir/ir.js";
import type { Phi, Terminator, Value } from "../ir/ir.js";
import { isComparison, isPure, type PureOpcode } from "../ir/opcodes.js";
import { passedBits, readCall, widen } from "./calls.js";
import { blockLabel, Cursor, inlineAssembly, symbolName, unsupported } from "./cursor.js";
import { compareFloats, mathCall, negateFloat } from "./float-operations.js";
import { nextVariadic } from "./intrinsics.js";
import { LoopHintReader } from "./loop-hints.js";
import { MemoryReader } from "./memory-instructions.js";
import type { Metadata } from "./metadata.js";
import { CASTS, FLAGS, OperandReader, type Attributes } from "./operands.js";
import { Origins } from "./origins.js";
import { leavesOf, memberOf, membersOf, startsType, type Type, type TypeReader } from "./types.js";

/** What a function needs to know about its module. */
export interface ModuleScope {
  readonly file: string;
  readonly types: TypeReader;
  readonly metadata: Metadata;
  /** The labels of the blocks whose address is taken. */
  readonly labels: ReadonlySet<string>;
  addressOf(name: string): Value;
  objectOf(name: string): MemoryObject;
  returnsTwice(group: string): boolean;
}

const TERMINATORS = new Set(["ret", "br", "switch", "indirectbr", "unreachable"]);
const ATOMICS = new Set(["load", "store", "atomicrmw", "cmpxchg"]);
const ORDERINGS = ["acquire", "release", "acq_rel", "seq_cst"];
const CALL_MARKERS = new Set(["tail", "musttail", "notail"]);
const SCOPE_DECLARATION = "@llvm.experimental.noalias.scope.decl";

/** The instructions of each block by its token, with a `switch` on one line. */
function splitBlocks(lines: readonly string[], entry: string): Map<string, string[]> {
  let current: string[] = [];
  const blocks = new Map([[entry, current]]);
  for (const line of lines) {
    if (line === "" || line.startsWith("    #dbg_")) continue;
    if (line.startsWith("    ") || line.startsWith("  ]")) current[current.length - 1] += line;
    else if (line.startsWith(" ")) current.push(line);
    else blocks.set(`%${line.slice(0, line.indexOf(":"))}`, (current = []));
  }
  return blocks;
}

const labelsIn = (line = ""): string[] =>
  [...line.matchAll(/label (%[-\w.$]+)/g)].map((match) => match[1]);

/** Turns the text of one LLVM function into our IR. */
export class FunctionReader {
  readonly #build: Builder;
  readonly #operands: OperandReader;
  readonly #origins: Origins;
  readonly #loops: LoopHintReader;
  readonly #memory: MemoryReader;
  readonly #blocks = new Map<string, Block>();
  /** Phis may name later values, so their operands are read last. */
  readonly #phis: { local: string; phis: Phi[]; type: Type; cursor: Cursor }[] = [];
  #resultAttributes: Attributes = { extension: "zext", align: 1, restrict: false };

  constructor(private readonly scope: ModuleScope) {
    this.#build = new Builder({ file: scope.file });
    this.#operands = new OperandReader(scope.types, this.#build, (name) => scope.addressOf(name));
    this.#origins = new Origins((token) => scope.objectOf(token.slice(1)));
    this.#loops = new LoopHintReader(scope.metadata);
    this.#memory = new MemoryReader(this.#operands, scope.metadata, this.#origins, this.#loops);
  }

  /** `lines` go from `define` to before the closing brace. */
  read(lines: readonly string[]): IrFunction {
    try {
      return this.#readFunction(new Cursor(lines[0]), lines.slice(1));
    } catch (error) {
      if (!(error instanceof InputError) || error.location) throw error;
      throw new InputError(error.problem, this.#build.location);
    }
  }

  #readFunction(header: Cursor, lines: readonly string[]): IrFunction {
    const location = this.#locate(header);
    this.#resultAttributes = this.#operands.attributes(header);
    this.scope.types.read(header);
    const owner = header.take();
    const entry = newBlock(location);
    this.#build.enter(entry);
    const { parameters, variadic } = this.#parameters(header);

    const first = `%${this.#operands.locals.size}`;
    const texts = splitBlocks(lines, first);
    const order = reversePostOrder(first, (name) => labelsIn(texts.get(name)?.at(-1)));
    for (const name of order) {
      const label = blockLabel(owner, name);
      const taken = this.scope.labels.has(label) ? label : undefined;
      this.#blocks.set(name, name === first ? entry : newBlock(location, taken));
    }
    for (const [name, block] of this.#blocks) {
      this.#build.enter(block);
      for (const line of texts.get(name) ?? [])
        this.#line(new Cursor(line), block, block === entry);
    }
    this.#completePhis();
    this.#origins.finish();
    const blocks = [...this.#blocks.values()];
    const body = { name: symbolName(owner), location, parameters, variadic, blocks };
    this.#loops.finish(body);
    return body;
  }

  #locate(cursor: Cursor): Location {
    const location = this.scope.metadata.location(cursor.after("!dbg"));
    return (this.#build.location = location ?? this.#build.location);
  }

  #parameters(cursor: Cursor): Pick<IrFunction, "parameters" | "variadic"> {
    cursor.expect("(");
    const lists = cursor.list(")", () => {
      if (cursor.accept("...")) return undefined;
      const leaves = leavesOf(this.scope.types.read(cursor));
      const { aggregate, restrict } = this.#operands.attributes(cursor);
      const local = cursor.take();
      const own = leaves.map(({ bits }) => parameter(passedBits(bits), aggregate));
      const values = own.map((passed, index) => this.#build.resize(passed, leaves[index].bits));
      this.#operands.locals.set(local, values);
      const apart = restrict || aggregate?.role === "argument";
      this.#origins.define(local, { kind: apart ? "private" : "parameter" });
      return own;
    });
    return { parameters: lists.flatMap((own) => own ?? []), variadic: lists.includes(undefined) };
  }

  #line(cursor: Cursor, block: Block, isEntry: boolean): void {
    this.#locate(cursor);
    const local = cursor.peek(1) === "=" ? cursor.take() : "";
    cursor.accept("=");
    cursor.takeAll(CALL_MARKERS);
    const name = cursor.take();
    if (TERMINATORS.has(name)) {
      this.#loops.noteBranch(block, cursor.after("!llvm.loop"));
      block.end = this.#terminator(name, cursor);
    } else if (cursor.holds(SCOPE_DECLARATION)) {
      const scopes = this.scope.metadata.scopes(cursor.after("metadata")) ?? [];
      block.declares = [...(block.declares ?? []), ...scopes.map((scope) => scope.name)];
    } else if (name === "alloca") {
      this.#operands.locals.set(local, [this.#memory.allocate(cursor, { once: isEntry })]);
      this.#origins.define(local, { kind: "private" });
    } else {
      const ordered = ATOMICS.has(name) && ORDERINGS.some((own) => cursor.holds(own));
      if (ordered) this.#build.fence();
      this.#operands.locals.set(local, this.#instruction(name, cursor, local));
      if (ordered) this.#build.fence();
    }
  }

  #instruction(name: string, cursor: Cursor, local: string): readonly Value[] {
    const [build, operands] = [this.#build, this.#operands];
    const flags = name === "call" ? [] : cursor.takeAll(FLAGS);
    switch (name) {
      case "call":
        return readCall(cursor, operands, (group) => this.scope.returnsTwice(group));
      case "load":
        return this.#memory.load(cursor);
      case "store":
        this.#memory.store(cursor);
        return [];
      case "atomicrmw":
        return this.#memory.readModifyWrite(cursor);
      case "cmpxchg":
        return this.#memory.compareExchange(cursor);
      case "fence":
        build.fence();
        return [];
      case "getelementptr":
        return [operands.elementAddress(cursor, (base) => this.#origins.define(local, [base]))];
      case "phi":
        return this.#phi(cursor, local);
      case "select":
        return this.#select(cursor);
      case "freeze":
        return operands.typed(cursor).values;
      case "icmp":
      case "fcmp": {
        const predicate = cursor.take();
        const [x, y] = this.#pair(cursor);
        const integer = name === "icmp" && isComparison(predicate);
        return [integer ? build.compare(predicate, x, y) : compareFloats(build, predicate, x, y)];
      }
      case "fneg":
        return [negateFloat(build, operands.scalar(cursor))];
      case "frem": {
        const args = this.#pair(cursor);
        return mathCall("fmod")(build, args, args[0].bits);
      }
      case "extractvalue":
      case "insertvalue":
        return this.#member(name, cursor);
      case "va_arg": {
        const list = operands.scalar(cursor);
        cursor.expect(",");
        return leavesOf(operands.types.read(cursor)).map(({ bits }) =>
          nextVariadic(build, list, bits),
        );
      }
      case "callbr":
        throw inlineAssembly();
      default:
        return [this.#arithmetic(name, flags, cursor)];
    }
  }

  #arithmetic(name: string, flags: readonly string[], cursor: Cursor): Value {
    const cast = Object.hasOwn(CASTS, name) ? CASTS[name] : undefined;
    if (cast) return this.#operands.cast(cast, cursor);
    if (!isPure(name)) {
      if (startsType(cursor.peek())) this.scope.types.read(cursor);
      throw unsupported(`the construct behind LLVM's ${name}`, "write it in plain C");
    }
    const [x, y] = this.#pair(cursor);
    // As a sum, it can become part of an address.
    const adds = flags.includes("disjoint") && x.bits === WORD_BITS && y.op === "constant";
    const op: PureOpcode = adds ? "add" : name;
    return this.#build.binary(op, x, y);
  }

  #pair(cursor: Cursor): [Value, Value] {
    const { type, values } = this.#operands.typed(cursor);
    cursor.expect(",");
    return [values[0], this.#operands.values(cursor, type)[0]];
  }

  #select(cursor: Cursor): Value[] {
    const condition = this.#operands.scalar(cursor);
    const [chosen, other] = [0, 1].map(() => {
      cursor.expect(",");
      return this.#operands.typed(cursor).values;
    });
    return chosen.map((value, index) => this.#build.select(condition, value, other[index]));
  }

  #member(name: "extractvalue" | "insertvalue", cursor: Cursor): Value[] {
    const whole = this.#operands.typed(cursor);
    const inserted = name === "insertvalue" && cursor.accept(",") && this.#operands.typed(cursor);
    let [type, first] = [whole.type, 0];
    while (cursor.accept(",") && /^\d/.test(cursor.peek())) {
      const index = cursor.number();
      for (const before of membersOf(type).slice(0, index)) first += leavesOf(before.type).length;
      type = memberOf(type, index).type;
    }
    const count = leavesOf(type).length;
    if (!inserted) return whole.values.slice(first, first + count);
    return whole.values.toSpliced(first, count, ...inserted.values);
  }

  #phi(cursor: Cursor, local: string): Phi[] {
    const type = this.scope.types.read(cursor);
    const phis = leavesOf(type).map(({ bits }) => this.#build.phi(bits));
    this.#phis.push({ local, phis, type, cursor });
    return phis;
  }

  #completePhis(): void {
    for (const { local, phis, type, cursor } of this.#phis) {
      const sources = new Map<Block, string>();
      this.#build.location = phis.at(0)?.location ?? this.#build.location;
      while (cursor.accept("[")) {
        const source = this.#blocks.get(cursor.lastBefore("]"));
        if (source && !sources.has(source)) {
          sources.set(source, cursor.peek());
          this.#build.enter(source);
          this.#operands.values(cursor, type).forEach((value, index) => {
            phis[index].args.push(value);
            phis[index].from.push(source);
          });
        }
        while (!cursor.accept("]")) cursor.skip();
        cursor.accept(",");
      }
      if (type.kind === "pointer") this.#origins.define(local, [...sources.values()]);
    }
  }

  #terminator(name: string, cursor: Cursor): Terminator {
    const { location } = this.#build;
    if (name === "unreachable") return { op: name, args: [], targets: [], location };
    if (name === "ret") {
      const values = cursor.accept("void") ? [] : this.#operands.typed(cursor).values;
      const args = values.map((value) => widen(this.#build, value, this.#resultAttributes));
      return { op: "return", args, targets: [], location };
    }
    const target = (): Block => {
      cursor.accept(",");
      cursor.expect("label");
      return this.#blocks.get(cursor.take()) as Block;
    };
    if (cursor.peek() === "label") return { op: "jump", args: [], targets: [target()], location };
    const args = [this.#operands.scalar(cursor)];
    if (name === "br") {
      const probability = this.scope.metadata.probability(cursor.after("!prof"));
      return { op: "branch", args, targets: [target(), target()], probability, location };
    }
    const targets = name === "switch" ? [target()] : [];
    const cases: bigint[] = [];
    cursor.accept(",");
    cursor.expect("[");
    while (!cursor.accept("]")) {
      if (name === "switch") cases.push((this.#operands.scalar(cursor) as Constant).value);
      targets.push(target());
    }
    return { op: name === "switch" ? name : "indirect", args, targets, cases, location };
  }
}
