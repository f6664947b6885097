import { encode, withBits } from "../../isa/c62x/encoding.js";
import { FETCH_PACKET_WORDS, WORD_BYTES } from "../../isa/c62x/instruction.js";
import type { Location } from "../../support/errors.js";
import { sumOf } from "../../support/lists.js";
import { roundUp, type Endian } from "../../support/numbers.js";
import type { SectionBuilder } from "../section-builder.js";
import type { SymbolTable } from "../symbol-table.js";
import type { Choice } from "./selection.js";

export interface Mark {
  readonly name: string;
  readonly location: Location;
}

export interface Slot {
  /** Absent for a NOP that only pads. */
  readonly choice?: Choice;
  readonly location: Location;
  /** The symbols at its address. */
  readonly marks: readonly Mark[];
}

/**
 * The end of one section: the execute packets of a fetch packet that is not full yet. They are
 * held back, since they may still have to take parallel NOPs, which cost no cycle.
 */
export class OpenFetchPacket {
  /** The symbols at the address of whatever comes next. */
  #marks: Mark[] = [];
  #packets: Slot[][] = [];

  constructor(
    private readonly section: SectionBuilder,
    private readonly symbols: SymbolTable,
    private readonly endian: Endian,
  ) {}

  /** In words, from the start of the section. */
  get #end(): number {
    return this.section.size / WORD_BYTES + sumOf(this.#packets, ({ length }) => length);
  }

  mark(mark: Mark): void {
    if (this.#packets.length === 0) this.#define(mark);
    this.#marks.push(mark);
  }

  add([first, ...others]: readonly Slot[]): void {
    const { section } = this;
    const packet = [{ ...first, marks: [...this.#marks, ...first.marks] }, ...others];
    this.#marks = [];
    section.pad(roundUp(section.size, WORD_BYTES) - section.size, 0);
    const room = FETCH_PACKET_WORDS - (this.#end % FETCH_PACKET_WORDS);
    if (packet.length > room) {
      // Behind data there is no packet to join, so the NOPs make one of their own.
      if (this.#packets.length === 0) this.#packets.push([{ location: first.location, marks: [] }]);
      this.align(FETCH_PACKET_WORDS * WORD_BYTES);
    }
    this.#packets.push(packet);
    if (this.#end % FETCH_PACKET_WORDS === 0) this.flush();
  }

  /**
   * Pads to a boundary, or to the end of the fetch packet if that comes first; false if no packet
   * is there to take the NOPs. They go where the GNU assembler puts them: 1, 2 and 4 each join the
   * last packet that starts at a multiple of twice that many words, which keeps earlier alignments.
   */
  align(bytes: number): boolean {
    const packets = this.#packets;
    if (packets.length === 0) return false;
    const missing =
      roundUp(this.#end, Math.min(Math.ceil(bytes / WORD_BYTES), FETCH_PACKET_WORDS)) - this.#end;
    let next = this.section.size / WORD_BYTES;
    const starts = packets.map(({ length }) => (next += length) - length);
    for (let count = 1; count <= missing; count *= 2) {
      if (!(missing & count)) continue;
      const packet =
        packets[
          Math.max(
            0,
            starts.findLastIndex((start) => start % (2 * count) === 0),
          )
        ];
      for (let added = 0; added < count; added++)
        packet.push({ location: packet[0].location, marks: [] });
    }
    if (this.#end % FETCH_PACKET_WORDS === 0) this.#writePackets();
    return true;
  }

  /** Fixes every address so far. */
  flush(): void {
    this.#writePackets();
    for (const mark of this.#marks) this.#define(mark);
    this.#marks = [];
  }

  #writePackets(): void {
    const { section } = this;
    for (const packet of this.#packets) {
      packet.forEach(({ choice, location, marks }, index) => {
        const offset = section.size;
        for (const mark of marks) this.#define(mark);
        section.lines.set(offset, location);
        if (choice?.deferred) section.relocations.push({ offset, location, ...choice.deferred });
        const word = choice ? encode(choice.instruction) : 0;
        section.appendWord(withBits(word, "p", +(index < packet.length - 1)), this.endian);
      });
    }
    this.#packets = [];
  }

  #define({ name, location }: Mark): void {
    this.symbols.define(name, { section: this.section.name, offset: this.section.size }, location);
  }
}
