/** The order of GNU ld for the C6000, with the section names of TI's tools among its own. */
import { MAX_LONG_OFFSET } from "../../isa/c62x/encoding.js";
import { sumOf } from "../../support/lists.js";
import { entryNames, type Globals, type Part } from "../globals.js";
import { HEAP_END, HEAP_START, NEAR_BASE, STACK_START, TI_ALIASES } from "../image.js";
import type { Block, DataPlan } from "../layout.js";
import { isNear } from "../relocation.js";
import { BSS_BOUNDS, functionArrays, sectionsOf, type Script } from "../script.js";
import { spreadCode, type Latencies } from "./code-spread.js";

/** The parts that instructions reach through B14. */
function nearParts(globals: Globals): Set<Part | undefined> {
  const uses = globals.objects.flatMap((file) =>
    file.sections.flatMap(({ relocations }) =>
      relocations
        .filter(({ kind }) => isNear(kind))
        .map(({ expression }) => globals.partOf(expression, file)),
    ),
  );
  return new Set(uses);
}

function dataPlan(globals: Globals): DataPlan {
  const { objects, commons } = globals;
  const near = nearParts(globals);
  const left = {
    filled: new Set<Part>(sectionsOf(objects, "data")),
    zeroed: new Set<Part>([...sectionsOf(objects, "bss"), ...commons.values()]),
  };
  const all = [...left.filled, ...left.zeroed];
  /** Takes the parts that no earlier block has. It is aligned as the strictest of them. */
  const block = (from: keyof typeof left, takes: (part: Part) => boolean): Block => {
    const parts = [...left[from]].filter(takes);
    for (const part of parts) left[from].delete(part);
    const align = parts.reduce((most, own) => Math.max(most, own.align), 1);
    return { parts, align, zeroed: from === "zeroed" };
  };
  const named =
    (name: string) =>
    (part: Part): boolean =>
      "name" in part && `${part.name}.`.startsWith(`${name}.`);
  const isReached = (part: Part): boolean => near.has(part);
  const isBss = (part: Part): boolean => ("name" in part ? named(".bss")(part) : isReached(part));
  const [isNearData, isRodata] = [named(".neardata"), named(".rodata")];
  const early = all.filter((part) =>
    [isNearData, isRodata, isBss, isReached].some((is) => is(part)),
  );
  // A part that is near only in name must not push the others out of reach.
  const isCrowded = sumOf(early, ({ size }) => size) > MAX_LONG_OFFSET + 1;
  const nearBlock: typeof block = (from, takes) =>
    block(from, (part) => takes(part) && (!isCrowded || isReached(part)));
  const blocks = [
    nearBlock("filled", isNearData),
    nearBlock("filled", isRodata),
    { ...nearBlock("zeroed", isBss), bounds: BSS_BOUNDS },
    block("filled", isReached),
    block("zeroed", isReached),
    block("filled", named(".const")),
    block("filled", named(".switch")),
    block("filled", named(".fardata")),
    block("filled", () => true),
    block("zeroed", () => true),
    ...functionArrays(objects).map((array) => ({ ...array, align: 4 })),
  ];
  return { blocks, movable: all.filter((part) => !near.has(part)) };
}

export const c62xScript = (latencies: Latencies): Script => ({
  entries: entryNames("c62x"),
  code: (objects, memories) => spreadCode(objects, memories, latencies),
  data: dataPlan,
  dataBase: NEAR_BASE,
  aliases: TI_ALIASES,
  forGuard: [STACK_START, HEAP_START, HEAP_END],
});
