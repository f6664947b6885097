import { decodeInstruction } from "../../isa/vex/clustered-decode.js";
import { MAX_INSTRUCTION_WORDS } from "../../isa/vex/clustered.js";
import { STOP_BIT, SYLLABLE_BYTES } from "../../isa/vex/encoding.js";
import { Cause } from "../../isa/vex/traps.js";
import { Component, input, output, outputs, Ram, type Output } from "../../kernel/index.js";
import { repeat } from "../../support/numbers.js";
import { ADDRESS } from "../port.js";
import { EMPTY, RAISED } from "../signals.js";
import type { FetchShape } from "./fetch-unit.js";
import { Planner, type Copy, type CustomStep, type Part, type Plan, type Step } from "./plan.js";
import {
  BRANCH,
  FAULT,
  NO_FLAG,
  unitsOf,
  type BuiltCore,
  WORD_COUNT,
  workOf,
  type Work,
} from "./signals.js";

const REMEMBERED = 1 << 15;

/** Plans by address. They are no state, since each use compares the plan's words with the fetched. */
class Plans {
  readonly slots = new Array<Plan | undefined>(REMEMBERED).fill(undefined);
}

export const Found = {
  nothing: 0,
  /** The last part, and usually the only one, of an instruction. */
  instruction: 1,
  part: 2,
  /** A whole window of words without a stop bit, which go into the buffer. */
  more: 3,
} as const;
export const FOUND = { width: 2, display: Object.keys(Found) } as const;

/** Finds the instruction at the program counter, and hands its operations to the clusters. */
export class Dispatch extends Component {
  readonly wanted = input(1);
  readonly pc = input(ADDRESS);
  /** Behind `pc` by the words in the buffer. */
  readonly cursor = input(ADDRESS);
  readonly part = input(WORD_COUNT);
  readonly available = input(WORD_COUNT);
  readonly fetchFault = input(1);
  /** The blocks of all ports in a row, so that the low bits of an address find its word. */
  readonly fetched = repeat(this.shape.ports * this.shape.blockWords, () => input(32));

  readonly found = output(FOUND);
  /** The address behind the instruction. */
  readonly end = output(ADDRESS);
  readonly idle = output(WORD_COUNT);
  /** Of the whole instruction. */
  readonly operations = output(WORD_COUNT);
  readonly fault = outputs(FAULT);
  /** The lane of a `trap` operation, whose address is `fault.point`. */
  readonly trapping = outputs({ valid: 1, cluster: 4, lane: 7 });
  readonly branch = outputs(BRANCH);
  readonly copying = output(1);
  readonly active: readonly Output[];
  readonly cluster: readonly Work<Output>[];

  /** The start of an instruction that is longer than the window. */
  readonly buffer = new Ram(MAX_INSTRUCTION_WORDS + this.shape.window);
  private readonly plans = new Plans();
  private readonly planner: Planner;

  constructor(
    private readonly core: BuiltCore,
    private readonly shape: FetchShape,
  ) {
    super();
    this.planner = new Planner(core);
    this.active = core.clusters.map(() => output(1));
    this.cluster = core.clusters.map((_, index) => workOf<Output>(outputs, unitsOf(core, index)));
  }

  override evaluate(): void {
    this.clear();
    if (!this.wanted.value) return;
    const plan = this.plan();
    if (plan === undefined) return this.wait();
    const { parts } = plan;
    if (parts.length === 0) return this.raise(Cause.invalidOperation, plan.invalid);
    const last = this.part.value >= parts.length - 1;
    this.found.value = last ? Found.instruction : Found.part;
    this.end.value = (plan.address + plan.words.length * SYLLABLE_BYTES) | 0;
    this.idle.value = plan.idle;
    this.operations.value = plan.operations;
    this.start(parts[last ? parts.length - 1 : this.part.value]);
  }

  override clockEnabled(): boolean {
    return this.found.value === Found.more;
  }

  override tick(): void {
    const first = this.buffered();
    for (let index = first; index < first + this.shape.window; index++) {
      this.buffer.words[index] = this.word(index);
    }
  }

  /** What is on the outputs, for those who watch. */
  dispatched(): Part | undefined {
    const found = this.found.value;
    if (found !== Found.instruction && found !== Found.part) return undefined;
    return this.plan()?.parts.at(found === Found.part ? this.part.value : -1);
  }

  private buffered(): number {
    return (this.cursor.value - this.pc.value) >> 2;
  }

  private word(index: number): number {
    if (index < this.buffered()) return this.buffer.words[index];
    return this.fetched[((this.pc.value >> 2) + index) & (this.fetched.length - 1)].value;
  }

  /** The plan of the instruction at `pc`, if all its words are here. */
  private plan(): Plan | undefined {
    const here = this.buffered() + this.available.value;
    const plan = this.plans.slots[(this.pc.value >> 2) & (REMEMBERED - 1)];
    if (plan === undefined || plan.address !== this.pc.value || plan.words.length > here) {
      return this.decode(here);
    }
    const { words } = plan;
    for (let index = 0; index < words.length; index++) {
      if (words[index] !== this.word(index)) return this.decode(here);
    }
    return plan;
  }

  private decode(here: number): Plan | undefined {
    let ended = here >= MAX_INSTRUCTION_WORDS;
    for (let index = this.buffered(); index < here; index++) {
      if (this.word(index) & STOP_BIT) ended = true;
    }
    if (!ended) return undefined;
    const pc = this.pc.value;
    const plan = this.planner.plan(decodeInstruction(pc >>> 0, (index) => this.word(index)));
    this.plans.slots[(pc >> 2) & (REMEMBERED - 1)] = plan;
    return plan;
  }

  private wait(): void {
    const available = this.available.value;
    if (available === this.shape.window) this.found.value = Found.more;
    else if (this.fetchFault.value) {
      this.raise(Cause.fetchFault, (this.cursor.value + available * SYLLABLE_BYTES) | 0);
    }
  }

  private raise(cause: number, address: number): void {
    this.found.value = Found.instruction;
    this.fault.trap.value = RAISED | cause;
    this.fault.argument.value = address;
    this.fault.point.value = address;
  }

  private clear(): void {
    this.found.value = Found.nothing;
    this.fault.trap.value = 0;
    this.trapping.valid.value = 0;
    this.branch.syllable.value = EMPTY;
    this.branch.flag.value = NO_FLAG;
    this.copying.value = 0;
    for (let cluster = 0; cluster < this.cluster.length; cluster++) {
      if (!this.active[cluster].value) continue;
      this.active[cluster].value = 0;
      const { lane, access, send, receive, custom } = this.cluster[cluster];
      for (let unit = 0; unit < lane.length; unit++) {
        lane[unit].enable.value = 0;
        lane[unit].syllable.value = EMPTY;
      }
      for (let unit = 0; unit < access.length; unit++) {
        access[unit].enable.value = 0;
        access[unit].syllable.value = EMPTY;
      }
      for (let unit = 0; unit < send.length; unit++) send[unit].enable.value = 0;
      for (let unit = 0; unit < receive.length; unit++) {
        receive[unit].enable.value = 0;
        receive[unit].syllable.value = EMPTY;
      }
      for (let unit = 0; unit < custom.length; unit++) {
        custom[unit].operation.enable.value = 0;
        custom[unit].operation.syllable.value = EMPTY;
      }
    }
  }

  private start(part: Part): void {
    const { lanes, accesses, copies, branch, trap } = part;
    for (let index = 0; index < lanes.length; index++) this.toLane(lanes[index]);
    for (let index = 0; index < accesses.length; index++) this.toMemoryUnit(accesses[index]);
    for (let index = 0; index < copies.length; index++) this.toInterconnect(copies[index]);
    if (this.core.hasCustomUnits) this.toCustomUnits(part.customs);
    if (branch !== undefined) {
      this.branch.syllable.value = branch.syllable;
      this.branch.target.value = branch.operation.immediate;
      this.branch.cluster.value = branch.operation.sourceCluster;
      this.branch.flag.value = part.tested;
      this.branch.point.value = branch.point;
    }
    if (trap !== undefined) {
      this.trapping.valid.value = 1;
      this.trapping.cluster.value = trap.cluster;
      this.trapping.lane.value = trap.unit;
      this.fault.point.value = trap.point;
    }
  }

  // Lanes and memory units each have their own copy of these lines, which keeps both monomorphic.
  private toLane(step: Step): void {
    const lane = this.cluster[step.cluster].lane[step.unit];
    this.active[step.cluster].value = 1;
    lane.enable.value = 1;
    lane.syllable.value = step.syllable;
    lane.immediate.value = step.immediate;
    lane.x.value = step.x;
    lane.y.value = step.y;
    lane.destination.value = step.destination;
    lane.latency.value = step.latency;
    lane.flags.value = step.flags;
    lane.flag.value = step.flag;
  }

  private toMemoryUnit(step: Step): void {
    const access = this.cluster[step.cluster].access[step.unit];
    this.active[step.cluster].value = 1;
    access.enable.value = 1;
    access.syllable.value = step.syllable;
    access.immediate.value = step.immediate;
    access.x.value = step.x;
    access.y.value = step.y;
    access.destination.value = step.destination;
    access.latency.value = step.latency;
    access.dismissible.value = step.dismissible;
    access.prefetch.value = step.prefetch;
    access.hint.value = step.hint;
    access.point.value = step.point;
  }

  private toCustomUnits(steps: readonly CustomStep[]): void {
    for (let index = 0; index < steps.length; index++) {
      const step = steps[index];
      const { operation, source, result } = this.cluster[step.cluster].custom[step.unit];
      this.active[step.cluster].value = 1;
      operation.enable.value = 1;
      operation.syllable.value = step.syllable;
      operation.number.value = step.shape.number;
      operation.results.value = step.shape.results;
      operation.sources.value = step.shape.sources;
      operation.latency.value = step.latency;
      operation.point.value = step.point;
      for (let port = 0; port < source.length; port++) {
        source[port].register.value = step.registers[port];
        source[port].immediate.value = step.immediates[port];
      }
      for (let port = 0; port < result.length; port++) {
        result[port].destination.value = step.destinations[port];
      }
    }
  }

  private toInterconnect({ step, from, send, sender }: Copy): void {
    const source = this.cluster[from].send[send];
    const sink = this.cluster[step.cluster].receive[step.unit];
    this.copying.value = 1;
    this.active[from].value = 1;
    this.active[step.cluster].value = 1;
    source.enable.value = 1;
    source.x.value = step.x;
    sink.enable.value = 1;
    sink.syllable.value = step.syllable;
    sink.destination.value = step.destination;
    sink.sender.value = sender;
  }
}
