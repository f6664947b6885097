import type { Counter } from "../kernel/index.js";
import { cell, type Cell } from "./code/ir.js";

/** Words of the heap that count what only run time can tell, until the counters take it over. */
export class Meters {
  readonly #counters: Counter[] = [];

  constructor(private readonly words: Int32Array) {}

  cellFor(counter: Counter): Cell {
    const known = this.#counters.indexOf(counter);
    const index = known < 0 ? this.#counters.push(counter) - 1 : known;
    if (index === this.words.length) throw new RangeError("the heap has too few meters");
    return cell(this.words.byteOffset + 4 * index);
  }

  settle(): void {
    this.#counters.forEach((counter, index) => (counter.count += this.words[index]));
    this.words.fill(0);
  }
}
