/** Where the loads and stores of a `vex` core go in translated code. */
import { bitMask } from "../../hardware/port.js";
import { holds } from "../../hardware/region.js";
import type { Counter } from "../../kernel/index.js";
import type { Block } from "../block.js";
import type { Expression } from "../code/ir.js";
import type { FlatMemory, Place } from "../data-path.js";

/** One access of an instruction that translated code could not make by itself. */
export interface Request {
  readonly command: "read" | "write" | "prefetch";
  address: number;
  /** The word that is written, or that was read. */
  word: number;
  mask: number;
}

export interface Data {
  /** The most cycles that one access can wait. */
  readonly longestStall: number;
  /** Whether a prefetch, and the hint `lock`, have any effect. */
  readonly takesPrefetches: boolean;
  readonly locks: boolean;
  /** Whether `serve` knows the address. */
  reaches(address: number): boolean;
  /** Undefined if such an access always needs `serve`. */
  locate(block: Block, address: Expression, store: boolean): Place | undefined;
  /** What counts a load or a store, however it is made. */
  counterOf(store: boolean): Counter;
  /**
   * Makes all accesses of the instruction that issues `offset` cycles into its block, in the
   * hardware's order, and waits for them. Or it makes none, and returns false.
   */
  serve(requests: readonly Request[], count: number, offset: number): boolean;
}

/** Straight to the main memory. */
export class UncachedData implements Data {
  readonly longestStall = 0;
  readonly takesPrefetches = false;
  readonly locks = false;

  constructor(private readonly flat: FlatMemory) {}

  reaches(address: number): boolean {
    return holds(this.flat.memory.region, address);
  }

  locate(block: Block, address: Expression): Place {
    return this.flat.locate(block, address);
  }

  counterOf(store: boolean): Counter {
    return store ? this.flat.memory.writes : this.flat.memory.reads;
  }

  serve(requests: readonly Request[], count: number): boolean {
    const { cells, region } = this.flat.memory;
    for (const request of requests.slice(0, count)) {
      const offset = request.address - region.base;
      if (request.command === "read") request.word = cells.read(offset);
      else cells.write(offset, request.word, bitMask(request.mask));
    }
    return true;
  }
}
