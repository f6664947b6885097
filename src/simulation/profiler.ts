import type { Probe } from "../kernel/circuit.js";
import { Activity, type CoreView, type Instruction } from "./cores/core-view.js";
import { InstructionStore } from "./instruction-store.js";
import { RunningContexts } from "./running-contexts.js";

/** What an instruction has cost. */
export interface Tally {
  readonly instruction: Instruction;
  commits: number;
  cycles: number;
  executionCycles: number;
}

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
    const tally = { instruction, commits: 0, cycles: 0, executionCycles: 0 };
    this.#tallies.push(tally);
    return tally;
  });
  /** The instruction that each context committed last, and the last of all. */
  readonly #last: (Tally | undefined)[];
  #latest: Tally | undefined;
  /** Stalls, by the address of an instruction that has yet to commit, and may never. */
  readonly #stalls = new Map<number, number>();
  /** The cycles before the first commit. */
  #filling = 0;
  readonly #running: RunningContexts;

  constructor(private readonly view: CoreView) {
    this.#running = new RunningContexts(view);
    this.#last = view.contexts.map(() => undefined);
  }

  /** The instructions that ran, and the cycles for which there is none. */
  get account(): { tallies: Tally[]; unclaimed: number } {
    const open = [...this.#stalls.values()].reduce((sum, cycles) => sum + cycles, this.#filling);
    const latest = this.#latest;
    return {
      tallies: this.#tallies.map((own) => ({
        ...own,
        cycles: own.cycles + (own === latest ? open : 0),
      })),
      unclaimed: latest ? 0 : open,
    };
  }

  sample(): void {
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
    this.#instructions.forgetOverwritten(this.view.accesses());
  }

  #commit(context: number): void {
    const tally = this.#instructions.committing(this.view.contexts[context]);
    tally.commits++;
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
    tally.cycles += this.#stalls.get(address) ?? 0;
    this.#stalls.delete(address);
  }

  #charge(context: number, use: Activity): void {
    if (use === Activity.stall) {
      const { address } = this.view.contexts[context];
      this.#stalls.set(address, (this.#stalls.get(address) ?? 0) + 1);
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
