/**
 * If-conversion for machines with predicates, of the arms that the pass on IR must leave because
 * they load or store. What is harmless runs either way, and so need not wait for the condition.
 *
 * Requires: moves have not been coalesced, so a register that only one arm writes dies in it.
 */
import { gather } from "../../support/lists.js";
import type { Target } from "../targets/target.js";
import {
  absorb,
  conditionOf,
  controlOf,
  isVirtual,
  operationsOf,
  opposite,
  under,
} from "./machine-code.js";
import type {
  Condition,
  MachineBlock,
  MachineFunction,
  MachineOperation,
  Register,
} from "./machine-code.js";
import { predecessorsOf, sideExitOf } from "./regions.js";

const MOST_OPERATIONS = 48;

interface Arm {
  readonly blocks: MachineBlock[];
  readonly operations: readonly MachineOperation[];
  readonly end: MachineBlock;
  /** The registers that other code writes too. */
  readonly outgoing: ReadonlySet<Register>;
}

function countsOf(registers: readonly Register[]): Map<Register, number> {
  const counts = new Map<Register, number>();
  for (const register of registers) counts.set(register, (counts.get(register) ?? 0) + 1);
  return counts;
}

const writesOf = (operations: readonly MachineOperation[]): Map<Register, number> =>
  countsOf(gather(operations, ({ results }) => results));

const needsPredicate = ({ memory, results }: MachineOperation, { outgoing }: Arm): boolean =>
  memory !== undefined || results.some((own) => outgoing.has(own));

function canRunUnder(arm: Arm): boolean {
  return arm.operations.every(
    (own) =>
      own.memory !== "barrier" &&
      own.results.every(isVirtual) &&
      !(own.predicate && needsPredicate(own, arm)),
  );
}

/** What `later` sets in any case needs no predicate here. */
function guarded(arm: Arm, condition: Condition, later?: Arm): MachineOperation[] {
  return arm.operations.map((own) => {
    const overwritten = !own.memory && own.results.every((result) => later?.outgoing.has(result));
    if (!needsPredicate(own, arm) || overwritten) return own;
    return under(condition, own, {
      fresh: !own.results.some((result) => arm.outgoing.has(result)),
    });
  });
}

class Predicator {
  readonly #predecessors: Map<MachineBlock, MachineBlock[]>;
  readonly #writes: Map<Register, number>;
  readonly #next = new Map<MachineBlock, MachineBlock | undefined>();
  readonly #gone = new Set<MachineBlock>();

  constructor(
    private readonly code: MachineFunction,
    private readonly target: Target,
  ) {
    this.#predecessors = predecessorsOf(code);
    this.#writes = writesOf(operationsOf(code.blocks));
    code.blocks.forEach((block, index) => this.#next.set(block, code.blocks.at(index + 1)));
  }

  run(): void {
    for (const block of this.code.blocks.toReversed()) this.#convert(block);
    this.code.blocks = this.code.blocks.filter((block) => !this.#gone.has(block));
  }

  #isPrivate(block: MachineBlock, head: MachineBlock): boolean {
    const alone = this.#predecessors.get(block)?.length === 1 && block.label === undefined;
    return alone && block !== head && block.frameless === head.frameless;
  }

  #armFrom(first: MachineBlock, head: MachineBlock): Arm {
    const isStraight = (own: MachineBlock): boolean =>
      !own.exit && own.successors.length === 1 && (!controlOf(own) || !!controlOf(own)?.immediate);
    const blocks: MachineBlock[] = [];
    let end = first;
    while (this.#isPrivate(end, head) && isStraight(end) && !end.fenced) {
      blocks.push(end);
      [end] = end.successors;
    }
    const operations = operationsOf(blocks).filter(({ opcode }) => opcode.role !== "control");
    const outgoing = [...writesOf(operations)].filter(([own, n]) => n !== this.#writes.get(own));
    return { blocks, operations, end, outgoing: new Set(outgoing.map(([own]) => own)) };
  }

  /** Roughly, from its longest path and the width of a cluster. */
  #cyclesOf(operations: readonly MachineOperation[]): number {
    const ready = new Map<Register, number>();
    let cycles = operations.length / this.target.features.width;
    for (const own of operations) {
      const start = Math.max(0, ...own.operands.map((operand) => ready.get(operand) ?? 0));
      for (const result of own.results) {
        ready.set(result, start + this.target.latencies(own, result)[0]);
        cycles = Math.max(cycles, ready.get(result) ?? 0);
      }
    }
    return cycles;
  }

  #pays(head: MachineBlock, arms: readonly Arm[]): boolean {
    const all = gather(arms, ({ operations }) => operations);
    if (all.length > MOST_OPERATIONS) return false;
    const { branchInterval } = this.target.features;
    const branching = arms.reduce((sum, { blocks, operations }) => {
      const share = Math.min(1, (blocks.at(0)?.frequency ?? 0) / (head.frequency || 1));
      const jumps = blocks.some((own) => controlOf(own));
      return sum + share * Math.max(this.#cyclesOf(operations), jumps ? branchInterval : 0);
    }, branchInterval);
    return this.#cyclesOf(all) <= branching;
  }

  #convert(head: MachineBlock): void {
    const [branch, taken] = [controlOf(head), sideExitOf(head)];
    const condition = branch && conditionOf(branch);
    if (this.#gone.has(head) || !taken || !condition) return;
    const other = head.successors.find((own) => own !== taken) ?? taken;
    const arms = [taken, other].map((own) => this.#armFrom(own, head));
    const join = arms[0].end;
    if (join !== arms[1].end || !arms.every(canRunUnder) || !this.#pays(head, arms)) return;

    head.operations.pop();
    head.operations.push(
      ...guarded(arms[0], condition, arms[1]),
      ...guarded(arms[1], opposite(condition)),
    );
    for (const { blocks } of arms) for (const block of blocks) this.#gone.add(block);
    const others = this.#predecessors
      .get(join)
      ?.filter((own) => own !== head && !this.#gone.has(own));
    this.#predecessors.set(join, [...(others ?? []), head]);
    head.successors = [join];
    let next = this.#next.get(head);
    while (next && this.#gone.has(next)) next = this.#next.get(next);
    if (next !== join) head.operations.push(this.target.jump(join, branch.location));
    else if (this.#isPrivate(join, head)) this.#absorb(head, join);
  }

  #absorb(head: MachineBlock, join: MachineBlock): void {
    absorb(head, join);
    this.#gone.add(join);
    for (const next of join.successors) {
      const sources = this.#predecessors.get(next) ?? [];
      this.#predecessors.set(
        next,
        sources.map((own) => (own === join ? head : own)),
      );
    }
  }
}

export function predicateBranches(code: MachineFunction, target: Target): void {
  new Predicator(code, target).run();
}

/** Lets a quick operation write where a predicated move would put its result. */
export function foldPredicatedMoves({ blocks }: MachineFunction, target: Target): void {
  const all = operationsOf(blocks);
  const [writes, reads] = [writesOf(all), countsOf(gather(all, ({ operands }) => operands))];
  const canWait = (own: MachineOperation): boolean =>
    own.opcode.role === "plain" &&
    !own.memory &&
    !own.predicate &&
    own.results.length === 1 &&
    own.operands.every(isVirtual) &&
    target.latencies(own, own.results[0])[0] === 1;
  for (const block of blocks) {
    const writers = new Map<Register, MachineOperation>();
    const folded = new Set<MachineOperation>();
    const operations = block.operations.map((own) => {
      const [condition, [source]] = [conditionOf(own), own.operands];
      if (canWait(own)) writers.set(own.results[0], own);
      const writer = own.opcode.role === "move" ? writers.get(source) : undefined;
      if (!condition || !writer || writes.get(source) !== 1 || reads.get(source) !== 1) return own;
      folded.add(writer);
      return under(condition, { ...writer, results: own.results });
    });
    block.operations = operations.filter((own) => !folded.has(own));
  }
}
