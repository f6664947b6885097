import type { Resource, Usage } from "../../machine/resources.js";

/** How much of each resource is taken in each cycle. */
export class Reservations {
  readonly #capacities: Int32Array;
  #taken: Int32Array;

  constructor(resources: readonly Resource[]) {
    this.#capacities = Int32Array.from(resources, ({ capacity }) => capacity);
    this.#taken = new Int32Array(8 * resources.length);
  }

  /** The first cycle from `cycle` on with room for `usage`, which must fit an empty one. */
  firstFree(cycle: number, usage: Usage): number {
    let free = cycle;
    while (!this.#hasRoom(free, usage)) free++;
    return free;
  }

  take(cycle: number, usage: Usage): void {
    const row = cycle * this.#capacities.length;
    if (row >= this.#taken.length) {
      const larger = new Int32Array(2 * row);
      larger.set(this.#taken);
      this.#taken = larger;
    }
    for (const resource of usage) this.#taken[row + resource]++;
  }

  release(cycle: number, usage: Usage): void {
    for (const resource of usage) this.#taken[cycle * this.#capacities.length + resource]--;
  }

  #hasRoom(cycle: number, usage: Usage): boolean {
    const row = cycle * this.#capacities.length;
    if (row >= this.#taken.length) return true;
    let [room, counted] = [true, 0];
    while (room && counted < usage.length) {
      const resource = usage[counted++];
      room = ++this.#taken[row + resource] <= this.#capacities[resource];
    }
    while (counted > 0) this.#taken[row + usage[--counted]]--;
    return room;
  }
}
