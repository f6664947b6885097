import { cyclesOf, writesOf } from "../../isa/c62x/instruction.js";
import type { Condition, Instruction, Latencies } from "../../isa/c62x/instruction.js";
import { sameCondition } from "../../isa/c62x/rules.js";

interface PendingWrite<Origin> {
  readonly register: number;
  readonly condition: Condition | undefined;
  readonly visibleAt: number;
  readonly origin: Origin;
  /** Its condition register has changed since, so the same condition no longer means the same. */
  stale: boolean;
}

export interface Conflict<Origin> {
  /** The place in the packet of the later instruction. */
  readonly index: number;
  readonly register: number;
  readonly earlier: Origin;
}

/** Follows packets in the order of memory, and finds two writes that are certain to land together. */
export class StraightCode<Origin> {
  #cycle = 0;
  #writes: PendingWrite<Origin>[] = [];
  #branchesLandAt: number[] = [];
  #branchesOverlap = false;

  constructor(private readonly latencies: Latencies) {}

  /** Nothing is known to run through what comes here, such as data. */
  interrupt(): void {
    this.#writes = [];
    this.#branchesLandAt = [];
  }

  /** Where branches overlap, one that began elsewhere may end the code in front of a label. */
  passLabel(): void {
    if (this.#branchesOverlap) this.#writes = [];
  }

  pass(
    packet: readonly Instruction[],
    originOf: (index: number) => Origin,
  ): Conflict<Origin> | undefined {
    const now = this.#cycle;
    const earlier = this.#writes;
    const all = [...earlier];
    for (const [index, instruction] of packet.entries()) {
      const { condition, form } = instruction;
      for (const { register, latency } of writesOf(instruction, this.latencies)) {
        const visibleAt = now + latency;
        const clash = earlier.find(
          (own) =>
            own.register === register &&
            own.visibleAt === visibleAt &&
            !own.stale &&
            sameCondition(own.condition, condition),
        );
        if (clash) return { index, register, earlier: clash.origin };
        all.push({ register, condition, visibleAt, origin: originOf(index), stale: false });
      }
      if (form.kind !== "branch") continue;
      this.#branchesOverlap ||= this.#branchesLandAt.length > 0;
      this.#branchesLandAt.push(now + this.latencies.branchLatency);
    }
    this.#advance(now + Math.max(...packet.map(cyclesOf)), all);
    if (packet.some(({ form }) => form.kind === "idle")) this.interrupt();
    return undefined;
  }

  #advance(cycle: number, writes: PendingWrite<Origin>[]): void {
    const inFlight = this.#branchesLandAt.filter((at) => at > cycle);
    const mayHaveLeft = inFlight.length < this.#branchesLandAt.length;
    this.#writes = mayHaveLeft ? [] : writes.filter(({ visibleAt }) => visibleAt > cycle);
    for (const write of this.#writes) {
      const tested = write.condition?.register;
      write.stale ||= writes.some((own) => own.register === tested && own.visibleAt <= cycle);
    }
    [this.#cycle, this.#branchesLandAt] = [cycle, inFlight];
  }
}
