/** Names of variants that fit beside a bar. */
import { printable } from "../../support/text.js";
import type { Settings } from "../sweep/results.js";

const LONGEST_LABEL = 46;
const SHORTEST_VALUE = 8;
const SEPARATOR = " · ";

/** Cuts from the middle, since paths and lists of settings differ at both ends. */
export function shortened(text: string, length: number): string {
  const characters = Array.from(printable(text));
  if (characters.length <= length) return characters.join("");
  const half = length >> 1;
  return `${characters.slice(0, half).join("")}…${characters.slice(half + 1 - length).join("")}`;
}

/** A key may be called `constructor`, and a variant may lack one. */
export const settingOf = (settings: Settings, key: string): Settings[string] | undefined =>
  Object.hasOwn(settings, key) ? settings[key] : undefined;

export const spelledOut = (settings: Settings, keys: readonly string[]): string =>
  keys
    .filter((key) => settingOf(settings, key) !== undefined)
    .map((key) => `${key}=${String(settings[key])}`)
    .join(" ");

export interface Labels {
  readonly labels: readonly string[];
  /** The keys, in the order of the values, if the labels have no room for them. */
  readonly legend?: string;
}

/** Cuts the longest values first, so that short ones, such as numbers, stay whole. */
function fitted(values: readonly string[]): string {
  const joined = (each: number): string =>
    values.map((own) => shortened(own, each)).join(SEPARATOR);
  let each = LONGEST_LABEL;
  while (each > SHORTEST_VALUE && joined(each).length > LONGEST_LABEL) each--;
  return shortened(joined(each), LONGEST_LABEL);
}

/** Leaves out each key whose value follows from that of an earlier one, as a linked key's does. */
function independent(variants: readonly Settings[], keys: readonly string[]): string[] {
  const choices = (...some: string[]): number =>
    new Set(variants.map((own) => JSON.stringify(some.map((key) => settingOf(own, key))))).size;
  const alone = keys.map((key) => choices(key));
  // A key that differs in every variant would explain all others by chance.
  const explains = (at: number, key: string): boolean =>
    alone[at] < variants.length && choices(keys[at], key) === alone[at];
  return keys.filter((key, place) => !keys.slice(0, place).some((_, at) => explains(at, key)));
}

export function labelsOf(variants: readonly Settings[], allKeys: readonly string[]): Labels {
  const differing = allKeys.filter((key) =>
    variants.some((own) => settingOf(own, key) !== settingOf(variants[0], key)),
  );
  const spelled = (keys: readonly string[]): Labels | undefined => {
    const labels = variants.map((own) => printable(spelledOut(own, keys).replace(/^machine=/, "")));
    return labels.every((label) => label.length <= LONGEST_LABEL) ? { labels } : undefined;
  };
  const keys = differing.length > 0 ? differing : allKeys;
  return (
    spelled(keys) ??
    spelled(independent(variants, keys)) ?? {
      labels: variants.map((own) => fitted(keys.map((key) => String(settingOf(own, key) ?? "–")))),
      legend: keys.join(SEPARATOR),
    }
  );
}
