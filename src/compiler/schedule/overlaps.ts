/** Whether a block of bundles may start some cycles before the one in front of it ends. */
import type { MachineBlock, MachineOperation, Register } from "../code/machine-code.js";
import type { Bundles, Target } from "../targets/target.js";

/** For each register, the first cycle in which it may be touched. */
type Pending = Map<Register, number>;

/** More blocks than this within one latency count as a conflict. */
const HORIZON = 6;

function conflictInMemory(
  { memory: a }: MachineOperation,
  { memory: b }: MachineOperation,
): boolean {
  if (!a || !b) return false;
  return [a, b].some((own) => own === "barrier" || own.store || own.access.volatile);
}

export class Overlaps {
  readonly #longest: number;

  constructor(
    private readonly bundles: ReadonlyMap<MachineBlock, Bundles>,
    private readonly predecessors: ReadonlyMap<MachineBlock, readonly MachineBlock[]>,
    private readonly target: Target,
  ) {
    const { load, multiply } = target.features.latencies;
    this.#longest = Math.max(load, multiply);
  }

  /** Cycles count from the new start of `next`. */
  allows(head: MachineBlock, next: MachineBlock, cycles: number): boolean {
    const pending: Pending = new Map();
    const early = this.#bundlesOf(next).slice(0, cycles);
    const late = this.#bundlesOf(head).slice(-cycles);
    const staysBehind = (own: MachineOperation, cycle: number): boolean =>
      late
        .slice(cycle)
        .every((bundle, distance) =>
          bundle.every(
            (other) =>
              !conflictInMemory(own, other) &&
              (distance === 0 || !own.results.some((result) => other.operands.includes(result))),
          ),
        );
    return (
      early.every((bundle, cycle) => bundle.every((own) => staysBehind(own, cycle))) &&
      this.#collect(head, cycles, pending, HORIZON) &&
      this.#waits(next, 0, pending, HORIZON)
    );
  }

  #bundlesOf(block: MachineBlock): Bundles {
    return this.bundles.get(block) as Bundles;
  }

  /** Adds the results of a block that ends at `end`, and of those before it. */
  #collect(block: MachineBlock, end: number, pending: Pending, horizon: number): boolean {
    const bundles = this.#bundlesOf(block);
    const start = end - bundles.length;
    for (let cycle = Math.max(start, -this.#longest); cycle < end; cycle++) {
      for (const writer of bundles[cycle - start]) {
        for (const result of writer.results) {
          const arrival = cycle + this.target.latencies(writer, result)[0];
          if (arrival > (pending.get(result) ?? 0)) pending.set(result, arrival);
        }
      }
    }
    if (start <= -this.#longest) return true;
    // All has arrived when a call returns.
    const sources = this.predecessors.get(block)?.filter(({ exit }) => !exit) ?? [];
    return horizon > 0 && sources.every((own) => this.#collect(own, start, pending, horizon - 1));
  }

  /** Whether no path from a block that starts at `start` touches a register too soon. */
  #waits(block: MachineBlock, start: number, pending: Pending, horizon: number): boolean {
    const [bundles, last] = [this.#bundlesOf(block), Math.max(0, ...pending.values())];
    for (let cycle = start; cycle < Math.min(last, start + bundles.length); cycle++) {
      const touched = bundles[cycle - start].flatMap(({ operands, results }) => [
        ...operands,
        ...results,
      ]);
      if (touched.some((own) => cycle < (pending.get(own) ?? 0))) return false;
    }
    const end = start + bundles.length;
    if (end >= last) return true;
    if (block.exit || horizon === 0) return false;
    return block.successors.every((own) => this.#waits(own, end, pending, horizon - 1));
  }
}
