/**
 * Compiles C with HP's and TI's pragmas, which Clang does not know. It preprocesses first, so that headers,
 * macros, `_Pragma` and `#if` need no thought, and then puts what Clang does know in their place.
 */
import { formatLocation, InputError } from "../../../support/errors.js";
import { quote } from "../../../support/text.js";
import { EXPANDING_PRAGMAS, type Job } from "../job.js";
import type { ClangRun } from "../process.js";
import { CachePragmas } from "./cache-hints.js";
import { Declarations, type Declaration } from "./declarations.js";
import { LoopPragmas, unrollsByClang } from "./loops.js";
import { behind, inFrontOf, insteadOf, Preprocessed } from "./preprocessed.js";
import type { Edit, PragmaLine } from "./preprocessed.js";
import { restrictEdits } from "./restrict.js";
import { withRestrictScopes } from "./restrict-scopes.js";
import { FORMS, readPragma, whyIgnored, type Pragma, type Warn } from "./syntax.js";
import { TiPragmas } from "./ti.js";

const WANTED = {
  loop: "a for, while or do loop",
  if: "an if statement",
  declaration: "a typedef or the declaration of a variable",
};

/** What the pragmas of one source come to. */
class Rewriting {
  readonly edits: Edit[] = [];
  readonly loops: LoopPragmas;
  readonly cache: CachePragmas;
  readonly #declarations: Declarations;
  readonly #ti: TiPragmas;
  readonly restricted: Declaration[] = [];

  constructor(
    private readonly source: Preprocessed,
    private readonly warn: Warn,
  ) {
    this.loops = new LoopPragmas(warn);
    this.cache = new CachePragmas(source, warn);
    this.#declarations = new Declarations(source);
    this.#ti = new TiPragmas(source, this.#declarations, warn);
    const groups = new Map<number, PragmaLine[]>();
    for (const line of source.pragmas)
      groups.set(line.before, [...(groups.get(line.before) ?? []), line]);
    for (const [at, lines] of groups) this.#group(at, lines);
    const restricting = restrictEdits(source, this.#declarations, this.restricted);
    for (const edit of [...restricting, ...this.#ti.edits]) this.edits.push(edit);
  }

  /** The pragmas in front of the token at `at`. */
  #group(at: number, lines: readonly PragmaLine[]): void {
    const ofLoop: Pragma[] = [];
    for (const line of lines) {
      const pragma = this.#ti.read(line) ?? readPragma(line);
      if (pragma === "done") {
        this.edits.push(insteadOf(line, ""));
        continue;
      }
      const ignored = pragma ? undefined : whyIgnored(line);
      if (ignored) this.warn(line.location, ignored);
      const before = pragma && FORMS[pragma.name].before;
      if (pragma && before === "loop") ofLoop.push(pragma);
      else if (pragma || ignored) this.edits.push(insteadOf(line, ""));
      if (pragma && before === "if") this.#probability(pragma, at);
      if (pragma && before === "declaration") this.#qualify(pragma, at);
    }
    if (/^(?:for|while|do)$/.test(this.source.word(at)))
      this.edits.push(...this.loops.add(ofLoop, lines.filter(unrollsByClang)));
    else if (ofLoop.length > 0) throw this.#misplaced(ofLoop[0]);
  }

  #probability(pragma: Pragma, at: number): void {
    const { source } = this;
    if (source.word(at) !== "if" || source.word(at + 1) !== "(") throw this.#misplaced(pragma);
    const [holds, times] = pragma.values;
    this.edits.push(
      behind(source.tokens[at + 1], "__builtin_expect_with_probability(!!("),
      inFrontOf(source.tokens[source.skip(at + 1) - 1], `), 1, ${holds}.0 / ${times})`),
    );
  }

  #qualify(pragma: Pragma, at: number): void {
    const declaration = this.#declarations.at(at);
    if (!declaration) throw this.#misplaced(pragma);
    if (pragma.name === "restrict") this.restricted.push(declaration);
    else if (declaration.declarators.some((own) => this.#declarations.isFunction(own)))
      throw this.#misplaced(pragma, "a function");
    else this.cache.add(pragma, declaration);
  }

  #misplaced({ name, line }: Pragma, what?: string): InputError {
    const next = this.source.word(line.before);
    const found = what ?? (next ? quote(next) : "the end of the file");
    const written = /^[A-Z_]{4,}$/.test(line.words[0]) ? line.words[0] : name;
    return new InputError(
      `#pragma ${written} must stand directly before ${WANTED[FORMS[name].before]}, but ${found} follows it`,
      line.location,
    );
  }
}

/** `flags` name no action. The result is IR. */
export async function compileWithPragmas(job: Job, flags: readonly string[]): Promise<ClangRun> {
  const preprocessed = await job.run([...flags, ...EXPANDING_PRAGMAS]);
  if (preprocessed.output === undefined) return preprocessed;
  const source = new Preprocessed(preprocessed.output);
  let warnings = "";
  const { edits, loops, cache, restricted } = new Rewriting(source, (location, problem) => {
    warnings += `${formatLocation(location)}: warning: ${problem}\n`;
  });
  if (edits.length === 0) return job.run([...flags, "-emit-llvm"]);

  const compile = (more: readonly Edit[], ...own: string[]): Promise<ClangRun> =>
    job.runOn(source.edited([...edits, ...more]), [...flags, "-emit-llvm", ...own]);
  const keeping = loops.keepsLoops || cache.used ? ["-mllvm", "-disable-loop-idiom-all"] : [];
  // It cannot tell any more which brackets came from macros.
  const compiled = await compile(cache.edits(), ...keeping, "-Wno-parentheses-equality");
  if (compiled.output === undefined) {
    // Errors read better against the text that was written.
    const plain = await job.run([...flags, "-fsyntax-only", "-Wno-unknown-pragmas"]);
    return plain.output === undefined ? plain : compiled;
  }
  let optimised = compiled.output;
  if (restricted.length > 0 && !flags.includes("-O0")) {
    const plain = await compile(cache.edits(), "-w", "-disable-llvm-passes");
    const scoped = withRestrictScopes(plain.output ?? "");
    const run = scoped && (await job.runOn(scoped, [...flags, "-emit-llvm", ...keeping], "ir"));
    if (run && run.output === undefined) return run;
    if (run) optimised = run.output ?? optimised;
  }
  let output = loops.annotate(optimised);
  if (cache.used)
    output = await cache.annotate(output, (more) => compile(more, "-w", "-disable-llvm-passes"));
  return { output, messages: preprocessed.messages + warnings + compiled.messages };
}
