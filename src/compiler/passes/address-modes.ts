/**
 * Gives each access the form base + displacement, with all that is known at link time in the
 * displacement. So a[i], a[i + 1] and a[i + 2] share one base, which also shows that they are apart.
 */
import { FoldingBuilder, withConstant } from "../ir/folding-builder.js";
import { slotAddress, symbol, word, type IrFunction, type Value } from "../ir/ir.js";
import { rewriteWith } from "../ir/rewrite.js";
import { chainsOf, removeDeadCode } from "./simplify.js";

const MAX_DEPTH = 4;

interface Parts {
  /** What must be computed at run time. */
  readonly base?: Value;
  readonly name?: string;
  readonly offset: number;
}

function partsOf(build: FoldingBuilder, value: Value, depth: number): Parts {
  const whole = { base: value, offset: 0 };
  if (value.op === "constant") return { offset: value.word };
  if (value.op === "symbol") return { name: value.name, offset: value.offset };
  if (value.op === "slot") return { base: slotAddress(value.slot), offset: value.offset };
  if (depth === MAX_DEPTH) return whole;
  if (value.op === "add") {
    const [x, y] = value.args.map((arg) => partsOf(build, arg, depth + 1));
    if (x.name !== undefined && y.name !== undefined) return whole;
    const [name, offset] = [x.name ?? y.name, (x.offset + y.offset) | 0];
    if (!x.base || !y.base) return { base: x.base ?? y.base, name, offset };
    const unchanged = name === undefined && x.offset === 0 && y.offset === 0;
    return unchanged ? whole : { base: build.binary("add", x.base, y.base), name, offset };
  }
  const op = value.op === "shl" ? "shl" : "mul";
  const scaled = withConstant(value, op);
  const inner = scaled && partsOf(build, scaled[0], depth + 1);
  if (!inner?.base || inner.name !== undefined || inner.offset === 0 || !scaled) return whole;
  const factor = op === "shl" ? 2 ** scaled[1] : scaled[1];
  return { base: build.binary(op, inner.base, scaled[1]), offset: Math.imul(inner.offset, factor) };
}

export function foldAddresses(body: IrFunction): void {
  const build = new FoldingBuilder(body.location, undefined, chainsOf(body));
  rewriteWith(body, build, (instruction) => {
    const { op, args } = instruction;
    if (op === "add" || op === "shl" || op === "mul") return build.pure(op, instruction.bits, args);
    if (op !== "load" && op !== "store") return undefined;
    const { base, name, offset } = partsOf(build, args[0], 0);
    const displacement = name === undefined ? word(offset) : symbol(name, offset);
    args[0] = base ? build.binary("add", base, displacement) : displacement;
    return undefined;
  });
  removeDeadCode(body);
}
