import { branchField, longImmediate, shortImmediate } from "../../isa/vex/encoding.js";
import {
  clockGate,
  Component,
  counter,
  input,
  inputs,
  optionalInput,
  registers,
  wire,
  type Input,
} from "../../kernel/index.js";
import { laneHas, type RvexCore } from "../../machine/rvex-core.js";
import { ADDRESS } from "../port.js";
import {
  EMPTY,
  FLAG_WRITES,
  FLUSH,
  FLUSH_ALL,
  LINK,
  NO_REGISTER,
  NOT_READY,
  RESULT,
  SYLLABLE,
} from "../signals.js";
import { ArithmeticUnit } from "./arithmetic-unit.js";
import { Control, controlOf, destinationOf, flagWritten } from "./lane-control.js";

export const OPERANDS = { x: 32, y: 32, flags: 8 };
/** For a load or store `result` is the address; for `trap` it is the cause, `data` the argument. */
export const MEMORY_STAGE = { syllable: SYLLABLE, result: 32, data: 32 };

/** The register code that stands for the link register besides its own, or -1. */
export const linkAliasOf = (core: RvexCore): number => (core.reg63IsLink ? 63 : -1);

/** The units whose result is not there before stage 5. */
export const LATE = Control.multiplier | Control.memory;
const WRITES_FLAG = Control.writesCondition | Control.writesCarry;

/** For a branch, it is the stack adjustment or the return address. `limmh` is 0 if there is none. */
export const immediateOf = (
  syllable: number,
  control: number,
  limmh: number,
  next: number,
): number =>
  control & Control.branch
    ? control & Control.adjustsStack
      ? branchField(syllable)
      : next
    : limmh
      ? longImmediate(syllable, limmh)
      : shortImmediate(syllable);

/** One lane: its arithmetic units, and the registers between its stages. */
export class Lane extends Component {
  readonly enable = clockGate();
  readonly stall = input(1);
  readonly flush = input(FLUSH);
  /** `limmh` is the syllable that extends this one, or 0. */
  readonly stage2 = inputs({ syllable: SYLLABLE, limmh: 32, returnAddress: ADDRESS });
  readonly operands = inputs(OPERANDS);
  /** The result of stage 5, which the memory unit replaces for a load. */
  readonly written = input(32);

  readonly stage3 = registers({ syllable: SYLLABLE, immediate: 32 });
  readonly use = registers({ alu: 1, multiplier: 1, float: 1 });
  readonly stage4 = registers({ ...MEMORY_STAGE, ...RESULT, flags: FLAG_WRITES });
  readonly stage5 = registers({ syllable: SYLLABLE, ...RESULT, flags: FLAG_WRITES });
  readonly stage6 = registers(RESULT);

  readonly alu = new ArithmeticUnit();
  readonly multiplier: ArithmeticUnit | undefined;
  readonly float: ArithmeticUnit | undefined;
  readonly fromAlu = inputs({ result: 32, carry: 1 });
  readonly fromMultiplier = optionalInput(32);
  readonly fromFloat = optionalInput(32);

  /** Committed syllables other than `nop` and `limmh`. */
  readonly operations = counter();
  private readonly linkAlias: number;

  constructor(core: RvexCore, index: number) {
    super();
    const { use, stage3, operands } = this;
    this.linkAlias = linkAliasOf(core);
    this.multiplier = laneHas(core, index, "multiplier") ? new ArithmeticUnit() : undefined;
    this.float = laneHas(core, index, "float") ? new ArithmeticUnit() : undefined;

    const feed = (unit: ArithmeticUnit, enable: Input): ArithmeticUnit => {
      wire(unit, { enable, ...stage3, ...operands });
      return unit;
    };
    wire<Lane>(this, { fromAlu: feed(this.alu, use.alu) });
    if (this.multiplier) {
      wire<Lane>(this, { fromMultiplier: feed(this.multiplier, use.multiplier).result });
    }
    if (this.float) wire<Lane>(this, { fromFloat: feed(this.float, use.float).result });
  }

  override tick(): void {
    const flush = this.flush.value;
    if (this.stall.value && flush !== FLUSH_ALL) return;
    this.enterStage3(flush < 2 ? this.stage2.syllable.value : EMPTY);
    this.enterStage4(flush < 3 ? this.stage3.syllable.value : EMPTY);
    this.enterStages5And6(flush);
  }

  private enterStage3(syllable: number): void {
    const { stage2, stage3, use } = this;
    const control = controlOf(syllable);
    stage3.syllable.next = syllable;
    use.alu.next = control & Control.usesAlu ? 1 : 0;
    use.multiplier.next = control & Control.multiplier ? 1 : 0;
    if (this.float) use.float.next = control & Control.float ? 1 : 0;
    if (control & Control.usesImmediate) {
      const { limmh, returnAddress } = stage2;
      stage3.immediate.next = immediateOf(syllable, control, limmh.value, returnAddress.value);
    }
  }

  private enterStage4(syllable: number): void {
    const { stage4, fromAlu } = this;
    const control = controlOf(syllable);
    let result = fromAlu.result.value;
    if (control & Control.multiplier) result = this.fromMultiplier.value;
    else if (control & Control.float) result = this.fromFloat.value;
    stage4.syllable.next = syllable;
    const written = destinationOf(syllable, control);
    const destination = this.linkAlias > 0 && written === this.linkAlias ? LINK : written;
    stage4.destination.next = control & LATE ? destination | NOT_READY : destination;
    stage4.result.next = result;
    if (control & WRITES_FLAG) {
      const flag = control & Control.writesCarry ? fromAlu.carry.value : result & 1;
      stage4.flags.next = (0x100 | flag) << flagWritten(syllable, control);
    } else stage4.flags.next = 0;
    if (control & Control.stores) stage4.data.next = this.operands.y.value;
    else if (control & Control.traps) stage4.data.next = this.operands.x.value;
  }

  private enterStages5And6(flush: number): void {
    const { stage4, stage5, stage6 } = this;
    stage5.result.next = stage4.result.value;
    if (flush < 4) {
      stage5.syllable.next = stage4.syllable.value;
      stage5.destination.next = stage4.destination.value & ~NOT_READY;
      stage5.flags.next = stage4.flags.value;
    } else {
      stage5.syllable.next = EMPTY;
      stage5.destination.next = NO_REGISTER;
      stage5.flags.next = 0;
    }
    stage6.destination.next = flush < 5 ? stage5.destination.value : NO_REGISTER;
    stage6.result.next = this.written.value;
    if (flush < 5 && !(controlOf(stage5.syllable.value) & Control.none)) this.operations.count++;
  }
}
