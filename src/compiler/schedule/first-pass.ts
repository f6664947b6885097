/** Chooses clusters and an order for the operations of each region, on virtual registers. */
import { locating } from "../../support/errors.js";
import { gather } from "../../support/lists.js";
import { repeat } from "../../support/numbers.js";
import { liveSetsOf, type LiveSets } from "../code/liveness.js";
import {
  appendTo,
  controlOf,
  isVirtual,
  operationsOf,
  virtualRegister,
} from "../code/machine-code.js";
import type {
  MachineBlock,
  MachineFunction,
  MachineOperation,
  Register,
} from "../code/machine-code.js";
import { regionsOf, sideExitOf, type Region } from "../code/regions.js";
import { placeOf, type Graph } from "../graph/graph.js";
import { graphOf, type Exit } from "../graph/region-graph.js";
import type { Datapath, Target, Thrift } from "../targets/target.js";
import { checked } from "./checker.js";
import { guardAccesses, settleEarlyAccesses } from "./early-accesses.js";
import { viewOf, type ScheduledRegion } from "./region-view.js";
import { Replicas } from "./replicas.js";
import type { Schedule, Scheduler, SchedulerOptions } from "./schedule.js";
import { arrivingAt } from "./second-pass.js";

export interface FirstPass extends SchedulerOptions {
  readonly scheduler: Scheduler;
  /** Whether regions span more than one block. */
  readonly global: boolean;
  /** Loads through pointers may rise above a branch too, after which a wild one goes unnoticed. */
  readonly daring: boolean;
  readonly thrift: Thrift;
  readonly onRegion?: (region: ScheduledRegion) => void;
}

/**
 * An operation that writes a shared register runs in that register's home. One that may be unable
 * to, for want of a unit or of its condition, gets a result of its own and a move.
 */
function freeFromHomes(block: MachineBlock, target: Target, shared: ReadonlySet<Register>): void {
  const { homes } = target.datapath;
  const runsAnywhere = (operation: MachineOperation): boolean => {
    const alternatives = target.alternatives(operation);
    if (operation.predicate) return true;
    if (operation.operands.some(({ file }) => file === "branch")) return false;
    if (operation.results.length > 1) return false;
    return homes.every((home) => alternatives.some(({ cluster }) => cluster === home));
  };
  const isBound = (result: Register): boolean => result.file === "general" && shared.has(result);
  block.operations = block.operations.flatMap((operation) => {
    const { results, location } = operation;
    if (!results.some(isBound) || runsAnywhere(operation)) return operation;
    operation.results = results.map((own) => (isBound(own) ? virtualRegister(own.file) : own));
    const moves = results.flatMap((own, at) =>
      isBound(own) ? target.move(own, operation.results[at], location) : [],
    );
    return [operation, ...moves];
  });
}

const sparing = (datapath: Datapath, { spare }: Thrift): Datapath => ({
  ...datapath,
  registerCount: (file, cluster) =>
    datapath.registerCount(file, cluster) - (file === "general" ? spare : 0),
});

class RegionScheduler {
  readonly #live: LiveSets;
  readonly #regions: readonly Region[];
  readonly #shared: Set<Register>;
  readonly #done = new Set<MachineBlock>();

  constructor(
    private readonly code: MachineFunction,
    private readonly target: Target,
    private readonly options: FirstPass,
  ) {
    this.#live = liveSetsOf(code);
    this.#regions =
      options.global && !code.reentered ? regionsOf(code) : code.blocks.map((own) => [own]);
    this.#shared = new Set(this.#regions.flatMap(([head]) => this.#live.into(head)));
    const written = new Set<Register>();
    for (const result of gather(operationsOf(code.blocks), ({ results }) => results)) {
      if (isVirtual(result)) (written.has(result) ? this.#shared : written).add(result);
    }
  }

  /** The most frequent regions go first, so they choose the homes of the registers that they share. */
  run(): void {
    const { code, target, options } = this;
    if (target.datapath.clusters > 1)
      for (const block of code.blocks) freeFromHomes(block, target, this.#shared);
    const replicates = options.global && !options.thrift.remakes;
    const replicas = replicates ? Replicas.of(code, target, this.#shared) : undefined;
    let trace = 0;
    for (const region of this.#regions.toSorted((a, b) => b[0].frequency - a[0].frequency)) {
      const own = replicas?.get(region[0]);
      if (operationsOf(region).length > 0)
        this.#schedule(region, ++trace, own && !this.#done.has(own.preheader) ? own : undefined);
      for (const block of region) this.#done.add(block);
    }
  }

  #exitsOf(region: Region): Map<MachineOperation, Exit> {
    return new Map(
      region.slice(0, -1).map((block, index): [MachineOperation, Exit] => {
        const leaving = Math.max(0, block.frequency - region[index + 1].frequency);
        const live = this.#live.into(sideExitOf(block) as MachineBlock);
        return [
          controlOf(block) as MachineOperation,
          { probability: leaving / (region[0].frequency || 1), live },
        ];
      }),
    );
  }

  #schedule(region: Region, trace: number, replicas: Replicas | undefined): void {
    const { code, target, options } = this;
    const { scheduler } = options;
    const guarded = target.features.predicates ? guardAccesses(region) : undefined;
    const operations = operationsOf(region);
    const graph = graphOf(operations, target, {
      arriving: arrivingAt(region[0]),
      shared: this.#shared,
      liveOut: new Set(this.#live.outOf(region[region.length - 1])),
      everywhere: replicas?.candidatesIn(region),
      exits: this.#exitsOf(region),
      guarded,
      mayLoadEarly: (load) => this.#mayLoadEarly(load),
    });
    const schedule = locating(operations[0].location, () =>
      scheduler.schedule(graph, sparing(target.datapath, options.thrift), options),
    );
    checked(graph, schedule, target.datapath, `${code.name} by ${scheduler.name}`);
    for (const [register, cluster] of schedule.homes) register.cluster = cluster;
    operations.forEach((operation, index) => {
      operation.cluster = schedule.placements[index].alternative.cluster;
      for (const result of operation.results) result.cluster ??= operation.cluster;
    });
    settleEarlyAccesses(operations, schedule, target, guarded);
    options.onRegion?.({
      function: code.name,
      trace,
      ...viewOf(operations, graph, schedule, target),
    });
    const steps = replicas ? this.#replicate(operations, graph, schedule, replicas) : [];
    this.#rewrite(region, this.#withCopies(operations, graph, schedule));
    for (const step of steps) appendTo(region[region.length - 1], step);
  }

  #mayLoadEarly({ memory, immediate }: MachineOperation): boolean {
    if (!this.target.features.dismissibleLoads || typeof memory !== "object") return false;
    if (memory.base === undefined) return memory.symbol !== undefined;
    return this.options.daring || immediate?.slot !== undefined;
  }

  /** Gives the operations that step the replicas. */
  #replicate(
    operations: readonly MachineOperation[],
    { values }: Graph,
    { placements }: Schedule,
    replicas: Replicas,
  ): MachineOperation[] {
    const steps: MachineOperation[] = [];
    for (const value of values.filter(({ everywhere }) => everywhere)) {
      const { register, readers } = value;
      for (const node of readers) {
        const place = placeOf(node, placements[node.index].alternative, value);
        if (place === undefined || place === register.cluster) continue;
        const reader = operations[node.index];
        const [replica, step] = replicas.replicaOf(register, place, reader);
        reader.operands = reader.operands.map((own) => (own === register ? replica : own));
        if (step) steps.push(step);
      }
    }
    return steps;
  }

  /** The operations in the order of their schedule, each branch behind all others of its cycle. */
  #withCopies(
    operations: readonly MachineOperation[],
    graph: Graph,
    schedule: Schedule,
  ): MachineOperation[] {
    const byCycle = repeat(schedule.length, (): MachineOperation[] => []);
    for (const { value, to, cycle } of schedule.copies) {
      const copied = virtualRegister(value.register.file, to);
      const there = value.readers
        .filter((node) => placeOf(node, schedule.placements[node.index].alternative, value) === to)
        .map(({ index }) => operations[index]);
      for (const reader of there) {
        reader.operands = reader.operands.map((own) => (own === value.register ? copied : own));
      }
      if (there.length > 0)
        byCycle[cycle].push(this.target.move(copied, value.register, there[0].location));
    }
    const isControl = ({ index }: { index: number }): number =>
      +(operations[index].opcode.role === "control");
    for (const { index } of graph.nodes.toSorted((a, b) => isControl(a) - isControl(b)))
      byCycle[schedule.placements[index].cycle].push(operations[index]);
    return byCycle.flat();
  }

  #rewrite(region: Region, operations: readonly MachineOperation[]): void {
    for (const block of region) block.operations = [];
    let at = 0;
    for (const operation of operations) {
      region[at].operations.push(operation);
      if (operation.opcode.role === "control") at++;
    }
  }
}

export function scheduleVirtual(code: MachineFunction, target: Target, options: FirstPass): void {
  new RegionScheduler(code, target, options).run();
}
