import type { Image } from "../binary/image.js";
import type { Machine } from "../machine/machine.js";
import { allOperationsOf, namesOf, operationsOf, summaryOf } from "./block-summary.js";
import { codeReader } from "./instructions.js";
import {
  FEWER,
  routinesOf,
  type BasicBlock,
  type Edge,
  type FunctionChoice,
  type Routine,
} from "./routines.js";
import {
  ACCENT,
  BLUE,
  bold,
  cell,
  colourOf,
  HEADING,
  mono,
  muted,
  picture,
  RULE,
} from "./style.js";
import { requireWithin, statement, table, unitKey } from "./style.js";
import { withTrueFunctions } from "./true-functions.js";

const MAX_BLOCKS = 1000;
const MAX_EDGES = 2000;
/** Of a longer block, only the two ends are listed. */
const MAX_ROWS = 14;

function blockLabel(block: BasicBlock, { nameOf }: Routine, image: Image): string {
  const rows: string[][] = [];
  let cycle = 0;
  for (const instruction of block.instructions) {
    operationsOf([instruction]).forEach((operation, at) => {
      const text = (operation.prefix ?? "") + operation.text(nameOf);
      rows.push([
        cell(muted(at === 0 ? `${cycle} ` : ""), { align: "right", width: 24 }),
        cell("", { bgcolor: colourOf(operation.unit), width: 9, fixedsize: "true", height: 13 }),
        cell(mono(` ${text} `), { align: "left" }),
      ]);
    });
    cycle += 1 + instruction.idle;
  }
  if (rows.length > MAX_ROWS) {
    const hidden = rows.length - (MAX_ROWS - 1);
    rows.splice(MAX_ROWS - 5, hidden, [
      cell("", { colspan: 2 }),
      cell(muted(`  ⋮  ${hidden} more`), { align: "left" }),
    ]);
  }
  const heading = `${bold(block.name)}<br/><font point-size="8">${muted(summaryOf(block, image))}</font>`;
  const body =
    rows.length > 0
      ? [[cell(table(rows, { cellpadding: 1, align: "left" }), { align: "left" })]]
      : [];
  return table([[cell(heading, { bgcolor: HEADING, cellpadding: 4 })], ...body], {
    border: 1,
    bgcolor: "white",
  });
}

/** The edges that close loops: those to a block from which a search from the entry has come. */
function backEdgesOf({ address, blocks }: Routine): Set<Edge> {
  const byAddress = new Map(blocks.map((block) => [block.address, block]));
  const [back, open, seen] = [new Set<Edge>(), new Set<number>(), new Set<number>()];
  const visit = (at: number): void => {
    open.add(at);
    seen.add(at);
    for (const edge of byAddress.get(at)?.edges ?? []) {
      if (open.has(edge.to)) back.add(edge);
      else if (!seen.has(edge.to)) visit(edge.to);
    }
    open.delete(at);
  };
  visit(address);
  return back;
}

function edgeStatements(routine: Routine, idOf: (address: number) => string): string[] {
  const inside = new Set(routine.blocks.map(({ address }) => address));
  const back = backEdgesOf(routine);
  return routine.blocks.flatMap(({ address, edges }) =>
    edges.flatMap((edge) => {
      const { kind, to } = edge;
      const arrow = statement(`${idOf(address)} -> ${idOf(to)}`, undefined, {
        color: kind === "taken" ? BLUE : undefined,
        ...(back.has(edge) ? { color: ACCENT, penwidth: 1.6 } : {}),
        style: kind === "table" ? "dashed" : undefined,
        weight: kind === "next" ? 4 : undefined,
      });
      return inside.has(to) ? arrow : [statement(idOf(to), muted(routine.nameOf(to))), arrow];
    }),
  );
}

/** The basic blocks of a linked program's functions, in Graphviz's language. */
export function controlFlowDot(
  machine: Machine,
  image: Image,
  choice: FunctionChoice = {},
): string {
  const reader = codeReader(machine, withTrueFunctions(machine, image));
  const routines = routinesOf(reader, choice);
  const blocks = routines.flatMap((own) => own.blocks);
  requireWithin(blocks.length, MAX_BLOCKS, "blocks", FEWER);
  requireWithin(blocks.flatMap(({ edges }) => edges).length, MAX_EDGES, "edges", FEWER);
  const body = routines.flatMap((routine, at) => {
    const idOf = (address: number): string => `f${at}_${address.toString(16)}`;
    const lines = [
      ...routine.blocks.map((block) =>
        statement(idOf(block.address), blockLabel(block, routine, image)),
      ),
      ...edgeStatements(routine, idOf),
    ];
    if (routines.length === 1) return lines;
    const frame = statement("graph", bold(routine.name), {
      fontsize: 12,
      style: "rounded",
      color: RULE,
      margin: 14,
    });
    return [`subgraph cluster${at} {`, frame, ...lines, "}"];
  });
  const caption = {
    title: `Control flow of ${namesOf(routines)}`,
    notes: [
      `On ${machine.name}.`,
      "Numbers are cycles within a block.",
      "Blue edges are taken branches; orange ones close loops.",
      ...reader.notes,
    ],
    key: unitKey(allOperationsOf(routines).map(({ unit }) => unit)),
  };
  return picture(caption, body, { nodesep: 0.35, ranksep: 0.35, pack: 16, packmode: "array_ut6" });
}
