/** Names of variants that fit beside a bar. */
import { printable } from "../../support/text.js";
import type { Settings } from "../sweep/results.js";

export const LONGEST_LABEL = 46;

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

export function labelsOf(variants: readonly Settings[], allKeys: readonly string[]): Labels {
  const differing = allKeys.filter((key) =>
    variants.some((own) => settingOf(own, key) !== settingOf(variants[0], key)),
  );
  const keys = differing.length > 0 ? differing : allKeys;
  const whole = variants.map((own) => spelledOut(own, keys).replace(/(^| )machine=/, "$1"));
  if (whole.every((label) => label.length <= LONGEST_LABEL))
    return { labels: whole.map(printable) };
  const values = (own: Settings): string =>
    keys.map((key) => settingOf(own, key) ?? "–").join(" · ");
  return {
    labels: variants.map((own) => shortened(values(own), LONGEST_LABEL)),
    legend: keys.join(" · "),
  };
}
