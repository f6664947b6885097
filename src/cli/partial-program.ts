import { assembleObject } from "../assembler/assemble.js";
import { spellSymbol } from "../assembler/lexer.js";
import type { Image } from "../binary/image.js";
import type { ObjectFile } from "../binary/object-file.js";
import { isNear } from "../binary/relocation.js";
import { link, type BuildOptions } from "../host/programs.js";
import type { Machine } from "../machine/machine.js";
import type { SourceText } from "../support/text.js";

/** Those that a C62x reaches through B14. */
function nearSymbolsOf(
  inputs: readonly (SourceText | ObjectFile)[],
  machine: Machine,
): Set<string> {
  if (machine.core.family !== "c62x") return new Set();
  const names = inputs
    .flatMap((own) => ("text" in own ? assembleObject(own, machine) : own).sections)
    .flatMap(({ relocations }) => relocations.filter(({ kind }) => isNear(kind)))
    .flatMap(({ expression }) =>
      expression.flatMap((item) => ("symbol" in item ? item.symbol : [])),
    );
  return new Set(names);
}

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
  const near = nearSymbolsOf(inputs, machine);
  const stubOf = (name: string): string =>
    `${near.has(name) ? ".bss" : ".text"}\n.balign 64\n${spellSymbol(name)}::\n.skip 64\n`;
  // The stubs are in GNU's syntax.
  const stubs = {
    name: inputs[0].name.replace(/\.asm$/i, ".s"),
    text: [...names].map(stubOf).join(""),
  };
  return {
    image: link([...inputs, stubs], machine, {
      ...options,
      onUndefined: () => undefined,
      quiet: true,
    }),
    missing,
  };
}
