import type { Location } from "../../support/errors.js";
import { printable } from "../../support/text.js";
import { operationsOf } from "../code/machine-code.js";
import type { MachineBlock } from "../code/machine-code.js";
import type { SymbolAddress } from "../ir/ir.js";
import type { Contents, Definition, Hook, Linkage, Variable } from "../ir/module.js";
import type { Bundles, Labeller, ScheduledFunction, Target } from "../targets/target.js";
import { printContents } from "./data.js";
import { printAddress, printName, printString } from "./names.js";

const TAG_COLUMN = 48;
const DEFAULT_PRIORITY = 65535;
const MAX_QUOTED_SOURCE = 120;

export type Compiled = ScheduledFunction | Exclude<Contents, { kind: "function" }>;

/** Gives the text of a line of C. */
export type SourceLookup = (location: Location) => string | undefined;

/** Collects the assembly for one source file. Every operation is tagged with its line. */
export class AssemblyFile {
  readonly #lines: string[];
  /** The symbols that it has named since `takeReferences`. */
  #references: string[] = [];
  #section = "";

  constructor(
    private readonly source: string,
    private readonly target: Target,
    private readonly sourceAt?: SourceLookup,
  ) {
    this.#lines = [`\t.source ${printString(new TextEncoder().encode(source))}`];
    if (target.mayLead) this.#lines.push("\t.generic");
  }

  get text(): string {
    return `${this.#lines.join("\n")}\n`;
  }

  takeReferences(): string[] {
    return this.#references.splice(0);
  }

  declareOptional(name: string): void {
    this.#lines.push(`\t.weak ${printName(name)}`);
  }

  /** A fact for the linker, as a symbol. */
  note(name: string): void {
    this.#lines.push(`\t.set ${name}, 1`);
  }

  define(
    { name, linkage }: Pick<Definition, "name" | "linkage">,
    compiled: Compiled,
    place = { near: false },
  ): void {
    if ("code" in compiled) this.#function(compiled, linkage);
    else if (compiled.kind === "variable") this.#variable(name, linkage, compiled, place);
    else this.#alias(name, linkage, compiled.target);
  }

  #alias(name: string, linkage: Linkage, { name: target, offset }: SymbolAddress): void {
    this.#bind(name, linkage);
    this.#lines.push(`\t.set ${printName(name)}, ${printAddress(target, offset)}`);
    this.#references.push(target);
  }

  hook({ when, priority, name }: Hook): void {
    const suffix = priority === DEFAULT_PRIORITY ? "" : `.${String(priority).padStart(5, "0")}`;
    this.#open(`.${when}_array${suffix}`);
    this.#lines.push(`\t.word ${printName(name)}`);
  }

  #variable(name: string, linkage: Linkage, variable: Variable, place: { near: boolean }): void {
    const [{ size, contents, location }, { syntax, arrayAlign = 1 }] = [variable, this.target];
    const mayBeArray = linkage !== "local" && size > variable.align;
    const align = Math.max(variable.align, mayBeArray ? arrayAlign : 1);
    if (linkage === "common") {
      this.#lines.push("", this.#tagged(`\t.comm ${printName(name)}, ${size}, ${align}`, location));
      return;
    }
    this.#open(syntax.sectionOf(name, variable, place));
    this.#bind(name, linkage);
    if (align > 1) this.#lines.push(`\t${syntax.align(align)}`);
    this.#lines.push(this.#tagged(`${printName(name)}:`, location));
    const addresses = contents.filter((datum) => datum.kind === "address");
    for (const line of printContents(contents, syntax)) {
      const mayFail = addresses.length > 0 || line.startsWith(".skip");
      this.#lines.push(mayFail ? this.#tagged(`\t${line}`, location) : `\t${line}`);
    }
    for (const { address } of addresses) this.#references.push(address.name);
  }

  #function({ code, bundles }: ScheduledFunction, linkage: Linkage): void {
    const { name, blocks, tables, location } = code;
    const operations = operationsOf(blocks);
    const targets = new Set([
      ...operations.map(({ immediate }) => immediate?.block),
      ...tables.flatMap((table) => table.targets),
    ]);
    const labelled = blocks.filter((block) => targets.has(block));
    const labels = new Map(
      labelled.map((block, index) => [block, printName(`.L${name}.${index}`)]),
    );
    const labelOf: Labeller = (block: MachineBlock) => labels.get(block) as string;
    for (const { immediate } of operations)
      if (immediate?.symbol) this.#references.push(immediate.symbol);

    this.#open(name === "_start" ? ".init" : ".text");
    this.#bind(name, linkage);
    this.#lines.push(
      `\t.type ${printName(name)}, @function`,
      this.#tagged(`${printName(name)}:`, location),
    );
    const quoted = new Set<string>();
    const { loopAlignment, syntax } = this.target;
    for (const block of blocks) {
      if (loopAlignment && block.isLoopHead) this.#lines.push(`\t${syntax.align(loopAlignment)}`);
      if (block.label) this.#lines.push(`${printName(block.label)}:`);
      if (labels.has(block)) this.#lines.push(`${labelOf(block)}:`);
      this.#block(bundles.get(block) ?? [], labelOf, quoted);
    }
    for (const table of tables) {
      this.#open(syntax.tables);
      this.#lines.push(`\t${syntax.align(4)}`, `${printName(table.label)}:`);
      for (const target of table.targets) this.#lines.push(`\t.word ${labelOf(target)}`);
    }
  }

  #block(bundles: Bundles, labelOf: Labeller, quoted: Set<string>): void {
    for (let cycle = 0; cycle < bundles.length;) {
      const bundle = bundles[cycle];
      let idle = 0;
      while (bundles.at(++cycle)?.length === 0) idle++;
      for (const { location } of bundle) this.#quote(location, quoted);
      const texts = bundle.map((own) =>
        this.#tagged(`\t${this.target.printOperation(own, labelOf)}`, own.location),
      );
      this.#lines.push(...this.target.printBundle(texts, idle));
    }
  }

  /** Shows a line of C before the first operation that comes from it. */
  #quote(location: Location, quoted: Set<string>): void {
    if (!this.sourceAt || location.line === undefined) return;
    const key = `${location.line} ${location.file}`;
    const text = quoted.has(key) ? undefined : this.sourceAt(location)?.trim();
    quoted.add(key);
    if (text)
      this.#lines.push(
        `${this.target.syntax.comment} ${location.line}: ${printable(text.slice(0, MAX_QUOTED_SOURCE))}`,
      );
  }

  #tagged(text: string, { file, line }: Location): string {
    if (line === undefined) return text;
    return `${text.padEnd(TAG_COLUMN)} ${this.target.syntax.comment} line ${line}${file === this.source ? "" : ` of ${printable(file)}`}`;
  }

  #open(section: string): void {
    this.#lines.push("");
    if (section !== this.#section) this.#lines.push(`\t.section ${section}`);
    this.#section = section;
  }

  #bind(name: string, linkage: Linkage): void {
    if (linkage !== "local")
      this.#lines.push(`\t.${linkage === "weak" ? "weak" : "global"} ${printName(name)}`);
  }
}
