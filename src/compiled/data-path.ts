/** Loads and stores in translated code, on words that lie in the heap. */
import type { Memory } from "../hardware/memory/memory.js";
import type { Region } from "../hardware/region.js";
import { PagedMemory } from "../kernel/index.js";
import type { Endian } from "../support/numbers.js";
import type { Block } from "./block.js";
import { binary, cell, type Cell, type Expression } from "./code/ir.js";
import type { Heap } from "./heap.js";
import { Unsupported } from "./target.js";

export const MAX_FLAT_BYTES = 2 ** 30;

export interface AccessKind {
  readonly store: boolean;
  readonly bytes: number;
  readonly signed: boolean;
}

/** Where an address leads, once the code that finds out has been written. */
export interface Place {
  /** Not zero if it is not there, and the rest means nothing. */
  readonly absent: Expression;
  read(kind: AccessKind): Expression;
  write(kind: AccessKind, value: Expression): void;
}

/** A word is a number in the little-endian heap, whatever the program's byte order. */
export function bytesAt(
  area: Int32Array,
  offset: Expression,
  { bytes, signed }: AccessKind,
  endian: Endian = "big",
): Cell {
  const index = binary(offset, "^", endian === "big" ? 4 - bytes : 0);
  return cell(area.byteOffset, index, bytes, signed);
}

export const misalignment = (address: Expression, { bytes }: AccessKind): Expression =>
  binary(address, "&", bytes - 1);

export const outside = ({ base, size }: Region, address: Expression): Expression =>
  binary((size - 1) | 0, "<u", binary(address, "-", base | 0));

/** A memory, moved into the heap. */
export class FlatMemory {
  readonly #words: Int32Array;
  readonly #written: Int32Array;

  static bytesFor({ region: { size } }: Memory): number {
    if (size > MAX_FLAT_BYTES) throw new Unsupported("its memory is uncached and over 1 GiB");
    return PagedMemory.pagesIn(size) * (PagedMemory.pageBytes + 4);
  }

  constructor(
    readonly memory: Memory,
    heap: Heap,
    private readonly endian?: Endian,
  ) {
    const pages = PagedMemory.pagesIn(memory.region.size);
    this.#words = heap.reserve((pages * PagedMemory.pageBytes) / 4);
    this.#written = heap.reserve(pages);
    memory.cells.moveTo(this.#words, this.#written);
  }

  locate(block: Block, address: Expression): Place {
    const { region } = this.memory;
    const offset = block.hold(binary(address, "-", region.base | 0));
    return {
      absent: outside(region, address),
      read: (kind) => bytesAt(this.#words, offset, kind, this.endian),
      write: (kind, value) => {
        const page = binary(offset, ">>>", Math.log2(PagedMemory.pageBytes));
        block.assign(bytesAt(this.#words, offset, kind, this.endian), value);
        block.assign(cell(this.#written.byteOffset, binary(page, "<<", 2)), 1);
      },
    };
  }
}
