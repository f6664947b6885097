import { InputError } from "../../support/errors.js";
import type { SourceText } from "../../support/text.js";
import { Cache, defaultCacheFolder, hashOf } from "./cache.js";
import { runClang } from "./process.js";
import { nameFor, PACKAGE_ROOT, runtimeHeaders, Sources, type Files } from "./sources.js";

export const STANDARDS = ["c89", "c99", "c11", "c17", "gnu89", "gnu99", "gnu11", "gnu17"] as const;

export interface FrontEndOptions {
  /** Default: 2. */
  readonly optimisation?: number;
  /** Each as `NAME` or `NAME=VALUE`. */
  readonly defines?: readonly string[];
  readonly includeFolders?: readonly string[];
  /** Default: gnu17, which here also takes implicit `int` and undeclared functions. */
  readonly standard?: (typeof STANDARDS)[number];
  /** Each as what follows `-W`, such as `all` or `no-unused`. */
  readonly warnings?: readonly string[];
  /** Default: `$VLIWSIM_CACHE`, or `vliwsim` in the user's cache folder. */
  readonly cacheFolder?: string;
  /** Takes Clang's warnings, also those of a cached file. */
  readonly onWarnings?: (text: string) => void;
}

/** Cycle counts depend on it, so it is pinned, and a part of every key. */
const CLANG = "@yowasp/clang 21.1.4-3";

// SPARC is the ILP32 target whose IR keeps the signatures of the source.
// prettier-ignore
const TARGET = [
  "-triple", "sparc-unknown-elf", "-mlong-double-64", "-mrelocation-model", "static",
  ...["sparc", "__sparc", "__sparc__", "__sparcv8", "__sparcv8__"].map((name) => `-U${name}`),
  "-D__VLIWSIM__=1", "-D__vex=1", "-D__vex__=1", "-fgnuc-version=4.2.1",
  "-internal-isystem", `${PACKAGE_ROOT}runtime/include`, "-internal-isystem", "/usr/include",
  "-ferror-limit", "20",
];

// prettier-ignore
export const TO_IR = [
  "-x", "c", "-emit-llvm", "-discard-value-names", "-ffp-contract=off", "-fmath-errno",
  // A store through a null pointer stays one, and so gets reported with its line.
  "-fno-delete-null-pointer-checks",
  "-fdebug-compilation-dir=/none", `-fdebug-prefix-map=${PACKAGE_ROOT}=`,
];

// prettier-ignore
const OLD_STYLE = [
  "-fcommon", "-Wno-implicit-int", "-Wno-deprecated-non-prototype",
  // Passing an unset variable that the callee ignores stays harmless.
  "-no-enable-noundef-analysis",
  ...["implicit-function-declaration", "int-conversion", "incompatible-function-pointer-types", "return-mismatch", "parentheses"].map((name) => `-Wno-error=${name}`),
];

/** Clang's own words, which start with the file and the line. */
export class ClangError extends InputError {
  constructor(file: string, messages: string) {
    super(messages.trimEnd(), { file });
    this.message = this.problem;
  }
}

interface Entry {
  readonly output: string;
  readonly messages: string;
  /** The includes whose names came from macros, and the hash of all files with those. */
  readonly computed: readonly string[];
  readonly hash: string;
}

/** The errors that another try can mend. Clang knows `index` and `round` even without their headers. */
const MISSING_FILE = /fatal error: '(.*)' file not found/;
const TAKEN_NAME = /error: redefinition of '(\w+)' as different kind of symbol/g;

const hashOfFiles = (files: Files): string => hashOf(...[...files].flat());

/** Runs Clang, unless the cache has its output for the same arguments and files. */
export async function translate(
  file: string,
  flags: readonly string[],
  {
    defines = [],
    includeFolders = [],
    cacheFolder = defaultCacheFolder(),
    onWarnings,
  }: FrontEndOptions,
): Promise<SourceText> {
  const args = [
    ...TARGET,
    ...flags,
    ...defines.flatMap((define) => ["-D", define]),
    ...includeFolders.flatMap((folder) => ["-I", nameFor(folder)]),
    /^[-@]/.test(file) ? `./${file}` : nameFor(file),
  ];
  const cache = new Cache(cacheFolder);
  const sources = new Sources(file, includeFolders);
  const key = hashOf(CLANG, ...args, hashOfFiles(runtimeHeaders()), hashOfFiles(sources.files));
  let entry = JSON.parse(cache.read(key) ?? "null") as Entry | null;
  const computed = [...(entry?.computed ?? [])];
  for (const name of computed) sources.addComputed(name);

  /** The names of library functions that the program has taken for its variables. */
  const taken: string[] = [];
  while (entry?.hash !== hashOfFiles(sources.files)) {
    const { output, messages } = await runClang(
      [...taken.map((name) => `-fno-builtin-${name}`), ...args],
      new Map([...runtimeHeaders(), ...sources.files]),
      file,
    );
    if (output !== undefined) {
      entry = { output, messages, computed, hash: hashOfFiles(sources.files) };
      cache.write(key, JSON.stringify(entry));
      break;
    }
    const known = sources.files.size + taken.length;
    const missing = MISSING_FILE.exec(messages)?.[1];
    if (missing !== undefined) {
      sources.addComputed(missing);
      computed.push(missing);
    }
    for (const [, name] of messages.matchAll(TAKEN_NAME))
      if (!taken.includes(name)) taken.push(name);
    if (sources.files.size + taken.length === known) throw new ClangError(file, messages);
  }
  if (entry.messages) onWarnings?.(entry.messages);
  return { name: file, text: entry.output };
}

/** Optimised LLVM IR, under the name of the C file. */
export async function translateC(file: string, options: FrontEndOptions = {}): Promise<SourceText> {
  const { optimisation = 2, standard = "gnu17", warnings = [] } = options;
  const level = [`-O${optimisation}`, ...(optimisation >= 2 ? ["-funroll-loops"] : [])];
  // Line tables alone would leave out the lines of variables.
  const flags = [...TO_IR, ...OLD_STYLE, ...level, `-std=${standard}`, "-debug-info-kind=limited"];
  flags.push(...warnings.map((warning) => `-W${warning}`));
  const ir = await translate(file, flags, options);
  // The IR does not say where assembly at the top level came from, but this makes Clang say it.
  if (/^module asm /m.test(ir.text))
    await translate(file, [...flags, "-w", "-fno-gnu-inline-asm"], options);
  return ir;
}

/** Whether the preprocessor could change more than the comments of a file. */
export function needsPreprocessor(
  { text }: SourceText,
  { defines = [] }: FrontEndOptions,
): boolean {
  return (
    defines.length > 0 ||
    /^[ \t]*#[ \t]*(?:include|define|if|ifn?def|error)\b|\b__[A-Z]+__\b/m.test(text)
  );
}

export const preprocessAssembly = (file: string, options: FrontEndOptions): Promise<SourceText> =>
  translate(file, ["-x", "assembler-with-cpp", "-E"], options);
