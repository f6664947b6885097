import type { AddressNames } from "../binary/image.js";
import { SYLLABLE_BYTES } from "../isa/vex/encoding.js";
import type { Simulation } from "../simulation/simulation.js";
import { hex, repeat } from "../support/numbers.js";
import type { Bundle } from "./bundles.js";

const FILLER = /^(c\d+ )?(nop|limmh)\b|^NOP$/;

/** A bundle on one line, without the syllables that only fill it. */
export function operationsOf(
  { names, simulation }: { names: AddressNames; simulation: Simulation },
  { address, end, listed }: Bundle,
): string {
  if (!listed) {
    const words = repeat((end - address) / SYLLABLE_BYTES, (index) =>
      simulation.read(address + index * SYLLABLE_BYTES),
    );
    const known = words.filter((word) => word !== undefined).map((word) => hex(word, 8));
    return known.length > 0 ? `.word ${known.join(", ")}` : "(no memory)";
  }
  const { core } = simulation.machine;
  const clustered = core.family === "vex" && core.clusters.length > 1;
  const texts = listed
    .print((target) => names.name(target))
    .filter(({ text }) => !FILLER.test(text))
    .map(({ text }) => (clustered ? text : text.replace(/^c0 /, "")));
  return core.family === "c62x" ? texts.join(" || ") || "NOP" : texts.join(" | ") || "nop";
}
