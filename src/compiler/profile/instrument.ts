/**
 * Makes a program count its own branches. Each function gets a variable that describes itself, so
 * the linked binary is all that a run needs: the length of a profile of zeros, that text, and then
 * a low and a high word for each of its numbers.
 */
import { labelsIn, type Image } from "../../binary/image.js";
import { InputError } from "../../support/errors.js";
import { roundUp } from "../../support/numbers.js";
import { Builder, jumpTo, newBlock } from "../ir/builder.js";
import { reorderBlocks, reroutePhis, successorsOf } from "../ir/flow.js";
import { plainAccess, symbol, word, WORD_BITS, WORD_BYTES } from "../ir/ir.js";
import type { Access, Block, IrFunction, SymbolAddress, Value } from "../ir/ir.js";
import type { Definition, Module, Variable } from "../ir/module.js";
import { formatProfile, parseProfile } from "./branch-profile.js";
import type { BranchProfile, FunctionCounts } from "./branch-profile.js";
import { checksumOf, flagsOf, forksOf, noCounts, type ShapingOptions } from "./shape.js";
import { withBody, withDefinitions } from "./wrapping.js";

const PREFIX = "__counts.";
const COUNTER_BYTES = 2 * WORD_BYTES;
const MAX_TEXT_BYTES = 4 << 20;

const firstCounter = (textBytes: number): number => WORD_BYTES + roundUp(textBytes, WORD_BYTES);

/** Adds the counting to one function. */
class Counting {
  readonly #access: Access = {
    ...plainAccess(WORD_BYTES),
    aliasing: { object: { kind: "global" } },
  };

  constructor(private next: SymbolAddress) {}

  addTo(body: IrFunction): void {
    const forks = forksOf(body);
    const entry = newBlock(body.location);
    this.#count(entry, () => this.#take(1));
    body.blocks[0].instructions = [...entry.instructions, ...body.blocks[0].instructions];
    for (const block of forks) {
      if (block.end.op === "switch") this.#countCases(block);
      else {
        const [[condition], pair] = [block.end.args, this.#take(2)];
        this.#count(block, (build) =>
          build.binary("add", pair, build.select(condition, word(0), COUNTER_BYTES)),
        );
      }
    }
    reorderBlocks(body);
  }

  #countCases(block: Block): void {
    const { end } = block;
    const edges = end.targets.map((target) => {
      const edge = { ...newBlock(end.location), end: jumpTo(target, end.location) };
      this.#count(edge, () => this.#take(1));
      return edge;
    });
    for (const target of successorsOf(block)) {
      const sources = edges.filter((_, at) => end.targets[at] === target);
      reroutePhis(target, block, sources);
    }
    end.targets = edges;
  }

  #take(counters: number): SymbolAddress {
    const { next } = this;
    this.next = symbol(next.name, next.offset + counters * COUNTER_BYTES);
    return next;
  }

  #count(block: Block, counter: (build: Builder) => Value): void {
    const build = new Builder(block.end.location);
    build.enter(block);
    const add = (address: Value, amount: Value): Value => {
      const sum = build.binary("add", build.load(WORD_BITS, address, this.#access), amount);
      build.store(address, sum, this.#access);
      return sum;
    };
    const address = counter(build);
    const carry = build.compare("eq", add(address, word(1)), 0);
    add(build.offset(address, WORD_BYTES), build.resize(carry, WORD_BITS));
  }
}

function countersFor(zeros: FunctionCounts, { location }: IrFunction): Variable {
  const bytes = new TextEncoder().encode(formatProfile([zeros]));
  const counters = zeros.branches.reduce((sum, { counts }) => sum + counts.length, 1);
  const size = firstCounter(bytes.length) + counters * COUNTER_BYTES;
  const contents = [
    { kind: "integer", size: WORD_BYTES, value: BigInt(bytes.length) },
    { kind: "bytes", size: bytes.length, bytes },
    { kind: "zeros", size: size - WORD_BYTES - bytes.length },
  ] as const;
  return { kind: "variable", size, align: WORD_BYTES, constant: false, contents, location };
}

export function instrumented(module: Module, options: ShapingOptions): Module {
  const [source, flags] = [module.name, flagsOf(options)];
  const definitions = new Map<string, Definition>(module.definitions);
  for (const definition of module.definitions.values()) {
    const contents = definition.read();
    if (contents.kind !== "function") continue;
    const [{ name }, { body }] = [definition, contents];
    const [checksum, branches] = [checksumOf(body), forksOf(body).map(noCounts)];
    const counters = countersFor({ name, source, flags, checksum, calls: 0, branches }, body);
    const first = symbol(PREFIX + name, firstCounter(counters.contents[1].size));
    definitions.set(first.name, { name: first.name, linkage: "local", read: () => counters });
    const counting = withBody(definition, (own) => new Counting(first).addTo(own));
    definitions.set(name, counting);
  }
  return withDefinitions(module, definitions);
}

const countersIn = (image: Image): number[] =>
  labelsIn(image).flatMap(({ name, address }) => (name.startsWith(PREFIX) ? address : []));

export const isInstrumented = (image: Image): boolean => countersIn(image).length > 0;

/** A machine with a program in it, such as a `Simulation`. */
interface Loaded {
  readonly image: Image;
  read(address: number, bytes: number): number | undefined;
}

/** What an instrumented program has counted so far. */
export function collectProfile(loaded: Loaded): BranchProfile {
  const read = (address: number, bytes = WORD_BYTES): number => loaded.read(address, bytes) ?? 0;
  return countersIn(loaded.image).map((address) => {
    const length = read(address) > MAX_TEXT_BYTES ? 0 : read(address);
    const bytes = Uint8Array.from({ length }, (_, at) => read(address + WORD_BYTES + at, 1));
    let next = address + firstCounter(length) - COUNTER_BYTES;
    const counter = (): number => read((next += COUNTER_BYTES)) + read(next + WORD_BYTES) * 2 ** 32;
    const zeros = describedBy(bytes);
    const calls = counter();
    const branches = zeros.branches.map((own) => ({ ...own, counts: own.counts.map(counter) }));
    return { ...zeros, calls, branches, location: undefined };
  });
}

function describedBy(bytes: Uint8Array): FunctionCounts {
  try {
    return parseProfile({ name: "", text: new TextDecoder().decode(bytes) })[0];
  } catch {
    throw new InputError("the program wrote over its counters; look for a store past an array");
  }
}
