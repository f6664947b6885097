/**
 * Where a long displacement takes an issue slot, gives the accesses of a block that lie close
 * together a base of their own. It comes last, since simplification would fold that base back in.
 */
import { addressOf, byBase, isAccess } from "../ir/addresses.js";
import { nextId, symbol, word, WORD_BITS } from "../ir/ir.js";
import type { Block, Instruction, IrFunction, Load, Pure, Store, Value } from "../ir/ir.js";
import type { Features } from "../targets/target.js";
import { Costs } from "./costs.js";
import { removeDeadCode } from "./simplify.js";

/** A base takes two slots itself. */
const FEWEST_SHARING = 3;
/** How full the slots of a block must be for one more to count. */
const CROWDED = 0.6;

const offsetOf = ({ args }: Load | Store): number => addressOf(args[0]).offset;

function* windowsOf(group: readonly (Load | Store)[], reach: number): Generator<(Load | Store)[]> {
  const named = addressOf(group[0].args[0]).symbol !== undefined;
  const long = group.filter((own) => named || offsetOf(own) < -reach || offsetOf(own) >= reach);
  long.sort((a, b) => offsetOf(a) - offsetOf(b));
  for (let [first, end] = [0, 0]; first < long.length; first = end) {
    while (end < long.length && offsetOf(long[end]) - offsetOf(long[first]) < 2 * reach) end++;
    if (end - first >= FEWEST_SHARING) yield long.slice(first, end);
  }
}

function shareIn(block: Block, reach: number): boolean {
  const bases = new Map<Instruction, { base: Pure; origin: number }>();
  const pure = (op: "add" | "hold", args: Value[], { location }: Instruction): Pure => ({
    ...{ op, id: nextId(), bits: WORD_BITS, args, location },
  });
  for (const group of byBase(block.instructions.filter(isAccess))) {
    const { base: variable, symbol: name } = addressOf(group[0].args[0]);
    // The frame's own offsets are not known yet, and a guard knows fixed addresses by sight.
    if (variable?.op === "slot" || (!variable && name === undefined)) continue;
    for (const window of windowsOf(group, reach)) {
      const [low, high] = [offsetOf(window[0]), offsetOf(window[window.length - 1])];
      const origin = high - low < reach ? low : low + reach;
      const fixed = name === undefined ? word(origin) : symbol(name, origin);
      const base = variable
        ? pure("add", [variable, fixed], window[0])
        : pure("hold", [fixed], window[0]);
      for (const access of window) bases.set(access, { base, origin });
    }
  }
  const made = new Set<Pure>();
  block.instructions = block.instructions.flatMap((own) => {
    const shared = bases.get(own);
    if (!shared) return own;
    const { base, origin } = shared;
    const address = pure("add", [base, word(addressOf(own.args[0]).offset - origin)], own);
    own.args[0] = address;
    const first = !made.has(base);
    made.add(base);
    return first ? [base, address, own] : [address, own];
  });
  return bases.size > 0;
}

export function shareDisplacements(body: IrFunction, features: Features): void {
  if (!features.longImmediatesTakeSlots || !features.longDisplacements) return;
  const costs = new Costs(features);
  const crowded = body.blocks.filter(({ instructions }) => {
    const work = costs.workOf(instructions);
    const slots = (work.operations + work.accesses) / features.slots;
    return work.accesses >= FEWEST_SHARING && slots >= CROWDED * costs.cyclesOf(work);
  });
  if (crowded.filter((block) => shareIn(block, features.shortReach)).length > 0)
    removeDeadCode(body);
}
