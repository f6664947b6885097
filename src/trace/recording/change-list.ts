/**
 * The history of one int32: for each change, the cycles since the last and the difference in value,
 * both as variable-length numbers. Counters and loops then repeat their bytes, and compress well.
 */
import { countAtOrBelow } from "../../support/numbers.js";

const LONGEST_CHANGE = 10;

export class ChangeWriter {
  #bytes = new Uint8Array(2 * LONGEST_CHANGE);
  #length = 0;
  #time = 0;
  #value = 0;

  get bytes(): Uint8Array {
    return this.#bytes.subarray(0, this.#length);
  }

  /** `time` counts cycles from the start of the recording. */
  add(time: number, value: number): void {
    if (this.#length + LONGEST_CHANGE > this.#bytes.length) {
      const larger = new Uint8Array(2 * this.#bytes.length);
      larger.set(this.#bytes);
      this.#bytes = larger;
    }
    const difference = (value - this.#value) | 0;
    this.#write(time - this.#time);
    this.#write((difference << 1) ^ (difference >> 31));
    this.#time = time;
    this.#value = value;
  }

  #write(number: number): void {
    let rest = number;
    for (; rest >>> 7 !== 0; rest >>>= 7) this.#bytes[this.#length++] = rest | 0x80;
    this.#bytes[this.#length++] = rest;
  }
}

/** Unpacked. The first entry is the value at the start, and each later one a change. */
export class ChangeList {
  readonly cycles: Float64Array;
  readonly values: Int32Array;

  constructor(bytes: Uint8Array, firstCycle: number) {
    let numbers = 0;
    for (let position = 0; position < bytes.length; position++)
      numbers += 1 - (bytes[position] >> 7);
    const cycles = (this.cycles = new Float64Array(numbers / 2));
    const values = (this.values = new Int32Array(numbers / 2));
    let cycle = firstCycle;
    let value = 0;
    for (let index = 0, position = 0; index < numbers; index++) {
      let number = 0;
      for (let shift = 0, more = 1; more; shift += 7, more = bytes[position++] >> 7) {
        number |= (bytes[position] & 0x7f) << shift;
      }
      if (index % 2 === 0) cycles[index >> 1] = cycle += number;
      else values[index >> 1] = value = (value + ((number >>> 1) ^ -(number & 1))) | 0;
    }
  }

  /** The entry that holds in a cycle. */
  indexAt(cycle: number): number {
    return Math.max(0, countAtOrBelow(this.cycles, cycle) - 1);
  }

  valueAt(cycle: number): number {
    return this.values[this.indexAt(cycle)];
  }

  changeAfter(cycle: number): number | undefined {
    return this.cycles.at(this.indexAt(cycle) + 1);
  }

  changeBefore(cycle: number): number | undefined {
    const index = this.indexAt(cycle - 1);
    return index > 0 ? this.cycles[index] : undefined;
  }
}
