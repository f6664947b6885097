/** The kinds of value that a machine file can hold. Each knows its default and describes itself. */
import * as z from "zod/mini";
import { hex } from "../support/numbers.js";

export type Parameter<T = unknown> = z.ZodMiniType<T>;
export type ParameterTable = Readonly<Record<string, Parameter>>;

/** The checked values of a table of parameters. */
export type Settings<P extends ParameterTable> = { readonly [Key in keyof P]: z.output<P[Key]> };

function described<T>(type: Parameter<T>, description: string, fallback?: T): Parameter<T> {
  const parameter = fallback === undefined ? type : z.prefault(type, fallback);
  z.globalRegistry.add(parameter, { description });
  return parameter;
}

function wholeNumber(min: number, max: number): Parameter<number> {
  const show = (bound: number): string => (bound === 0xffff_ffff ? hex(bound) : String(bound));
  const error = `must be a whole number from ${show(min)} to ${show(max)}`;
  return z.int({ error }).check(z.minimum(min, { error }), z.maximum(max, { error }));
}

function wordAddress(): Parameter<number> {
  const error = "must be a multiple of 4";
  return wholeNumber(0, 0xffff_ffff).check(z.multipleOf(4, { error }));
}

const name = (): Parameter<string> => z.string({ error: "must be a name in quotes" });
const listOf = <T>(item: Parameter<T>): Parameter<T[]> =>
  z.array(item, { error: "must be a list in [brackets]" });

export const parameter = {
  integer: (description: string, [min, max]: [number, number], fallback?: number) =>
    described(wholeNumber(min, max), description, fallback),

  number: (description: string, [min, max]: [number, number], fallback?: number) => {
    const show = (bound: number): string => (bound < 1e6 ? String(bound) : bound.toExponential());
    const error = `must be a number from ${show(min)} to ${show(max)}`;
    const type = z.number({ error }).check(z.minimum(min, { error }), z.maximum(max, { error }));
    return described(type, description, fallback);
  },

  integers: (description: string, [min, max]: [number, number], fallback?: number[]) =>
    described(listOf(wholeNumber(min, max)), description, fallback),

  address: (description: string, fallback?: number) =>
    described(wordAddress(), description, fallback),

  addresses: (description: string, fallback?: number[]) =>
    described(listOf(wordAddress()), description, fallback),

  choice: <const T extends string | number>(description: string, values: T[], fallback?: T) => {
    const error = `must be one of ${values.map((value) => JSON.stringify(value)).join(", ")}`;
    return described<T>(z.literal(values, { error }), description, fallback);
  },

  flag: (description: string, fallback?: boolean) =>
    described(z.boolean({ error: "must be true or false" }), description, fallback),

  text: (description: string, fallback?: string) =>
    described(z.string({ error: "must be text in quotes" }), description, fallback),

  texts: (description: string, fallback?: string[]) =>
    described(listOf(z.string({ error: "must be text in quotes" })), description, fallback),

  /** The name of another component. */
  component: (description: string) => described(name(), description),

  components: (description: string) => described(listOf(name()), description),

  /** Lets a key be left out where its default depends on other keys. */
  optional: <T>(inner: Parameter<T>): Parameter<T | undefined> =>
    described(z.optional(inner), descriptionOf(inner)),
};

export function descriptionOf(described: Parameter): string {
  return z.globalRegistry.get(described)?.description ?? "";
}

/** What the machine loader needs to know about a type of component. */
export interface ComponentSchema<P extends ParameterTable = ParameterTable> {
  /** What a machine file writes after `type =`. */
  readonly name: string;
  readonly description: string;
  readonly parameters: P;
}

export type Catalogue = ReadonlyMap<string, ComponentSchema>;
