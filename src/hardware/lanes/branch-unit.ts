import { BRANCH_UNIT, branchField, FIELDS } from "../../isa/vex/encoding.js";
import {
  Component,
  input,
  inputs,
  outputs,
  register,
  registers,
  sampled,
} from "../../kernel/index.js";
import { ADDRESS } from "../port.js";
import { EMPTY, FLUSH, SYLLABLE } from "../signals.js";
import { flowOf } from "./lane-control.js";

/** An issue's branch, if it has one, and the address behind the issue. */
const BRANCH = { branch: SYLLABLE, next: ADDRESS };
export const DECISION = { taken: 1, target: ADDRESS, returnsFromTrap: 1, stops: 1 };

/** Decides a context's branch in stage 3. Its link or stack result is the last lane's work. */
export class BranchUnit extends Component {
  readonly stall = sampled(input(1));
  readonly flush = sampled(input(FLUSH));
  readonly stage2 = sampled(inputs(BRANCH));
  readonly flags = input(8);
  readonly link = input(ADDRESS);
  readonly trapPoint = input(ADDRESS);

  readonly stage3 = registers(BRANCH);
  readonly decision = outputs(DECISION);
  /** An `rfi` is in stage 4. */
  readonly returning = register(1);
  /** A `stop` is in stage 4, and traps the issue behind it. */
  readonly stopping = register(1);

  override evaluate(): void {
    const { decision } = this;
    const syllable = this.stage3.branch.value;
    const flow = flowOf(syllable);
    decision.returnsFromTrap.value = flow === "fromTrap" ? 1 : 0;
    decision.stops.value = flow === "stop" ? 1 : 0;
    if (flow === undefined || flow === "stop") {
      decision.taken.value = 0;
      return;
    }
    const flag = (this.flags.value >> ((syllable >> FIELDS.bs.shift) & 7)) & 1;
    decision.taken.value = flow === "ifTrue" ? flag : flow === "ifFalse" ? flag ^ 1 : 1;
    if (flow === "toLink") decision.target.value = this.link.value;
    else if (flow === "fromTrap") decision.target.value = this.trapPoint.value;
    else decision.target.value = (this.stage3.next.value + branchField(syllable) * BRANCH_UNIT) | 0;
  }

  override clockEnabled(): boolean {
    return this.stall.value === 0;
  }

  override tick(): void {
    const flush = this.flush.value;
    this.stage3.branch.next = flush < 2 ? this.stage2.branch.value : EMPTY;
    this.stage3.next.next = this.stage2.next.value;
    this.returning.next = flush < 3 ? this.decision.returnsFromTrap.value : 0;
    // A flushed `stop` still raises its trap, which costs the handler a cycle, as on the RTL.
    // The older trap cancels it, unless that one is leaving the pipeline now.
    this.stopping.next = flush < 5 ? this.decision.stops.value : 0;
  }
}
