/**
 * The third strength: list scheduling of a basic block, the longest path first.
 *
 * The block is read as if every result were there in the next bundle. Registers keep their names,
 * and accesses their order, since any of them may be to a device.
 * Ensures: a result has arrived at the target of the block's branch. What the next block must
 * still wait for is left in `ready`.
 */
import { LINK_REGISTER, REGISTER_COUNT, STACK_POINTER } from "../../isa/vex/effects.js";
import { TAKEN_BRANCH_DISTANCE, TRAP_POINT_DISTANCE } from "../../machine/rvex-core.js";
import { knotsOf, type Knot } from "./knots.js";
import {
  overlap,
  storesMayClash,
  type GenericRules,
  type SourceBundle,
  type Task,
} from "./rules.js";
import type { Lanes } from "./split.js";

/** For each register, the cycles from the start of the block until it may be read. */
export type Readiness = Map<number, number>;

interface Node {
  readonly knot: Knot;
  readonly before: { readonly node: Node; readonly distance: number }[];
  earliest: number;
  height: number;
  cycle: number;
}

/** Whether `later` can be in the bundle of `earlier`, as far as memory and devices go. */
function mayJoin(earlier: Task, later: Task): boolean {
  const [a, b] = [earlier.access, later.access];
  if (!a || !b) return true;
  if (earlier.origin === later.origin) return !storesMayClash(earlier, later);
  if (a.store || b.store) return a.register === STACK_POINTER && overlap(a, b) === "never";
  // The control registers serve one access in a cycle.
  return a.register !== 0 && b.register !== 0;
}

function graphOf(knots: readonly Knot[], ready: Readiness, rules: GenericRules): Node[] {
  const writers = new Map<number, { node: Node; latency: number }>();
  const readers = new Map<number, Node[]>();
  let lastAccess: Node | undefined;
  return knots.map((knot) => {
    const node: Node = { knot, before: [], earliest: 0, height: 0, cycle: 0 };
    const follow = (other: Node | undefined, distance: number): void => {
      if (other && other !== node) node.before.push({ node: other, distance });
    };
    for (const register of knot.flatMap(({ reads }) => reads)) {
      const writer = writers.get(register);
      if (writer) follow(writer.node, writer.latency);
      else node.earliest = Math.max(node.earliest, ready.get(register) ?? 0);
      readers.set(register, [...(readers.get(register) ?? []), node]);
    }
    for (const task of knot) {
      for (const register of task.writes) {
        follow(writers.get(register)?.node, 1);
        for (const reader of readers.get(register) ?? []) follow(reader, 0);
        readers.delete(register);
        writers.set(register, { node, latency: rules.latency(task, register) });
      }
    }
    if (knot.some(({ access }) => access)) {
      follow(lastAccess, 0);
      lastAccess = node;
    }
    return node;
  });
}

/** The least cycles from a task to the branch that ends its block. */
function leadOf(task: Task, branch: Task, rules: GenericRules): number {
  const latencies = task.writes.map((register) => rules.latency(task, register));
  const setsTrapPoint = task.access?.store && branch.operation.form.operation.flow === "fromTrap";
  const landing = Math.max(0, ...latencies) - TAKEN_BRANCH_DISTANCE;
  return Math.max(0, landing, setsTrapPoint ? TRAP_POINT_DISTANCE : 0);
}

/**
 * Without forwarding, some writes cannot leave the bundle of a jump, and are late for its target:
 * those of a call or return, and one to the flag that a branch still needs.
 */
export function expectJumps(ready: Readiness, { core }: GenericRules): void {
  if (core.forwarding) return;
  const expect = (register: number, cycles: number): void =>
    void ready.set(register, Math.max(ready.get(register) ?? 0, cycles));
  expect(STACK_POINTER, 2);
  for (let register = LINK_REGISTER; register < REGISTER_COUNT; register++) expect(register, 1);
}

export function reschedule(
  block: readonly SourceBundle[],
  ready: Readiness,
  rules: GenericRules,
): Lanes[] {
  const nodes = graphOf(
    block.flatMap((bundle) => knotsOf(bundle, rules)),
    ready,
    rules,
  );
  const branch = nodes.at(-1)?.knot.find(({ unit }) => unit === "branch");
  if (branch) {
    const last = nodes[nodes.length - 1];
    for (const node of nodes.slice(0, -1)) {
      const distance = Math.max(...node.knot.map((task) => leadOf(task, branch, rules)));
      last.before.push({ node, distance });
    }
    last.earliest = Math.max(last.earliest, Math.max(0, ...ready.values()) - TAKEN_BRANCH_DISTANCE);
  }
  for (const { before, height } of nodes.toReversed()) {
    for (const { node, distance } of before) node.height = Math.max(node.height, height + distance);
  }

  const cycles: Task[][] = [[]];
  for (const node of nodes.toSorted((a, b) => b.height - a.height)) {
    let cycle = node.earliest;
    for (const { node: other, distance } of node.before)
      cycle = Math.max(cycle, other.cycle + distance);
    const fits = (there: readonly Task[] = []): boolean =>
      there.every((earlier) => node.knot.every((later) => mayJoin(earlier, later))) &&
      rules.fits([...there, ...node.knot]);
    while (!fits(cycles.at(cycle))) cycle++;
    while (cycles.length <= cycle) cycles.push([]);
    cycles[(node.cycle = cycle)].push(...node.knot);
  }

  cycles.forEach((tasks, cycle) => {
    for (const task of tasks)
      for (const register of task.writes)
        ready.set(register, cycle + rules.latency(task, register));
  });
  for (const [register, cycle] of ready) ready.set(register, cycle - cycles.length);
  return cycles.map((tasks) =>
    rules.place(tasks, tasks.at(0)?.operation.location ?? block[0].location),
  );
}
