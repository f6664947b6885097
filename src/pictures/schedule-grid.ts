import type { Image } from "../binary/image.js";
import type { Machine } from "../machine/machine.js";
import { repeat } from "../support/numbers.js";
import { allOperationsOf, linesOf, namesOf, summaryOf } from "./block-summary.js";
import { codeReader } from "./instructions.js";
import {
  FEWER,
  routinesOf,
  type BasicBlock,
  type FunctionChoice,
  type Routine,
} from "./routines.js";
import type { CodeReader, NameOf, ShownInstruction } from "./shown-code.js";
import { bold, cell, colourOf, HEADING, INK, mono, muted, PAPER, picture } from "./style.js";
import { requireWithin, statement, table, unitKey } from "./style.js";
import { withTrueFunctions } from "./true-functions.js";

const MAX_CELLS = 20_000;
/** Of a wider cluster, the slots that nothing uses are left out. */
const ALWAYS_SHOWN = 8;

/** What stands in one or more slots of a cluster. */
interface Entry {
  readonly first: number;
  readonly slots: number;
  readonly markup: (nameOf: NameOf) => string;
  readonly unit: string;
}

function entriesOf({ operations }: ShownInstruction, cluster: number): Entry[] {
  let free = 0;
  return operations.flatMap((operation) => {
    const own = operation.cluster === cluster;
    const slots = Math.max(operation.slots[cluster], +own);
    if (slots === 0) return [];
    const first = operation.lane ?? free;
    free = first + slots;
    const markup = (nameOf: NameOf): string => {
      if (!own) return muted(`to c${operation.cluster}`);
      return operation.extension ? muted(operation.text(nameOf)) : mono(operation.text(nameOf));
    };
    return { first, slots, markup, unit: operation.unit };
  });
}

const endOf = (entries: readonly Entry[]): number =>
  Math.max(0, ...entries.map(({ first, slots }) => first + slots));

class Grid {
  /** The slots shown of each cluster. */
  readonly widths: number[];

  constructor(
    private readonly reader: CodeReader,
    instructions: readonly ShownInstruction[],
  ) {
    this.widths = reader.widths.map((width, cluster) =>
      Math.max(
        Math.min(width, ALWAYS_SHOWN),
        ...instructions.map((own) => endOf(entriesOf(own, cluster))),
      ),
    );
  }

  /** Without those of the cycle and the line, but with the gaps between clusters. */
  get columns(): number {
    return this.widths.reduce((sum, width) => sum + width + 1, -1);
  }

  rowsOf(routine: Routine): string[][] {
    const title = `<font color="white" point-size="12">${bold(routine.name)}</font>`;
    const { widths, reader } = this;
    const clusters = this.#row(
      "",
      (width, at) => [cell(bold(reader.clusterName(at)), { colspan: width })],
      "",
    );
    const slots = (width: number, cluster: number): string[] =>
      repeat(width, (slot) => cell(muted(reader.slotName(slot, cluster)), { width: 70 }));
    return [
      [cell(title, { bgcolor: INK, colspan: this.columns + 2, align: "left", cellpadding: 5 })],
      ...(widths.length > 1 ? [clusters] : []),
      this.#row("cycle", slots, reader.image.lines.size > 0 ? "line" : ""),
      ...routine.blocks.flatMap((block) => this.#block(block, routine)),
    ];
  }

  #block(block: BasicBlock, { nameOf }: Routine): string[][] {
    const { image } = this.reader;
    const heading = `${bold(block.name)}${muted(`   ${summaryOf(block, image)}`)}`;
    const rows = [[cell(heading, { bgcolor: HEADING, colspan: this.columns + 2, align: "left" })]];
    let cycle = 0;
    for (const instruction of block.instructions) {
      const { idle, operations } = instruction;
      const slots = (width: number, cluster: number): string[] =>
        this.#slots(entriesOf(instruction, cluster), width, cluster, nameOf);
      rows.push(this.#row(String(cycle++), slots, linesOf(operations, image)));
      if (idle === 0) continue;
      rows.push([
        cell(muted(idle > 1 ? `${cycle}–${cycle + idle - 1}` : String(cycle)), { align: "right" }),
        cell(muted(this.reader.idleName(idle)), { bgcolor: PAPER, colspan: this.columns }),
      ]);
      cycle += idle;
    }
    return rows;
  }

  #slots(entries: readonly Entry[], width: number, cluster: number, nameOf: NameOf): string[] {
    const cells: string[] = [];
    for (let slot = 0; slot < width;) {
      const entry = entries.find(({ first }) => first === slot);
      const exists = slot < this.reader.widths[cluster];
      if (!entry) cells.push(cell("", { bgcolor: exists ? PAPER : undefined }));
      else {
        const colspan = entry.slots > 1 ? entry.slots : undefined;
        cells.push(
          cell(entry.markup(nameOf), { bgcolor: colourOf(entry.unit), align: "left", colspan }),
        );
      }
      slot += entry?.slots ?? 1;
    }
    return cells;
  }

  #row(
    cycle: string,
    cellsOf: (width: number, cluster: number) => string[],
    line: string,
  ): string[] {
    const gap = cell("", { width: 6 });
    return [
      cell(muted(cycle), { align: "right" }),
      ...this.widths.flatMap((width, cluster) => [
        ...(cluster > 0 ? [gap] : []),
        ...cellsOf(width, cluster),
      ]),
      cell(muted(line), { align: "left" }),
    ];
  }
}

/** A linked program's functions as grids of cycles by issue slots, in Graphviz's language. */
export function scheduleDot(machine: Machine, image: Image, choice: FunctionChoice = {}): string {
  const reader = codeReader(machine, withTrueFunctions(machine, image));
  const routines = routinesOf(reader, choice);
  const instructions = routines.flatMap(({ blocks }) => blocks.flatMap((own) => own.instructions));
  const grid = new Grid(reader, instructions);
  requireWithin(instructions.length * grid.columns, MAX_CELLS, "cells", FEWER);
  const rows = routines.flatMap((routine, at) => [
    ...(at > 0 ? [[cell("", { height: 16 })]] : []),
    ...grid.rowsOf(routine),
  ]);
  const caption = {
    title: `Schedule of ${namesOf(routines)}`,
    notes: [
      `On ${machine.name}.`,
      "Cycles count from the start of each block, without stalls.",
      ...reader.notes,
    ],
    key: unitKey(allOperationsOf(routines).map(({ unit }) => unit)),
  };
  return picture(caption, [statement("grid", table(rows, { cellspacing: 2 }), { fontsize: 9 })]);
}
