/** How often the branches of a program went each way, and the file that says so. */
import { InputError, locating, type Location } from "../../support/errors.js";
import { quote, type SourceText } from "../../support/text.js";

const MAGIC = "vliwsim-profile";
const VERSION = "1";
const WORD = /"(?:\\.|[^"\\])*"|#.*|\S+/g;

export interface BranchCounts {
  readonly kind: "branch" | "switch";
  /** Only for the reader. */
  readonly line: number;
  /** For each target. */
  readonly counts: readonly number[];
}

export interface FunctionCounts {
  readonly name: string;
  /** The file that was compiled, and those of its flags that shape the IR. */
  readonly source: string;
  readonly flags: string;
  readonly checksum: string;
  readonly calls: number;
  /** In the order of their blocks. */
  readonly branches: readonly BranchCounts[];
  /** Where a profile has it. */
  readonly location?: Location;
}

/** A function may be there several times, from several runs. */
export type BranchProfile = readonly FunctionCounts[];

export function formatProfile(profile: BranchProfile): string {
  const lines = [`${MAGIC} ${VERSION}`];
  let heading = "";
  for (const { name, source, flags, checksum, calls, branches } of profile) {
    const own = `source ${JSON.stringify(source)} flags ${JSON.stringify(flags)}`;
    if (own !== heading) lines.push("", (heading = own));
    lines.push(`function ${JSON.stringify(name)} checksum ${checksum} calls ${calls}`);
    for (const { kind, line, counts } of branches)
      lines.push(`  ${kind} line ${line} counts ${counts.join(" ")}`);
  }
  return `${lines.join("\n")}\n`;
}

const SHAPES = new Map([
  ["source", 'source "FILE" flags "FLAGS"'],
  ["function", 'function "NAME" checksum HEX calls N'],
  ["branch", "branch line N counts N N"],
  ["switch", "switch line N counts N ..."],
]);

function stringIn(word: string): string | undefined {
  try {
    return word.startsWith('"') ? (JSON.parse(word) as string) : undefined;
  } catch {
    return undefined;
  }
}

function fits(word: string, pattern: string): boolean {
  if (pattern.startsWith('"')) return stringIn(word) !== undefined;
  if (pattern === "HEX") return /^[\da-f]{8}$/.test(word);
  if (pattern !== "N" && pattern !== "...") return word === pattern;
  return /^\d+$/.test(word) && Number.isSafeInteger(Number(word));
}

/** The words of a line that stand where its shape has capitals. */
function valuesIn(words: readonly string[]): string[] {
  const shape = SHAPES.get(words[0]);
  if (!shape) {
    const starts = [...SHAPES.keys()].join(", ");
    throw new InputError(`a line cannot start with ${quote(words[0])}; use one of ${starts}`);
  }
  const patterns = shape.split(" ");
  const open = patterns.at(-1) === "...";
  const patternAt = (at: number): string => patterns[Math.min(at, patterns.length - 1)];
  const complete = open ? words.length >= patterns.length - 1 : words.length === patterns.length;
  if (!complete || !words.every((word, at) => fits(word, patternAt(at))))
    throw new InputError(`expected ${shape}, where each N is a whole number below 2^53`);
  return words.flatMap((word, at) =>
    /^[a-z]/.test(patternAt(at)) ? [] : (stringIn(word) ?? word),
  );
}

function requireHeader([magic, version = ""]: readonly string[]): void {
  if (magic !== MAGIC) {
    throw new InputError(
      `is no profile of vliwsim, which starts with "${MAGIC} ${VERSION}"; make one with --profile-generate, or vex-cc's -prob_gen`,
    );
  }
  if (version !== VERSION)
    throw new InputError(
      `has version ${quote(version)}, not ${VERSION}; profile the program again`,
    );
}

/** Profiles may stand one after another in the text. */
export function parseProfile({ name: file, text }: SourceText): BranchProfile {
  const profile: FunctionCounts[] = [];
  let started = false;
  let heading: string[] | undefined;
  let branches: BranchCounts[] | undefined;
  const readLine = (words: readonly string[], location: Location): void => {
    const [kind] = words;
    if (!started || kind === MAGIC) {
      requireHeader(words);
      [started, heading, branches] = [true, undefined, undefined];
      return;
    }
    const values = valuesIn(words);
    if (kind === "source") [heading, branches] = [values, undefined];
    else if (kind === "branch" || kind === "switch") {
      if (!branches) throw new InputError(`a ${kind} needs a "function" line before it`);
      const [line, ...counts] = values.map(Number);
      branches.push({ kind, line, counts });
    } else {
      if (!heading) throw new InputError('a function needs a "source" line before it');
      const [[source, flags], [name, checksum, calls]] = [heading, values];
      branches = [];
      profile.push({ name, source, flags, checksum, calls: Number(calls), branches, location });
    }
  };
  text.split("\n").forEach((row, at) => {
    const words = (row.match(WORD) ?? []).filter((word) => !word.startsWith("#"));
    const location = { file, line: at + 1 };
    if (words.length > 0) locating(location, () => readLine(words, location));
  });
  if (profile.length > 0) return profile;
  throw new InputError("holds no counts; make a profile with --profile-generate", {
    file,
    line: 1,
  });
}
