import { basename, extname } from "node:path";
import type { SourceText } from "../../support/text.js";
import { EXPANDING_PRAGMAS, Job, type JobOptions } from "./job.js";
import {
  freeingBuiltins,
  freeingKeywords,
  plainInlineFunctions,
  refuseInlineModules,
  weakened,
} from "./old-dialects.js";
import { compileWithPragmas } from "./pragmas/compile.js";
import type { ClangRun } from "./process.js";
import { PACKAGE_ROOT } from "./sources.js";
import { targetFlags, VEX_TARGET, type CTarget } from "./target.js";
import { refuseAssemblyOperands, tiPrelude } from "./ti-dialect.js";

export const STANDARDS = ["c89", "c99", "c11", "c17", "gnu89", "gnu99", "gnu11", "gnu17"] as const;

/** Each `-f` that gives a meaning to what C leaves undefined, with Clang's inner name for it. */
const LENIENCY_FLAGS = {
  wrapv: "-fwrapv",
  "no-strict-aliasing": "-relaxed-aliasing",
  "writable-strings": "-fwritable-strings",
} as const;

export type Leniency = keyof typeof LENIENCY_FLAGS;
export const LENIENCIES = Object.keys(LENIENCY_FLAGS) as Leniency[];

/** Whether `-D` takes it. */
export const isDefine = (text: string): boolean =>
  /^[\p{L}_$][\p{L}\d_$]*(?:\([^)]*\))?(?:=|$)/u.test(text);

export interface FrontEndOptions extends JobOptions {
  /** Default: VEX. Whatever takes a machine sets it from that. */
  readonly target?: CTarget;
  /** Default: 2. */
  readonly optimisation?: number;
  /** With 0, Clang unrolls only where a pragma asks. */
  readonly unrolling?: number;
  /** With false, only functions that are marked `inline` are inlined. */
  readonly autoInline?: boolean;
  readonly unsignedChar?: boolean;
  /** Each as what follows `-f`. */
  readonly leniencies?: readonly Leniency[];
  /** Default: gnu17, made lenient for K&R and C89 code. */
  readonly standard?: (typeof STANDARDS)[number];
  /** Each as what follows `-W`, such as `all` or `no-unused`. */
  readonly warnings?: readonly string[];
}

/** Clang's flags for each `-O`. An option of LLVM's own goes behind `-mllvm`. */
const LEVELS: readonly (readonly string[])[] = [
  ["-O0"],
  ["-O1"],
  ["-O2", "-funroll-loops"],
  ["-O3", "-funroll-loops"],
];

// prettier-ignore
export const commonFlags = (target = VEX_TARGET): string[] => [
  ...targetFlags(target), "-mrelocation-model", "static", "-fgnuc-version=4.2.1",
  "-internal-isystem", `${PACKAGE_ROOT}runtime/include`, "-internal-isystem", "/usr/include",
  "-ferror-limit", "20",
];

// prettier-ignore
const C = [
  "-x", "c", "-discard-value-names", "-ffp-contract=off", "-fmath-errno",
  // A store through a null pointer stays one, and so gets reported with its line.
  "-fno-delete-null-pointer-checks",
  "-fdebug-compilation-dir=/none", `-fdebug-prefix-map=${PACKAGE_ROOT}=`,
];

export const TO_IR = [...C, "-emit-llvm"];

// prettier-ignore
const OLD_STYLE = [
  "-fcommon", "-Wno-implicit-int", "-Wno-deprecated-non-prototype",
  // Passing an unset variable that the callee ignores stays harmless.
  "-no-enable-noundef-analysis",
  ...["implicit-function-declaration", "int-conversion", "incompatible-function-pointer-types", "return-mismatch", "parentheses"].map((name) => `-Wno-error=${name}`),
];

const isPreprocessed = (file: string): boolean => extname(file).toLowerCase() === ".i";

/** The flags that the preprocessor and the compiler must agree on. */
function flagsFor(file: string, options: FrontEndOptions): string[] {
  const { optimisation = 2, standard = "gnu17", warnings = [] } = options;
  return [
    ...commonFlags(options.target),
    ...[...C, ...OLD_STYLE, ...LEVELS[optimisation], `-std=${standard}`],
    // Line tables alone would leave out the lines of variables.
    "-debug-info-kind=limited",
    ...(options.unrolling === 0 ? ["-fno-unroll-loops"] : []),
    ...(options.autoInline === false && optimisation > 0 ? ["-finline-hint-functions"] : []),
    ...(options.unsignedChar ? ["-fno-signed-char"] : []),
    ...(options.leniencies ?? []).map((name) => LENIENCY_FLAGS[name]),
    ...(isPreprocessed(file) ? ["-x", "cpp-output", "-undef"] : []),
    ...["unknown-pragmas", "source-uses-openmp", ...warnings].map((warning) => `-W${warning}`),
  ];
}

const PRAGMA = /\b_Pragma\b|\bpragma\b(?!\s+once\b)/;

async function compile(job: Job, flags: readonly string[]): Promise<ClangRun> {
  const plain = job.mentions(PRAGMA) ? undefined : await job.run([...flags, "-emit-llvm"]);
  // The run may have found more headers.
  if (plain && !job.mentions(PRAGMA)) return plain;
  return compileWithPragmas(job, flags);
}

/** Tries again while other flags might mend the errors. A wrong guess at the dialect leaves no trace. */
async function leniently(
  run: (more: readonly string[]) => Promise<ClangRun>,
  { standard }: FrontEndOptions,
): Promise<ClangRun> {
  const more = new Set<string>();
  for (let failed: ClangRun | undefined; ;) {
    const known = more.size;
    const result = await run([...more]);
    if (result.output !== undefined) return result;
    refuseInlineModules(result.messages);
    refuseAssemblyOperands(result.messages);
    const guesses = standard ? [] : freeingKeywords(result.messages);
    if (guesses.length > 0) failed ??= result;
    for (const flag of [...freeingBuiltins(result.messages), ...guesses]) more.add(flag);
    if (more.size === known) return failed ?? result;
  }
}

/** The IR does not say where assembly at the top level came from, but this makes Clang say it. */
async function refusingAssembly(job: Job, flags: readonly string[]): Promise<ClangRun> {
  const { output, messages } = await job.run([...flags, "-emit-llvm", "-w", "-fno-gnu-inline-asm"]);
  const first = /^.*: error: GNU-style inline assembly is disabled/m.exec(messages)?.[0];
  return { output, messages: first ? `${first}; put the code in a .s or .S file` : messages };
}

/** Optimised LLVM IR, under the name of the C file, which may be preprocessed (`.i`). */
export async function translateC(file: string, options: FrontEndOptions = {}): Promise<SourceText> {
  const job = new Job(file, options);
  const flags = flagsFor(file, options);
  const { standard } = options;
  const text = await job.cached([...flags, standard ?? "lenient"], async () => {
    if (options.target?.isa === "c62x" && !isPreprocessed(file))
      job.prelude = await tiPrelude(job, flags, options.defines);
    const old = !standard || standard.endsWith("89");
    const inline = old ? plainInlineFunctions(job.files) : new Set<string>();
    const own = inline.size > 0 ? [...flags, "-fgnu89-inline"] : flags;
    const { output, messages } = await leniently(
      (more) => compile(job, [...own, ...more]),
      options,
    );
    if (output && /^module asm /m.test(output)) return refusingAssembly(job, flags);
    return { output: output && weakened(output, inline), messages };
  });
  return { name: file, text };
}

async function preprocessing(
  file: string,
  more: readonly string[],
  options: FrontEndOptions,
): Promise<string> {
  const [job, flags] = [new Job(file, options), [...flagsFor(file, options), ...more]];
  const text = await job.cached(flags, () => job.run(flags));
  return text.replaceAll(PACKAGE_ROOT, "");
}

/** What `cc -E` prints. Macros in pragmas are expanded, so it compiles as the source does. */
export function preprocessC(
  file: string,
  options: FrontEndOptions & { readonly keepComments?: boolean } = {},
): Promise<string> {
  const comments = options.keepComments ? ["-C"] : [];
  return preprocessing(file, [...EXPANDING_PRAGMAS, ...comments], options);
}

/** What `cc -M` prints: a rule for `make`, without the C library's headers. */
export function makeRule(file: string, options: FrontEndOptions = {}): Promise<string> {
  const target = `${basename(file, extname(file))}.o`
    .replace(/[ #]/g, "\\$&")
    .replaceAll("$", "$$$$");
  return preprocessing(file, ["-Eonly", "-dependency-file", "-", "-MT", target], options);
}

/** Whether the preprocessor could change more than the comments of a file. */
export function needsPreprocessor(
  { text }: SourceText,
  { defines = [] }: FrontEndOptions,
): boolean {
  return (
    defines.length > 0 ||
    /^[ \t]*#[ \t]*(?:include|define|if|ifn?def|error)\b|\b__[A-Z][A-Z\d_]*__\b/m.test(text)
  );
}

export async function preprocessAssembly(
  file: string,
  options: FrontEndOptions,
): Promise<SourceText> {
  const job = new Job(file, options);
  const flags = [...commonFlags(options.target), "-x", "assembler-with-cpp", "-E"];
  return { name: file, text: await job.cached(flags, () => job.run(flags)) };
}
