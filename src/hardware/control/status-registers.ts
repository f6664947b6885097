import { CR, Flag } from "../../isa/vex/control-registers.js";
import { isDebugCause } from "../../isa/vex/traps.js";
import {
  Component,
  input,
  inputs,
  optionalInput,
  output,
  register,
  sampled,
} from "../../kernel/index.js";
import { repeat } from "../../support/numbers.js";
import { ADDRESS, Command } from "../port.js";
import { Action, CONTROL_ACCESS, FLUSH, TRAP_ENTRY } from "../signals.js";
import { updated, writtenOnes, type ControlAccess } from "./control-access.js";

const FLAG_COUNT = Object.keys(Flag).length;
const KERNEL_ON = 1 << 8;
const KERNEL_OFF = 1 << 9;

/** Applies two command bits to each flag: 01 sets it, 10 clears it, 11 toggles it. */
function commanded(flags: number, commands: number): number {
  let result = flags;
  for (let flag = 0; flag < FLAG_COUNT; flag++) {
    const command = (commands >> (2 * flag)) & 3;
    if (command === 1) result |= 1 << flag;
    else if (command === 2) result &= ~(1 << flag);
    else if (command === 3) result ^= 1 << flag;
  }
  return result;
}

/** Flags as CCR and SCCR show them: 01 for set, 10 for clear. */
export function flagsAsRead(flags: number): number {
  let bits = 0;
  for (let flag = 0; flag < FLAG_COUNT; flag++) bits |= ((flags >> flag) & 1 ? 1 : 2) << (2 * flag);
  return bits;
}

/** The registers below, for those who read them. */
export const STATUS = {
  ...{ cause: 8, flags: FLAG_COUNT, savedFlags: FLAG_COUNT },
  ...{ trapHandler: 32, panicHandler: 32, trapPoint: 32, trapArgument: 32 },
} as const;

/** CCR, SCCR, TH, PH, TP and TA: what a trap saves, and `rfi` restores. */
export class StatusRegisters extends Component {
  readonly stall = sampled(optionalInput(1));
  readonly flush = sampled(input({ ...FLUSH, tiedTo: 0 }));
  readonly access = repeat(this.ports, () => sampled(inputs(CONTROL_ACCESS)));
  readonly entry = sampled(inputs(TRAP_ENTRY));
  readonly returning = sampled(input(1));

  readonly cause = register(8);
  readonly flags = register({ width: FLAG_COUNT, initial: Flag.kernel });
  readonly savedFlags = register(FLAG_COUNT);
  readonly trapHandler = register(ADDRESS);
  readonly panicHandler = register(ADDRESS);
  readonly trapPoint = register(ADDRESS);
  readonly trapArgument = register(32);
  /** Not in the RTL: whether TH (bit 1) and PH (bit 0) were ever written. */
  readonly installed = register(2);

  /** Where a trap would go now. */
  readonly handler = output(ADDRESS);
  /** A trap would go to a handler that nobody has set. */
  readonly defenceless = output(1);

  constructor(private readonly ports: number) {
    super();
  }

  override evaluate(): void {
    const ready = this.flags.value & Flag.readyForTrap;
    this.handler.value = ready ? this.trapHandler.value : this.panicHandler.value;
    this.defenceless.value = this.installed.value & (ready ? 2 : 1) ? 0 : 1;
  }

  override clockEnabled(): boolean {
    let events = this.entry.action.value | this.returning.value;
    for (let port = 0; port < this.ports; port++) events |= this.access[port].command.value;
    return events !== 0;
  }

  override tick(): void {
    for (let port = 0; port < this.ports; port++) {
      if (this.access[port].command.value === Command.write) this.write(this.access[port]);
    }
    if (this.stall.value) return;
    const { entry } = this;
    if (entry.action.value === Action.enter) {
      const kept = isDebugCause(entry.cause.value) ? 0 : Flag.breakpoints;
      this.cause.next = entry.cause.value;
      this.flags.next = (this.flags.value & kept) | Flag.kernel;
      this.savedFlags.next = this.flags.value;
      this.trapPoint.next = entry.point.value;
      this.trapArgument.next = entry.argument.value;
    } else if (this.returning.value && this.flush.value < 4) {
      this.cause.next = 0;
      this.flags.next = this.savedFlags.value;
    }
  }

  private write(access: ControlAccess): void {
    const external = access.external.value !== 0;
    const ones = writtenOnes(access);
    switch (access.offset.value) {
      case CR.CCR:
        this.flags.next = commanded(this.flags.next, ones & ~(KERNEL_ON | KERNEL_OFF));
        if (external) this.cause.next = updated(this.cause.value << 24, access) >>> 24;
        break;
      case CR.SCCR:
        this.savedFlags.next = commanded(
          this.savedFlags.value,
          external ? ones : ones & ~KERNEL_ON,
        );
        break;
      case CR.TH:
        this.trapHandler.next = updated(this.trapHandler.value, access);
        this.installed.next = this.installed.next | 2;
        break;
      case CR.PH:
        this.panicHandler.next = updated(this.panicHandler.value, access);
        this.installed.next = this.installed.next | 1;
        break;
      case CR.TP:
        this.trapPoint.next = updated(this.trapPoint.value, access);
        break;
      case CR.TA:
        if (external) this.trapArgument.next = updated(this.trapArgument.value, access);
    }
  }
}
