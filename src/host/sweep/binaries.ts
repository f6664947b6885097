import type { Image } from "../../binary/image.js";
import { WatchedMachine } from "../../explore/sweep/watched-machine.js";
import type { Machine } from "../../machine/machine.js";

/** Jobs come sorted by machine and program, so a short memory is enough, and stays small. */
const MOST_MACHINES = 2;
const MOST_IMAGES = 8;

interface Entry {
  readonly watched: WatchedMachine;
  readonly images: Map<string, Image>;
}

/**
 * The latest binaries of a worker. Machines that the tools cannot tell apart share them, and also
 * the compiled run-time library, which the compiler keeps for each machine object.
 */
export class Binaries {
  /** The latest first. */
  #entries: Entry[] = [];

  /** `recipe` stands for all that `build` depends on, besides the machine. */
  async imageFor(
    machine: Machine,
    recipe: string,
    build: (machine: Machine) => Promise<Image>,
  ): Promise<Image> {
    const known = this.#entries.find(({ watched }) => watched.standsFor(machine));
    const entry = known ?? {
      watched: new WatchedMachine(machine),
      images: new Map<string, Image>(),
    };
    const { watched, images } = entry;
    this.#entries = [entry, ...this.#entries.filter((own) => own !== entry)].slice(
      0,
      MOST_MACHINES,
    );
    const image = images.get(recipe);
    if (image) return image;

    const building = build(watched.machine);
    await Promise.allSettled([building]);
    // This build may have looked at more of the machine than those before it did.
    if (!watched.standsFor(machine)) return this.imageFor(machine, recipe, build);
    images.set(recipe, await building);
    for (const oldest of [...images.keys()].slice(0, -MOST_IMAGES)) images.delete(oldest);
    return building;
  }
}
