import type { Resource, Usage } from "../../machine/resources.js";

/** How much of each resource is taken in each cycle. */
export class Reservations {
  /** By cycle. Most blocks are short, and a typed array would take longer to make than to fill. */
  readonly #taken: number[][] = [];

  constructor(private readonly resources: readonly Resource[]) {}

  /** The first cycle from `cycle` on with room for `usage`, which must fit an empty one. */
  firstFree(cycle: number, usage: Usage): number {
    let free = cycle;
    while (free < this.#taken.length && !this.#hasRoom(this.#taken[free], usage)) free++;
    return free;
  }

  hasRoom(cycle: number, usage: Usage): boolean {
    return cycle >= this.#taken.length || this.#hasRoom(this.#taken[cycle], usage);
  }

  take(cycle: number, usage: Usage): void {
    while (this.#taken.length <= cycle) this.#taken.push(this.resources.map(() => 0));
    for (const resource of usage) this.#taken[cycle][resource]++;
  }

  release(cycle: number, usage: Usage): void {
    for (const resource of usage) this.#taken[cycle][resource]--;
  }

  #hasRoom(row: number[], usage: Usage): boolean {
    let room = true;
    let counted = 0;
    while (room && counted < usage.length) {
      const resource = usage[counted++];
      room = ++row[resource] <= this.resources[resource].capacity;
    }
    while (counted > 0) row[usage[--counted]]--;
    return room;
  }
}
