/**
 * Where a graph's data lie. The words that one iteration streams in are side by side, and so are
 * those that it streams out, so two pointers reach them all with short displacements.
 */
import { symbol, WORD_BYTES, type SymbolAddress } from "../ir/ir.js";
import type { Table, Workload } from "./workload.js";

/** The symbol of all that the graph only reads. */
export const INPUTS = "graph_inputs";
/** That of all that it writes, in the order of `Evaluation.outputs`. */
export const OUTPUTS = "graph_outputs";

export class Layout {
  /** The streams, then the tables, then the live-ins as they are asked for. */
  readonly inputs: number[] = [];
  /** The first values of the tables behind the output streams. */
  readonly writtenTables: number[] = [];
  readonly streamedOut: number;
  readonly #tables = new Map<Table, SymbolAddress>();

  constructor({ iterations, inputStreams, outputStreams, tables }: Workload) {
    const streams = [...inputStreams.values()];
    for (let at = 0; at < iterations && streams.length > 0; at++)
      for (const words of streams) this.inputs.push(words[at]);
    this.streamedOut = iterations * outputStreams.length;
    for (const table of tables) {
      const address = table.written
        ? symbol(OUTPUTS, WORD_BYTES * this.outputWords)
        : symbol(INPUTS, WORD_BYTES * this.inputs.length);
      this.#tables.set(table, address);
      (table.written ? this.writtenTables : this.inputs).push(...table.words);
    }
  }

  get outputWords(): number {
    return this.streamedOut + this.writtenTables.length;
  }

  addressOf(table: Table): SymbolAddress {
    return this.#tables.get(table) as SymbolAddress;
  }

  /** Gives its offset among the inputs. */
  addLiveIn(value: number): number {
    return WORD_BYTES * (this.inputs.push(value) - 1);
  }
}
