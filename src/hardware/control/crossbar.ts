import {
  Component,
  input,
  inputs,
  optionalInput,
  outputs,
  type LogicBlock,
} from "../../kernel/index.js";
import type { RvexCore } from "../../machine/rvex-core.js";
import { repeat } from "../../support/numbers.js";
import { COUNT, FLUSH, GROUP_CONTROL, Stall, STALL_CAUSE } from "../signals.js";

/** Stalls a context when any of its groups must wait, and passes its stall and flush to them. */
export class Crossbar extends Component {
  readonly owner = repeat(this.core.laneGroups, () =>
    inputs({ active: 1, context: COUNT, fetchBusy: 1, dataBusy: 1 }),
  );
  readonly debugClaim = input(1);
  /** Stalls the whole core from outside. */
  readonly hold = optionalInput(1);
  readonly flush = repeat(this.core.contexts, () => input(FLUSH));

  readonly context = repeat(this.core.contexts, () => outputs({ stall: 1, cause: STALL_CAUSE }));
  readonly group = repeat(this.core.laneGroups, () => outputs(GROUP_CONTROL));

  constructor(private readonly core: RvexCore) {
    super();
  }

  override logic(): LogicBlock[] {
    return [
      {
        reads: [this.owner, this.debugClaim, this.hold],
        drives: [this.context, this.group.map(({ stall }) => stall)],
        run: () => this.#gatherStalls(),
      },
      {
        reads: [this.owner, this.flush],
        drives: this.group.map(({ flush }) => flush),
        run: () => this.#spreadFlushes(),
      },
    ];
  }

  #gatherStalls(): void {
    const { owner } = this;
    let fetching = 0;
    let accessing = 0;
    for (let group = 0; group < owner.length; group++) {
      fetching |= owner[group].fetchBusy.value << owner[group].context.value;
      accessing |= owner[group].dataBusy.value << owner[group].context.value;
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
      this.group[group].stall.value = active.value & this.context[context.value].stall.value;
    }
  }

  #spreadFlushes(): void {
    for (let group = 0; group < this.owner.length; group++) {
      this.group[group].flush.value = this.flush[this.owner[group].context.value].value;
    }
  }
}
