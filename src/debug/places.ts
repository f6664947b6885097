/** Places in the code: labels, source lines and addresses. */
import { InputError, type Location } from "../support/errors.js";
import { suggestion } from "../support/suggest.js";
import { quote } from "../support/text.js";
import type { Program } from "./program.js";
import { addressOf, type Scope } from "./values.js";

export interface Place {
  /** In ascending order, and never empty. */
  readonly addresses: readonly number[];
  readonly location?: Location;
}

/** A file may be named by the end of its path. */
function fileNamed({ simulation }: Program, name: string): string {
  const files = [...new Set([...simulation.image.lines.values()].map(({ file }) => file))];
  const tail = name.replace(/^\.\//, "");
  const named = files.filter((file) => file === name || `/${file}`.endsWith(`/${tail}`));
  const own = named.filter((file) => !file.startsWith("runtime/"));
  const matches = named.includes(name) ? [name] : own.length > 0 ? own : named;
  if (matches.length === 1) return matches[0];
  if (matches.length > 1)
    throw new InputError(`${quote(name)} could be ${matches.join(" or ")}; give more of its path`);
  const short = new Set(files.map((file) => file.slice(file.lastIndexOf("/") + 1)));
  const hint = suggestion(name, name.includes("/") ? files : short);
  throw new InputError(`no code comes from ${quote(name)}${hint}`);
}

/** The file of the bundle at hand or, in the run-time library, that of `main`. */
function currentFile({ program, context }: Scope): string {
  const { view, image } = program.simulation;
  const candidates = [
    program.lineAt(view.contexts[context].pc),
    ...program.symbolsNamed("main").map(({ address }) => program.lineAt(address)),
    ...image.lines.values(),
  ].flatMap((location) => location?.file ?? []);
  return candidates.find((file) => !/^runtime(\/|$)/.test(file)) ?? candidates[0];
}

/**
 * A scheduler spreads a line over many bundles. Of those in one straight run of code, the first
 * stands for all. A line without code stands for the next that has some.
 */
function placeOfLine(program: Program, { file, line: wanted }: Required<Location>): Place {
  const { bundles, simulation } = program;
  const byLine = new Map<number, Set<number>>();
  for (const [address, { file: own, line = 0 }] of simulation.image.lines) {
    if (own !== file || line < wanted || !bundles.holding(address)) continue;
    byLine.set(line, (byLine.get(line) ?? new Set<number>()).add(bundles.startOf(address)));
  }
  for (const [line, starts] of [...byLine].sort(([a], [b]) => a - b)) {
    const all = new Set([...starts].filter((start) => program.linesAt(start).length > 0));
    const comesFirst = (address: number): boolean => {
      let before = bundles.onlyWayTo(address);
      while (before !== undefined && !all.has(before)) before = bundles.onlyWayTo(before);
      return before === undefined;
    };
    const addresses = [...all].filter(comesFirst).sort((a, b) => a - b);
    if (addresses.length > 0) return { addresses, location: { file, line } };
  }
  throw new InputError(`${file} has no code at or after line ${wanted}`);
}

/** `FILE:LINE`, or a decimal line of the current file. */
function lineIn(text: string, scope: Scope): Required<Location> | undefined {
  const [, file, line] = /^(?:(.*):)?(\d+)$/.exec(text) ?? [];
  if (!line) return undefined;
  if (scope.program.simulation.image.lines.size === 0)
    throw new InputError("the program has no source lines, so give an address in hex");
  return { file: file ? fileNamed(scope.program, file) : currentFile(scope), line: Number(line) };
}

/** A line, a label, or an address; `*` forces the last. */
export function placeOf(text: string, scope: Scope): Place {
  const { program } = scope;
  const line = lineIn(text, scope);
  if (line) return placeOfLine(program, line);
  const labelled = new Set(program.symbolsNamed(text).map(({ address }) => address));
  const addresses =
    labelled.size > 0 ? [...labelled] : [addressOf(text.replace(/^\*/, ""), scope).read()];
  return { addresses: addresses.sort((a, b) => a - b), location: program.lineAt(addresses[0]) };
}

/** As `placeOf`, but a line need not have code. */
export const sourceLineOf = (text: string, scope: Scope): Location | undefined =>
  lineIn(text, scope) ?? placeOf(text, scope).location;
