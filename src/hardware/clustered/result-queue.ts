import { Storage } from "../../kernel/index.js";

const FIELDS = 3;

export interface ResultSink {
  write(code: number, value: number): void;
}

/** The results that are still inside a cluster's pipelined units, oldest first. */
export class ResultQueue extends Storage<Int32Array> {
  #entries = new Int32Array(64 * FIELDS);
  #end = 0;

  count(): number {
    return (this.#end / FIELDS) | 0;
  }

  add(code: number, value: number, steps: number): void {
    const end = this.#end;
    if (end === this.#entries.length) this.#reserve(2 * end);
    const entries = this.#entries;
    entries[end] = steps;
    entries[end + 1] = code;
    entries[end + 2] = value;
    this.#end = end + FIELDS;
  }

  /** Brings every result a step nearer, and hands over those that arrive. */
  advance(sink: ResultSink): void {
    const entries = this.#entries;
    let kept = 0;
    for (let at = 0; at < this.#end; at += FIELDS) {
      const steps = entries[at] - 1;
      if (steps === 0) {
        sink.write(entries[at + 1], entries[at + 2]);
        continue;
      }
      entries[kept] = steps;
      entries[kept + 1] = entries[at + 1];
      entries[kept + 2] = entries[at + 2];
      kept += FIELDS;
    }
    this.#end = kept;
  }

  clear(): void {
    this.#end = 0;
  }

  save(): Int32Array {
    return this.#entries.slice(0, this.#end);
  }

  restore(saved: Int32Array): void {
    if (saved.length > this.#entries.length) this.#reserve(saved.length);
    this.#entries.set(saved);
    this.#end = saved.length;
  }

  #reserve(length: number): void {
    const larger = new Int32Array(length);
    larger.set(this.#entries);
    this.#entries = larger;
  }
}
