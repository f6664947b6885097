export type Endian = "little" | "big";

/** The low 32 bits as `0x…`, with at least `digits` digits. */
export function hex(value: number, digits = 1): string {
  return `0x${(value >>> 0).toString(16).padStart(digits, "0")}`;
}

export function signExtend(value: number, bits: number): number {
  return (value << (32 - bits)) >> (32 - bits);
}

/** A mask of the lowest `bits` bits, 0 to 32, as an int32. */
export function lowBits(bits: number): number {
  return bits >= 32 ? -1 : ~(-1 << bits);
}

export function countOnes(value: number): number {
  let count = 0;
  for (let rest = value; rest !== 0; rest &= rest - 1) count++;
  return count;
}

/** The number of the lowest bit that is set; 0 if none is. */
export function lowestOne(mask: number): number {
  return mask === 0 ? 0 : 31 - Math.clz32(mask & -mask);
}

export function isPowerOfTwo(value: number): boolean {
  return value > 0 && (value & (value - 1)) === 0;
}

export function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

/** Bits needed to hold every number from 0 to `largest`; at least one. */
export function bitsFor(largest: number): number {
  return Math.max(1, 32 - Math.clz32(largest));
}

/** `[make(0), …, make(count - 1)]`. */
export function repeat<T>(count: number, make: (index: number) => T): T[] {
  const items: T[] = [];
  for (let index = 0; index < count; index++) items.push(make(index));
  return items;
}

/** How many of the ascending numbers are `value` or less. */
export function countAtOrBelow(ascending: ArrayLike<number>, value: number): number {
  let [low, high] = [0, ascending.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ascending[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A whole number in decimal, `0x` or `0b`, with an optional minus sign. */
export function parseInteger(text: string): number | undefined {
  const match = /^(-?)(0x[0-9a-f]+|0b[01]+|\d+)$/i.exec(text);
  if (!match) return undefined;
  const magnitude = Number(match[2]);
  if (!Number.isSafeInteger(magnitude)) return undefined;
  return match[1] ? 0 - magnitude : magnitude;
}

export const significant = (value: number, digits: number): number =>
  Number(value.toPrecision(digits));

/** A count, also as the reports print it, with commas, and as in `1e6`. */
export function countIn(text: string): number | undefined {
  const plain = /^\d{1,3}([,_]\d{3})+$/.test(text) ? text.replace(/\D/g, "") : text;
  const value = /^\d+e\d+$/i.test(plain) ? Number(plain) : parseInteger(plain);
  return value !== undefined && value >= 0 && Number.isSafeInteger(value) ? value : undefined;
}
