import { FETCH_PACKET_BYTES, FETCH_PACKET_WORDS, WORD_BYTES } from "../../isa/c62x/instruction.js";
import { FILE_SIZE } from "../../isa/c62x/registers.js";
import { Component, input, output, register, sampled } from "../../kernel/index.js";
import { countOnes, repeat } from "../../support/numbers.js";
import { ADDRESS } from "../port.js";
import { decodedOf, FOREVER, UNIT_KINDS } from "./decoded.js";
import { Slot, SLOT } from "./signals.js";

const PARALLEL_BIT = 1;

/**
 * DP: cuts one execute packet a cycle from its fetch packet, and sends each word to its unit. What
 * is wrong with a packet only marks its slot, since a branch may yet keep it from E1.
 */
export class Dispatch extends Component {
  readonly flow = sampled(input(1));
  readonly interrupting = sampled(input(1));
  /** Bit n: fetch phase n holds a branch's target. */
  readonly targets = sampled(input(this.fetchPhases + 3));
  readonly fetched = sampled({
    address: input(ADDRESS),
    fault: input(1),
    words: repeat(FETCH_PACKET_WORDS, () => input(32)),
  });

  readonly slot = output(SLOT);
  readonly unit = repeat(2 * UNIT_KINDS.length, () => output(32));
  /** The address behind the packet, and the cycles for which it holds E1. */
  readonly end = output(ADDRESS);
  readonly cycles = output({ width: 4, display: "decimal" });
  /** The packet is the last of its fetch packet. */
  readonly consumed = output(1);

  /** Of the next packet. */
  readonly address = register(ADDRESS);
  readonly fault = register(1);
  readonly words = repeat(FETCH_PACKET_WORDS, () => register(32));
  /** What it sends, and how many more times if that is a pause. */
  readonly state = register(SLOT);
  readonly pauses = register({ width: 4, display: "decimal" });

  constructor(
    private readonly fetchPhases: number,
    private readonly crossPaths: number,
  ) {
    super();
  }

  override evaluate(): void {
    for (let unit = 0; unit < this.unit.length; unit++) this.unit[unit].value = 0;
    this.consumed.value = 0;
    if (this.state.value !== Slot.packet) this.slot.value = this.state.value;
    else this.slot.value = this.fault.value ? Slot.fetchFault : this.split();
  }

  override clockEnabled(): boolean {
    return (this.flow.value | this.interrupting.value) !== 0;
  }

  override tick(): void {
    const { fetched, state, pauses } = this;
    const lands = (this.targets.value >> (this.fetchPhases - 1)) & 1;
    if (this.interrupting.value) return this.enter(Slot.interrupt, 0);
    if (lands) {
      this.address.next = fetched.address.value;
      this.enter(Slot.packet, 0);
    } else if (this.slot.value === Slot.packet) {
      const cycles = this.cycles.value;
      this.address.next = this.end.value;
      if (cycles === FOREVER) this.enter(Slot.idle, 0);
      else if (cycles > 1) this.enter(Slot.pause, cycles - 1);
    } else if (state.value === Slot.pause) {
      this.enter(pauses.value > 1 ? Slot.pause : Slot.packet, pauses.value - 1);
    }
    if (!lands && !this.consumed.value) return;
    this.fault.next = fetched.fault.value;
    for (let word = 0; word < FETCH_PACKET_WORDS; word++) {
      this.words[word].next = fetched.words[word].value;
    }
  }

  private enter(state: number, pauses: number): void {
    this.state.next = state;
    this.pauses.next = pauses;
  }

  /** Returns the slot. */
  private split(): number {
    let cycles = 1;
    let crossed = 0;
    let paths = 0;
    let slot: number = Slot.packet;
    const first = (this.address.value >> 2) & (FETCH_PACKET_WORDS - 1);
    for (let index = first; index < FETCH_PACKET_WORDS; index++) {
      const word = this.words[index].value;
      const decoded = decodedOf(word);
      if (!decoded.legal) return Slot.illegalWord;
      if (decoded.unit >= 0) {
        if (this.unit[decoded.unit].value !== 0) slot = Slot.unitTwice;
        else if (paths & decoded.pathBit && slot === Slot.packet) slot = Slot.dataPathTwice;
        this.unit[decoded.unit].value = word;
        crossed |= decoded.crossedBit;
        paths |= decoded.pathBit;
      } else if (decoded.cycles > cycles) cycles = decoded.cycles;
      if (word & PARALLEL_BIT) continue;
      if (slot !== Slot.packet) return slot;
      if (crossed & (crossed - 1) && this.exceedsPaths(crossed)) return Slot.crossPaths;
      this.cycles.value = cycles;
      this.end.value = ((this.address.value & -FETCH_PACKET_BYTES) + WORD_BYTES * (index + 1)) | 0;
      this.consumed.value = index === FETCH_PACKET_WORDS - 1 ? 1 : 0;
      return Slot.packet;
    }
    return Slot.endlessPacket;
  }

  /** Units that read the same register can share a path. */
  private exceedsPaths(crossed: number): boolean {
    const most = Math.max(countOnes(crossed >>> FILE_SIZE), countOnes(crossed & 0xffff));
    return most > this.crossPaths;
  }
}
