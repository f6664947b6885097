import { parameter } from "../../machine/parameters.js";
import { InputError } from "../../support/errors.js";
import { isPowerOfTwo, roundUp } from "../../support/numbers.js";
import { defineComponent } from "../component-type.js";
import type { Region } from "../region.js";
import { Cache } from "./cache.js";

function countSets(size: number, ways: number, lineSize: number): number {
  if (!isPowerOfTwo(lineSize)) {
    throw new InputError(`lineSize must be a power of two, not ${lineSize}`);
  }
  const setSize = ways * lineSize;
  const sets = size / setSize;
  if (Number.isInteger(sets) && isPowerOfTwo(sets)) return sets;
  const near = setSize * 2 ** Math.max(0, Math.floor(Math.log2(sets)));
  throw new InputError(
    `size must be ways × lineSize (${setSize}) × a power of two, such as ${near}, not ${size}`,
  );
}

/** The whole lines of plain memory. */
function cacheableIn(regions: readonly Region[], lineSize: number): Region[] {
  return regions.flatMap(({ base, size, memory }) => {
    const first = roundUp(base, lineSize);
    const end = base + size - ((base + size) % lineSize);
    return memory && end > first ? [{ base: first, size: end - first }] : [];
  });
}

export const cacheType = defineComponent({
  name: "cache",
  description:
    "A set-associative cache with LRU replacement, for instructions or data. What is not memory passes through.",
  parameters: {
    size: parameter.integer("Its bytes: ways × lineSize × a power of two.", [4, 2 ** 24], 32_768),
    ways: parameter.integer("Lines in a set; 1 is direct-mapped.", [1, 1024], 4),
    lineSize: parameter.integer("Bytes in a line, a power of two.", [4, 1024], 32),
    missPenalty: parameter.integer(
      "Cycles that a miss stalls, besides those in which the next level is busy.",
      [2, 100_000],
      36,
    ),
    writeBackPenalty: parameter.integer(
      "Cycles for which a write to the next level keeps a later miss waiting.",
      [0, 100_000],
      33,
    ),
    writePolicy: parameter.choice(
      "A store that misses fetches its line under write-back, but not under write-through.",
      ["write-back", "write-through"],
      "write-back",
    ),
    next: parameter.component("The component behind it."),
  },
  targets: ({ next }) => [next],
  build({ size, ways, lineSize, missPenalty, writeBackPenalty, writePolicy }, { ports, regions }) {
    const geometry = { sets: countSets(size, ways, lineSize), ways, lineSize };
    const writeThrough = writePolicy === "write-through";
    const settings = { ...geometry, missPenalty, writeBackPenalty, writeThrough };
    const cache = new Cache(ports, settings, cacheableIn(regions[0], lineSize));
    const { linePort, wordPort } = cache.transfer;
    return { component: cache, slaves: cache.port, masters: [[linePort, wordPort]] };
  },
});
