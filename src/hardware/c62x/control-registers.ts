import { AMR_BITS, Control, Csr, INTERRUPTS, ISTP_BASE_BITS } from "../../isa/c62x/control.js";
import { csrAfter, MASKABLE, NMI, NMIE } from "../../isa/c62x/control.js";
import { FETCH_PACKET_BYTES } from "../../isa/c62x/instruction.js";
import {
  Component,
  counter,
  input,
  inputs,
  optionalInput,
  output,
  outputs,
  register,
  sampled,
} from "../../kernel/index.js";
import { lowestOne, repeat } from "../../support/numbers.js";
import { ADDRESS } from "../port.js";
import { Code, CODE } from "./signals.js";

/** Bit 0 of IER: reset is always enabled. */
const RESET_ENABLED = 1;

/**
 * The control registers and the interrupt logic. A request on the pins shows in IFR two cycles
 * later, and can be taken after two more.
 */
export class ControlRegisters extends Component {
  /** From .S2. */
  readonly source = input(CODE);
  readonly write = sampled(inputs({ destination: CODE, value: 32 }));
  readonly returning = sampled(input(CODE));
  readonly packet = input(ADDRESS);
  /** A clamped result is written in this cycle, by one of .L, .S and .M. */
  readonly clamps = repeat(6, () => sampled(input(1)));
  readonly advance = sampled(input(1));
  readonly interrupting = sampled(input(1));
  /** The pins, which it looks at in each cycle that advances. */
  readonly irq = sampled(optionalInput(1));
  readonly irqId = sampled(optionalInput(32));

  readonly value = output(32);
  readonly interrupt = outputs({ due: { width: 4, display: "decimal" }, expected: 1 });
  readonly vector = output(ADDRESS);

  readonly amr = register(32);
  readonly csr = register({ width: 32, initial: this.csrAtReset });
  readonly ifr = register(16);
  readonly ier = register({ width: 16, initial: RESET_ENABLED });
  readonly istp = register(ADDRESS);
  readonly irp = register(ADDRESS);
  readonly nrp = register(ADDRESS);
  /** What changes SAT and IFR at the end of this cycle. */
  readonly saturating = register(1);
  readonly raising = register(16);
  readonly clearing = register(16);
  /** IFR one and two cycles ago. */
  readonly seen = repeat(2, () => register(16));
  readonly interrupts = counter();

  constructor(private readonly csrAtReset: number) {
    super();
  }

  /** The interrupts that would be taken, as things stand. */
  enabled(): number {
    if (!(this.ier.value & NMIE)) return 0;
    return this.ier.value & (this.csr.value & Csr.gie ? INTERRUPTS : NMIE);
  }

  /** As MVC reads it. */
  read(number: number): number {
    switch (number) {
      case Control.amr:
        return this.amr.value;
      case Control.csr:
        return this.csr.value;
      case Control.ifr:
        return this.ifr.value;
      case Control.ier:
        return this.ier.value;
      case Control.istp:
        return this.entryOf(lowestOne(this.ifr.value & this.ier.value));
      case Control.irp:
        return this.irp.value;
      case Control.nrp:
        return this.nrp.value;
      default:
        return number === Control.pce1 ? this.packet.value & -FETCH_PACKET_BYTES : 0;
    }
  }

  override evaluate(): void {
    const { due, expected } = this.interrupt;
    const source = this.source.value;
    if (source >= Code.control) this.value.value = this.read(source - Code.control);
    const flagged = this.ifr.value | this.raising.value;
    expected.value = flagged !== 0 && flagged & this.enabled() ? 1 : 0;
    due.value = 0;
    if (!expected.value) return;
    due.value = lowestOne(this.ifr.value & this.seen[1].value & this.enabled());
    this.vector.value = this.entryOf(due.value);
  }

  override clockEnabled(): boolean {
    let events = this.irq.value | this.returning.value | this.saturating.value;
    events |= this.ifr.value | this.raising.value | this.clearing.value;
    events |= this.seen[0].value | this.seen[1].value | this.clamped();
    const written = this.write.destination.value >= Code.control;
    return (events !== 0 || written) && this.advance.value !== 0;
  }

  // Within one tick, `next` of a register is its present state, since several steps change it.
  override tick(): void {
    const { csr, ifr, returning, irqId } = this;
    this.raising.next =
      this.irq.value && irqId.value >>> 0 < 16 ? (1 << irqId.value) & INTERRUPTS : 0;
    this.clearing.next = 0;
    ifr.next = ifr.value & ~this.clearing.value;
    if (this.write.destination.value >= Code.control) {
      this.store(this.write.destination.value - Code.control, this.write.value.value);
    }
    if (returning.value === Code.control + Control.irp) {
      csr.next = (csr.next & ~Csr.gie) | (csr.value & Csr.pgie ? Csr.gie : 0);
    } else if (returning.value !== Code.none) this.ier.next |= NMIE;
    if (this.interrupting.value) this.enter(this.interrupt.due.value);
    ifr.next |= this.raising.value;
    this.seen[0].next = ifr.value;
    this.seen[1].next = this.seen[0].value;
    if (this.saturating.value) csr.next |= Csr.sat;
    this.saturating.next = this.clamped();
  }

  private clamped(): number {
    let any = 0;
    for (let unit = 0; unit < this.clamps.length; unit++) any |= this.clamps[unit].value;
    return any;
  }

  private entryOf(interrupt: number): number {
    return this.istp.value | (interrupt * FETCH_PACKET_BYTES);
  }

  private store(number: number, value: number): void {
    const { csr, ier } = this;
    if (number === Control.amr) this.amr.next = value & AMR_BITS;
    else if (number === Control.csr) csr.next = csrAfter(csr.value, value);
    else if (number === Control.isr) this.raising.next |= value & MASKABLE;
    else if (number === Control.icr) this.clearing.next = value & MASKABLE;
    else if (number === Control.ier) ier.next = (ier.value & ~MASKABLE) | (value & INTERRUPTS);
    else if (number === Control.istp) this.istp.next = value & ISTP_BASE_BITS;
    else (number === Control.irp ? this.irp : this.nrp).next = value;
  }

  private enter(interrupt: number): void {
    const { csr } = this;
    this.interrupts.count++;
    this.ifr.next &= ~(1 << interrupt);
    if (interrupt === NMI) {
      this.nrp.next = this.packet.value;
      this.ier.next &= ~NMIE;
    } else {
      // GIE was set, or it would not be taken.
      this.irp.next = this.packet.value;
      csr.next = (csr.value & ~Csr.gie) | Csr.pgie;
    }
  }
}
