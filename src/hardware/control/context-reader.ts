import { CR, Debug } from "../../isa/vex/control-registers.js";
import { clockGate, Component, input, inputs, output } from "../../kernel/index.js";
import type { RvexCore } from "../../machine/rvex-core.js";
import { lowBits, repeat } from "../../support/numbers.js";
import { CONTROL_ACCESS } from "../signals.js";
import { WIDE_COUNT } from "./performance-counters.js";
import { flagsAsRead, STATUS } from "./status-registers.js";

/** Puts together the control register of a context that is being read. */
export class ContextReader extends Component {
  readonly enable = clockGate();
  readonly offset = input(CONTROL_ACCESS.offset);
  readonly data = output(32);

  readonly pipeline = inputs({ pc: 32, jump: 1, link: 32, branchFlags: 8 });
  readonly status = inputs(STATUS);
  readonly debug = inputs({
    ...{ done: 1, external: 1, resuming: 1, stepping: 1, broken: 1 },
    ...{ cause: 8, modes: 16, result: 8 },
  });
  readonly breakpoint = repeat(this.core.breakpoints, () => input(32));
  readonly request = input(32);
  readonly wakeUp = inputs({ armed: 1, word: 32 });
  readonly scratch = repeat(4, () => input(32));
  /** Of every context, since context 0 sees them all. */
  readonly peer = repeat(this.core.contexts, () =>
    inputs({ broken: 1, requestedTask: 32, currentTask: 32 }),
  );
  readonly count = repeat(this.counters, () => inputs(WIDE_COUNT));

  constructor(
    private readonly core: RvexCore,
    private readonly index: number,
    private readonly counters: number,
  ) {
    super();
  }

  override evaluate(): void {
    this.data.value = this.read(this.offset.value);
  }

  read(offset: number): number {
    const { pipeline, status } = this;
    if (offset >= CR.CYC) return this.counter(offset - CR.CYC);
    if (offset >= CR.RSC) return this.task(offset - CR.RSC);
    if (offset >= CR.SCRP1) return this.scratch[(offset - CR.SCRP1) >> 2].value;
    // prettier-ignore
    switch (offset) {
      case CR.CCR:
        return (status.cause.value << 24) | (pipeline.branchFlags.value << 16) | flagsAsRead(status.flags.value);
      case CR.SCCR: return (this.index << 24) | flagsAsRead(status.savedFlags.value);
      case CR.LR: return pipeline.link.value;
      case CR.PC: return pipeline.pc.value;
      case CR.TH: return status.trapHandler.value;
      case CR.PH: return status.panicHandler.value;
      case CR.TP: return status.trapPoint.value;
      case CR.TA: return status.trapArgument.value;
      case CR.DCR: return this.debugControl();
      case CR.DCR2: return this.debug.result.value << 24;
      case CR.CRR: return this.request.value;
      case CR.WCFG: return this.wakeUp.word.value;
      case CR.SAWC: return this.index === 0 ? this.running() | this.wakeUp.armed.value : 0;
      default: return this.breakpoint.at((offset - CR.BR0) >> 2)?.value ?? 0;
    }
  }

  private debugControl(): number {
    const { done, external, resuming, stepping, broken, cause, modes } = this.debug;
    return (
      (done.value ? Debug.done : 0) |
      (this.pipeline.jump.value ? Debug.jump : 0) |
      (external.value ? Debug.external : Debug.internal) |
      (resuming.value ? Debug.resume : 0) |
      (stepping.value ? Debug.step : 0) |
      (broken.value ? Debug.break : 0) |
      (cause.value << 16) |
      modes.value
    );
  }

  /** A bit for each other context that is not stopped. */
  private running(): number {
    let bits = 0;
    for (let other = 1; other < this.peer.length; other++) {
      if (!this.peer[other].broken.value) bits |= 1 << other;
    }
    return bits;
  }

  /** RSC and CSC, and behind them RSCn and CSCn. */
  private task(offset: number): number {
    const number = offset >> 3;
    const exists = number === 0 ? this.index > 0 || this.core.revision === 2018 : this.index === 0;
    const peer = this.peer.at(number === 0 ? this.index : number);
    if (!exists || !peer) return 0;
    return offset & 4 ? peer.currentTask.value : peer.requestedTask.value;
  }

  /** The high word repeats the low word's top byte, if the counter is longer than a word. */
  private counter(offset: number): number {
    const count = this.count.at(offset >> 3);
    const bytes = this.core.performanceCounterBytes;
    if (!count) return 0;
    if (!(offset & 4)) return count.low.value & lowBits(8 * bytes);
    return bytes > 4 ? highWord(count.low.value, count.high.value) & lowBits(8 * (bytes - 3)) : 0;
  }
}

export const highWord = (low: number, high: number): number => (high << 8) | (low >>> 24);
