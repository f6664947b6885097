/** The items that no other beats in one coordinate without losing in the other, by rising x. */
export function paretoFront<T>(
  items: readonly T[],
  at: (item: T) => readonly [number, number],
): T[] {
  const sorted = items
    .map((item) => ({ item, x: at(item)[0], y: at(item)[1] }))
    .sort((a, b) => a.x - b.x || a.y - b.y);
  const front: typeof sorted = [];
  for (const next of sorted) {
    const last = front.at(-1);
    if (!last || next.y < last.y || (next.y === last.y && next.x === last.x)) front.push(next);
  }
  return front.map(({ item }) => item);
}
