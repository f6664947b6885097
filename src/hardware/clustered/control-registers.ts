import { CR } from "../../isa/vex/control-registers.js";
import { Component, inputs, register, sampled } from "../../kernel/index.js";
import { repeat } from "../../support/numbers.js";
import { highWord } from "../control/context-reader.js";
import { updated, writes } from "../control/control-access.js";
import { WIDE_COUNT } from "../control/performance-counters.js";
import { flagsAsRead, STATUS } from "../control/status-registers.js";
import { Command } from "../port.js";
import { CONTROL_ACCESS } from "../signals.js";

const SCRATCH_REGISTERS = 4;

/** Answers loads from the control registers in the next cycle, and holds the scratch registers. */
export class ControlRegisters extends Component {
  readonly access = repeat(this.ports, () => sampled(inputs(CONTROL_ACCESS)));
  readonly status = sampled(inputs(STATUS));
  readonly time = sampled(inputs(WIDE_COUNT));
  readonly data = repeat(this.ports, () => register(32));
  readonly scratch = repeat(SCRATCH_REGISTERS, () => register(32));

  constructor(private readonly ports: number) {
    super();
  }

  override clockEnabled(): boolean {
    let commands = 0;
    for (let port = 0; port < this.ports; port++) commands |= this.access[port].command.value;
    return commands !== Command.none;
  }

  override tick(): void {
    this.access.forEach((access, port) => {
      if (access.command.value === Command.read)
        this.data[port].next = this.read(access.offset.value);
      this.scratch.forEach((scratch, index) => {
        if (writes(access, CR.SCRP1 + 4 * index)) scratch.next = updated(scratch.next, access);
      });
    });
  }

  read(offset: number): number {
    const { status, time } = this;
    // prettier-ignore
    switch (offset) {
      case CR.CNT: return time.low.value;
      case CR.CNTH: return highWord(time.low.value, time.high.value);
      case CR.CCR: return (status.cause.value << 24) | flagsAsRead(status.flags.value);
      case CR.SCCR: return flagsAsRead(status.savedFlags.value);
      case CR.TH: return status.trapHandler.value;
      case CR.PH: return status.panicHandler.value;
      case CR.TP: return status.trapPoint.value;
      case CR.TA: return status.trapArgument.value;
      default: return offset < CR.SCRP1 ? 0 : (this.scratch.at((offset - CR.SCRP1) >> 2)?.value ?? 0);
    }
  }
}
