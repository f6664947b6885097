import type { MemoryReference } from "../code/machine-code.js";
import { addressOf } from "../ir/addresses.js";
import type { Aliasing, AliasScope, Load, MemoryObject, Store } from "../ir/ir.js";

/** The argument areas of different calls are the same memory. */
const OUTGOING = {};

export function referenceOf({ op, args, access }: Load | Store): MemoryReference {
  const { base, symbol, offset } = addressOf(args[0]);
  const store = op === "store";
  if (base?.op !== "slot") return { store, access, base, symbol, offset };
  const area = base.slot.role === "outgoing" ? OUTGOING : base.slot;
  return { store, access, base: area, symbol, offset: offset + base.offset };
}

function objectsAreApart(a: MemoryObject | undefined, b: MemoryObject | undefined): boolean {
  if (a?.kind === "constant" || b?.kind === "constant") return true;
  if (!a || !b || a === b) return false;
  return (
    a.kind === "private" || b.kind === "private" || (a.kind === "global" && b.kind === "global")
  );
}

const typesAreApart = ({ type: a }: Aliasing, { type: b }: Aliasing): boolean =>
  a !== undefined && b !== undefined && !a.startsWith(b) && !b.startsWith(a);

/** Whether, in some domain, an access avoids all the scopes that the other is in. */
function avoids({ avoids: avoided }: Aliasing, { scopes }: Aliasing): boolean {
  if (!avoided || !scopes) return false;
  const isAvoided = ({ name }: AliasScope): boolean => avoided.some((own) => own.name === name);
  return scopes.some(({ domain }) =>
    scopes.every((own) => own.domain !== domain || isAvoided(own)),
  );
}

const isSpill = ({ base }: MemoryReference): boolean =>
  base !== undefined && "role" in base && base.role === "spill";

/** Whether two accesses of one region have to keep their order. */
export function mustKeepOrder(a: MemoryReference, b: MemoryReference): boolean {
  if (a.access.volatile && b.access.volatile) return true;
  if (!a.store && !b.store) return false;
  if (a.base === b.base && a.symbol === b.symbol) {
    const distance = (b.offset - a.offset) | 0;
    return distance < a.access.bytes && -distance < b.access.bytes;
  }
  if (isSpill(a) || isSpill(b)) return false;
  const [x, y] = [a.access.aliasing, b.access.aliasing];
  return !(
    objectsAreApart(x.object, y.object) ||
    (x.independentIn !== undefined && x.independentIn === y.independentIn) ||
    typesAreApart(x, y) ||
    avoids(x, y) ||
    avoids(y, x)
  );
}
