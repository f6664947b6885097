/**
 * Tree-height reduction. A chain of one associative operation is built again by joining the two
 * operands that arrive first, if its result then comes sooner. A long one is cut into a part for each
 * cluster. Where a chain accumulates through a loop, each part gets an accumulator of its own, and
 * they meet only behind the loop.
 */
import { repeat } from "../../support/numbers.js";
import { Builder } from "../ir/builder.js";
import { phisOf, reorderBlocks } from "../ir/flow.js";
import { isInstruction, nextId, word, WORD_BITS } from "../ir/ir.js";
import type { Block, Instruction, IrFunction, Phi, Pure, Value } from "../ir/ir.js";
import type { PureOpcode } from "../ir/opcodes.js";
import { Uses } from "../ir/uses.js";
import type { Features } from "../targets/target.js";
import { Costs, displacementsIn } from "./costs.js";
import { interpose } from "./loops/shape.js";

/** Each associative operation, with the operand that changes nothing. */
// prettier-ignore
const NEUTRAL: Readonly<Partial<Record<string, number>>> = {
  add: 0, or: 0, xor: 0, and: -1, smin: 0x7fff_ffff, smax: -0x8000_0000, umin: -1, umax: 0,
};
const LEAVES_FOR_A_CLUSTER = 4;
/** Keeps the sorting of one tree's operands cheap. */
const MOST_LEAVES = 256;

export const isAssociative = (value: Value): boolean => familyOf(value) in NEUTRAL;
export const familyOf = ({ op }: Value): string => (op === "sub" ? "add" : op);

interface Term {
  readonly value: Value;
  readonly negated: boolean;
  /** The cycle in which it can be read. */
  readonly time: number;
  /** The instruction of the block that it is or follows; -1 for what comes from before. */
  readonly place: number;
}

interface Tree {
  readonly root: Pure;
  /** In the order of the block. */
  readonly leaves: readonly Term[];
  readonly inner: readonly Instruction[];
  readonly time: number;
}

class BlockBalancer {
  readonly #places = new Map<Value, number>();
  readonly #times = new Map<Value, number>();
  /** By place, plus 1: what is to follow that instruction. */
  readonly #added = new Map<number, Instruction[]>();
  readonly #removed = new Set<Instruction>();
  readonly #phis: Phi[] = [];
  readonly #lastPhi: number;

  constructor(
    private readonly block: Block,
    private readonly uses: Uses,
    private readonly costs: Costs,
    private readonly onSplit: (block: Block, root: Pure, parts: readonly Value[]) => void,
  ) {
    block.instructions.forEach((own, place) => this.#places.set(own, place));
    this.#lastPhi = phisOf(block).length - 1;
  }

  run(): void {
    const { block, costs } = this;
    const displaced = displacementsIn(block.instructions);
    const total = costs.cyclesOf(costs.workOf(block.instructions));
    const before = { operations: 0, accesses: 0, products: 0 };
    for (const own of block.instructions) {
      const ready = own.op === "phi" ? 0 : Math.max(0, ...own.args.map((arg) => this.#timeOf(arg)));
      // Loads and products queue for their units.
      const queue = own.op === "load" || own.op === "mul" ? Math.floor(costs.cyclesOf(before)) : 0;
      this.#times.set(
        own,
        displaced.has(own) ? ready : Math.max(ready, queue) + costs.latencyOf(own),
      );
      if (!displaced.has(own)) costs.add(before, own);
      if (isAssociative(own) && !displaced.has(own) && !this.#isInner(own))
        this.#balance(this.#treeAt(own as Pure), total);
    }
    if (this.#removed.size === 0 && this.#phis.length === 0) return;
    const after = (place: number): Instruction[] => this.#added.get(place) ?? [];
    const instructions = [...this.#phis, ...after(-1)];
    block.instructions.forEach((own, place) => {
      if (!this.#removed.has(own)) instructions.push(own);
      instructions.push(...after(place));
    });
    block.instructions = instructions;
  }

  #timeOf(value: Value): number {
    return this.#times.get(value) ?? 0;
  }

  #isInner(value: Value): boolean {
    const uses = this.uses.of(value);
    if (uses.length !== 1 || !this.#places.has(value) || uses[0].block !== this.block) return false;
    const user = uses[0].user as Instruction;
    const isAddress =
      familyOf(user) === "add" &&
      this.uses
        .of(user)
        .some(
          (use) => use.user.op === "load" || (use.user.op === "store" && use.user.args[0] === user),
        );
    return familyOf(user) === familyOf(value) && !isAddress;
  }

  #treeAt(root: Pure): Tree {
    const [leaves, inner]: [Term[], Instruction[]] = [[], []];
    const work: [Value, boolean][] = [[root, false]];
    for (const [value, negated] of work) {
      if (
        isInstruction(value) &&
        (value === root || (this.#isInner(value) && work.length < 2 * MOST_LEAVES))
      ) {
        inner.push(value);
        work.push([value.args[0], negated], [value.args[1], negated !== (value.op === "sub")]);
      } else {
        const place = Math.max(this.#lastPhi, this.#places.get(value) ?? -1);
        leaves.push({ value, negated, time: this.#timeOf(value), place });
      }
    }
    return {
      root,
      leaves: leaves.sort((a, b) => a.place - b.place),
      inner,
      time: this.#timeOf(root),
    };
  }

  #balance(tree: Tree, cycles: number): void {
    const { root, leaves } = tree;
    const { clusters, latencies } = this.costs.features;
    if (leaves.length < 3) return;
    const accumulator = this.#accumulatorOf(tree);
    const terms = leaves.filter((leaf) => leaf !== accumulator);
    const byCluster = Math.min(
      clusters,
      Math.floor(terms.length / (accumulator ? 1 : LEAVES_FOR_A_CLUSTER)),
    );
    const byPace = accumulator
      ? Math.ceil((terms.length * latencies.alu) / Math.max(1, cycles))
      : 1;
    const count = Math.min(terms.length, Math.max(1, byCluster, byPace));
    if (count === 1 && this.#joined(root, leaves, false).time >= tree.time) return;

    const parts = repeat(count, (index) =>
      terms.slice(
        Math.floor((index * terms.length) / count),
        Math.floor(((index + 1) * terms.length) / count),
      ),
    );
    if (accumulator && count > 1) this.#split(tree, accumulator, parts);
    else {
      const sums = count === 1 ? leaves : parts.map((part) => this.#joined(root, part, true));
      this.#replace(tree, this.#joined(root, sums, true));
    }
  }

  /** The phi that the tree takes from the last iteration, if only the next and what follows the loop read either. */
  #accumulatorOf({ root, leaves }: Tree): Term | undefined {
    const { block, uses } = this;
    if (block.end.op !== "branch" || !block.end.targets.includes(block)) return undefined;
    return leaves.find(({ value: phi, negated }) => {
      if (phi.op !== "phi" || negated || !this.#places.has(phi) || uses.of(phi).length > 1)
        return false;
      const isElsewhere = ({ user }: { user: object }): boolean =>
        !this.#places.has(user as Value) && user !== block.end;
      return (
        phi.args[phi.from.indexOf(block)] === root &&
        uses.of(root).every((use) => use.user === phi || isElsewhere(use))
      );
    });
  }

  #split(tree: Tree, accumulator: Term, parts: readonly Term[][]): void {
    const { root } = tree;
    const first = accumulator.value as Phi;
    const neutral = word(NEUTRAL[familyOf(root)] as number);
    const sums = parts.map((part, index) => {
      const phi: Phi =
        index === 0
          ? first
          : { ...first, id: nextId(), from: [...first.from], args: first.args.map(() => neutral) };
      if (index > 0) this.#phis.push(phi);
      const { value } = this.#joined(root, [{ ...accumulator, value: phi }, ...part], true);
      phi.args[phi.from.indexOf(this.block)] = value;
      return value;
    });
    for (const own of tree.inner) this.#removed.add(own);
    this.onSplit(this.block, root, sums);
  }

  /** The root stays the same instruction, so its users need no change. */
  #replace({ root, inner }: Tree, { value, place, time }: Term): void {
    const added = this.#added.get(place) as Instruction[];
    for (const own of inner) this.#removed.add(own);
    added[added.indexOf(value as Pure)] = Object.assign(root, {
      op: value.op,
      args: (value as Pure).args,
    });
    this.#places.set(root, place);
    this.#times.set(root, time);
  }

  #joined(root: Pure, terms: readonly Term[], emit: boolean): Term {
    // Each operation can hold one constant, at no cost in time.
    const queue = terms.toSorted(
      (a, b) => a.time - b.time || +isInstruction(b.value) - +isInstruction(a.value),
    );
    while (queue.length > 1) {
      const pair = queue.splice(0, 2);
      const differ = pair[0].negated !== pair[1].negated;
      const [x, y] = (differ ? pair[0].negated : !("id" in pair[0].value))
        ? pair.toReversed()
        : pair;
      const op = (differ ? "sub" : familyOf(root)) as PureOpcode;
      const value: Pure = {
        op,
        id: nextId(),
        bits: WORD_BITS,
        args: [x.value, y.value],
        location: root.location,
      };
      const time = Math.max(x.time, y.time) + this.costs.features.latencies.alu;
      const term = { value, negated: x.negated, time, place: Math.max(x.place, y.place) };
      if (emit) this.#added.set(term.place, [...(this.#added.get(term.place) ?? []), value]);
      const later = queue.findIndex((own) => own.time > time);
      queue.splice(later < 0 ? queue.length : later, 0, term);
    }
    return queue[0];
  }
}

export function reduceHeights(body: IrFunction, features: Features): void {
  if (features.slots === 1) return;
  const [uses, costs] = [new Uses(body), Costs.within(body, features)];
  const exits = new Map<Block, Block>();
  const joinBehind = (loop: Block, root: Pure, parts: readonly Value[]): void => {
    const exit =
      exits.get(loop) ?? interpose(loop.end.targets.find((own) => own !== loop) as Block, [loop]);
    exits.set(loop, exit);
    const build = new Builder(root.location);
    build.enter(exit);
    const op = familyOf(root) as PureOpcode;
    const sums = [...parts];
    while (sums.length > 2) sums.push(build.pure(op, WORD_BITS, sums.splice(0, 2)));
    build.append(Object.assign(root, { op, args: sums }));
  };
  for (const block of body.blocks) {
    if (block.instructions.length > 2) new BlockBalancer(block, uses, costs, joinBehind).run();
  }
  if (exits.size > 0) reorderBlocks(body);
}
