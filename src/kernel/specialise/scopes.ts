/**
 * A function's text names constants and helpers of its module, which JavaScript does not let us
 * look up. So the build (scripts/expose-scopes.js) has each hardware module register its top-level
 * names here. Any other function, such as a plugin's, is simply called as it is.
 */
import { parseExpressionAt, type Function as FunctionNode, type Property } from "acorn";

export type Scope = ReadonlyMap<string, () => unknown>;

export interface KnownFunction {
  readonly node: FunctionNode;
  readonly source: string;
  readonly scope: Scope;
}

type Getter = () => unknown;

/** A module may have names of its own for these, but they have no source. */
const BUILT_IN = Object.getOwnPropertyNames(Math).map((name): unknown => Reflect.get(Math, name));

const unread: { own: readonly Getter[]; imported: readonly Getter[] }[] = [];
const scopes = new Map<unknown, Scope>();
const parsed = new Map<unknown, KnownFunction>();

/** Takes `() => name` for each name. Its text tells what the bundler has renamed it to. */
export function exposeScope(own: readonly Getter[], imported: readonly Getter[]): void {
  unread.push({ own, imported });
}

/** Such as the parts of a C62x instruction's meaning. They must be written in its own module. */
const isTableOfFunctions = (value: unknown): value is Record<string, unknown> =>
  value?.constructor === Object && Object.values(value).every((own) => typeof own === "function");

/** A function with its methods, or the meanings in a table of instructions. */
function membersOf(value: unknown): unknown[] {
  if (Array.isArray(value)) {
    const rows = value as (Record<"evaluate" | "carryOut", unknown> | undefined)[];
    return rows.flatMap((row) => [row?.evaluate, row?.carryOut]);
  }
  if (typeof value !== "function") return isTableOfFunctions(value) ? Object.values(value) : [];
  const members = Object.getOwnPropertyDescriptors((value.prototype ?? {}) as object);
  return [value, ...Object.values(members).map((member) => member.value as unknown)];
}

function readScopes(): void {
  for (const { own, imported } of unread.splice(0)) {
    const scope = new Map(
      [...own, ...imported].map((get) => [String(get).replace(/^\(\)\s*=>\s*/, ""), get]),
    );
    for (const code of own.flatMap((get) => membersOf(get())))
      if (typeof code === "function" && !BUILT_IN.includes(code)) scopes.set(code, scope);
  }
}

/** The syntax tree and the scope of a top-level function or a method of a hardware module. */
export function knownFunction(code: unknown): KnownFunction | undefined {
  readScopes();
  const scope = scopes.get(code);
  if (!scope || parsed.has(code)) return parsed.get(code);
  const text = String(code);
  const isMethod = /^(?!function\b)[\w$]+\(/.test(text);
  const source = isMethod ? `{${text}}` : text;
  const root = parseExpressionAt(source, 0, { ecmaVersion: "latest", checkPrivateFields: false });
  const node = root.type === "ObjectExpression" ? (root.properties[0] as Property).value : root;
  parsed.set(code, { node: node as FunctionNode, source, scope });
  return parsed.get(code);
}
