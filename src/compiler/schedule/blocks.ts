/**
 * Schedules a function twice. The first time chooses clusters and an order for virtual registers.
 * The second fits in what the allocator and the frame added, and changes no more than it must.
 */
import { locating } from "../../support/errors.js";
import { repeat } from "../../support/numbers.js";
import { liveOutOf } from "../code/liveness.js";
import { isVirtual, virtualRegister } from "../code/machine-code.js";
import type {
  MachineBlock,
  MachineFunction,
  MachineOperation,
  Register,
} from "../code/machine-code.js";
import { graphOf } from "../graph/block-graph.js";
import type { Graph } from "../graph/graph.js";
import type { Bundles, Target } from "../targets/target.js";
import { checkSchedule } from "./checker.js";
import { packInOrder, tighten } from "./list/list.js";
import type { Schedule, Scheduler, SchedulerOptions } from "./schedule.js";

function checked(graph: Graph, schedule: Schedule, target: Target, where: string): Schedule {
  const fault = checkSchedule(graph, schedule, target.datapath).at(0);
  if (fault !== undefined) throw new Error(`the schedule of ${where} is wrong: ${fault}`);
  return schedule;
}

/**
 * An operation that writes a shared register runs in that register's home. One that may be unable
 * to, for want of a unit or of its condition, gets a result of its own and a move.
 */
function freeFromHomes(block: MachineBlock, target: Target, shared: ReadonlySet<Register>): void {
  const { homes } = target.datapath;
  const runsAnywhere = (operation: MachineOperation): boolean => {
    const alternatives = target.alternatives(operation);
    if (operation.operands.some(({ file }) => file === "branch")) return false;
    return homes.every((home) => alternatives.some(({ cluster }) => cluster === home));
  };
  block.operations = block.operations.flatMap((operation) => {
    const result = operation.results.at(0);
    if (result?.file !== "general" || !shared.has(result) || runsAnywhere(operation))
      return operation;
    const own = virtualRegister(result.file);
    operation.results = [own];
    return [operation, target.move(result, own, operation.location)];
  });
}

/** Rewrites a block in the order of its schedule, with the copies, and with clusters everywhere. */
function apply(block: MachineBlock, graph: Graph, schedule: Schedule, target: Target): void {
  const { operations } = block;
  const { placements } = schedule;
  for (const [register, cluster] of schedule.homes) register.cluster = cluster;
  operations.forEach((operation, index) => {
    operation.cluster = placements[index].alternative.cluster;
    for (const result of operation.results) result.cluster ??= operation.cluster;
  });
  const byCycle = repeat(schedule.length, (): MachineOperation[] => []);
  for (const { value, to, cycle } of schedule.copies) {
    const copied = virtualRegister(value.register.file, to);
    const readers = value.readers.filter(({ readsAnywhere }) => !readsAnywhere);
    const there = readers
      .map(({ index }) => operations[index])
      .filter(({ cluster }) => cluster === to);
    for (const reader of there) {
      reader.operands = reader.operands.map((own) => (own === value.register ? copied : own));
    }
    if (there.length > 0)
      byCycle[cycle].push(target.move(copied, value.register, there[0].location));
  }
  for (const { index } of graph.nodes) byCycle[placements[index].cycle].push(operations[index]);
  block.operations = byCycle.flat();
}

export interface FirstPass extends SchedulerOptions {
  readonly scheduler: Scheduler;
}

/** The most frequent blocks go first, so they choose the homes of the registers that blocks share. */
export function scheduleVirtual(code: MachineFunction, target: Target, options: FirstPass): void {
  const { scheduler } = options;
  const shared = new Set(liveOutOf(code).flat());
  const written = new Set<Register>();
  for (const { operations } of code.blocks) {
    for (const result of operations.flatMap(({ results }) => results).filter(isVirtual)) {
      (written.has(result) ? shared : written).add(result);
    }
  }
  for (const block of code.blocks.toSorted((a, b) => b.frequency - a.frequency)) {
    if (block.operations.length === 0) continue;
    if (target.datapath.clusters > 1) freeFromHomes(block, target, shared);
    const graph = graphOf(block, target, shared);
    const schedule = locating(block.operations[0].location, () =>
      scheduler.schedule(graph, target.datapath, options),
    );
    apply(
      block,
      graph,
      checked(graph, schedule, target, `${code.name} by ${scheduler.name}`),
      target,
    );
  }
}

export interface SecondPass {
  /** Whether operations may pass each other where that saves cycles. */
  readonly reorder: boolean;
}

/** Packs a block on real registers, whose operations all have their cluster, into bundles. */
export function bundlesOf(block: MachineBlock, target: Target, { reorder }: SecondPass): Bundles {
  const graph = graphOf(block, target, new Set());
  const schedule = (reorder ? tighten : packInOrder)(graph, target.datapath);
  const { placements, length } = checked(graph, schedule, target, "a block after allocation");
  const bundles = repeat(length, (): number[] => []);
  placements.forEach(({ cycle }, index) => bundles[cycle].push(index));
  // In the order of their units, as an assembler that keeps accesses in order needs them.
  const unitOf = (index: number): number => placements[index].alternative.position;
  return bundles.map((bundle) =>
    bundle.sort((a, b) => unitOf(a) - unitOf(b)).map((index) => block.operations[index]),
  );
}
