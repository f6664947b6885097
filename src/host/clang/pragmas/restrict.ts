/** Turns `#pragma restrict` into C99's keyword. */
import type { Declaration, Declarations, Declarator } from "./declarations.js";
import { behind, type Edit, type Preprocessed } from "./preprocessed.js";

/** `marked` are the declarations that follow the pragma. */
export function restrictEdits(
  source: Preprocessed,
  declarations: Declarations,
  marked: readonly Declaration[],
): Edit[] {
  /** The tokens behind which the keyword goes. */
  const places = new Set<number>();
  /** The types whose pointers are restricted, with where that begins. */
  const types = new Map<string, number>();

  const restrict = (declaration: Declaration, { name, named, stars, suffix }: Declarator): void => {
    if (!named || source.word(suffix) === "(") return;
    if (source.word(name + 1) === "[") {
      if (declarations.isParameter(declaration)) places.add(name + 1);
    } else if (stars.length > 0) places.add(stars[stars.length - 1]);
    else if (declaration.isTypedef) types.set(source.word(name), name);
  };

  for (const declaration of marked) {
    for (const declarator of declaration.declarators) {
      if (!declarations.isFunction(declarator)) restrict(declaration, declarator);
      else {
        for (const parameter of declarations.parametersOf(declarator))
          for (const own of parameter.declarators) restrict(parameter, own);
      }
    }
  }
  source.tokens.forEach(({ text }, at) => {
    const declaration = (types.get(text) ?? Infinity) < at ? declarations.around(at) : undefined;
    for (const declarator of declaration?.declarators ?? []) {
      const levels = declarator.stars.length + +(source.word(declarator.name + 1) === "[");
      // A pointer to such pointers is an ordinary one.
      if (declaration && levels < 2) restrict(declaration, declarator);
    }
  });
  const spelt = (at: number): boolean => /^(?:__)?restrict/.test(source.word(at + 1));
  return [...places].flatMap((at) => (spelt(at) ? [] : behind(source.tokens[at], "__restrict ")));
}
