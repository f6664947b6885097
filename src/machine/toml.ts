import { parse } from "@ltd/j-toml";
import { InputError, messageOf } from "../support/errors.js";
import { normaliseText, printable, type SourceText } from "../support/text.js";

export const MAX_TOML_CHARACTERS = 1 << 20;
export const MAX_TOML_DEPTH = 32;

export interface Table {
  [key: string]: unknown;
}

export function isTable(value: unknown): value is Table {
  return (
    typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date)
  );
}

/** A table that no key, not even `__proto__`, is special to. */
export const emptyTable = (): Table => Object.create(null) as Table;

// A string that is never closed is one token too, or each quote in it would start a new search.
const TOKEN =
  /#.*|"""[^]*?"""(?!")|'''[^]*?'''(?!')|"(?:[^"\\\n]|\\.)*"?|'[^'\n]*'?|[\w-]+|[\n[\]{}=,.]/g;

const BEFORE_KEY = new Set("\n[{,.");

/**
 * Finds the line of each key, table and item, since the parser reports none, and refuses deep nesting
 * before the parser meets it.
 */
function locateKeys({ name, text }: SourceText): Map<string, number> {
  const lines = new Map<string, number>();
  /** The open brackets, each with the key whose value it starts. */
  const open: { bracket: string; key: string[]; item: number }[] = [];
  /** How many `[[name]]` have gone by, for each name. */
  const items = new Map<string, number>();
  let table: string[] = [];
  let key: string[] = [];
  let state: "key" | "header" | "value" = "key";
  let line = 1;
  let previous = "\n";

  const insideLastItem = ([list, ...rest]: string[]): string[] => {
    const path = [list, String((items.get(list) ?? 0) - 1), ...rest];
    lines.set(path.join("."), line);
    return path;
  };

  for (const [token] of text.matchAll(TOKEN)) {
    const list = open.at(-1)?.bracket === "[" ? open.at(-1) : undefined;
    const item = list && [...list.key, String(list.item)];
    if (item && !/^[\n#,\]]/.test(token)) lines.set(item.join("."), line);
    if (token === "\n") {
      if (open.length === 0) [key, state] = [table, "key"];
    } else if (token === "[" && state !== "value") [key, state] = [[], "header"];
    else if (token === "]" && state === "header") {
      if (previous === "]") {
        const count = items.get(key.join(".")) ?? 0;
        items.set(key.join("."), count + 1);
        key = [...key, String(count)];
        lines.set(key.join("."), line);
      } else if (key.length > 1 && items.has(key[0])) key = insideLastItem(key);
      table = key;
    } else if (token === "=") state = "value";
    else if (token === "[" || token === "{") {
      key = item ?? key;
      open.push({ bracket: token, key, item: 0 });
      if (token === "{") state = "key";
    } else if (token === "]" || token === "}") [key, state] = [open.pop()?.key ?? table, "value"];
    else if (token === ",") {
      const inside = open.at(-1);
      if (inside?.bracket === "{") [key, state] = [inside.key, "key"];
      else if (list) list.item++;
    } else if (state !== "value" && BEFORE_KEY.has(previous) && !/^[#.]/.test(token)) {
      key = [...key, token.replace(/^["']|["']$/g, "")];
      if (!lines.has(key.join("."))) lines.set(key.join("."), line);
    }
    if (key.length + open.length > MAX_TOML_DEPTH) {
      throw new InputError(`nested more than ${MAX_TOML_DEPTH} deep`, { file: name, line });
    }
    line += token.split("\n").length - 1;
    previous = token;
  }
  return lines;
}

export interface TomlDocument {
  readonly table: Table;
  /** The line of each key, by its dotted path. */
  readonly lines: ReadonlyMap<string, number>;
}

export function parseToml(source: SourceText): TomlDocument {
  const file = source.name;
  if (source.text.length > MAX_TOML_CHARACTERS) {
    throw new InputError("is larger than the limit of 1 MiB for a TOML file", { file });
  }
  const text = normaliseText(source.text);
  const lines = locateKeys({ name: file, text });
  try {
    return { table: parse(text, { joiner: "\n", bigint: Number.MAX_SAFE_INTEGER }), lines };
  } catch (error) {
    const message = messageOf(error);
    const line = Number(/\bline (\d+)/.exec(message)?.[1] ?? text.trimEnd().split("\n").length);
    const cause = message.replace(/,? *(which is|was)? *(started from|at|of) line \d+[^]*/, "");
    const found = printable(text.split("\n").at(line - 1) ?? "").trim();
    throw new InputError(
      `not valid TOML (${printable(cause).slice(0, 100)}): ${found.slice(0, 80)}`,
      {
        file,
        line,
      },
    );
  }
}
