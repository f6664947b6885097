import { roundUp } from "../support/numbers.js";
import type { CodeReader, ShownInstruction } from "./shown-code.js";

const WORD_BYTES = 4;
/** Fewer addresses in a row than this may be chance. */
const SHORTEST_UNNAMED = 3;

/** Guesses where the jumps through a register of one function go, from lists of its addresses in data. */
export class JumpTables {
  /** Its instructions behind the first, whether anything is known to reach them or not. */
  readonly #starts = new Set<number>();
  #unnamed: number[] | undefined;

  constructor(
    private readonly reader: CodeReader,
    entry: number,
    isInside: (address: number) => boolean,
  ) {
    for (
      let own = reader.at(entry);
      own && isInside(own.address);
      own = reader.at(own.address + own.bytes)
    )
      if (own.address !== entry) this.#starts.add(own.address);
  }

  /**
   * By the address of each jump. Its table is the last that an operation before it names. If none
   * does, since the first case was taken off the address, it may use any.
   */
  targetsIn(ordered: readonly ShownInstruction[]): Map<number, number[]> {
    const tablesIn = ({ operations }: ShownInstruction): number[] =>
      operations
        .map(({ immediate }) => immediate >>> 0)
        .filter((own) => this.#entryAt(own) !== undefined);
    const named = new Set(ordered.flatMap(tablesIn));
    const targets = new Map<number, number[]>();
    let table: number | undefined;
    for (const instruction of ordered) {
      table = tablesIn(instruction).at(-1) ?? table;
      if (!jumpsThroughRegister(instruction)) continue;
      const list =
        table === undefined ? (this.#unnamed ??= this.#search(named)) : this.#listAt(table, named);
      targets.set(instruction.address, [...new Set(list)]);
    }
    return targets;
  }

  #entryAt(address: number): number | undefined {
    const word = address % WORD_BYTES === 0 ? this.reader.word(address) : undefined;
    return word !== undefined && this.#starts.has(word) ? word : undefined;
  }

  #listAt(start: number, others: ReadonlySet<number>): number[] {
    const list: number[] = [];
    for (let at = start; at === start || !others.has(at); at += WORD_BYTES) {
      const target = this.#entryAt(at);
      if (target === undefined) break;
      list.push(target);
    }
    return list;
  }

  #search(named: ReadonlySet<number>): number[] {
    const lists: number[][] = [];
    for (const { address, bytes } of this.reader.image.segments) {
      for (let at = roundUp(address, WORD_BYTES); at < address + bytes.length;) {
        const list = this.#listAt(at, named);
        if (list.length >= SHORTEST_UNNAMED && !named.has(at)) lists.push(list);
        at += WORD_BYTES * Math.max(1, list.length);
      }
    }
    return lists.flat();
  }
}

export const jumpsThroughRegister = ({ exits }: ShownInstruction): boolean =>
  exits.some(({ kind, target }) => kind === "jump" && target === undefined);
