import { Component, connect, wire, type Input } from "../../kernel/index.js";
import { repeat } from "../../support/numbers.js";
import { ArithmeticUnit } from "../lanes/arithmetic-unit.js";
import type { Region } from "../region.js";
import { LoadStoreUnit } from "./load-store-unit.js";
import { RegisterFile } from "./register-file.js";
import { unitsOf, type BuiltCore, type Work } from "./signals.js";

/** What drives a cluster. */
export interface ClusterSources {
  readonly active: Input;
  readonly work: Work<Input>;
  readonly issue: Input;
  readonly advance: Input;
}

/** Registers, and the units that work on them. A lane has an ALU or a multiplier, as it needs. */
export class Cluster extends Component {
  readonly registers: RegisterFile;
  readonly lane: readonly ArithmeticUnit[];
  readonly memoryUnit: readonly LoadStoreUnit[];

  constructor(core: BuiltCore, index: number, regions: readonly Region[], sources: ClusterSources) {
    super();
    const { lanes, accesses } = unitsOf(core, index);
    const { work, issue, advance } = sources;
    this.registers = new RegisterFile(core, index);
    this.lane = repeat(lanes, () => new ArithmeticUnit());
    this.memoryUnit = repeat(accesses, () => new LoadStoreUnit(core, regions));

    this.lane.forEach((lane, unit) => {
      const { enable, syllable, immediate } = work.lane[unit];
      const { x, y, flags } = this.registers.lane[unit];
      wire(lane, { enable, syllable, immediate, x, y, flags });
    });
    this.memoryUnit.forEach((own, unit) => {
      wire(own, { work: work.access[unit], operands: this.registers.access[unit], issue, advance });
    });
    wire(this.registers, { ...sources, computed: this.lane });
    connect(
      this.registers.loaded,
      this.memoryUnit.flatMap(({ reply, tag }) =>
        reply.map(({ destination, value }, port) => ({
          destination,
          value,
          remaining: tag[port].remaining,
        })),
      ),
    );
  }
}
