import { Landings } from "../isa/c62x/landings.js";
import type { ListedPacket } from "../assembler/c62x/listing.js";
import { listingOf } from "../assembler/disassemble.js";
import type { ListedBundle, Listing } from "../assembler/listing.js";
import { labelsIn } from "../binary/image.js";
import { STOP_BIT, SYLLABLE_BYTES } from "../isa/vex/encoding.js";
import type { Simulation } from "../simulation/simulation.js";
import { countAtOrBelow, repeat } from "../support/numbers.js";

export interface Bundle {
  readonly address: number;
  readonly end: number;
  /** Absent where the words cannot be read as one. */
  readonly listed?: ListedBundle;
}

interface Index {
  readonly bundles: readonly Bundle[];
  readonly starts: readonly number[];
  /** The addresses that a label names or a branch aims at. */
  readonly targets: ReadonlySet<number>;
}

const MAX_UNLISTED_WORDS = 8;
const LEAVES = /^(c\d+ )?(i?goto|return|rfi|stop)\b/;

/** The program as bundles, which are the same however many issues a context takes for each. */
export class Bundles {
  readonly #listing: Listing;
  readonly #labels: ReadonlySet<number>;
  #index: Index | undefined;
  #landings: Landings | undefined;

  constructor(private readonly simulation: Simulation) {
    const { machine, image } = simulation;
    this.#listing = listingOf(machine);
    this.#labels = new Set([image.entry, ...labelsIn(image).map(({ address }) => address)]);
  }

  /** The bundle of the program that holds an address; undefined outside its code. */
  holding(address: number): Bundle | undefined {
    const { bundles, starts } = this.#indexed;
    const count = countAtOrBelow(starts, address);
    return count > 0 && address < bundles[count - 1].end ? bundles[count - 1] : undefined;
  }

  /** Outside the program's code, every issue counts as a bundle. */
  startOf(address: number): number {
    return this.holding(address)?.address ?? address;
  }

  /** The bundle before this one, if the flow can come from there and from nowhere else. */
  onlyWayTo(address: number): number | undefined {
    const before = this.holding(address - 1);
    if (!before || this.#indexed.targets.has(address)) return undefined;
    return this.#leaves(before.address) ? undefined : before.address;
  }

  /** Whether the flow never comes to the bundle behind this one. */
  #leaves(address: number): boolean {
    const { core } = this.simulation.machine;
    if (core.family !== "c62x")
      return (
        this.read(address)
          .listed?.print(String)
          .some(({ text }) => LEAVES.test(text)) ?? false
      );
    const packetAt = (at: number): ListedPacket["instructions"] | undefined =>
      (this.read(at).listed as ListedPacket | undefined)?.instructions;
    this.#landings ??= new Landings(packetAt, this.#indexed.starts, core);
    const landings = this.#landings.behind(address);
    return landings.some(({ kind, conditional }) => kind !== "call" && !conditional);
  }

  /** The bundle that starts at an address, as memory holds it now. */
  read(address: number): Bundle {
    const at = (index: number): number => address + index * SYLLABLE_BYTES;
    const word = (index: number): number | undefined => {
      const value = this.simulation.read(at(index));
      return value === undefined ? undefined : value | 0;
    };
    const labelled = (index: number): boolean => this.#labels.has(at(index));
    const aligned = address % (this.#listing.align * SYLLABLE_BYTES) === 0;
    const listed = aligned ? this.#listing.bundleAt(address, word) : undefined;
    if (this.simulation.machine.core.family === "c62x")
      return { address, end: at(listed?.words ?? 1), listed };
    if (listed && !repeat(listed.words - 1, (index) => labelled(index + 1)).includes(true))
      return { address, end: at(listed.words), listed };
    let words = 1;
    const goesOn = (): boolean => !((word(words - 1) ?? STOP_BIT) & STOP_BIT) && !labelled(words);
    while (words < MAX_UNLISTED_WORDS && goesOn()) words++;
    return { address, end: at(words) };
  }

  get #indexed(): Index {
    if (this.#index) return this.#index;
    const bundles: Bundle[] = [];
    const targets = new Set(this.#labels);
    for (const { address, bytes, code } of this.simulation.image.segments) {
      for (
        let next = address - (address % SYLLABLE_BYTES);
        code && next < address + bytes.length;
      ) {
        const { end, listed } = this.read(next);
        bundles.push({ address: next, end });
        for (const target of listed?.targets ?? []) targets.add(target);
        next = end;
      }
    }
    return (this.#index = { bundles, starts: bundles.map(({ address }) => address), targets });
  }
}
