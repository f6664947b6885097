import { SYLLABLE_BYTES } from "../../isa/vex/encoding.js";
import { Cause } from "../../isa/vex/traps.js";
import {
  Component,
  input,
  inputs,
  optionalInput,
  output,
  outputs,
  type LogicBlock,
} from "../../kernel/index.js";
import { repeat } from "../../support/numbers.js";
import { ADDRESS } from "../port.js";
import { RAISED } from "../signals.js";
import { Outcome, OUTCOME } from "./branch-resolver.js";
import { FAULT } from "./signals.js";

/** Sums up, over all units, what is still under way and what keeps an instruction from issuing. */
export class IssueChecks extends Component {
  readonly inFlight = repeat(this.memoryUnits, () =>
    inputs({ busy: 1, late: 1, failed: 1, argument: 32, point: ADDRESS }),
  );
  readonly queued = this.lanes.map(() => input(1));
  readonly customReplies = this.lanes.map(() => optionalInput(1));

  readonly decoded = inputs(FAULT);
  readonly trapping = inputs({ valid: 1, cluster: 4, lane: 7 });
  readonly lane = this.lanes.map((count) => repeat(count, () => inputs({ x: 32, result: 32 })));
  readonly access = repeat(this.memoryUnits, () => inputs({ ...FAULT, blocked: 1 }));
  readonly branch = inputs({ outcome: OUTCOME, target: ADDRESS, point: ADDRESS });
  readonly interlock = optionalInput(1);

  readonly underWay = output(1);
  readonly late = output(1);
  /** The bus has refused an access that the address map allowed. */
  readonly failure = outputs(FAULT);
  readonly blocked = output(1);
  readonly fault = outputs(FAULT);

  /** `lanes` has the number of each cluster's lanes. */
  constructor(
    private readonly lanes: readonly number[],
    private readonly memoryUnits: number,
  ) {
    super();
  }

  override logic(): LogicBlock[] {
    const { decoded, trapping, lane, access, branch, interlock } = this;
    return [
      {
        reads: [this.inFlight, this.queued, this.customReplies],
        drives: [this.underWay, this.late, this.failure],
        run: "survey",
      },
      {
        reads: [decoded, trapping, lane, access, branch, interlock],
        drives: [this.blocked, this.fault],
        run: "check",
      },
    ];
  }

  survey(): void {
    let underWay = 0;
    let late = 0;
    this.failure.trap.value = 0;
    for (let index = 0; index < this.queued.length; index++) {
      underWay |= this.queued[index].value | this.customReplies[index].value;
    }
    for (let index = 0; index < this.inFlight.length; index++) {
      const unit = this.inFlight[index];
      if (!unit.busy.value) continue;
      underWay = 1;
      late |= unit.late.value;
      if (!unit.failed.value) continue;
      this.failure.trap.value = RAISED | Cause.dataFault;
      this.failure.argument.value = unit.argument.value;
      this.failure.point.value = unit.point.value;
    }
    this.underWay.value = underWay;
    this.late.value = late;
  }

  /** Of several traps in one instruction, the one that is found last here wins. */
  check(): void {
    const { branch, trapping, decoded } = this;
    const jumps = branch.outcome.value === Outcome.taken || branch.outcome.value === Outcome.resume;
    let blocked = this.interlock.value;
    this.fault.trap.value = 0;
    if (jumps && branch.target.value & (SYLLABLE_BYTES - 1)) {
      this.raise(RAISED | Cause.misalignedBranch, branch.target.value, branch.point.value);
    }
    for (let index = this.access.length - 1; index >= 0; index--) {
      const { trap, argument, point } = this.access[index];
      blocked |= this.access[index].blocked.value;
      if (trap.value) this.raise(trap.value, argument.value, point.value);
    }
    if (trapping.valid.value) {
      const { x, result } = this.lane[trapping.cluster.value][trapping.lane.value];
      this.raise(RAISED | (result.value & 0xff), x.value, decoded.point.value);
    }
    if (decoded.trap.value) {
      this.raise(decoded.trap.value, decoded.argument.value, decoded.point.value);
    }
    this.blocked.value = blocked;
  }

  private raise(trap: number, argument: number, point: number): void {
    this.fault.trap.value = trap;
    this.fault.argument.value = argument;
    this.fault.point.value = point;
  }
}
