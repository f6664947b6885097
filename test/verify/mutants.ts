import alea from "seedrandom/lib/alea.js";
import type { Image } from "../../src/index.js";
import { FIELDS, insert, STOP_BIT } from "../../src/isa/vex/encoding.js";
import { decode } from "../../src/isa/vex/forms.js";

export const MUTATIONS = ["syllables swapped", "register changed", "stop bit moved"] as const;

/** A copy of an image with one change, at one of `addresses`, which are those of syllables. */
export function mutant(image: Image, addresses: readonly number[], seed: number) {
  const random = alea(String(seed));
  const pick = <T>(items: readonly T[]) => items[Math.floor(random() * items.length)];
  const segments = image.segments.map((own) => ({ ...own, bytes: Buffer.from(own.bytes) }));
  const segmentOf = (address: number) => segments.findLast((own) => own.address <= address);
  const read = (address: number) =>
    segmentOf(address).bytes.readInt32BE(address - segmentOf(address).address);
  const write = (address: number, word: number) =>
    segmentOf(address).bytes.writeInt32BE(word | 0, address - segmentOf(address).address);
  const registerFields = (word: number) =>
    (decode(word)?.operands ?? []).filter(
      (name) => FIELDS[name].kind !== "number" && FIELDS[name].bits > 0,
    );
  const kind = MUTATIONS[seed % MUTATIONS.length];

  for (;;) {
    const index = Math.floor(random() * addresses.length);
    const [at, near] = [
      addresses[index],
      addresses[index + pick([-4, -3, -2, -2, -1, 1, 2, 2, 3, 4])],
    ];
    if (near === undefined) continue;
    const [word, other] = [read(at), read(near)];
    if (kind === "syllables swapped") {
      write(at, (other & ~STOP_BIT) | (word & STOP_BIT));
      write(near, (word & ~STOP_BIT) | (other & STOP_BIT));
    } else if (kind === "stop bit moved") {
      if (!(word & STOP_BIT)) continue;
      write(at, word & ~STOP_BIT);
      write(near, other | STOP_BIT);
    } else {
      // A register of a neighbour makes a hazard far more often than any other would.
      const [field, source] = [pick(registerFields(word)), pick(registerFields(other))];
      if (!field) continue;
      write(
        at,
        insert(word, field, source ? other >>> FIELDS[source].shift : Math.floor(random() * 64)),
      );
    }
    if (read(at) !== word || read(near) !== other)
      return { image: { ...image, segments }, kind, at };
  }
}
