import { DATA_CACHE_COUNTERS } from "../../isa/vex/control-registers.js";
import {
  Component,
  counter,
  input,
  inputs,
  output,
  outputs,
  register,
  registers,
} from "../../kernel/index.js";
import { ALL_BYTES, Command, masterPort } from "../port.js";
import { HELD_REQUEST } from "./request-latch.js";

export const BusState = { idle: 0, writing: 1, filling: 2, bypassing: 3 } as const;
export const BUS_STATE = { width: 2, display: Object.keys(BusState) };

/** What a block is to do for the request that its groups hold. */
export const Job = { none: 0, look: 1, fill: 2, write: 3, bypass: 4 } as const;
export const JOB = { width: 3, display: Object.keys(Job) };

/** How far a block has come with that request. Cleared when the groups move on. */
export const PROGRESS = { accepted: 1, done: 1, fault: 1, data: 32 };

/** The bus side of one data cache block: write-through with allocation, and one buffered write. */
export class DataController extends Component {
  readonly stall = input(1);
  readonly held = inputs(HELD_REQUEST);
  readonly hit = input(1);
  readonly job = input(JOB);
  readonly bus = masterPort();

  readonly write = outputs({ enable: 1, mask: 4, word: 32 });
  readonly busy = output(1);
  readonly event = DATA_CACHE_COUNTERS.map(() => output(1));
  readonly state = register(BUS_STATE);
  readonly progress = registers(PROGRESS);
  readonly missed = register(1);
  /** The buffer was full when the request came. */
  readonly wasWriting = register(1);

  readonly reads = counter();
  readonly readMisses = counter();
  readonly writes = counter();
  readonly writeMisses = counter();

  /** The state that this cycle's bus request leads to; `idle` if there is none. */
  private starts(): number {
    if (this.state.value !== BusState.idle || this.progress.done.value) return BusState.idle;
    const job = this.job.value;
    if (job === Job.bypass) return BusState.bypassing;
    if (job !== Job.write) return job === Job.fill ? BusState.filling : BusState.idle;
    // A partial store that misses needs the rest of its word first.
    return this.hit.value || this.held.mask.value === ALL_BYTES
      ? BusState.writing
      : BusState.filling;
  }

  override evaluate(): void {
    const { held, write } = this;
    const { request, reply } = this.bus;
    const starts = this.starts();
    const filled = this.state.value === BusState.filling && !reply.busy.value && !reply.fault.value;
    if (starts === BusState.idle) request.command.value = Command.none;
    else {
      request.command.value = starts === BusState.filling ? Command.read : held.command.value;
      request.address.value = held.address.value;
      request.data.value = held.data.value;
      request.mask.value = held.mask.value;
    }
    write.enable.value = filled || starts === BusState.writing ? 1 : 0;
    write.mask.value = filled ? ALL_BYTES : held.mask.value;
    write.word.value = filled ? reply.words[0].value : held.data.value;
    this.busy.value = starts | this.state.value ? 1 : 0;
    this.report();
  }

  /** A block counts an access that it served, in the cycle in which the groups move on. */
  private report(): void {
    const { event } = this;
    const reading = this.held.command.value === Command.read ? 1 : 0;
    const looked = this.job.value === Job.look ? reading & this.hit.value : 0;
    const served = (looked | this.progress.accepted.value) & (this.stall.value ^ 1);
    const bypassed = this.job.value === Job.bypass ? 1 : 0;
    const missed = this.missed.value;
    event[0].value = served & reading;
    event[1].value = served & reading & missed;
    event[2].value = served & (reading ^ 1);
    event[3].value = served & (reading ^ 1) & missed;
    event[4].value = served & bypassed;
    event[5].value = served & this.wasWriting.value & ((reading ^ 1) | missed | bypassed);
  }

  override tick(): void {
    const { progress, event } = this;
    const { reply } = this.bus;
    const state = this.state.value;
    const starts = this.starts();
    if (state === BusState.idle) this.state.next = starts;
    else if (!reply.busy.value) this.state.next = BusState.idle;

    if (!this.stall.value) {
      progress.accepted.next = progress.done.next = progress.fault.next = this.missed.next = 0;
      this.wasWriting.next = state === BusState.writing ? 1 : 0;
      this.reads.count += event[0].value;
      this.readMisses.count += event[1].value;
      this.writes.count += event[2].value;
      this.writeMisses.count += event[3].value;
      return;
    }
    if (!this.hit.value) this.missed.next = 1;
    if (starts !== BusState.idle || this.job.value === Job.fill) progress.accepted.next = 1;
    if (starts === BusState.writing) progress.done.next = 1;
    const answered = state > BusState.writing && !reply.busy.value;
    if (answered && (state === BusState.bypassing || reply.fault.value)) {
      progress.done.next = 1;
      progress.fault.next = reply.fault.value;
      progress.data.next = reply.words[0].value;
    }
  }
}
