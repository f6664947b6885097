import { Cache } from "../hardware/memory/cache.js";
import type { Probe } from "../kernel/circuit.js";
import { counter, type Component, type Counter } from "../kernel/index.js";
import type { Machine } from "../machine/machine.js";
import { Activity, type CoreView, type Instruction } from "./cores/core-view.js";
import { InstructionStore } from "./instruction-store.js";
import { RunningContexts } from "./running-contexts.js";

interface Stall {
  cycles: number;
  /** The penalties of the misses that began meanwhile, in the caches that the core leads to. */
  dataMissCycles: number;
  instructionMissCycles: number;
}

const noStall = (): Stall => ({ cycles: 0, dataMissCycles: 0, instructionMissCycles: 0 });

/** What an instruction has cost. */
export interface Tally extends Stall {
  readonly instruction: Instruction;
  commits: number;
  /** For each operation, the commits in which its condition failed. */
  readonly skips: number[];
  executionCycles: number;
}

/** What the profiler sees of a simulation beside its core. */
export interface Profiled {
  readonly machine: Machine;
  readonly components: ReadonlyMap<string, Component>;
  readonly statistics: { readonly counting: boolean };
}

/** Tells what a counter has gained since it was last asked. */
class Meter {
  #seen = 0;

  constructor(private readonly source: Counter = counter()) {}

  take(): number {
    const gain = this.source.count - this.#seen;
    this.#seen = this.source.count;
    return gain;
  }
}

function meterOf(cache: Component | undefined, key: "missCycles" | "fetchMissCycles"): Meter {
  return new Meter(cache instanceof Cache ? cache[key] : undefined);
}

function add(sum: Stall, part: Stall): void {
  sum.cycles += part.cycles;
  sum.dataMissCycles += part.dataMissCycles;
  sum.instructionMissCycles += part.instructionMissCycles;
}

function noteSkips({ instruction: { operations }, skips }: Tally, skipped: number): void {
  for (let index = 0; index < operations.length; index++) {
    if (skipped & (operations[index].skipBit ?? 0)) skips[index]++;
  }
}

/** The operations that an instruction has carried out. */
export const operationsOf = ({ commits, skips }: Tally): number =>
  skips.reduce((sum, skipped) => sum + commits - skipped, 0);

/** Where several contexts run, a cycle goes to the lowest of those that do the most with it. */
const CLAIM: readonly number[] = Object.values({
  [Activity.off]: 0,
  [Activity.commit]: 3,
  [Activity.pause]: 3,
  [Activity.bubble]: 1,
  [Activity.stall]: 2,
});

/**
 * Gives every cycle to one instruction: an execution cycle to the one that executes, a stall to the
 * one that it serves, and a bubble to the one before it, such as a taken branch.
 */
export class Profiler implements Probe {
  readonly #tallies: Tally[] = [];
  readonly #instructions = new InstructionStore((instruction) => {
    const skips = instruction.operations.map(() => 0);
    const tally = { instruction, skips, commits: 0, executionCycles: 0, ...noStall() };
    this.#tallies.push(tally);
    return tally;
  });
  /** The instruction that each context committed last, and the last of all. */
  readonly #last: (Tally | undefined)[];
  #latest: Tally | undefined;
  /** Stalls, by the address of an instruction that has yet to commit, and may never. */
  readonly #stalls = new Map<number, Stall>();
  /** The cycles before the first commit. */
  #filling = 0;
  readonly #running: RunningContexts;
  readonly #statistics: Profiled["statistics"];
  readonly #dataMisses: Meter;
  readonly #instructionMisses: Meter;

  constructor(
    private readonly view: CoreView,
    profiled?: Profiled,
  ) {
    const cacheAt = (side: "data" | "instructions"): Component | undefined =>
      profiled?.components.get(profiled.machine.core[side]);
    this.#statistics = profiled?.statistics ?? { counting: true };
    this.#dataMisses = meterOf(cacheAt("data"), "missCycles");
    this.#instructionMisses = meterOf(cacheAt("instructions"), "fetchMissCycles");
    this.#running = new RunningContexts(view);
    this.#last = view.contexts.map(() => undefined);
  }

  /** The instructions that ran, and the cycles for which there is none. */
  get account(): { tallies: Tally[]; unclaimed: number } {
    const open = { ...noStall(), cycles: this.#filling };
    for (const stall of this.#stalls.values()) add(open, stall);
    const tallies = this.#tallies.map((own) => {
      const copy = { ...own };
      if (own === this.#latest) add(copy, open);
      return copy;
    });
    return { tallies, unclaimed: this.#latest ? 0 : open.cycles };
  }

  sample(): void {
    if (this.#statistics.counting) this.#count();
    else this.#skip();
    this.#instructions.forgetOverwritten(this.view.accesses());
  }

  #skip(): void {
    this.#dataMisses.take();
    this.#instructionMisses.take();
  }

  #count(): void {
    const { contexts } = this.view;
    let owner = 0;
    let use: Activity = Activity.off;
    const running = this.#running.numbers;
    for (let index = 0; index < running.length; index++) {
      const context = running[index];
      const { activity } = contexts[context];
      if (activity === Activity.commit) this.#commit(context);
      const idles = activity === Activity.bubble && contexts[context].done;
      if (idles || CLAIM[activity] <= CLAIM[use]) continue;
      owner = context;
      use = activity;
    }
    this.#charge(owner, use);
  }

  #commit(context: number): void {
    const view = this.view.contexts[context];
    const tally = this.#instructions.committing(view);
    tally.commits++;
    const { skipped } = view;
    if (skipped) noteSkips(tally, skipped);
    tally.cycles += this.#filling;
    this.#filling = 0;
    this.#latest = this.#last[context] = tally;
    if (this.#stalls.size === 0) return;
    const { address, bytes, operations } = tally.instruction;
    this.#settleStall(address, tally);
    // The fetch behind a branch is the branch's cost, even if it reaches into the next function.
    if (this.#stalls.has(address + bytes) && operations.some(({ branch }) => branch))
      this.#settleStall(address + bytes, tally);
  }

  #settleStall(address: number, tally: Tally): void {
    const stall = this.#stalls.get(address);
    if (stall) add(tally, stall);
    this.#stalls.delete(address);
  }

  #charge(context: number, use: Activity): void {
    if (use === Activity.stall) {
      const view = this.view.contexts[context];
      const { address } = view;
      // A blocking miss follows the commit of its instruction.
      const last = view.stallsBehind ? this.#instructions.at(view, address) : this.#last[context];
      let stall = last?.instruction.address === address ? last : this.#stalls.get(address);
      if (!stall) this.#stalls.set(address, (stall = noStall()));
      stall.cycles++;
      stall.dataMissCycles += this.#dataMisses.take();
      stall.instructionMissCycles += this.#instructionMisses.take();
      return;
    }
    const tally = (use === Activity.off ? undefined : this.#last[context]) ?? this.#latest;
    if (!tally) this.#filling++;
    else {
      tally.cycles++;
      if (use === Activity.commit || use === Activity.pause) tally.executionCycles++;
    }
  }
}
