/** What lets C of HP's time through a compiler of today. Each remedy costs only the files that need it. */
import { InputError } from "../../support/errors.js";
import type { Files } from "./sources.js";

/** Clang knows `index` and `round` even without their headers. */
const TAKEN_NAME = /error: redefinition of '(\w+)' as different kind of symbol/g;
const ERROR = /^(.*):(\d+):\d+: (?:fatal )?error: .*\n(.*)/m;

/** The flags that give a later keyword back to the program. */
const FREEING: readonly (readonly [RegExp, readonly string[]])[] = [
  [/\brestrict\b/, ["-std=gnu89"]],
  [/\b(?:inline|asm|typeof)\b/, ["-std=gnu89", "-fno-gnu-keywords"]],
];

/** Flags that free the names of library functions which the program has taken for its variables. */
export const freeingBuiltins = (messages: string): string[] =>
  [...messages.matchAll(TAKEN_NAME)].map(([, name]) => `-fno-builtin-${name}`);

/** Flags worth a try, since the first error's line may use a keyword of later C as a name. */
export function freeingKeywords(messages: string): string[] {
  const quoted = ERROR.exec(messages)?.[3] ?? "";
  return FREEING.flatMap(([keyword, flags]) => (keyword.test(quoted) ? flags : []));
}

export function refuseInlineModules(messages: string): void {
  const [, file = "", line, quoted = ""] = ERROR.exec(messages) ?? [];
  const keyword = /\binline_(?:module|declare|use)\b/.exec(quoted)?.[0];
  if (!keyword) return;
  throw new InputError(
    `Multiflow's ${keyword} is not supported; drop the module around these functions, and make them "static inline", in a header if several files call them`,
    { file, line: Number(line) },
  );
}

const INLINE_FUNCTION =
  /\b((?:\w+\s+){0,4})(?:(?:__)?inline(?:__)?|INLINE)\s([\w\s*]{0,200}?)\b(\w+)\s*\(/g;

/**
 * The functions that are `inline` but not `static`. HP's compiler emits a body for each, which C99
 * does not. There are none where the program says `extern inline`, and so knows the rules.
 */
export function plainInlineFunctions(files: Files): Set<string> {
  const names = new Set<string>();
  for (const text of files.values()) {
    if (typeof text !== "string" || !/inline/i.test(text)) continue;
    for (const [, before, after, name] of text.matchAll(INLINE_FUNCTION)) {
      if (/\bextern\b/.test(before + after)) return new Set();
      if (!/\bstatic\b/.test(before + after)) names.add(name);
    }
  }
  return names;
}

/** Lets each file that includes such a function have its copy. */
export const weakened = (ir: string, names: ReadonlySet<string>): string =>
  ir.replace(/^define (?=dso_local [^@\n]*@(\w+)\()/gm, (all, name: string) =>
    names.has(name) ? "define weak_odr " : all,
  );
