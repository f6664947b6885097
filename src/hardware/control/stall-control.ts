import { Component, input, inputs, optionalInput, output, outputs } from "../../kernel/index.js";
import { lanesPerGroup, type RvexCore } from "../../machine/rvex-core.js";
import { lowBits, repeat } from "../../support/numbers.js";
import { COUNT, Stall, STALL_CAUSE } from "../signals.js";

/** Watches the memory ports: stalls a context when any of its groups must wait. */
export class StallControl extends Component {
  readonly owner = repeat(this.core.laneGroups, () =>
    inputs({ active: 1, context: COUNT, fetchBusy: 1, fetchFault: 1, dataBusy: 1 }),
  );
  readonly debugClaim = input(1);
  /** Stalls the whole core from outside. */
  readonly hold = optionalInput(1);

  readonly context = repeat(this.core.contexts, () => outputs({ stall: 1, cause: STALL_CAUSE }));
  readonly group = repeat(this.core.laneGroups, () => output(1));
  /** The lanes whose fetch faulted, as a mask. */
  readonly unfetched = output(16);
  /** Some output is not zero. */
  readonly disturbed = output(1);

  constructor(private readonly core: RvexCore) {
    super();
  }

  override evaluate(): void {
    const { owner } = this;
    let disturbed = this.debugClaim.value | this.hold.value;
    for (let group = 0; group < owner.length; group++) {
      const { fetchBusy, fetchFault, dataBusy } = owner[group];
      disturbed |= fetchBusy.value | fetchFault.value | dataBusy.value;
    }
    if (disturbed | this.disturbed.value) this.update();
    this.disturbed.value = disturbed;
  }

  private update(): void {
    const { owner } = this;
    const size = lanesPerGroup(this.core);
    let fetching = 0;
    let accessing = 0;
    this.unfetched.value = 0;
    for (let group = 0; group < owner.length; group++) {
      const { context, fetchBusy, fetchFault, dataBusy } = owner[group];
      fetching |= fetchBusy.value << context.value;
      accessing |= dataBusy.value << context.value;
      if (fetchFault.value) this.unfetched.value |= lowBits(size) << (group * size);
    }
    const held = this.hold.value || (this.core.unifiedStall && fetching | accessing);
    const common = this.debugClaim.value ? Stall.debugBus : held ? Stall.other : Stall.none;
    for (let index = 0; index < this.context.length; index++) {
      const own = (accessing >> index) & 1 ? Stall.dataMemory : Stall.none;
      const cause = (fetching >> index) & 1 ? Stall.instructionMemory : own || common;
      this.context[index].cause.value = cause;
      this.context[index].stall.value = cause === Stall.none ? 0 : 1;
    }
    for (let group = 0; group < owner.length; group++) {
      const { active, context } = owner[group];
      this.group[group].value = active.value & this.context[context.value].stall.value;
    }
  }
}
