/** What the labels of an object mean: which are functions, and which bytes belong to which. */
import type { Location } from "../support/errors.js";
import { MADE_UP, type ObjectFile, type ObjectSymbol, type Section } from "./object-file.js";

/** Whether a label appears in the image. Compilers start their private ones with `.L`. */
export const isListed = (name: string): boolean =>
  !name.includes(MADE_UP) && !name.startsWith(".L");

/** For code that declares no function. HP's compiler has a `?` in every branch target. */
export const looksLikeFunction = (name: string): boolean => isListed(name) && !name.includes("?");

export function functionsOf({ sections, symbols }: ObjectFile): Set<ObjectSymbol> {
  const code = new Set(sections.filter(({ kind }) => kind === "code").map(({ name }) => name));
  const labels = [...symbols].filter(
    ([, { definition }]) => definition && "section" in definition && code.has(definition.section),
  );
  const declared = labels.filter(([, symbol]) => symbol.function);
  const chosen =
    declared.length > 0 ? declared : labels.filter(([name]) => looksLikeFunction(name));
  return new Set(chosen.map(([, symbol]) => symbol));
}

/** A function or a variable. It reaches to the next, or to the end of its section. */
export interface Extent {
  readonly name: string;
  readonly offset: number;
  readonly size: number;
  readonly location: Location;
}

/** In ascending order. */
export function extentsOf(object: ObjectFile, section: Section): Extent[] {
  const functions = section.kind === "code" ? functionsOf(object) : undefined;
  const starts = [...object.symbols]
    .flatMap(([name, symbol]) => {
      const { definition, location } = symbol;
      const here = definition && "section" in definition && definition.section === section.name;
      const counts = functions ? functions.has(symbol) : !name.includes(MADE_UP);
      return here && counts ? { name, offset: definition.offset, location } : [];
    })
    .sort((a, b) => a.offset - b.offset);
  return starts.map((start, index) => ({
    ...start,
    size: (starts.at(index + 1)?.offset ?? section.size) - start.offset,
  }));
}
