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
  readonly initArray: Span;
  readonly finiArray: Span;
  readonly bssStart: number;
  /** The address behind the last byte in use, and that of the first word behind BSS. */
  readonly filled: number;
  readonly end: number;
}

export interface Span {
  readonly start: number;
  readonly end: number;
}

const FUNCTION_ARRAY = /^\.(init|fini)_array(?:\.(\d{1,9}))?$/;

/** The parts of `.init_array` or `.fini_array`: by ascending priority, then those without one. */
function arrayParts(sections: readonly Section[], array: "init" | "fini"): Section[] {
  const priority = ({ name }: Section): number => Number(FUNCTION_ARRAY.exec(name)?.at(2) ?? 1e9);
  return sections
    .filter(({ name }) => FUNCTION_ARRAY.exec(name)?.[1] === array)
    .sort((a, b) => priority(a) - priority(b));
}

function rank({ name, kind }: Section): number {
  if (kind === "code") return name === ".init" ? 0 : name === ".text" ? 1 : 2;
  return kind === "bss" ? 5 : name.startsWith(".rodata") ? 3 : 4;
}

/**
 * Lays out `.init`, `.text`, other code, the arrays of constructors and destructors, `.rodata`,
 * data, BSS and commons, each in file order.
 */
export function layOut(
  objects: readonly ObjectFile[],
  commons: Iterable<Common>,
  { base, lowestData }: { base: number; lowestData: number },
): Layout {
  const sections = objects.flatMap(({ sections }) => sections).sort((a, b) => rank(a) - rank(b));
  const addresses = new Map<Section | Common, number>();
  let next = base;
  let filled = base;
  const place = (parts: Iterable<Section | Common>): void => {
    for (const part of parts) {
      if (part.size > 0) next = roundUp(next, part.align);
      addresses.set(part, next);
      next += part.size;
      if (part.size > 0) filled = next;
    }
  };
  const ofKind = (kind: Section["kind"]): Section[] =>
    sections.filter((s) => s.kind === kind && !FUNCTION_ARRAY.test(s.name));
  const placeArray = (array: "init" | "fini"): Span => {
    const start = next;
    place(arrayParts(sections, array));
    return { start, end: next };
  };

  place(ofKind("code"));
  if (next > base) next = roundUp(next, GUARD_BYTES) + GUARD_BYTES;
  next = Math.max(next, lowestData);
  const [initArray, finiArray] = [placeArray("init"), placeArray("fini")];
  place(ofKind("data"));
  const bssStart = (next = roundUp(next, 4));
  place([...ofKind("bss"), ...commons]);
  return { addresses, initArray, finiArray, bssStart, filled, end: roundUp(next, 4) };
}
