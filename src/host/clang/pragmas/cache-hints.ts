/**
 * Finds the accesses that a cache pragma covers. It acts as a qualifier does, so a trial compilation
 * has `volatile` in its place, and the volatile accesses of that are looked up in the real IR by
 * line and column. The real compilation is thus the same as without the pragma.
 */
import { CACHE_HINTS, hintNode } from "../../../compiler/frontend/hint-nodes.js";
import type { ClangRun } from "../process.js";
import type { Declaration } from "./declarations.js";
import { MetadataTable } from "./metadata-table.js";
import { behind, inFrontOf, insteadOf, type Edit, type Preprocessed } from "./preprocessed.js";
import type { Pragma, Warn } from "./syntax.js";

const QUALIFIER = " volatile ";
const ACCESS = /^ +(?:%\S+ = )?(load|store) (volatile )?(ptr\b)?.*, !dbg (!\d+).*$/gm;
const CONFLICT =
  /^(.*):(\d+):\d+: error: (?:conflicting types for|redefinition of|redeclaration of) '(\w+)'/gm;

/** One for each different pragma. */
interface Trial {
  readonly pragma: Pragma;
  /** Where the qualifier goes. */
  readonly places: Set<number>;
}

/** Calls `visit` for each load and store, with what tells it from others, and puts in what it returns. */
function mapAccesses(
  ir: string,
  { metadata }: MetadataTable,
  visit: (line: string, key: string, isVolatile: boolean) => string,
): string {
  return ir.replace(ACCESS, (line, ...[op, volatile, pointer, id]: (string | undefined)[]) =>
    // `p[i]` and the load of `p` itself have one column.
    visit(line, `${op} ${pointer} ${metadata.position(id)}`, volatile !== undefined),
  );
}

export class CachePragmas {
  readonly #trials = new Map<string, Trial>();
  /** By offset, so that each is made once. */
  readonly #gaps = new Map<number, Edit>();

  constructor(
    private readonly source: Preprocessed,
    private readonly warn: Warn,
  ) {}

  get used(): boolean {
    return this.#trials.size > 0;
  }

  add(pragma: Pragma, { start, declarators }: Declaration): void {
    const { tokens } = this.source;
    const key = `${pragma.name} ${pragma.values.join()}`;
    const trial = this.#trials.get(key) ?? { pragma, places: new Set() };
    this.#trials.set(key, trial);
    for (const { stars } of declarators) {
      const [star, blanks] = [stars.at(-1), " ".repeat(QUALIFIER.length)];
      const first = tokens[start + +(tokens[start].text === "__extension__")];
      const gap = star === undefined ? inFrontOf(first, blanks) : behind(tokens[star], blanks);
      this.#gaps.set(gap.offset, gap);
      trial.places.add(gap.offset);
    }
  }

  /** Room for the qualifiers, filled for one trial, so that all compilations have the same columns. */
  edits(trial?: Trial): Edit[] {
    return [...this.#gaps.values()].map((gap) =>
      trial?.places.has(gap.offset) ? { ...gap, text: QUALIFIER } : gap,
    );
  }

  /** `compile` gives unoptimised IR. */
  async annotate(ir: string, compile: (edits: Edit[]) => Promise<ClangRun>): Promise<string> {
    const hints = new Map<string, Record<string, number>>();
    for (const trial of this.#trials.values()) {
      const { name, values, line } = trial.pragma;
      let run = await compile(this.edits(trial));
      if (run.output === undefined)
        run = await compile([...this.edits(trial), ...this.#renamings(run.messages)]);
      if (run.output === undefined) {
        const problem = `#pragma ${name} is ignored; give every declaration of a name the same type`;
        this.warn(line.location, problem);
      }
      const { output = "" } = run;
      mapAccesses(output, new MetadataTable(output), (text, key, isVolatile) => {
        if (isVolatile) hints.set(key, { ...hints.get(key), [name]: values.at(0) ?? 1 });
        return text;
      });
    }
    const table = new MetadataTable(ir);
    const annotated = mapAccesses(ir, table, (text, key, isVolatile) => {
      const own = isVolatile ? undefined : hints.get(key);
      return own ? `${text}, ${CACHE_HINTS} ${table.add(hintNode(own))}` : text;
    });
    return annotated + table.additions;
  }

  /** An earlier declaration may lack the qualifier, so it gets another name of the same length. */
  #renamings(messages: string): Edit[] {
    const { tokens } = this.source;
    const renamed = [...messages.matchAll(CONFLICT)].flatMap(([, file, line, name]) => {
      const uses = tokens.filter(({ text }) => text === name);
      const conflict = uses.findIndex(
        ({ location }) => location.file === file && location.line === Number(line),
      );
      return uses.slice(0, Math.max(0, conflict));
    });
    return [...new Set(renamed)].map((token) => insteadOf(token, `$${token.text.slice(1)}`));
  }
}
