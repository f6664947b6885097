/**
 * Fills what is left of a branch's delay slots with the first cycles of a block that it leads to,
 * under the condition of that edge. A jump then goes to the rest of that block. Branches move too,
 * into each other's delay slots, and a loop starts its next iteration before this one ends.
 *
 * Requires: bundles on real registers, of a machine with predicates.
 * Checked by: the assembler's rules and the hazard monitor.
 */
import { blockBehind, conditionOf, controlOf, opposite, under } from "../code/machine-code.js";
import type {
  Condition,
  MachineBlock,
  MachineFunction,
  MachineOperation,
} from "../code/machine-code.js";
import { predecessorsOf } from "../code/regions.js";
import type { Alternative, Bundles, Target } from "../targets/target.js";
import { Overlaps } from "./overlaps.js";
import { Reservations } from "./reservations.js";

type Bundle = Bundles[number];

interface Edge {
  readonly from: MachineBlock;
  /** The branch itself, on the edge that it takes. */
  readonly branch?: MachineOperation;
  readonly condition?: Condition;
  readonly frequency: number;
}

/** Runs for one call, below which an edge is not worth longer code. */
const RARE = 0.02;

const isControl = ({ opcode }: MachineOperation): boolean => opcode.role === "control";

function edgesFrom(from: MachineBlock, bundles: Bundles): Edge[] {
  const branch = bundles.flat().find(isControl);
  const taken = branch?.immediate?.block;
  if (!taken) return [];
  const condition = conditionOf(controlOf(from) as MachineOperation);
  return from.successors.map((to) => ({
    from,
    ...(to === taken ? { branch, condition } : { condition: condition && opposite(condition) }),
    frequency: Math.min(from.frequency, to.frequency),
  }));
}

class SlotFiller {
  readonly #predecessors: Map<MachineBlock, MachineBlock[]>;
  /** For a block that has been split, its second part. */
  readonly #rests = new Map<MachineBlock, MachineBlock>();
  readonly #overlaps: Overlaps;

  constructor(
    private readonly code: MachineFunction,
    private readonly bundles: Map<MachineBlock, Bundles>,
    private readonly target: Target,
  ) {
    this.#predecessors = predecessorsOf(code);
    this.#overlaps = new Overlaps(bundles, this.#predecessors, target);
  }

  run(): void {
    const { code, bundles } = this;
    const edges = code.blocks.flatMap((block) => edgesFrom(block, this.#bundlesOf(block)));
    for (const edge of edges.sort((a, b) => b.frequency - a.frequency))
      if (edge.frequency >= RARE) this.#fill(edge);
    const parts = (block?: MachineBlock): MachineBlock[] =>
      block ? [block, ...parts(this.#rests.get(block))] : [];
    code.blocks = code.blocks.flatMap(parts).filter((block) => bundles.has(block));
    for (const block of code.blocks) block.operations = this.#bundlesOf(block).flat();
  }

  #bundlesOf(block: MachineBlock): Bundles {
    return this.bundles.get(block) as Bundles;
  }

  /** Nothing else leads there, so its cycles can move instead of being copied. */
  #isPrivate(block: MachineBlock): boolean {
    const alone = this.#predecessors.get(block)?.length === 1;
    return alone && block.label === undefined && block !== this.code.blocks[0];
  }

  #fill({ from, branch, condition }: Edge): void {
    let head = from;
    for (let rest; (rest = this.#rests.get(head));) head = rest;
    const [own, { successors }] = [this.#bundlesOf(head), head];
    // The selector lists the taken edge first.
    const to = successors[branch ? 0 : 1];
    const cycle = own.findIndex((bundle) =>
      bundle.some((one) => one.immediate === branch?.immediate),
    );
    if (successors[0] === successors[1] || (to === head && !condition)) return;
    // A branch that has moved or been copied can no longer be given another target.
    if (branch ? cycle < 0 : !this.#isPrivate(to)) return;

    const slots = this.target.features.branchInterval - 1;
    for (let count = Math.min(slots, own.length, this.#bundlesOf(to).length); count > 0; count--) {
      const filled = this.#overlaid(head, to, count, condition);
      if (!filled) continue;
      this.bundles.set(head, filled);
      const rest = this.#split(to, count);
      const source = to === head ? rest : head;
      this.#redirect(source, to, rest, branch);
      return;
    }
  }

  /** The bundles of `head`, with the first `count` of `to` in its last ones. */
  #overlaid(
    head: MachineBlock,
    to: MachineBlock,
    count: number,
    condition?: Condition,
  ): Bundles | undefined {
    const early = this.#bundlesOf(to).slice(0, count);
    const canMove = (own: MachineOperation): boolean =>
      (!isControl(own) || !!this.target.alternatives(own)[0].lead) &&
      !(condition && (own.predicate || own.results.includes(condition.register)));
    if (!early.flat().every(canMove) || !this.#overlaps.allows(head, to, count)) return undefined;
    const filled = [...this.#bundlesOf(head)];
    for (const [index, bundle] of early.entries()) {
      const cycle = filled.length - count + index;
      const added = bundle.map((own) => (condition ? under(condition, own) : own));
      const joined = added.length > 0 ? this.#packed([...filled[cycle], ...added]) : filled[cycle];
      if (!joined) return undefined;
      filled[cycle] = joined;
    }
    return filled;
  }

  #packed(bundle: Bundle): Bundle | undefined {
    if (bundle.filter(isControl).length > 1) return undefined;
    const reservations = new Reservations(this.target.datapath.resources);
    // Only a branch has a choice of sides, so it goes last.
    const ordered = bundle.toSorted((a, b) => +isControl(a) - +isControl(b));
    const ways: Alternative[] = [];
    for (const operation of ordered) {
      const way = this.target
        .alternatives(operation)
        .find(({ usage }) => reservations.hasRoom(0, usage));
      if (!way) return undefined;
      reservations.take(0, way.usage);
      ways.push(way);
    }
    return this.target.assignUnits?.(ordered, ways) ?? ordered;
  }

  /** Gives the part behind the first `count` cycles. */
  #split(block: MachineBlock, count: number): MachineBlock {
    const [own, { successors, exit }] = [this.#bundlesOf(block), block];
    const rest = Object.assign(blockBehind(block), { successors, exit });
    this.bundles.set(block, own.slice(0, count)).set(rest, own.slice(count));
    for (const next of successors) this.#replacePredecessor(next, block, [rest]);
    this.#predecessors.set(rest, [block]);
    Object.assign(block, { successors: [rest], exit: undefined });
    const further = this.#rests.get(block);
    if (further) this.#rests.set(rest, further);
    this.#rests.set(block, rest);
    return rest;
  }

  #replacePredecessor(block: MachineBlock, old: MachineBlock, others: MachineBlock[]): void {
    const sources = this.#predecessors.get(block) ?? [];
    this.#predecessors.set(
      block,
      sources.flatMap((own) => (own === old ? others : own)),
    );
  }

  #redirect(
    source: MachineBlock,
    old: MachineBlock,
    rest: MachineBlock,
    branch?: MachineOperation,
  ): void {
    const aimed = (own: MachineOperation): MachineOperation =>
      branch && own.immediate === branch.immediate
        ? { ...own, immediate: { block: rest, offset: 0 } }
        : own;
    this.bundles.set(
      source,
      this.#bundlesOf(source).map((bundle) => bundle.map(aimed)),
    );
    source.successors = source.successors.map((own) => (own === old ? rest : own));
    const wasPrivate = this.#isPrivate(old);
    this.#replacePredecessor(old, source, []);
    this.#predecessors.set(rest, wasPrivate ? [source] : [old, source]);
    if (wasPrivate) this.bundles.delete(old);
  }
}

export function fillDelaySlots(
  code: MachineFunction,
  bundles: Map<MachineBlock, Bundles>,
  target: Target,
): void {
  new SlotFiller(code, bundles, target).run();
}
