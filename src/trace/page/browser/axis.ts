import { clamp } from "./dom.js";

const WIDEST_CYCLE = 400;
/** Room for a typical operation. */
const READABLE_CYCLE = 104;

/** Which stretch of time is in view. A cycle `t` covers the time from `t` to `t + 1`. */
export class Axis {
  /** In pixels. */
  width = 1;
  pixelsPerCycle = READABLE_CYCLE;
  start: number;

  constructor(
    readonly first: number,
    readonly last: number,
  ) {
    this.start = first;
  }

  get end(): number {
    return this.timeAt(this.width);
  }

  get cycles(): number {
    return this.last + 1 - this.first;
  }

  xOf(time: number): number {
    return (time - this.start) * this.pixelsPerCycle;
  }

  timeAt(x: number): number {
    return this.start + x / this.pixelsPerCycle;
  }

  resize(width: number): void {
    const showedAll = this.width > 1 && this.end - this.start >= this.cycles - 1e-6;
    this.width = Math.max(1, width);
    this.#place(this.start, showedAll ? 0 : this.pixelsPerCycle);
  }

  /** What is at `x` stays there. */
  zoom(factor: number, x: number): void {
    const time = this.timeAt(x);
    this.#place(this.start, this.pixelsPerCycle * factor);
    this.#place(time - x / this.pixelsPerCycle);
  }

  pan(pixels: number): void {
    this.#place(this.timeAt(pixels));
  }

  show(start: number, end: number): void {
    this.#place(start, this.width / (end - start));
  }

  showAll(): void {
    this.show(this.first, this.last + 1);
  }

  showReadably(cycle: number): void {
    this.#place(this.start, READABLE_CYCLE);
    this.centre(cycle + 0.5);
  }

  centre(time: number): void {
    this.#place(time - this.width / 2 / this.pixelsPerCycle);
  }

  /** Scrolls a little for a cycle just out of view, and centres one that is far away. */
  reveal(cycle: number): void {
    const beyond = Math.min(0, this.xOf(cycle)) || Math.max(0, this.xOf(cycle + 1) - this.width);
    if (Math.abs(beyond) > this.pixelsPerCycle + 1) this.centre(cycle + 0.5);
    else this.pan(beyond);
  }

  #place(start: number, pixelsPerCycle = this.pixelsPerCycle): void {
    this.pixelsPerCycle = Math.min(
      WIDEST_CYCLE,
      Math.max(this.width / this.cycles, pixelsPerCycle),
    );
    this.start = clamp(start, this.first, this.last + 1 - this.width / this.pixelsPerCycle);
  }
}
