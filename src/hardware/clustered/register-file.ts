import { MAX_CUSTOM_RESULTS, MAX_CUSTOM_SOURCES } from "../../isa/vex/custom.js";
import { OPERATIONS } from "../../isa/vex/operations.js";
import {
  Component,
  counter,
  input,
  inputs,
  optionalInput,
  output,
  outputs,
  Ram,
  register,
  sampled,
  type Input,
} from "../../kernel/index.js";
import { copyLatency, latencyOf } from "../../machine/resources.js";
import { repeat } from "../../support/numbers.js";
import { Control, controlOf } from "../lanes/lane-control.js";
import { ResultQueue } from "./result-queue.js";
import {
  BRANCH,
  LINK_CODE,
  LOADED,
  NO_FLAG,
  unitsOf,
  type BuiltCore,
  workOf,
  type Units,
  type Work,
} from "./signals.js";

/** Codes of the branch registers in the queue: as the lanes see them, and as the branch unit does. */
export const FLAG_CODE = 512;
export const CONDITION_CODE = FLAG_CODE + NO_FLAG;

/** A carry takes as long as a comparison. */
const [COMPARISON] = OPERATIONS.filter(({ format }) => format === "condition");

function setBit(words: Int32Array, index: number, value: number): void {
  const bit = 1 << (index & 7);
  words[index >> 3] = value ? words[index >> 3] | bit : words[index >> 3] & ~bit;
}

/**
 * A cluster's registers. A result reaches them when its latency has passed, counted in the cycles
 * in which `advance` is high, so that an earlier read gets the old value.
 */
export class RegisterFile extends Component {
  private readonly units: Units = unitsOf(this.core, this.index);
  private readonly size = this.core.clusters[this.index];

  readonly active = input(1);
  readonly work: Work<Input> = workOf<Input>(inputs, this.units);
  readonly test = inputs({ cluster: BRANCH.cluster, flag: BRANCH.flag });
  readonly loaded = repeat(this.units.accesses * this.core.accessesInFlight, () => inputs(LOADED));
  /** Some of `custom` has a destination. */
  readonly customReplies = optionalInput(1);
  readonly custom = repeat(this.units.customs * MAX_CUSTOM_RESULTS, () => inputs(LOADED));
  readonly issue = sampled(input(1));
  readonly advance = sampled(input(1));
  readonly computed = repeat(this.units.lanes, () => sampled(inputs({ result: 32, carry: 1 })));
  readonly received = repeat(this.units.receives, () => sampled(input(32)));

  readonly lane = repeat(this.units.lanes, () => outputs({ x: 32, y: 32, flags: 8 }));
  readonly access = repeat(this.units.accesses, () => outputs({ x: 32, y: 32 }));
  readonly sent = repeat(this.units.sends, () => output(32));
  readonly sources = repeat(this.units.customs, () => repeat(MAX_CUSTOM_SOURCES, () => output(32)));
  readonly condition = output(1);

  readonly general = new Ram(this.size.registers, "r");
  readonly link = new Ram(this.index === 0 ? 1 : 0, "l");
  /** Eight branch registers in each word. A branch may see a write later than a selection does. */
  readonly flags = new Ram(Math.max(1, Math.ceil(this.size.branchRegisters / 8)), "b");
  readonly conditions = new Ram(this.flags.words.length);
  readonly queue = new ResultQueue();
  readonly underWay = register(1);
  readonly operations = counter();

  readonly toSelect = this.flagLatency("alu");
  readonly toBranch = this.flagLatency("branch");
  readonly copyLatency = copyLatency(this.core, this.index);

  constructor(
    private readonly core: BuiltCore,
    private readonly index: number,
  ) {
    super();
  }

  override evaluate(): void {
    const { flag, cluster } = this.test;
    if (flag.value !== NO_FLAG && cluster.value === this.index) {
      this.condition.value = (this.conditions.words[flag.value >> 3] >> (flag.value & 7)) & 1;
    }
    if (!this.active.value) return;
    const { lane, access, send, custom } = this.work;
    for (let unit = 0; unit < lane.length; unit++) {
      if (!lane[unit].enable.value) break;
      this.lane[unit].x.value = this.read(lane[unit].x.value);
      this.lane[unit].y.value = this.read(lane[unit].y.value);
      this.lane[unit].flags.value = this.flags.words[lane[unit].flags.value];
    }
    for (let unit = 0; unit < access.length; unit++) {
      if (!access[unit].enable.value) break;
      this.access[unit].x.value = this.read(access[unit].x.value);
      this.access[unit].y.value = this.read(access[unit].y.value);
    }
    for (let unit = 0; unit < send.length; unit++) {
      if (send[unit].enable.value) this.sent[unit].value = this.read(send[unit].x.value);
    }
    for (let unit = 0; unit < custom.length; unit++) {
      if (custom[unit].operation.enable.value) this.readSources(unit);
    }
  }

  /** A load or a custom result that is due in the cycle of its reply bypasses the registers. */
  read(code: number): number {
    if (this.custom.length > 0 && this.customReplies.value && code !== 0) {
      const port = this.customPortFor(code);
      if (port >= 0) return this.custom[port].value.value;
    }
    for (let port = 0; port < this.loaded.length; port++) {
      const { destination, remaining, value } = this.loaded[port];
      if (destination.value === code && code !== 0 && remaining.value === 0) return value.value;
    }
    return code === LINK_CODE ? this.link.words[0] : this.general.words[code];
  }

  write(code: number, value: number): void {
    if (code < LINK_CODE) this.general.words[code] = value;
    else if (code === LINK_CODE) this.link.words[0] = value;
    else if (code < CONDITION_CODE) setBit(this.flags.words, code - FLAG_CODE, value);
    else setBit(this.conditions.words, code - CONDITION_CODE, value);
  }

  override clockEnabled(): boolean {
    let busy = this.active.value | this.underWay.value | this.customReplies.value;
    for (let port = 0; port < this.loaded.length; port++) {
      busy |= this.loaded[port].destination.value;
    }
    return busy !== 0;
  }

  override tick(): void {
    if (this.advance.value && this.underWay.value) this.queue.advance(this);
    for (let port = 0; port < this.loaded.length; port++) {
      const { destination, remaining, value } = this.loaded[port];
      if (destination.value) this.deliver(destination.value, value.value, remaining.value);
    }
    if (this.custom.length > 0 && this.customReplies.value) this.takeCustomResults();
    if (this.issue.value && this.active.value) this.takeResults();
    this.underWay.next = this.queue.count() > 0 ? 1 : 0;
  }

  private readSources(unit: number): void {
    const { operation, source } = this.work.custom[unit];
    for (let port = 0; port < operation.sources.value; port++) {
      const { register: code, immediate } = source[port];
      this.sources[unit][port].value = this.read(code.value) | immediate.value;
    }
  }

  private customPortFor(code: number): number {
    for (let port = this.custom.length - 1; port >= 0; port--) {
      const { destination, remaining } = this.custom[port];
      if (destination.value === code && remaining.value === 0) return port;
    }
    return -1;
  }

  private takeCustomResults(): void {
    for (let port = 0; port < this.custom.length; port++) {
      const { destination, remaining, value } = this.custom[port];
      if (destination.value) this.deliver(destination.value, value.value, remaining.value);
    }
  }

  private takeResults(): void {
    const { lane, access, receive, custom } = this.work;
    for (let unit = 0; unit < custom.length; unit++) {
      this.operations.count += custom[unit].operation.enable.value;
    }
    for (let unit = 0; unit < lane.length; unit++) {
      const { enable, destination, latency, flag, syllable } = lane[unit];
      if (!enable.value) break;
      const { result, carry } = this.computed[unit];
      this.operations.count++;
      if (destination.value) this.deliver(destination.value, result.value, latency.value);
      if (flag.value === NO_FLAG) continue;
      if (controlOf(syllable.value) & Control.writesCarry) {
        this.deliverFlag(flag.value, carry.value, this.toBranch);
      } else this.deliverFlag(flag.value, result.value, latency.value);
    }
    for (let unit = 0; unit < access.length; unit++) {
      this.operations.count += access[unit].enable.value;
    }
    for (let unit = 0; unit < receive.length; unit++) {
      const { enable, destination } = receive[unit];
      if (!enable.value) break;
      this.operations.count++;
      if (!destination.value) continue;
      this.deliver(destination.value, this.received[unit].value, this.copyLatency);
    }
  }

  private deliverFlag(flag: number, value: number, toBranch: number): void {
    this.deliver(FLAG_CODE + flag, value, this.toSelect);
    this.deliver(CONDITION_CODE + flag, value, toBranch);
  }

  private deliver(code: number, value: number, latency: number): void {
    const steps = latency - this.advance.value;
    if (steps > 0) this.queue.add(code, value, steps);
    else this.write(code, value);
  }

  private flagLatency(reader: "alu" | "branch"): number {
    const write = { operation: COMPARISON, file: "branch", cluster: this.index } as const;
    return latencyOf(this.core, write, reader);
  }
}
