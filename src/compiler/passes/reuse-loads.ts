/** Drops a load whose value the block has at hand, as unrolling makes them. Requires: `foldAddresses`. */
import type { MemoryReference } from "../code/machine-code.js";
import { mustKeepOrder, referenceOf } from "../graph/aliasing.js";
import { Builder } from "../ir/builder.js";
import {
  WORD_BYTES,
  type Instruction,
  type IrFunction,
  type Load,
  type StackSlot,
  type Value,
} from "../ir/ir.js";
import { isPure } from "../ir/opcodes.js";
import { rewriteWith } from "../ir/rewrite.js";

const LEAVE_MEMORY = new Set(["phi", "custom", "result", "prefetch"]);

interface Known {
  readonly reference: MemoryReference;
  readonly value: Value;
  /** Undefined for a stored word. */
  readonly load?: Load;
}

function serves({ reference: a, load: earlier }: Known, b: MemoryReference, load: Load): boolean {
  if (a.base !== b.base || a.symbol !== b.symbol || a.offset !== b.offset) return false;
  if (a.access.bytes !== b.access.bytes) return false;
  return !earlier || (earlier.signed === load.signed && (load.dismissible || !earlier.dismissible));
}

/** At most `kept` values wait for a second use. */
export function reuseLoads(body: IrFunction, kept: number): void {
  const replacements = new Map<Value, Value>();
  for (const { instructions } of body.blocks) {
    let known: Known[] = [];
    for (const own of instructions) {
      if (own.op !== "load" && own.op !== "store") {
        if (!isPure(own.op) && !LEAVE_MEMORY.has(own.op)) known = [];
        continue;
      }
      const reference = referenceOf(own);
      if (own.op === "store")
        known = known.filter((old) => !mustKeepOrder(old.reference, reference));
      // A fixed address may be a device's, even where the source does not say `volatile`.
      if (own.access.volatile || (!reference.base && reference.symbol === undefined)) continue;
      const earlier = own.op === "load" && known.find((old) => serves(old, reference, own));
      if (earlier) replacements.set(own, earlier.value);
      else if (own.op === "load") known.push({ reference, value: own, load: own });
      else if (own.access.bytes === WORD_BYTES) known.push({ reference, value: own.args[1] });
      if (known.length > kept) known.shift();
    }
  }
  if (replacements.size > 0)
    rewriteWith(body, new Builder(body.location), (own) => replacements.get(own), replacements);
}

/** Drops the stores to local variables that nothing reads any longer. */
export function removeUnreadLocals({ blocks }: IrFunction): void {
  const needed = new Set<StackSlot>();
  for (const user of blocks.flatMap(({ instructions, end }) => [...instructions, end])) {
    const onlyWrites = user.op === "store" && !user.access.volatile;
    for (const arg of user.args.slice(+onlyWrites)) if (arg.op === "slot") needed.add(arg.slot);
  }
  const isUnread = ({ op, args: [address] }: Instruction): boolean =>
    op === "store" &&
    address.op === "slot" &&
    address.slot.role === "local" &&
    !needed.has(address.slot);
  for (const block of blocks)
    block.instructions = block.instructions.filter((own) => !isUnread(own));
}
