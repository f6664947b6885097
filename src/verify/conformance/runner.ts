import type { Machine } from "../../machine/machine.js";
import { InputError, locating, type Location } from "../../support/errors.js";
import { normaliseText, printable, type SourceText } from "../../support/text.js";
import { Arguments } from "./arguments.js";
import { Bench, requireRvex, type RvexMachine } from "./bench.js";
import { COMMANDS, Verdict, type Action } from "./commands.js";

export const MAX_INCLUDE_DEPTH = 32;
export const MAX_TEST_LINES = 1_000_000;
export const MAX_SUITE_FILES = 10_000;

/** `skipped`: the core is not what `config` asks for. `missing`: a file is absent. */
export type TestOutcome = "passed" | "failed" | "skipped" | "missing" | "error";

export interface TestResult {
  readonly file: string;
  readonly name: string;
  readonly outcome: TestOutcome;
  /** Why it did not pass, and where. */
  readonly message?: string;
  readonly location?: Location;
  readonly cycles: number;
}

export interface TestOptions {
  /** Opens `path`, relative to the file `from`. `text` is absent if there is no such file. */
  readonly open: (path: string, from: string) => { name: string; text?: string };
  /** Of the bench's random stalls. */
  readonly seed?: number;
}

function* linesOf({ name: file, text }: SourceText): Generator<[text: string, location: Location]> {
  for (const [index, line] of normaliseText(text).split("\n").entries()) {
    const command = line.split("--", 1)[0].trim();
    if (command !== "") yield [command, { file, line: index + 1 }];
  }
}

function refuseCircle(chain: readonly string[], next: string): void {
  if (chain.includes(next))
    throw new InputError(`the files include each other: ${[...chain, next].join(" -> ")}`);
  if (chain.length >= MAX_INCLUDE_DEPTH)
    throw new InputError(`files are nested more than ${MAX_INCLUDE_DEPTH} deep`);
}

const KEYWORDS = ["name", "inc", ...(Object.keys(COMMANDS) as (keyof typeof COMMANDS)[])] as const;

/** One test: read whole, so that a mistake in it shows before any cycle runs, and then run. */
class Test {
  #name = "";
  #location: Location | undefined;
  #bench: Bench | undefined;
  readonly #steps: { action: Action; location: Location }[] = [];
  #lines = 0;

  constructor(
    private readonly machine: RvexMachine,
    private readonly options: TestOptions,
  ) {}

  run(source: SourceText): TestResult {
    const result = (outcome: TestOutcome, message?: string, location?: Location): TestResult => ({
      ...{ file: source.name, name: this.#name, outcome, message, location },
      cycles: this.#bench?.cycle ?? 0,
    });
    try {
      this.#read(source, [source.name]);
      this.#bench = new Bench(this.machine, this.options.seed ?? 1);
      const state = { bench: this.#bench, loadPointer: 0 };
      for (const { action, location } of this.#steps) {
        this.#location = location;
        action(state);
      }
      return result("passed");
    } catch (error) {
      if (error instanceof Verdict) return result(error.outcome, error.message, this.#location);
      if (error instanceof InputError)
        return result("error", error.problem, error.location ?? this.#location);
      throw error;
    }
  }

  #read(source: SourceText, chain: readonly string[]): void {
    const open = (path: string): SourceText => {
      const { name, text } = this.options.open(path, source.name);
      if (text === undefined) throw new Verdict("missing", `there is no file ${name}`);
      return { name, text };
    };
    for (const [text, location] of linesOf(source)) {
      this.#location = location;
      if (++this.#lines > MAX_TEST_LINES)
        throw new InputError(`the test has more than ${MAX_TEST_LINES} commands`);
      const words = new Arguments(text);
      const keyword = words.keyword("command", KEYWORDS);
      if (keyword === "name") this.#name = printable(words.rest("the name"));
      else if (keyword === "inc") {
        const included = open(words.rest("the file"));
        refuseCircle(chain, included.name);
        this.#read(included, [...chain, included.name]);
      } else
        this.#steps.push({
          action: COMMANDS[keyword](words, { core: this.machine.core, open }),
          location,
        });
      words.end();
    }
  }
}

/** A file that a suite lists at `location` or, if it cannot be read, the result that says so. */
function openEntry(
  path: string,
  location: Location,
  { open }: TestOptions,
): SourceText | TestResult {
  const unread = { name: "", cycles: 0 };
  try {
    const { name: file, text } = open(path, location.file);
    if (text !== undefined) return { name: file, text };
    return { ...unread, file, outcome: "missing", message: `there is no file ${file}`, location };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const file = error.location?.file ?? path;
    return {
      ...unread,
      file,
      outcome: "error",
      message: error.problem,
      location: error.location ?? location,
    };
  }
}

/** Runs a `.test` file, or all that a `.suite` file lists, on the machine's core. */
export function* runConformance(
  source: SourceText,
  machine: Machine,
  options: TestOptions,
): Generator<TestResult> {
  const rvex = requireRvex(machine);
  let listed = 0;
  function* run(file: SourceText, chain: readonly string[]): Generator<TestResult> {
    if (!/\.suite$/i.test(file.name)) {
      yield new Test(rvex, options).run(file);
      return;
    }
    for (const [path, location] of linesOf(file)) {
      const entry = openEntry(path, location, options);
      locating(location, () => {
        if ("text" in entry) refuseCircle(chain, entry.name);
        if (++listed > MAX_SUITE_FILES)
          throw new InputError(`the suites list more than ${MAX_SUITE_FILES} files`);
      });
      if ("text" in entry) yield* run(entry, [...chain, entry.name]);
      else yield entry;
    }
  }
  yield* run(source, [source.name]);
}
