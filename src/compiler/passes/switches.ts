/** Turns each switch into a search tree, whose leaves are comparisons and jump tables. */
import { repeat } from "../../support/numbers.js";
import { Builder, jumpTo, newBlock } from "../ir/builder.js";
import { reorderBlocks, reroutePhis, successorsOf } from "../ir/flow.js";
import { WORD_BITS, type Block, type IrFunction, type Value } from "../ir/ir.js";

const MIN_TABLE_RANGES = 5;
const MAX_ENTRIES_PER_RANGE = 8n;
const MAX_CHAIN = 3;
/** A case with this share of a profile is tested first. */
const USUAL = 0.5;

/** Consecutive cases, as signed numbers, that go to one block. */
interface Range {
  readonly low: bigint;
  high: bigint;
  readonly target: Block;
  /** How often a profile saw it. */
  count: number;
}

const countOf = (ranges: readonly Range[]): number =>
  ranges.reduce((sum, { count }) => sum + count, 0);

function rangesOf({ end: { args, targets, cases = [], counts } }: Block): Range[] {
  const sorted = cases
    .map((value, index) => ({
      value: BigInt.asIntN(args[0].bits, value),
      target: targets[index + 1],
      count: counts?.[index + 1] ?? 0,
    }))
    .filter(({ target }) => target !== targets[0])
    .sort((a, b) => (a.value < b.value ? -1 : 1));
  const ranges: Range[] = [];
  for (const { value, target, count } of sorted) {
    const last = ranges.at(-1);
    if (last?.target === target && last.high + 1n === value)
      [last.high, last.count] = [value, last.count + count];
    else ranges.push({ low: value, high: value, target, count });
  }
  return ranges;
}

class SearchTree {
  readonly blocks: Block[];
  readonly #build: Builder;
  readonly #value: Value;
  readonly #otherwise: Block;
  /** How often a profile saw no case match. */
  readonly #misses: number | undefined;

  constructor(root: Block) {
    this.blocks = [root];
    this.#build = new Builder(root.end.location);
    this.#value = root.end.args[0];
    this.#otherwise = root.end.targets[0];
    this.#misses = root.end.counts?.[0];
    const ranges = rangesOf(root);
    const total = countOf(ranges) + (this.#misses ?? 0);
    const usual = ranges.length > 1 ? ranges.find(({ count }) => count > USUAL * total) : undefined;
    if (!usual) this.#decide(root, ranges);
    else
      this.#ifWithin(
        root,
        usual,
        this.#subtree(ranges.filter((own) => own !== usual)),
        total - usual.count,
      );
  }

  #decide(block: Block, ranges: readonly Range[]): void {
    const build = this.#build;
    if (ranges.length === 0) {
      block.end = jumpTo(this.#otherwise, build.location);
      return;
    }
    const [{ low }, { high }] = [ranges[0], ranges[ranges.length - 1]];
    const misses = this.#misses ?? 0;
    const dense = high - low < BigInt(ranges.length) * MAX_ENTRIES_PER_RANGE;
    if (dense && ranges.length >= MIN_TABLE_RANGES) {
      this.#ifWithin(
        block,
        { low, high, target: this.#table(ranges, low, high), count: countOf(ranges) },
        this.#otherwise,
        misses,
      );
    } else if (ranges.length <= MAX_CHAIN) {
      const rest = ranges.length > 1 ? this.#subtree(ranges.slice(1)) : this.#otherwise;
      this.#ifWithin(block, ranges[0], rest, countOf(ranges.slice(1)) + misses);
    } else {
      const middle = ranges.length >> 1;
      const parts = [ranges.slice(0, middle), ranges.slice(middle)];
      const halves = parts.map((half) => this.#subtree(half));
      build.enter(block);
      this.#branch(
        block,
        build.compare("slt", this.#value, ranges[middle].low),
        halves,
        parts.map(countOf),
      );
    }
  }

  #newBlock(): Block {
    const block = newBlock(this.#build.location);
    this.blocks.push(block);
    return block;
  }

  #subtree(ranges: readonly Range[]): Block {
    const block = this.#newBlock();
    this.#decide(block, ranges);
    return block;
  }

  #table(ranges: readonly Range[], low: bigint, high: bigint): Block {
    const [build, block] = [this.#build, this.#newBlock()];
    const targets = repeat(Number(high - low) + 1, () => this.#otherwise);
    const counts = targets.map(() => 0);
    for (const range of ranges) {
      targets.fill(range.target, Number(range.low - low), Number(range.high - low) + 1);
      counts[Number(range.low - low)] = range.count;
    }
    build.enter(block);
    const index = build.resize(build.binary("sub", this.#value, low), WORD_BITS);
    block.end = {
      op: "table",
      args: [index],
      targets,
      counts: countOf(ranges) > 0 ? counts : undefined,
      location: build.location,
    };
    return block;
  }

  #ifWithin(
    block: Block,
    { low, high, target, count }: Range,
    otherwise: Block,
    others: number,
  ): void {
    const build = this.#build;
    if (otherwise.end.op === "unreachable" && otherwise === this.#otherwise && isEmpty(otherwise)) {
      block.end = jumpTo(target, build.location);
      return;
    }
    build.enter(block);
    const within =
      low === high
        ? build.compare("eq", this.#value, low)
        : build.compare("ule", build.binary("sub", this.#value, low), high - low);
    this.#branch(block, within, [target, otherwise], [count, others]);
  }

  #branch(
    block: Block,
    condition: Value,
    targets: Block[],
    [first, second]: readonly number[],
  ): void {
    const probability = first + second > 0 ? first / (first + second) : undefined;
    block.end = {
      op: "branch",
      args: [condition],
      targets,
      probability,
      location: this.#build.location,
    };
  }
}

const isEmpty = ({ instructions }: Block): boolean => instructions.length === 0;

export function lowerSwitches(body: IrFunction): void {
  const switches = body.blocks.filter(({ end }) => end.op === "switch");
  for (const root of switches) {
    const sources = new Map(successorsOf(root).map((target): [Block, Block[]] => [target, []]));
    for (const block of new SearchTree(root).blocks) {
      for (const target of successorsOf(block)) sources.get(target)?.push(block);
    }
    for (const [target, blocks] of sources) reroutePhis(target, root, blocks);
  }
  if (switches.length > 0) reorderBlocks(body);
}
