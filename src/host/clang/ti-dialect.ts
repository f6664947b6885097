/**
 * What TI's compiler knows without a header: intrinsics and a few keywords. Each name stays the
 * program's own where it uses it so.
 */
import { inlineAssembly, unsupported } from "../../compiler/frontend/cursor.js";
import { InputError, type Location } from "../../support/errors.js";
import type { Job } from "./job.js";
import { Preprocessed } from "./pragmas/preprocessed.js";
import { PACKAGE_ROOT, runtimeHeaders } from "./sources.js";

const HEADER = "runtime/include/c6x.h";
const LONG_TYPE = "__int40_t";
const REGISTERS = /^extern volatile unsigned (.*),$/m;

const KEYWORDS = ["near", "far", "interrupt", "cregister"].flatMap((own) => [own, `__${own}`]);
const INTERRUPT_PRAGMAS = ["INTERRUPT", "NMI_INTERRUPT"];
/** The header, or a macro that pastes a name together. */
const MAY_SPELL_ONE = /\bc6x(?:_intrinsics)?\.h|\b_[a-z]*\s*##/;
const NAME = /^[a-z_$]/i;
const TYPE_WORD = /^(?:void|char|short|int|long|float|double|signed|unsigned|extern|const)$/;
/** What may stand between `int far` and its semicolon. */
const SUFFIX = /^(?:__attribute(?:__)?|(?:__)?asm(?:__)?)$/;

function namesOfHeader(): string[] {
  const text = String(runtimeHeaders().get(PACKAGE_ROOT + HEADER)).replace(/\/\*.*?\*\//gs, "");
  const registers = REGISTERS.exec(text)?.[1].split(", ") ?? [];
  return [...new Set(text.match(/\b_[a-z]\w*/g)), ...registers, LONG_TYPE];
}

const unsupportedAt = (location: Location, what: string, remedy: string): InputError =>
  new InputError(unsupported(what, remedy).problem, location);

/** For a keyword, an attribute or a pragma. */
const interruptRefusal = (location: Location): InputError =>
  unsupportedAt(
    location,
    "an interrupt function in C",
    "write the handler in a .s file, where it saves the registers, may call C, and returns by B IRP",
  );

/** Clang checks operands against SPARC's registers, before we get to see the statement. */
export function refuseAssemblyOperands(messages: string): void {
  const found = /^(.*):(\d+):\d+: error: (?:invalid \w+ constraint|unknown register name) /m.exec(
    messages,
  );
  if (found) throw new InputError(inlineAssembly().problem, { file: found[1], line: +found[2] });
}

/** Where a preprocessed program, outside <c6x.h>, has each of some words. */
class Uses {
  readonly #places = new Map<string, number[]>();
  readonly includesHeader: boolean;

  constructor(
    private readonly source: Preprocessed,
    wanted: ReadonlySet<string>,
  ) {
    this.includesHeader = source.tokens.some(({ location }) => location.file === HEADER);
    source.tokens.forEach(({ text, location }, at) => {
      if (!wanted.has(text) || location.file === HEADER) return;
      if (!this.#places.has(text)) this.#places.set(text, []);
      this.#places.get(text)?.push(at);
    });
  }

  /** Those that can be nothing else wherever they stand, each with its first place. */
  keywords(): [word: string, location: Location][] {
    return [...this.#places]
      .filter(
        ([word, places]) => KEYWORDS.includes(word) && places.every((at) => this.#qualifies(at)),
      )
      .map(([word, [first]]) => [word, this.source.tokens[first].location]);
  }

  has(name: string): boolean {
    return this.#places.has(name);
  }

  /** Parameters, members and local variables need no care, since they hide the header's name. */
  declares(name: string): boolean {
    const { source } = this;
    return (this.#places.get(name) ?? []).some((at) => {
      if (name === LONG_TYPE) return source.word(at + 1) === ";";
      const block = source.blockAround(at);
      if (block === undefined) return !/^(?:[=&.]|->)$/.test(source.word(at - 1));
      if (source.word(block - 1) === "enum" || source.word(block - 2) === "enum") return true;
      let type = at - 1;
      while (/^[*a-z_$]/i.test(source.word(type)) && !TYPE_WORD.test(source.word(type))) type--;
      return TYPE_WORD.test(source.word(type));
    });
  }

  /** As in `far int x`, `int far x`, `int far *p` and `__attribute__((interrupt))`. */
  #qualifies(at: number): boolean {
    const { source } = this;
    const [before, after] = [source.word(at - 1), source.word(at + 1)];
    if (source.word(at - 3).startsWith("__attribute")) return source.word(at).endsWith("interrupt");
    if (/^(?:struct|union|enum|return)$/.test(before) || SUFFIX.test(after)) return false;
    return NAME.test(after) || (after === "*" && NAME.test(before));
  }
}

/** Includes the header, but leaves the program those of its names that are `hidden`. */
const including = (hidden: readonly string[]): string[] => [
  ...hidden.flatMap((name) => [
    ...[`#pragma push_macro("${name}")`, `#undef ${name}`],
    ...(name === LONG_TYPE ? [] : [`#define ${name} __hidden${name}`]),
  ]),
  "#include <c6x.h>",
  ...hidden.map((name) => `#pragma pop_macro("${name}")`),
];

/** The text to read before a source for the C62x. Clang runs only if the source may need any. */
export async function tiPrelude(
  job: Job,
  flags: readonly string[],
  defines: readonly string[] = [],
): Promise<string> {
  const names = new Set(namesOfHeader());
  const words = [...names, ...KEYWORDS, ...INTERRUPT_PRAGMAS];
  const mention = new RegExp(`\\b(?:${words.join("|")})\\b|${MAY_SPELL_ONE.source}`);
  if (!job.mentions(mention)) return "";
  const { output } = await job.run([...flags, "-E", "-w"]);
  if (output === undefined) return "";
  const source = new Preprocessed(output);
  const handler = source.pragmas.find((line) => INTERRUPT_PRAGMAS.includes(line.words[0]));
  if (handler) throw interruptRefusal(handler.location);

  const uses = new Uses(source, new Set(words));
  const lines: string[] = [];
  for (const [word, location] of uses.keywords()) {
    if (word.endsWith("interrupt")) throw interruptRefusal(location);
    if (word.endsWith("cregister"))
      throw unsupportedAt(location, word, "move the register by MVC in a .s file, and call that");
    lines.push(`#define ${word}`);
  }
  const macros = defines.map((define) => define.split(/[(=]/)[0]);
  const hidden = [...names].filter(
    (name) =>
      macros.includes(name) || uses.declares(name) || !(uses.includesHeader || uses.has(name)),
  );
  if (hidden.length < names.size) lines.push(...including(hidden));
  return lines.map((line) => `${line}\n`).join("");
}
