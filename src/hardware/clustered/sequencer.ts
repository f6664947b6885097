import { Flag } from "../../isa/vex/control-registers.js";
import { SYLLABLE_BYTES } from "../../isa/vex/encoding.js";
import { Cause } from "../../isa/vex/traps.js";
import {
  Component,
  counter,
  Histogram,
  inputs,
  optionalInput,
  output,
  outputs,
  register,
  registers,
  type LogicBlock,
} from "../../kernel/index.js";
import type { VexCore } from "../../machine/vex-core.js";
import { repeat } from "../../support/numbers.js";
import { ADDRESS } from "../port.js";
import { Action, RAISED, TRAP_ENTRY } from "../signals.js";
import { Outcome, OUTCOME } from "./branch-resolver.js";
import { Found, FOUND } from "./dispatch.js";
import { Doing, DOING, FAULT, mostOperations, SMALL, WORD_COUNT } from "./signals.js";

/** `trapping`, `resuming` and `stopping` last until all results that are under way have arrived. */
export const Phase = {
  reset: 0,
  running: 1,
  trapping: 2,
  resuming: 3,
  stopping: 4,
  failed: 5,
} as const;

/**
 * Decides what the core does with each cycle, and where it goes on. An instruction is decoded and
 * executed in the cycle in which its words arrive, and takes effect only if `issue` is high.
 */
export class Sequencer extends Component {
  readonly irq = optionalInput(1);
  readonly irqId = optionalInput(32);
  readonly status = inputs({ flags: 5, handler: ADDRESS, defenceless: 1 });
  readonly decoded = inputs({
    found: FOUND,
    end: ADDRESS,
    idle: WORD_COUNT,
    operations: WORD_COUNT,
  });
  readonly branch = inputs({ outcome: OUTCOME, target: ADDRESS, conditional: 1 });
  readonly checks = inputs({ underWay: 1, late: 1, blocked: 1 });
  readonly fault = inputs(FAULT);
  readonly failure = inputs(FAULT);
  /** The meaning of a custom operation has ended the run. */
  readonly exit = optionalInput(1);

  readonly phase = register({ width: 3, display: Object.keys(Phase) });
  readonly pc = register({ ...ADDRESS, initial: this.entryPoint });
  /** Ahead of `pc` while dispatch gathers an instruction that is longer than the fetch window. */
  readonly cursor = register({ ...ADDRESS, initial: this.entryPoint });
  readonly part = register(WORD_COUNT);
  readonly lastIssued = register(ADDRESS);
  readonly idle = register(WORD_COUNT);
  readonly penalty = register(SMALL);
  /** The trap that it is about to enter. */
  readonly raised = registers(FAULT);
  readonly interrupted = register(1);

  /** An instruction could issue, if there is one. */
  readonly wanted = output(1);
  readonly doing = output(DOING);
  readonly issue = output(1);
  /** Latencies count this cycle. */
  readonly advance = output(1);
  readonly next = output(ADDRESS);
  readonly irqAck = output(1);
  readonly entry = outputs(TRAP_ENTRY);
  readonly returning = output(1);
  readonly over = output(1);

  readonly cycles = new Histogram(Object.keys(Doing));
  readonly branches = new Histogram(Object.keys(Outcome));
  /** The taken branches that are `br` or `brf`. */
  readonly conditional = counter();
  /** The counts of all `xnop`, also of those that a jump leaves behind. */
  readonly nops = counter();
  /** Instructions by their operations. The last bin has all that are wider still. */
  readonly widths = new Histogram(repeat(2 * mostOperations(this.core) + 1, String));

  constructor(
    private readonly core: VexCore,
    private readonly window: number,
    private readonly entryPoint: number,
  ) {
    super();
  }

  override logic(): LogicBlock[] {
    const { irq, status, decoded, branch, checks, fault, failure, wanted } = this;
    const { doing, issue, advance, next, irqAck, entry, returning, over } = this;
    return [
      { reads: [checks.late, this.exit], drives: [wanted], run: "want" },
      {
        reads: [irq, status, decoded, branch, checks, fault, failure, wanted],
        drives: [doing, issue, advance, next, irqAck, entry, returning, over],
        run: "decide",
      },
    ];
  }

  want(): void {
    const waits = this.idle.value | this.penalty.value | this.frozen() | this.exit.value;
    this.wanted.value = this.phase.value === Phase.running && !waits ? 1 : 0;
  }

  decide(): void {
    this.irqAck.value = 0;
    this.entry.action.value = Action.none;
    this.next.value = this.cursor.value;
    let doing = this.wanted.value ? this.attempt() : this.wait();
    if (this.failure.trap.value) doing = this.fail();
    const completes = doing === Doing.issue;
    this.doing.value = doing;
    this.issue.value = completes || doing === Doing.oversubscribed ? 1 : 0;
    this.advance.value = completes || doing === Doing.xnop || doing === Doing.drain ? 1 : 0;
    this.returning.value = completes && this.branch.outcome.value === Outcome.resume ? 1 : 0;
    this.over.value = doing === Doing.none ? 1 : 0;
  }

  override tick(): void {
    const doing = this.doing.value;
    this.cycles.bins[doing].count++;
    this.cursor.next = this.next.value;
    if (this.issue.value) this.lastIssued.next = this.pc.value;
    if (doing === Doing.issue) this.complete();
    else if (doing === Doing.xnop) this.idle.next = this.idle.value - 1;
    else if (doing === Doing.branch) this.penalty.next = this.penalty.value - 1;
    else if (doing === Doing.oversubscribed) this.part.next = this.part.value + 1;
    else if (doing === Doing.fill) this.phase.next = Phase.running;
    else if (doing === Doing.trap) this.changePhase();
  }

  private frozen(): number {
    return this.core.stallOn === "miss" ? this.checks.late.value : 0;
  }

  private attempt(): number {
    const found = this.decoded.found.value;
    if (this.irq.value && this.status.flags.value & Flag.interrupts && this.part.value === 0) {
      this.irqAck.value = 1;
      return Doing.trap;
    }
    if (found === Found.nothing) return Doing.instructionMemory;
    if (found === Found.more) {
      this.next.value = (this.cursor.value + this.window * SYLLABLE_BYTES) | 0;
      return Doing.instructionMemory;
    }
    if (this.checks.blocked.value) return Doing.dataMemory;
    if (this.fault.trap.value) return Doing.trap;
    if (found === Found.part) return Doing.oversubscribed;
    const outcome = this.branch.outcome.value;
    if (outcome <= Outcome.notTaken) this.next.value = this.decoded.end.value;
    else this.next.value = outcome === Outcome.stop ? this.pc.value : this.branch.target.value;
    return Doing.issue;
  }

  private wait(): number {
    const phase = this.phase.value;
    if (phase === Phase.failed || this.exit.value) return Doing.none;
    if (this.frozen()) return Doing.dataMemory;
    if (phase === Phase.running) return this.idle.value ? Doing.xnop : Doing.branch;
    if (phase === Phase.reset) return Doing.fill;
    if (this.checks.underWay.value) return Doing.drain;
    if (phase !== Phase.trapping) return phase === Phase.stopping ? Doing.none : Doing.trap;
    const { entry, raised, status } = this;
    entry.cause.value = raised.trap.value & 0xff;
    entry.argument.value = raised.argument.value;
    entry.point.value = this.pc.value;
    entry.target.value = status.handler.value & -SYLLABLE_BYTES;
    if (status.defenceless.value) return Doing.none;
    entry.action.value = Action.enter;
    this.next.value = entry.target.value;
    return Doing.trap;
  }

  private fail(): number {
    this.irqAck.value = 0;
    return Doing.trap;
  }

  private complete(): void {
    const outcome = this.branch.outcome.value;
    this.branches.bins[outcome].count++;
    this.nops.count += this.decoded.idle.value;
    const { bins } = this.widths;
    bins[Math.min(this.decoded.operations.value, bins.length - 1)].count++;
    if (outcome === Outcome.taken) this.conditional.count += this.branch.conditional.value;
    this.pc.next = this.next.value;
    this.part.next = 0;
    // A jump leaves the `xnop` of its instruction behind.
    if (outcome <= Outcome.notTaken) this.idle.next = this.decoded.idle.value;
    else if (outcome === Outcome.taken) this.penalty.next = this.core.branchPenalty;
    else this.phase.next = outcome === Outcome.stop ? Phase.stopping : Phase.resuming;
  }

  private changePhase(): void {
    const { raised, fault, failure } = this;
    this.part.next = 0;
    if (failure.trap.value || this.phase.value === Phase.running) {
      const source = failure.trap.value ? failure : fault;
      const interrupt = this.irqAck.value;
      this.phase.next = failure.trap.value ? Phase.failed : Phase.trapping;
      this.interrupted.next = interrupt;
      raised.trap.next = interrupt ? RAISED | Cause.interrupt : source.trap.value;
      raised.argument.next = interrupt ? this.irqId.value : source.argument.value;
      raised.point.next = interrupt ? this.pc.value : source.point.value;
      return;
    }
    this.phase.next = Phase.running;
    this.pc.next = this.next.value;
    this.penalty.next = this.core.branchPenalty;
  }
}
