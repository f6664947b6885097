import {
  clockGate,
  Component,
  counter,
  input,
  inputs,
  optionalInput,
  register,
  registers,
  wire,
  type Input,
} from "../../kernel/index.js";
import { laneHas, type RvexCore } from "../../machine/rvex-core.js";
import {
  EMPTY,
  FLAG_WRITES,
  FLUSH,
  FLUSH_ALL,
  LINK,
  NO_REGISTER,
  RESULT,
  SOURCE,
  SYLLABLE,
} from "../signals.js";
import { ArithmeticUnit } from "./arithmetic-unit.js";
import { controlOf, Unit, type LaneControl } from "./lane-control.js";

/** A decoded syllable. For a branch, `immediate` is its stack adjustment or return address. */
export const DECODED = { syllable: SYLLABLE, immediate: 32, sourceX: SOURCE, sourceY: SOURCE };
export const OPERANDS = { x: 32, y: 32, flags: 8 };
/** For a load or store `result` is the address; for `trap` it is the cause, `data` the argument. */
export const MEMORY_STAGE = { syllable: SYLLABLE, result: 32, data: 32 };

/** The register code that stands for the link register besides its own, or -1. */
export const linkAliasOf = (core: RvexCore): number => (core.reg63IsLink ? 63 : -1);

/** One lane from stage 3 on: its arithmetic units, and the registers between its stages. */
export class Lane extends Component {
  readonly enable = clockGate();
  readonly stall = input(1);
  readonly flush = input(FLUSH);
  readonly stage2 = inputs(DECODED);
  readonly operands = inputs(OPERANDS);
  /** The result of stage 5, which the memory unit replaces for a load. */
  readonly written = input(32);

  readonly stage3 = registers(DECODED);
  readonly useAlu = register(1);
  readonly useMultiplier = register(1);
  readonly useFloat = register(1);
  /** Its `destination` is set only for a result that can already be forwarded. */
  readonly stage4 = registers({ ...MEMORY_STAGE, ...RESULT, flags: FLAG_WRITES });
  readonly stage5 = registers({ syllable: SYLLABLE, ...RESULT, flags: FLAG_WRITES });
  readonly stage6 = registers(RESULT);

  readonly alu = new ArithmeticUnit();
  readonly multiplier: ArithmeticUnit | undefined;
  readonly float: ArithmeticUnit | undefined;
  readonly fromAlu = inputs({ result: 32, flag: 1 });
  readonly fromMultiplier = optionalInput(32);
  readonly fromFloat = { result: optionalInput(32), flag: optionalInput(1) };

  /** Committed syllables other than `nop` and `limmh`. */
  readonly operations = counter();
  private readonly linkAlias: number;

  constructor(core: RvexCore, index: number) {
    super();
    this.linkAlias = linkAliasOf(core);
    this.multiplier = laneHas(core, index, "multiplier") ? new ArithmeticUnit() : undefined;
    this.float = laneHas(core, index, "float") ? new ArithmeticUnit() : undefined;

    const { syllable, immediate } = this.stage3;
    const feed = (unit: ArithmeticUnit, enable: Input): ArithmeticUnit => {
      wire(unit, { enable, syllable, immediate, ...this.operands });
      return unit;
    };
    wire<Lane>(this, { fromAlu: feed(this.alu, this.useAlu) });
    if (this.multiplier) {
      wire<Lane>(this, { fromMultiplier: feed(this.multiplier, this.useMultiplier).result });
    }
    if (this.float) wire<Lane>(this, { fromFloat: feed(this.float, this.useFloat) });
  }

  override clockEnabled(): boolean {
    return this.stall.value === 0 || this.flush.value === FLUSH_ALL;
  }

  override tick(): void {
    const flush = this.flush.value;
    this.#enterStage3(flush < 2 ? this.stage2.syllable.value : EMPTY);
    this.#enterStage4(flush < 3 ? this.stage3.syllable.value : EMPTY);
    this.#enterStage5(flush < 4);
    this.#enterStage6(flush < 5);
  }

  #enterStage3(syllable: number): void {
    const { stage2, stage3 } = this;
    const { unit, computes } = controlOf(syllable);
    stage3.syllable.next = syllable;
    stage3.immediate.next = stage2.immediate.value;
    stage3.sourceX.next = stage2.sourceX.value;
    stage3.sourceY.next = stage2.sourceY.value;
    this.useAlu.next = computes && unit !== Unit.multiplier && unit !== Unit.float ? 1 : 0;
    this.useMultiplier.next = unit === Unit.multiplier ? 1 : 0;
    this.useFloat.next = unit === Unit.float ? 1 : 0;
  }

  #enterStage4(syllable: number): void {
    const { stage4, operands } = this;
    const control = controlOf(syllable);
    const { result, flag } = control.unit === Unit.float ? this.fromFloat : this.fromAlu;
    stage4.syllable.next = syllable;
    stage4.destination.next = control.late ? NO_REGISTER : this.#destination(control, syllable);
    stage4.result.next = (control.unit === Unit.multiplier ? this.fromMultiplier : result).value;
    stage4.flags.next =
      control.flagShift < 0 ? 0 : (0x100 | flag.value) << ((syllable >> control.flagShift) & 7);
    if (control.stores) stage4.data.next = operands.y.value;
    else if (control.traps) stage4.data.next = operands.x.value;
  }

  #enterStage5(survives: boolean): void {
    const { stage4, stage5 } = this;
    const syllable = survives ? stage4.syllable.value : EMPTY;
    stage5.syllable.next = syllable;
    stage5.destination.next = this.#destination(controlOf(syllable), syllable);
    stage5.result.next = stage4.result.value;
    stage5.flags.next = survives ? stage4.flags.value : 0;
  }

  #enterStage6(commits: boolean): void {
    const { stage5, stage6 } = this;
    stage6.destination.next = commits ? stage5.destination.value : NO_REGISTER;
    stage6.result.next = this.written.value;
    if (commits && controlOf(stage5.syllable.value).unit !== Unit.none) this.operations.count++;
  }

  #destination(control: LaneControl, syllable: number): number {
    const code = control.destination.in(syllable);
    return code === this.linkAlias ? LINK : code;
  }
}
