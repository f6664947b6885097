/** Carries out macros, repeats, conditions and TI's substitutions, and passes on all other lines. */
import { InputError, locating, type Location } from "../../support/errors.js";
import { grouped, plural, quote } from "../../support/text.js";
import { parseExpression } from "../expression-parser.js";
import { tokenise, type Tokens } from "../lexer.js";
import type { SymbolTable } from "../symbol-table.js";
import { Conditions, isConditional } from "./conditions.js";
import type { Dialect } from "./dialect.js";
import { splitArguments, withAllNames, withArguments, withNames } from "./macros.js";
import type { Role, Texts } from "./macros.js";
import { isRegister } from "./operand-parser.js";

const MAX_DEPTH = 64;
const MAX_LINES = 200_000;
const MAX_CHARACTERS = 4 << 20;
const INT32: [number, number] = [-(2 ** 31), 2 ** 32 - 1];

type Lines = Iterator<Tokens>;
/** Why a run of lines stopped early. */
type Exit = "break" | "exit" | "end" | undefined;

interface Macro {
  /** With their defaults. */
  readonly parameters: Texts;
  readonly body: readonly Tokens[];
}

const textOf = (line: Tokens): string => (line.indented ? " " : "") + line.rest;

export class Expander {
  readonly #macros = new Map<string, Macro>();
  #depth = 0;
  #calls = 0;
  #lines = 0;
  #characters = 0;

  constructor(
    private readonly dialect: Dialect,
    private readonly symbols: SymbolTable,
    /** TI's substitution symbols. */
    private readonly names: Map<string, string>,
    /** Takes a line, and says if the file goes on. */
    private readonly parse: (line: Tokens) => boolean,
  ) {}

  run(lines: Lines): Exit {
    const conditions = new Conditions();
    for (let next = lines.next(); !next.done; next = lines.next()) {
      const line = next.value;
      const exit = locating(line.location, () => this.#line(line, lines, conditions));
      if (exit && exit !== "end" && this.#depth === 0)
        throw new InputError(
          `this ${exit === "exit" ? "is in no macro" : "is in no loop"}`,
          line.location,
        );
      if (exit) return exit;
    }
    conditions.requireClosed();
    return undefined;
  }

  /** The number of tokens that a label takes. */
  #labelLength(line: Tokens): number {
    if (line.peek(1).text === ":") return 2;
    const { kind, text } = line.peek();
    return +(
      this.dialect.macros.substitutes &&
      !line.indented &&
      kind === "name" &&
      text[0] !== "."
    );
  }

  #roleOf(line: Tokens): Role | undefined {
    const { text } = line.peek(this.#labelLength(line));
    return text[0] === "." ? this.dialect.macros.roles.get(text.toLowerCase()) : undefined;
  }

  #line(written: Tokens, lines: Lines, conditions: Conditions): Exit {
    const [role, { active }] = [this.#roleOf(written), conditions];
    if (!active && !isConditional(role)) return undefined;
    const line = role ? written : !this.#namesRegister(written) && this.#substituted(written);
    if (!line) return undefined;
    const skipped = this.#labelLength(line);
    const macro = role ? undefined : this.#macros.get(line.peek(skipped).text);
    if (!role && !macro) return this.parse(line) ? undefined : "end";
    const label = skipped > 0 ? line.peek().text : undefined;
    const namesMacro = role === "macro" && this.dialect.macros.substitutes;
    if (label && active && !namesMacro) this.#feed(`${label}:`, line.location);
    for (let count = 0; count < skipped; count++) line.take();
    const { text } = line.take();

    if (macro) return this.#call(text, macro, line);
    if (role === "repeat" || role === "each") return this.#repeat(role, line, lines);
    if (role === "exit") return "exit";
    if (role === "break") return line.atEndOfLine || this.#holds(role, line) ? "break" : undefined;
    if (role === "error")
      throw new InputError(`the source says ${quote(splitArguments(line.rest).join(", "))}`);
    if (role === "endRepeat" || role === "endMacro")
      throw new InputError(`this ${text} closes nothing`);
    if (isConditional(role)) conditions.take(role, line.location, () => this.#holds(role, line));
    else if (role === "macro") this.#define(namesMacro ? label : undefined, line, lines);
    else this.#assign(role, line);
    return undefined;
  }

  #tokenised(text: string, location: Location): Tokens | undefined {
    if (this.#depth > 0) this.#characters += text.length;
    if (this.#characters > MAX_CHARACTERS)
      throw new InputError(`macros and repeats make more than ${MAX_CHARACTERS >> 20} MiB of text`);
    try {
      return [...tokenise({ name: location.file, text }, this.dialect.syntax)]
        .at(0)
        ?.movedTo(location);
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.problem, location) : error;
    }
  }

  #feed(text: string, location: Location): void {
    const line = this.#tokenised(text, location);
    if (line) this.parse(line);
  }

  #substituted(line: Tokens): Tokens | undefined {
    if (this.names.size === 0) return line;
    const text = textOf(line);
    const changed = withAllNames(text, this.names);
    return changed === text ? line : this.#tokenised(changed, line.location);
  }

  /** In TI's syntax, `sum .set A4` gives a register another name. */
  #namesRegister(line: Tokens): boolean {
    if (!this.dialect.macros.substitutes) return false;
    const at = line.peek(1).text === ":" ? 2 : 1;
    const [name, value] = [line.peek(), line.peek(at + 1)];
    if (!/^\.(set|equ)$/i.test(line.peek(at).text) || line.peek(at + 2).kind !== "end")
      return false;
    const text = this.names.get(value.text) ?? value.text;
    const names = isRegister({ ...value, text }) && !isRegister(name);
    if (names) this.names.set(name.text, text);
    return names;
  }

  #number(text: string, { location }: Tokens): number {
    const isDefined = (_: string, name: string): string => String(+this.symbols.isClaimed(name));
    const plain = withAllNames(
      text.replace(/\$(?:isdefed|defined)\("?([\w$.]{1,4096})"?\)/gi, isDefined),
      this.names,
    );
    const line = this.#tokenised(` ${plain}`, location);
    if (!line) throw new InputError("expected a number or a symbol, but found the end of the line");
    const expression = parseExpression(line, (name) => this.symbols.reference(name));
    if (!line.atEndOfLine) throw line.unexpected("the end of the line");
    return this.symbols.requireConstant(expression, "the value", INT32);
  }

  #holds(role: Role | undefined, line: Tokens): boolean {
    const asksForSymbol = role === "ifDefined" || role === "ifUndefined";
    return asksForSymbol
      ? this.symbols.isClaimed(line.rest) === (role === "ifDefined")
      : this.#number(line.rest, line) !== 0;
  }

  #assign(role: Role | undefined, line: Tokens): void {
    if (role === "unassign") return void this.names.delete(line.rest);
    const parts = splitArguments(line.rest);
    const [text, name] = parts;
    if (parts.length !== 2 || !/^[A-Za-z_$][\w$]*$/.test(name))
      throw new InputError("expected a value and a name, as in .asg A4, sum");
    this.names.set(
      name,
      role === "evaluate" ? String(this.#number(text, line)) : withAllNames(text, this.names),
    );
  }

  #bodyOf(lines: Lines, opens: readonly Role[], closes: Role): Tokens[] {
    const body: Tokens[] = [];
    for (let depth = 1, next = lines.next(); !next.done; next = lines.next()) {
      const role = this.#roleOf(next.value);
      if (role && opens.includes(role)) depth++;
      if (role === closes && --depth === 0) {
        const label =
          this.#labelLength(next.value) > 0 &&
          this.#tokenised(`${next.value.peek().text}:`, next.value.location);
        return label ? [...body, label] : body;
      }
      body.push(next.value);
    }
    const [end] = [...this.dialect.macros.roles]
      .filter(([, role]) => role === closes)
      .map(([name]) => name);
    throw new InputError(`this is never closed by ${end}`);
  }

  #define(label: string | undefined, line: Tokens, lines: Lines): void {
    if (label === undefined && line.peek().kind !== "name")
      throw line.unexpected("the name of the macro");
    const name = label ?? line.take().text;
    const written = line.rest
      .replace(/\s+/g, " ")
      .replace(/ ?= ?/g, "=")
      .split(/[\s,]+/)
      .filter(Boolean);
    const parameters = new Map(
      written.map((own) => [own.split(/[=:]/)[0], own.split("=").at(1) ?? ""]),
    );
    this.#macros.set(name, { parameters, body: this.#bodyOf(lines, ["macro"], "endMacro") });
  }

  #call(name: string, { parameters, body }: Macro, line: Tokens): Exit {
    const given = splitArguments(line.rest);
    if (given.length > parameters.size)
      throw new InputError(
        `the macro ${quote(name)} takes ${plural(parameters.size, "argument")}, but has ${given.length} here`,
      );
    const values = new Map(
      [...parameters].map(([own, usual], index) => [own, given.at(index) || usual]),
    );
    const call = String(this.#calls++);
    const edit = this.dialect.macros.substitutes
      ? (text: string): string =>
          withNames(text, values).replace(
            /(?<=\w)\?(?![\w?])|(?<=\$\d)(?![\w$])/g,
            () => `$${call}$`,
          )
      : (text: string): string => withArguments(text, values.set("@", call));
    const exit = this.#expand(body, edit, line.location);
    return exit === "exit" ? undefined : exit;
  }

  #repeat(role: Role, line: Tokens, lines: Lines): Exit {
    const body = this.#bodyOf(lines, ["repeat", "each"], "endRepeat");
    const [name, ...items] = splitArguments(line.rest);
    const usual = line.atEndOfLine ? this.dialect.macros.rounds : undefined;
    const rounds = role === "each" ? items.length : (usual ?? this.#number(line.rest, line));
    if (rounds < 0) throw new InputError(`the count is ${rounds}, but cannot be negative`);
    for (let round = 0; round < rounds; round++) {
      const edit =
        role === "each"
          ? (text: string) => withArguments(text, new Map([[name, items[round]]]))
          : undefined;
      const exit = this.#expand(body, edit);
      if (exit) return exit === "break" ? undefined : exit;
    }
    return undefined;
  }

  /** The lines of a macro count as that of its call. */
  #expand(body: readonly Tokens[], edit?: (text: string) => string, call?: Location): Exit {
    if (++this.#depth > MAX_DEPTH)
      throw new InputError(`macros and repeats are nested more than ${MAX_DEPTH} deep`);
    this.#lines += Math.max(1, body.length);
    if (this.#lines > MAX_LINES)
      throw new InputError(`macros and repeats make more than ${grouped(MAX_LINES)} lines`);
    const lines = body.flatMap(
      (own) => this.#tokenised(edit ? edit(textOf(own)) : textOf(own), call ?? own.location) ?? [],
    );
    const exit = this.run(lines.values());
    this.#depth--;
    return exit;
  }
}
