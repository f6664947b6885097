/** The routine that runs one block after another, and the tables that it shares with the engine. */
import { anyOf, binary, cell, select, type Cell, type Routine } from "./code/ir.js";
import { RoutineWriter } from "./code/routine-writer.js";
import { wordCell } from "./heap.js";

/** The words of an exit's record, whose address is what a block returns. */
export const Field = { taken: 0, cycles: 1, link: 2, last: 3 } as const;
/** Those of an entry in the cache of indirect jumps. */
export const Jump = { exit: 0, target: 1, link: 2 } as const;
export const RECORD_WORDS = 4;
export const JUMPS = 1 << 13;

/** A link is the number of a routine, or one of these. The dispatcher itself is number 0. */
export const Link = { none: 0, indirect: -1 } as const;

const MIX = 37;

/** The first word of a jump's entry. */
export const jumpSlot = (exit: number, target: number): number =>
  (((target << 2) + Math.imul(exit, MIX)) & (16 * (JUMPS - 1))) >> 2;

/** It returns the exit that it stopped behind, and adds each to `taken` when it first takes it. */
export function dispatcher(jumps: Int32Array, taken: Int32Array): Routine {
  const code = new RoutineWriter();
  const block = code.variable();
  code.assign(block, wordCell("block"));
  code.forever(() => {
    const exit = code.hold({ kind: "routine", number: block });
    const field = (name: keyof typeof Field): Cell => cell(4 * Field[name], exit);
    const times = code.hold(field("taken"));
    code.assign(field("taken"), binary(times, "+", 1));
    code.when(binary(times, "===", 0), () => {
      code.assign(cell(taken.byteOffset, wordCell("taken")), exit);
      code.add(wordCell("taken"), 4);
    });
    const last = code.hold(field("last"));
    code.when(binary(last, "!==", -1), () => code.assign(wordCell("last"), last));
    const now = code.hold(binary(wordCell("now"), "+", field("cycles")));
    code.assign(wordCell("now"), now);
    code.assign(block, field("link"));
    code.when(binary(block, "===", Link.indirect), () => {
      const target = code.hold(wordCell("target"));
      const mixed = binary(binary(target, "<<", 2), "+", binary(exit, "*", MIX));
      const slot = code.hold(binary(mixed, "&", 16 * (JUMPS - 1)));
      const entry = (name: keyof typeof Jump): Cell =>
        cell(jumps.byteOffset + 4 * Jump[name], slot);
      const other = anyOf([binary(entry("exit"), "^", exit), binary(entry("target"), "^", target)]);
      code.assign(block, select(other, Link.none, entry("link")));
    });
    const ends = anyOf([binary(block, "===", Link.none), binary(now, ">", wordCell("limit"))]);
    code.when(ends, () => code.return(exit));
  });
  return code.finish();
}
