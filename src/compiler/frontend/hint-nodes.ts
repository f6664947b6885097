/** How what pragmas say is written in LLVM's IR: as nodes that list names, each with a number. */

/** The tag of a node among a loop's metadata. */
export const LOOP_HINTS = "vex.loop";

/** The kind of metadata on a load or a store. */
export const CACHE_HINTS = "!vex.cache";

export type HintValues = Readonly<Record<string, number | undefined>>;

export function hintNode(hints: HintValues, tag?: string): string {
  const pairs = Object.entries(hints).filter(([, value]) => value !== undefined);
  const items = pairs.map(([name, value]) => `!"${name}", i32 ${value}`);
  return `!{${(tag ? [`!"${tag}"`, ...items] : items).join(", ")}}`;
}

export const readHintNode = (text: string): HintValues =>
  Object.fromEntries(
    [...text.matchAll(/!"(\w+)", i32 (\d+)/g)].map(([, name, value]) => [name, Number(value)]),
  );
