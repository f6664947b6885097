import {
  Component,
  Histogram,
  input,
  inputs,
  output,
  registers,
  sampled,
} from "../../kernel/index.js";
import { repeat } from "../../support/numbers.js";
import { ADDRESS, Command, REQUEST } from "../port.js";
import { CODE, Doing, DOING, Slot, SLOT } from "./signals.js";

const PHASE = { slot: SLOT, address: ADDRESS } as const;

/**
 * Decides what each cycle is for. A busy memory freezes every phase. An interrupt replaces the
 * packet in E1, unless that lies in the delay slots of a branch.
 */
export class Sequencer extends Component {
  readonly dispatched = sampled(inputs(PHASE));
  readonly fetchBusy = input(1);
  /** Each path's requests in E2 and E3, and the reply to the latter. */
  readonly path = repeat(2, () =>
    inputs({ sending: REQUEST.command, awaited: REQUEST.command, busy: 1, fault: 1 }),
  );
  readonly underWay = repeat(this.resultPhases, () => input(CODE));
  readonly branches = inputs({ taken: this.branchLatency + 1, issued: this.branchLatency + 1 });
  /** The interrupt that can be taken now, and whether one is on its way to that. */
  readonly interrupt = inputs({ due: 4, expected: 1 });

  readonly doing = output(DOING);
  /** The phases behind E1 move on; so do those up to E1; the packet in E1 runs. */
  readonly advance = output(1);
  readonly flow = output(1);
  readonly issue = output(1);
  readonly interrupting = output(1);
  /** It is idle with nothing under way, or has met a fault. */
  readonly halted = output(1);

  /** A pause and an idle slot have the address of the packet behind them. */
  readonly dc = registers(PHASE);
  readonly e1 = registers(PHASE);
  readonly cycles = new Histogram(Object.keys(Doing));

  constructor(
    private readonly branchLatency: number,
    private readonly resultPhases: number,
  ) {
    super();
  }

  override evaluate(): void {
    const slot = this.e1.slot.value;
    this.advance.value = 0;
    this.flow.value = 0;
    this.issue.value = 0;
    this.interrupting.value = 0;
    this.halted.value = 0;
    if (this.path[0].busy.value | this.path[1].busy.value) this.doing.value = Doing.dataMemory;
    else if (this.faultsOn(0) || this.faultsOn(1)) {
      this.doing.value = Doing.fault;
      this.halted.value = 1;
    } else if (this.fetchBusy.value) this.doing.value = Doing.programMemory;
    else this.proceed(slot);
  }

  /** Whether the access in E3 has found no memory. */
  faultsOn(side: number): boolean {
    const { awaited, fault } = this.path[side];
    return fault.value !== 0 && awaited.value !== Command.none;
  }

  override tick(): void {
    const { dc, e1, dispatched } = this;
    this.cycles.bins[this.doing.value].count++;
    if (this.interrupting.value) {
      dc.slot.next = Slot.interrupt;
      e1.slot.next = Slot.interrupt;
    } else if (this.flow.value) {
      dc.slot.next = dispatched.slot.value;
      dc.address.next = dispatched.address.value;
      e1.slot.next = dc.slot.value;
      e1.address.next = dc.address.value;
    }
  }

  private proceed(slot: number): void {
    const delaySlots = (1 << this.branchLatency) - 1;
    const between = slot === Slot.packet || slot === Slot.idle;
    this.advance.value = 1;
    if (this.interrupt.due.value && between && !(this.branches.issued.value & delaySlots)) {
      this.doing.value = Doing.interrupt;
      this.interrupting.value = 1;
    } else if (slot >= Slot.fetchFault) {
      // The packets before it finish.
      this.doing.value = Doing.fault;
      this.halted.value = this.drained();
    } else {
      // The slots that can run are numbered like what they do.
      this.doing.value = slot;
      this.flow.value = 1;
      this.issue.value = slot === Slot.packet ? 1 : 0;
      if (slot !== Slot.idle || this.branches.taken.value || this.interrupt.expected.value) return;
      this.halted.value = this.drained();
    }
  }

  private drained(): number {
    let busy = 0;
    for (let side = 0; side < this.path.length; side++) {
      busy |= this.path[side].sending.value | this.path[side].awaited.value;
    }
    for (let phase = 0; phase < this.underWay.length; phase++) busy |= this.underWay[phase].value;
    return busy ? 0 : 1;
  }
}
