/** Reads HP's machine model (.mm): what each of its names is set to, and where. */
import { InputError } from "../../support/errors.js";
import { parseInteger, repeat } from "../../support/numbers.js";
import { suggestion } from "../../support/suggest.js";
import { plural, quote, type SourceText } from "../../support/text.js";
import { MAX_CLUSTERS } from "../vex-keys.js";
import { linesOf, type Line, type Warning } from "./imported.js";
import {
  DIRECTIVES,
  isPerCluster,
  nameIn,
  PROPERTIES,
  propertyOf,
  UNLIMITED,
  type Directive,
  type Property,
} from "./mm-names.js";

export interface Value {
  /** As the file has it, or would have it. */
  readonly name: string;
  readonly value: number;
  readonly fallback: number;
  /** Absent for a default. */
  readonly line?: number;
}

interface Entry {
  readonly directive: Directive;
  readonly name: string;
  readonly value: number;
  readonly line: number;
}

/** That of the widest machine in HP's manual. Wider instructions still run, in parts. */
const WIDEST = 32;
const EXAMPLE = '"RES: Alu.0 4"';
/** Courses keep the count of clusters in this comment, since HP takes it only from `-width`. */
const CLUSTER_COMMENT = /^[#\s]*\*{3}Clusters\*{3}\s*([^\s#]*)/i;

function entriesOf({ text, line }: Line, file: string): Entry[] {
  const refuse: (problem: string) => never = (problem) => {
    throw new InputError(problem, { file, line });
  };
  const words = text.match(/:|[^\s:]+/g) ?? [];
  return repeat(Math.ceil(words.length / 4), (index) => {
    const [first = "", colon, name, written] = words.slice(4 * index) as (string | undefined)[];
    const directive = DIRECTIVES.find((known) => known === first);
    if (!directive && index > 0)
      refuse(`${quote(first)} follows the value; start a comment with #`);
    if (!directive) {
      const hint = colon === ":" ? suggestion(first, DIRECTIVES) : `, as in ${EXAMPLE}`;
      refuse(`a line starts with RES:, DEL:, REG: or CFG:, not with ${quote(first)}${hint}`);
    }
    if (colon !== ":") refuse(`${directive} needs a colon behind it, as in ${EXAMPLE}`);
    if (name === undefined || written === undefined) {
      refuse(`${directive}: needs a name and a whole number, as in ${EXAMPLE}`);
    }
    const value = parseInteger(written.replace(/^\+/, ""));
    if (value === undefined) refuse(`${quote(name)} needs a whole number, not ${quote(written)}`);
    return { directive, name, value, line };
  });
}

function clustersInComment(lines: readonly Line[], file: string): Value | undefined {
  for (const { comment, line } of lines) {
    const written = CLUSTER_COMMENT.exec(comment)?.[1];
    if (written === undefined) continue;
    const value = parseInteger(written) ?? 0;
    if (value >= 1 && value <= MAX_CLUSTERS) return { name: "clusters", value, fallback: 1, line };
    const problem = `***Clusters*** needs a number from 1 to ${MAX_CLUSTERS}, not ${quote(written)}`;
    throw new InputError(problem, { file, line });
  }
  return undefined;
}

/** The property that a name stands for, and its cluster. */
function identify({ directive, name }: Entry): [Property | undefined, number] {
  const match = /^(\$[rb]|.*\.)(0|[1-9]\d?)$/.exec(name);
  const property = propertyOf(directive, match ? `${match[1]}N` : name);
  const fits = property !== undefined && isPerCluster(property) === (match !== null);
  return [fits ? property : undefined, Number(match?.[2] ?? 0)];
}

function unknownName({ directive, name }: Entry, cluster: number): string {
  const namesOf = (own: Directive): string[] =>
    PROPERTIES.filter((known) => known.directive === own).map((known) => nameIn(known, cluster));
  const home = DIRECTIVES.find((own) => namesOf(own).includes(name));
  const hint = home ? `; it belongs behind ${home}:` : suggestion(name, namesOf(directive));
  return `${directive}: has no ${quote(name)}, so this line is ignored${hint}`;
}

export class MachineModel {
  readonly warnings: Warning[] = [];
  readonly clusters: Value;
  readonly #entries = new Map<string, Entry>();

  /** `clusters`, which is HP's `-width`, wins over the file's comment. */
  constructor(source: SourceText, clusters?: number) {
    const lines = linesOf(source);
    const comment = clusters === undefined ? clustersInComment(lines, source.name) : undefined;
    this.clusters = comment ?? { name: "clusters", value: clusters ?? 1, fallback: 1 };
    const beyond: [Entry, number][] = [];
    for (const entry of lines.flatMap((line) => entriesOf(line, source.name))) {
      const [property, cluster] = identify(entry);
      if (!property) this.warn(entry, unknownName(entry, cluster));
      else if (cluster >= this.clusters.value) beyond.push([entry, cluster]);
      else this.#add(entry, property, source.name);
    }
    if (beyond.length > 0) this.#warnOfMissingClusters(beyond);
  }

  /** `name` has `N` in place of the cluster. */
  get(directive: Directive, name: string, cluster = 0): Value {
    const property = propertyOf(directive, name) as Property;
    const own = nameIn(property, cluster);
    const fallback = property.fallback(this.clusters.value);
    const { value = fallback, line } = this.#entries.get(`${directive} ${own}`) ?? {};
    return { name: own, value, fallback, line };
  }

  warn({ line }: { readonly line?: number }, problem: string): void {
    this.warnings.push({ line, problem });
  }

  #add(entry: Entry, { range: [least, most] }: Property, file: string): void {
    const { directive, name, value, line } = entry;
    if (value < least || value > most) {
      const range = directive === "DEL" ? `a delay from ${least} to ${most}` : `${least} or more`;
      const bound = value > most && directive !== "DEL" ? `at most ${most}` : range;
      throw new InputError(`${name} must be ${bound}, not ${value}`, { file, line });
    }
    const earlier = this.#entries.get(`${directive} ${name}`);
    if (earlier && earlier.value !== value) {
      this.warn(
        earlier,
        `${name} ${earlier.value} has no effect: line ${line} sets it to ${value}`,
      );
    }
    this.#entries.set(`${directive} ${name}`, entry);
  }

  #warnOfMissingClusters(beyond: readonly [Entry, number][]): void {
    const [[first]] = beyond;
    const needed = 1 + beyond.reduce((most, [, cluster]) => Math.max(most, cluster), 0);
    const others = beyond.length - 1;
    const subject = others ? `and ${plural(others, "more setting")} have` : "has";
    const remedy =
      needed <= MAX_CLUSTERS ? `; --clusters ${needed} (vex-cc: -width) gives it more` : "";
    const machine = `the machine has ${plural(this.clusters.value, "cluster")}`;
    this.warn(first, `${first.name} ${subject} no effect: ${machine}${remedy}`);
  }
}

/** A model that any schedule fits, as it fits HP's simulator: no delays, and no limits. */
export function unconstrainedModel(clusters: number): string {
  const valueOf = ({ directive, name }: Property): number =>
    directive === "DEL" ? 0 : name.startsWith("IssueWidth") ? WIDEST : UNLIMITED;
  const limits = PROPERTIES.filter(({ directive }) => directive === "RES" || directive === "DEL");
  const lines = limits.flatMap((own) =>
    repeat(
      isPerCluster(own) ? clusters : 1,
      (cluster) => `${own.directive}: ${nameIn(own, cluster)} ${valueOf(own)}\n`,
    ),
  );
  return lines.join("");
}

/** The model spelled out, as `-fmmdump` prints it. It reads back the same. */
export function printModel(model: MachineModel): string {
  const lines = PROPERTIES.filter(
    ({ directive, name }) => directive !== "CFG" && (directive !== "RES" || name !== "AluR.N"),
  ).flatMap((property) =>
    repeat(isPerCluster(property) ? model.clusters.value : 1, (cluster) => {
      const { name, value } = model.get(property.directive, property.name, cluster);
      return `${property.directive}: ${name.padEnd(14)} ${value}\n`;
    }),
  );
  return `# ***Clusters***    ${model.clusters.value}\n${lines.join("")}`;
}
