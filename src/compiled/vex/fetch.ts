/** How a `vex` core comes by its instructions in translated code. */
import { furtherBlocks, type FetchUnit } from "../../hardware/clustered/fetch-unit.js";
import type { Memory } from "../../hardware/memory/memory.js";
import { holds } from "../../hardware/region.js";
import { force } from "../../kernel/signal.js";
import type { Block } from "../block.js";
import type { TranslatedWords } from "../translated-words.js";
import type { WriteJobs } from "./write-jobs.js";

/** The fetch unit holds the window at the program counter and nothing else, so it needs no model. */
export abstract class Fetch {
  /** The most cycles that one instruction can wait. */
  abstract readonly longestStall: number;
  protected readonly blockBytes: number;

  constructor(protected readonly unit: FetchUnit) {
    this.blockBytes = 4 * unit.shape.blockWords;
  }

  /** The words that the core has at hand, wherever they start. */
  get window(): number {
    return this.unit.shape.window;
  }

  /** The first address of the blocks that the ports hold at `pc`, and the one behind them. */
  from(pc: number): number {
    return pc - (pc % this.blockBytes);
  }

  end(pc: number): number {
    return this.from(pc) + (furtherBlocks(this.unit.shape, pc) + 1) * this.blockBytes;
  }

  /** What a fetch would bring; undefined where translated code cannot run. */
  abstract wordAt(address: number): number | undefined;

  /** Whether words can reach memory, and so change the window, some cycles after their store. */
  abstract readonly racesWrites: boolean;

  /** From now on no such write goes to the window at `pc`. Returns whether none is under way. */
  abstract claim(pc: number): boolean;

  /** Returns what writes the code in front of each of a block's instructions. */
  abstract fetcher(block: Block): (pc: number, end: number, decline: () => void) => void;

  /** Counts an instruction that issues. */
  abstract countIssue(block: Block, pc: number, end: number): void;

  /** The reads of memory that it takes to get from one instruction to the next. */
  abstract readsBetween(pc: number, next: number): number;

  /** What a port gets for a word of a block; undefined for a fault. */
  protected abstract served(block: number): ((address: number) => number) | undefined;

  /** Whether the ports hold what `leave` would give them. */
  capturable(pc: number): boolean {
    for (let address = this.from(pc); address < this.end(pc); address += this.blockBytes) {
      const port = this.#portOf(address);
      const { valid, guessed, address: held } = this.unit.block[port];
      const { busy, fault, words } = this.unit.port[port].reply;
      const read = this.served(address);
      if (!valid.value || held.value !== (address | 0) || busy.value) return false;
      if (fault.value ? read || !guessed.value : !read) return false;
      if (read && words.some(({ value }, word) => value !== read(address + 4 * word))) return false;
    }
    return true;
  }

  leave(pc: number): void {
    const { block, port } = this.unit;
    for (const { valid } of block) force(valid, 0);
    for (let address = this.from(pc); address < this.end(pc); address += this.blockBytes) {
      const { valid, guessed, address: held } = block[this.#portOf(address)];
      const { fault, words } = port[this.#portOf(address)].reply;
      const read = this.served(address);
      force(valid, 1);
      force(guessed, 1);
      force(held, address);
      force(fault, read ? 0 : 1);
      if (read) words.forEach((word, index) => force(word, read(address + 4 * index)));
    }
  }

  #portOf(address: number): number {
    return (address >>> this.unit.shape.blockShift) & (this.unit.shape.ports - 1);
  }
}

/** Straight from the main memory. */
export class UncachedFetch extends Fetch {
  readonly longestStall = 0;

  constructor(
    unit: FetchUnit,
    private readonly memory: Memory,
    private readonly words: TranslatedWords,
    private readonly writeJobs: WriteJobs | undefined,
  ) {
    super(unit);
  }

  get racesWrites(): boolean {
    return this.writeJobs !== undefined;
  }

  claim(pc: number): boolean {
    this.words.watch(this.from(pc), this.end(pc));
    const { base = 0, size = 0 } = this.writeJobs?.unwritten ?? {};
    return base >= this.end(pc) || base + size <= this.from(pc);
  }

  override capturable(pc: number): boolean {
    const unwritten = this.writeJobs?.unwritten;
    return (
      !(unwritten && this.words.overlaps(unwritten.base, unwritten.size)) && super.capturable(pc)
    );
  }

  wordAt(address: number): number | undefined {
    return holds(this.memory.region, address) ? this.memory.peek(address, 4) | 0 : undefined;
  }

  fetcher(): () => void {
    return () => undefined;
  }

  countIssue(): void {
    // Memory counts blocks, and not instructions.
  }

  readsBetween(pc: number, next: number): number {
    let reads = 0;
    for (let address = this.from(next); address < this.end(next); address += this.blockBytes) {
      const held = address >= this.from(pc) && address < this.end(pc);
      if (!held && holds(this.memory.region, address)) reads++;
    }
    return reads;
  }

  protected served(block: number): ((address: number) => number) | undefined {
    const { memory } = this;
    return holds(memory.region, block) ? (address) => memory.peek(address, 4) | 0 : undefined;
  }
}
