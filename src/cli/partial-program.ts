import { spellSymbol } from "../assembler/lexer.js";
import type { Image } from "../binary/image.js";
import type { ObjectFile } from "../binary/object-file.js";
import { link, type BuildOptions } from "../host/programs.js";
import type { Machine } from "../machine/machine.js";
import type { SourceText } from "../support/text.js";

/** Links what may be only part of a program. What it lacks gets zeroes, so that its calls show names. */
export function linkPart(
  inputs: readonly (SourceText | ObjectFile)[],
  machine: Machine,
  options: BuildOptions,
): { image: Image; missing: string[] } {
  const names = new Set<string>();
  const image = link(inputs, machine, { ...options, onUndefined: (name) => names.add(name) });
  const missing = [...names].map(spellSymbol);
  if (missing.length === 0) return { image, missing };
  const text = missing.map((name) => `.align 64\n${name}::\n.skip 64\n`).join("");
  const stubs = { name: inputs[0].name, text };
  return {
    image: link([...inputs, stubs], machine, {
      ...options,
      onUndefined: () => undefined,
      quiet: true,
    }),
    missing,
  };
}
