/** Pieces of meanings that the instruction sets share. The compiled engine reads their source. */
export const bit = (truth: boolean): number => (truth ? 1 : 0);
export const low = (value: number): number => (value << 16) >> 16;
export const lowUnsigned = (value: number): number => value & 0xffff;
export const high = (value: number): number => value >> 16;
export const highUnsigned = (value: number): number => value >>> 16;
export const below = (x: number, y: number): boolean => (x ^ (1 << 31)) < (y ^ (1 << 31));
