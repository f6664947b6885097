import type { Location } from "../support/errors.js";
import { countAtOrBelow, hex, type Endian } from "../support/numbers.js";

/** The most bytes that one section, or one file of any binary format, may hold. */
export const MAX_BINARY_BYTES = 64 << 20;

/** The lowest address of the stack. A program that has this symbol runs under the guard. */
export const STACK_LIMIT = "__STACK_LIMIT";

/** The address behind the stack, and the bounds of the heap. */
export const STACK_START = "__STACK_START";
export const HEAP_START = "__HEAP_START";
export const HEAP_END = "__HEAP_END";

/** The start of a C62x's near data, which B14 holds. */
export const NEAR_BASE = "__c6xabi_DSBT_BASE";

/** TI's names for those. */
export const TI_ALIASES = {
  $bss: NEAR_BASE,
  __TI_STATIC_BASE: NEAR_BASE,
  __TI_STACK_END: STACK_START,
} as const;

/** What start-up code asks of the linker. */
export const START_UP_SYMBOLS = [STACK_START, NEAR_BASE, ...Object.keys(TI_ALIASES)];

/** The size of the stack of each context but 0, for which the start-up code asks. */
export const CONTEXT_STACK_BYTES = "__CONTEXT_STACK_BYTES";

/** The guard takes an address below this for a null pointer plus an offset, unless data is there. */
export const NULL_BYTES = 4096;

/** Where the `sim_asm_op` functions lie, in a memory that only they see, and where they find the host. */
export const CUSTOM_MEMORY = { base: 0xe000_0000, size: 0x400_0000, host: 0xe400_0000 } as const;

export interface Segment {
  readonly address: number;
  readonly bytes: Uint8Array;
  /** Bytes behind `bytes` that the loader zeroes. */
  readonly zeroes: number;
  /** False only where it is known to be data. */
  readonly code: boolean;
}

export interface ImageSymbol {
  readonly name: string;
  readonly address: number;
  readonly global: boolean;
  /** A constant, such as `__STACK_LIMIT`, is a number that names no part of the program. */
  readonly kind: "function" | "label" | "constant";
}

/** The machine that code was encoded for. */
export interface BuiltFor {
  readonly name: string;
  readonly family: string;
}

/** A linked program, ready to load. Addresses are unsigned. */
export interface Image {
  /** In ascending order, without overlaps. */
  readonly segments: readonly Segment[];
  readonly entry: number;
  readonly symbols: readonly ImageSymbol[];
  /** The source of each syllable, by its address. */
  readonly lines: ReadonlyMap<number, Location>;
  readonly builtFor?: BuiltFor;
  /** Absent where the file does not say, and the machine's holds. */
  readonly endian?: Endian;
  /** The `sim_asm_op` functions with their own library. No machine loads them. */
  readonly customCode?: Image;
}

export const EMPTY_IMAGE: Image = { segments: [], entry: 0, symbols: [], lines: new Map() };

export const endOf = ({ address, bytes, zeroes }: Segment): number =>
  address + bytes.length + zeroes;

/** The symbols that name a place in the program. */
export const labelsIn = ({ symbols }: Image): ImageSymbol[] =>
  symbols.filter(({ kind }) => kind !== "constant");

export const valueOfSymbol = ({ symbols }: Image, name: string): number | undefined =>
  symbols.find((symbol) => symbol.name === name)?.address;

interface Run {
  readonly start: number;
  /** Where the bytes end and the zeroes begin. */
  filled: number;
  end: number;
  readonly code: boolean;
  /** The pieces with bytes, by their index. */
  readonly members: number[];
}

function runsOf(pieces: readonly Segment[]): Run[] {
  const runs: Run[] = [];
  const ascending = [...pieces.keys()].sort((a, b) => pieces[a].address - pieces[b].address);
  for (const index of ascending) {
    const { address, bytes, code } = pieces[index];
    let end = endOf(pieces[index]);
    if (end === address) continue;
    let run = runs.at(-1);
    if (run && bytes.length > 0 && run.filled < address && address <= run.end) {
      // Zeroes may span gigabytes, so bytes behind them start a run of their own.
      [end, run.end] = [Math.max(end, run.end), address];
      run = undefined;
    }
    if (!run || address > run.end || (address === run.end && code !== run.code)) {
      run = { start: address, filled: address, end, code, members: [] };
      runs.push(run);
    }
    run.end = Math.max(run.end, end);
    if (bytes.length === 0) continue;
    run.filled = Math.max(run.filled, address + bytes.length);
    run.members.push(index);
  }
  return runs;
}

/** Joins pieces of one kind that touch or overlap. Where they overlap, the later piece counts. */
export function joinSegments(pieces: readonly Segment[]): Segment[] {
  return runsOf(pieces).map(({ start, filled, end, code, members }) => {
    const bytes = new Uint8Array(filled - start);
    for (const index of members.sort((a, b) => a - b)) {
      bytes.set(pieces[index].bytes, pieces[index].address - start);
    }
    return { address: start, bytes, zeroes: end - filled, code };
  });
}

/** Names addresses after the nearest symbol below them in the same segment. */
export class AddressNames {
  readonly #symbols: ImageSymbol[];
  readonly #addresses: number[];

  constructor(private readonly image: Image) {
    this.#symbols = labelsIn(image).sort((a, b) => a.address - b.address || +a.global - +b.global);
    this.#addresses = this.#symbols.map(({ address }) => address);
  }

  /** Such as `loop+0x10`, or undefined. */
  symbolic(address: number): string | undefined {
    const unsigned = address >>> 0;
    const count = countAtOrBelow(this.#addresses, unsigned);
    if (count === 0) return undefined;
    const { name, address: start } = this.#symbols[count - 1];
    if (start === unsigned) return name;
    const inside = this.image.segments.some((s) => s.address <= start && unsigned < endOf(s));
    return inside ? `${name}+${hex(unsigned - start)}` : undefined;
  }

  name(address: number): string {
    return this.symbolic(address) ?? hex(address);
  }
}
