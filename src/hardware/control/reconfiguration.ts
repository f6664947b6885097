import { checkLayout, groupsOfContext, hasReservedBits } from "../../isa/vex/configuration.js";
import {
  Component,
  counter,
  input,
  inputs,
  output,
  register,
  sampled,
  type Register,
} from "../../kernel/index.js";
import type { RvexCore } from "../../machine/rvex-core.js";
import { repeat } from "../../support/numbers.js";
import { RECONFIGURATION_REQUEST } from "./system-registers.js";

const Requester = { wakeUp: 8, debugBus: 15 } as const;
const Phase = { idle: 0, decoding: 1, draining: 2, switching: 3 } as const;

/** Takes a request, decodes it, pauses the contexts whose lanes change, and switches once idle. */
export class ReconfigurationController extends Component {
  readonly request = repeat(this.core.contexts, () => sampled(inputs(RECONFIGURATION_REQUEST)));
  readonly busRequest = sampled(inputs(RECONFIGURATION_REQUEST));
  readonly wakeUp = inputs({ armed: 1, word: 32 });
  /** Context 0's interrupt line. */
  readonly irq = input(1);
  readonly contextBusy = repeat(this.core.contexts, () => sampled(input(1)));
  /** A context that is stalled behind a fetch has yet to notice its pause. */
  readonly frozen = repeat(this.core.contexts, () => sampled(inputs({ stall: 1, fetched: 1 })));
  readonly memoryBusy = repeat(this.core.laneGroups, () => sampled([input(1), input(1)]));
  readonly waking = output(1);

  readonly configuration: Register;
  /** `configuration` is new in this cycle. */
  readonly changed = register({ width: 1, initial: 1 });
  readonly busy = register(1);
  readonly error = register(1);
  readonly requester = register({ width: 4, initial: Requester.debugBus });
  readonly phase = register({ width: 2, display: Object.keys(Phase) });
  readonly word = register(32);
  readonly remaining = register(4);
  readonly pause = repeat(this.core.contexts, () => register(1));
  readonly switches = counter();

  constructor(
    private readonly core: RvexCore,
    configuration: number,
  ) {
    super();
    this.configuration = register({ width: 32, initial: configuration });
  }

  private groupsOf(word: Register, context: number): number {
    return groupsOfContext(word.value, context, this.core.laneGroups);
  }

  override evaluate(): void {
    const called = this.wakeUp.armed.value && this.irq.value && !this.busy.value;
    this.waking.value = called && this.groupsOf(this.configuration, 0) === 0 ? 1 : 0;
  }

  override clockEnabled(): boolean {
    let work = this.busy.value | this.changed.value | this.waking.value;
    for (let index = 0; index < this.request.length; index++)
      work |= this.request[index].valid.value;
    return (work | this.busRequest.valid.value) !== 0;
  }

  override tick(): void {
    this.changed.next = 0;
    if (this.phase.value === Phase.idle) this.arbitrate();
    else if (this.phase.value === Phase.decoding) this.decode();
    else if (this.phase.value === Phase.switching) this.switch();
    else if (this.drained()) this.phase.next = Phase.switching;
    this.busy.next = this.phase.next === Phase.idle ? 0 : 1;
  }

  private arbitrate(): void {
    const context = this.request.findIndex(({ valid }) => valid.value);
    if (this.waking.value) this.accept(Requester.wakeUp, this.wakeUp.word.value);
    else if (this.busRequest.valid.value)
      this.accept(Requester.debugBus, this.busRequest.word.value);
    else if (context >= 0) this.accept(context, this.request[context].word.value);
  }

  private accept(requester: number, word: number): void {
    this.requester.next = requester;
    if (hasReservedBits(word, this.core)) this.error.next = 1;
    else if (word !== this.configuration.value) {
      this.error.next = 0;
      this.word.next = word;
      this.remaining.next = checkLayout(word, this.core.laneGroups).cycles;
      this.phase.next = Phase.decoding;
    }
  }

  private decode(): void {
    this.remaining.next = this.remaining.value - 1;
    if (this.remaining.value > 1) return;
    const { valid } = checkLayout(this.word.value, this.core.laneGroups);
    this.error.next = valid ? 0 : 1;
    this.phase.next = valid ? Phase.draining : Phase.idle;
    this.pause.forEach((pause, context) => {
      const moves =
        this.groupsOf(this.word, context) !== this.groupsOf(this.configuration, context);
      pause.next = valid && moves ? 1 : 0;
    });
  }

  private drained(): boolean {
    return this.pause.every((pause, context) => {
      const groups = this.groupsOf(this.configuration, context);
      const cacheBusy = this.memoryBusy.some(
        ([instructions, data], group) => (groups >> group) & (instructions.value | data.value),
      );
      const { stall, fetched } = this.frozen[context];
      const unaware = stall.value & fetched.value;
      return !pause.value || !(this.contextBusy[context].value || cacheBusy || unaware);
    });
  }

  private switch(): void {
    this.configuration.next = this.word.value;
    this.changed.next = 1;
    this.phase.next = Phase.idle;
    for (const pause of this.pause) pause.next = 0;
    this.switches.count++;
  }
}
