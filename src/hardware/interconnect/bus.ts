import {
  Component,
  connect,
  counter,
  inputs,
  output,
  register,
  wire,
  type Inputs,
  type Output,
} from "../../kernel/index.js";
import { MAX_HERTZ } from "../../machine/cache-limits.js";
import { parameter } from "../../machine/parameters.js";
import { defineComponent } from "../component-type.js";
import { Job, JOB, type CacheTransfer } from "../memory/cache-transfer.js";

const MASTER = { job: JOB, remaining: 32, lineBusy: 1, wordBusy: 1 } as const;

/**
 * The way to memory that several caches share. It grants their turns, and each cache runs its
 * penalties only while it has the turn. A cache keeps it through all the work that it has waiting,
 * but lets go while its next level is busy, since that may be a cache on this bus too.
 */
export class Bus extends Component {
  readonly master: Inputs<typeof MASTER>[] = [];
  readonly grant: Output[] = [];
  /** The master that had the last turn. */
  readonly owner = register({ width: 6, display: "decimal" });
  readonly busy = output(1);
  readonly busyCycles = counter();

  attach(transfer: CacheTransfer): void {
    const [master, grant] = [inputs(MASTER), output(1)];
    this.master.push(master);
    this.grant.push(grant);
    const { job, remaining, linePort, wordPort } = transfer;
    connect(master, {
      job,
      remaining,
      lineBusy: linePort.reply.busy,
      wordBusy: wordPort.reply.busy,
    });
    wire(transfer, { granted: grant });
  }

  private wants(index: number): boolean {
    const { job, remaining, lineBusy, wordBusy } = this.master[index];
    return remaining.value !== 0 && !(job.value === Job.fill ? lineBusy : wordBusy).value;
  }

  override evaluate(): void {
    let winner = -1;
    for (let index = 0; index < this.master.length; index++) {
      if (this.wants(index) && (winner < 0 || index === this.owner.value)) winner = index;
    }
    this.busy.value = winner < 0 ? 0 : 1;
    for (let index = 0; index < this.grant.length; index++) {
      this.grant[index].value = index === winner ? 1 : 0;
    }
  }

  override clockEnabled(): boolean {
    return this.busy.value !== 0;
  }

  override tick(): void {
    this.busyCycles.count++;
    for (let index = 0; index < this.grant.length; index++) {
      if (this.grant[index].value) this.owner.next = index;
    }
  }
}

export const busType = defineComponent({
  name: "bus",
  description:
    "The way to memory of the caches that name it: their misses, prefetches and write-backs take turns.",
  parameters: {
    hertz: parameter.integer(
      "Its clock rate, which is only reported: penalties are in cycles of the core.",
      [1, MAX_HERTZ],
      200_000_000,
    ),
  },
  build: () => ({ component: new Bus() }),
});
