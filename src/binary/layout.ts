import { InputError } from "../support/errors.js";
import { roundUp } from "../support/numbers.js";
import type { ObjectFile, Section } from "./object-file.js";

/** Data starts this far behind code at least, since the core decodes the issue behind a `stop`. */
const GUARD_BYTES = 64;

export interface Common {
  readonly size: number;
  readonly align: number;
}

export interface Layout {
  readonly addresses: ReadonlyMap<Section | Common, number>;
  readonly bssStart: number;
  readonly end: number;
}

function rank({ name, kind }: Section): number {
  if (kind === "code") return name === ".init" ? 0 : name === ".text" ? 1 : 2;
  return kind === "bss" ? 5 : name.startsWith(".rodata") ? 3 : 4;
}

/** Lays out `.init`, `.text`, other code, `.rodata`, data, BSS and commons, each in file order. */
export function layOut(
  objects: readonly ObjectFile[],
  commons: Iterable<Common>,
  base: number,
): Layout {
  const sections = objects.flatMap(({ sections }) => sections).sort((a, b) => rank(a) - rank(b));
  const addresses = new Map<Section | Common, number>();
  let next = base;
  const place = (parts: Iterable<Section | Common>): void => {
    for (const part of parts) {
      if (part.size > 0) next = roundUp(next, part.align);
      addresses.set(part, next);
      next += part.size;
    }
  };
  const ofKind = (kind: Section["kind"]): Section[] => sections.filter((s) => s.kind === kind);

  place(ofKind("code"));
  if (next > base) next = roundUp(next, GUARD_BYTES) + GUARD_BYTES;
  place(ofKind("data"));
  const bssStart = (next = roundUp(next, 4));
  place([...ofKind("bss"), ...commons]);
  const beyond = [...addresses].find(([{ size }, at]) => size > 0 && at + size > 2 ** 32)?.[0];
  if (beyond) {
    const owner = objects.find((object) => object.sections.some((section) => section === beyond));
    // A common symbol belongs to all files, and start-up code comes first.
    const { name: file } = owner ?? objects[objects.length - 1];
    throw new InputError("the program ends beyond the 32-bit addresses", { file });
  }
  return { addresses, bssStart, end: roundUp(next, 4) };
}
