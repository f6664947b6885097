/** `flatMap` for hot code: V8's own takes several times as long. */
export function gather<T, U>(items: readonly T[], listOf: (item: T) => readonly U[]): U[] {
  const all: U[] = [];
  for (const item of items) for (const own of listOf(item)) all.push(own);
  return all;
}

export const sumOf = <T>(items: readonly T[], valueOf: (item: T) => number): number =>
  items.reduce((sum, item) => sum + valueOf(item), 0);
