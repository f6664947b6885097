import { wordOf, type Load, type Store, type Value } from "./ir.js";

/** An address as a value computed at run time, plus what is known at link time. */
export interface Address {
  readonly base?: Value;
  readonly symbol?: string;
  readonly offset: number;
}

export function addressOf(value: Value): Address {
  if (value.op === "constant") return { offset: value.word };
  if (value.op === "symbol") return { symbol: value.name, offset: value.offset };
  if (value.op === "hold" && !("id" in value.args[0])) return addressOf(value.args[0]);
  if (value.op !== "add") return { base: value, offset: 0 };
  const [first, second] = value.args;
  if (wordOf(second) === undefined && second.op !== "symbol") return { base: value, offset: 0 };
  const [x, y] = [addressOf(first), addressOf(second)];
  if (x.symbol !== undefined && y.symbol !== undefined) return { ...y, base: first };
  return { base: x.base, symbol: x.symbol ?? y.symbol, offset: (x.offset + y.offset) | 0 };
}

export const isAccess = (value: Value): value is Load | Store =>
  value.op === "load" || value.op === "store";

/** Groups accesses that differ only in their offset. */
export function byBase(accesses: readonly (Load | Store)[]): (Load | Store)[][] {
  const groups = new Map<Value | undefined, Map<string | undefined, (Load | Store)[]>>();
  for (const access of accesses) {
    const { base, symbol } = addressOf(access.args[0]);
    const bySymbol = groups.get(base) ?? new Map<string | undefined, (Load | Store)[]>();
    const group = bySymbol.get(symbol) ?? [];
    group.push(access);
    groups.set(base, bySymbol.set(symbol, group));
  }
  return [...groups.values()].flatMap((bySymbol) => [...bySymbol.values()]);
}
