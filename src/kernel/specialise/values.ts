import { Component } from "../component.js";
import { Bundle, Signal } from "../signal.js";
import { Ram } from "../storage.js";

/** What an expression comes to: a value that is known now, or code that computes it in the cycle. */
export type Value = { readonly known: unknown } | { readonly code: string };

export const isKnown = (value: Value): value is { readonly known: unknown } => "known" in value;

/** The function uses syntax that the specialiser leaves alone, so it is called as it is. */
export class Unsupported extends Error {}

/** Names the objects and helper functions of generated code. No text of a user's reaches it. */
export class CodeUnit {
  readonly #names = new Map<unknown, string>();
  readonly #functions: string[] = [];
  #fresh = 0;
  static #instances = 0;

  /** `steady` are the signals whose present values the code may rely on. */
  constructor(private readonly steady: ReadonlySet<Signal> = new Set()) {}

  fresh(prefix: string): string {
    return `${prefix}${this.#fresh++}`;
  }

  code(value: Value): string {
    if (!isKnown(value)) return value.code;
    const { known } = value;
    if (typeof known === "number") return known < 0 ? `(${known})` : String(known);
    if (known === undefined || typeof known === "boolean") return String(known);
    const name = this.#names.get(known) ?? this.fresh("k");
    this.#names.set(known, name);
    return name;
  }

  /** The wiring is fixed; what signals, counters and storage hold is not. */
  member(object: Value, key: Value): Value {
    if (isKnown(object) && isKnown(key)) {
      const holder = object.known;
      if (holder === undefined || holder === null) throw new Unsupported();
      const fixed = holder instanceof Signal ? this.steady.has(holder) : isStructure(holder);
      const name = key.known as string;
      if (fixed && !hasGetter(holder, name)) {
        return { known: (holder as Record<string, unknown>)[name] };
      }
    }
    const byName = isKnown(key) && typeof key.known === "string" && /^\w+$/.test(key.known);
    return {
      code: `${this.code(object)}${byName ? `.${key.known}` : `[${this.code(key)}]`}`,
    };
  }

  /** Adds a function, and returns its name. */
  define(parameters: readonly string[], body: string): string {
    const name = this.fresh("f");
    this.#functions.push(`const ${name} = (${parameters.join(", ")}) => {\n${body}\n};`);
    return name;
  }

  /** Runs the generated code, and returns the value of `result`. */
  instantiate(result: string): unknown {
    const source = [
      // The JIT shares code between equal sources, and then no longer treats the names as constants.
      `"use strict"; // unit ${CodeUnit.#instances++}`,
      ...[...this.#names.values()].map((name, index) => `const ${name} = constants[${index}];`),
      ...this.#functions,
      `return ${result};`,
    ].join("\n");
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- built from our own code only
    const run = new Function("constants", source) as (constants: unknown[]) => unknown;
    return run([...this.#names.keys()]);
  }
}

/** A getter looks like a field, but may read signals. */
function hasGetter(holder: unknown, name: string): boolean {
  if (holder === null) return false;
  const own = Object.getOwnPropertyDescriptor(holder, name);
  return own ? "get" in own : hasGetter(Object.getPrototypeOf(holder), name);
}

function isStructure(holder: unknown): boolean {
  if (holder instanceof Component || holder instanceof Bundle || holder instanceof Ram) return true;
  return (
    Array.isArray(holder) ||
    Object.getPrototypeOf(holder) === Object.prototype ||
    Object.isFrozen(holder)
  );
}

/* eslint-disable @typescript-eslint/no-implied-eval -- `operator` is one of JavaScript's own */
const operators = new Map<string, (a: unknown, b?: unknown) => unknown>();

/** Applies a JavaScript operator to one or two known values. */
export function applyOperator(operator: string, operands: readonly unknown[]): unknown {
  const body = operands.length === 1 ? `return ${operator} a` : `return a ${operator} b`;
  const apply =
    operators.get(body) ?? (new Function("a", "b", body) as (a: unknown, b?: unknown) => unknown);
  operators.set(body, apply);
  return apply(operands[0], operands[1]);
}
