import { CONTEXT_REGISTERS, CR } from "../../isa/vex/control-registers.js";
import {
  Component,
  input,
  optionalInput,
  output,
  outputs,
  register,
  registers,
  type Registers,
} from "../../kernel/index.js";
import type { RvexCore } from "../../machine/rvex-core.js";
import { repeat } from "../../support/numbers.js";
import { ALL_BYTES, bitMask, Command, mergeBytes } from "../port.js";
import { GENERAL_ACCESS } from "../registers/general-registers.js";
import { CONTROL_REQUEST } from "./control-bus.js";
import type { RECONFIGURATION_REQUEST } from "./system-registers.js";

const GENERAL_REGISTERS = 0x100;
const KIND = 0x300;
const CONTEXT_SHIFT = 10;

/**
 * The debug bus: global registers from 0x000, general registers from 0x100 and a context's
 * control registers from 0x200, plus 0x400 for each context. The last two stall the core.
 */
export class DebugPort extends Component {
  readonly request = {
    command: optionalInput(2),
    address: optionalInput(32),
    data: optionalInput(32),
    mask: optionalInput(4, ALL_BYTES),
  };
  /** Valid in the cycle after a read. */
  readonly readData = output(32);

  readonly claim = output(1);
  readonly general = outputs(GENERAL_ACCESS);
  readonly generalData = input(32);
  readonly control = outputs(CONTROL_REQUEST);
  readonly controlData = input(32);
  readonly reallocated = input(1);
  readonly active = repeat(this.core.contexts, () => input(1));
  /** A context without lanes still needs its clock while the bus accesses it. */
  readonly awake = this.active.map(() => output(1));
  /** The outputs show an access. */
  readonly engaged = output(1);

  readonly readGeneral = register(1);
  /** BCRR. */
  readonly reconfigure: Registers<typeof RECONFIGURATION_REQUEST>;
  readonly resetCore = register(1);

  constructor(
    private readonly core: RvexCore,
    configuration: number,
  ) {
    super();
    this.reconfigure = registers({ valid: 1, word: { width: 32, initial: configuration } });
  }

  override evaluate(): void {
    this.readData.value = this.readGeneral.value ? this.generalData.value : this.controlData.value;
    const accessed = this.request.command.value === Command.none ? 0 : 1;
    if (accessed | this.engaged.value | this.reallocated.value) this.release();
    if (accessed) this.route();
    this.engaged.value = accessed;
  }

  private release(): void {
    this.claim.value = 0;
    this.general.command.value = Command.none;
    this.control.command.value = Command.none;
    for (let context = 0; context < this.awake.length; context++) {
      this.awake[context].value = this.active[context].value;
    }
  }

  private route(): void {
    const { request, general, control } = this;
    const { command, address, data, mask } = request;
    const context = (address.value >> CONTEXT_SHIFT) & (this.core.contexts - 1);
    if ((address.value & KIND) !== GENERAL_REGISTERS) {
      control.command.value = command.value;
      control.address.value = address.value;
      control.data.value = data.value;
      control.mask.value = mask.value;
      control.context.value = context;
      if (!(address.value & CONTEXT_REGISTERS)) return;
      this.claim.value = 1;
      this.awake[context].value = 1;
    } else if (command.value === Command.read || mask.value === ALL_BYTES) {
      general.command.value = command.value;
      general.context.value = context;
      general.number.value = (address.value >> 2) & 63;
      general.data.value = data.value;
      this.claim.value = 1;
    }
  }

  override clockEnabled(): boolean {
    return (this.request.command.value | this.reconfigure.valid.value) !== 0;
  }

  override tick(): void {
    const { command, address, data, mask } = this.request;
    const { valid, word } = this.reconfigure;
    const offset = command.value === Command.write ? address.value & (KIND | 0xfc) : -1;
    if (command.value === Command.read) this.readGeneral.next = this.general.command.value & 1;
    valid.next = offset === CR.BCRR ? mask.value & 1 : 0;
    if (offset === CR.BCRR) word.next = mergeBytes(word.value, data.value, mask.value);
    if (offset === CR.GSR && (data.value & bitMask(mask.value)) < 0) this.resetCore.next = 1;
  }
}
