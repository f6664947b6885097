/** Gives each part an address, and finds the memory for the stack. */
import { roundUp } from "../support/numbers.js";
import type { Part } from "./globals.js";
import { NULL_BYTES } from "./image.js";
import type { Memory, MemoryPlan } from "./memory-plan.js";
import type { ObjectFile, Section } from "./object-file.js";

/** Data starts this far behind code at least, since the core decodes the issue behind a `stop`. */
const GUARD_BYTES = 64;
/** A smaller memory has no room to spare for catching null pointers. */
const ROOMY_BYTES = 16 * NULL_BYTES;

/** Parts that follow each other, as far as they share a memory. */
export interface Block {
  readonly parts: readonly Part[];
  /** Of its start, and of its end. */
  readonly align?: number;
  readonly endAlign?: number;
  readonly zeroed?: boolean;
  /** The symbols for its start and its end, in the first memory. */
  readonly bounds?: readonly [string, string];
}

export interface CodePlan {
  /** The objects, with any code that has been added to them. */
  readonly objects: readonly ObjectFile[];
  /** Those for each memory, in order. */
  readonly sections: readonly (readonly Section[])[];
}

export interface DataPlan {
  readonly blocks: readonly Block[];
  /** The parts that may leave the first memory when it is full. */
  readonly movable: readonly Part[];
}

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** What one memory holds. */
export class Filling {
  readonly addresses = new Map<Part, number>();
  /** Behind the last byte in use, and where the next part may start. */
  filled: number;
  next: number;

  constructor(readonly memory: Memory) {
    this.filled = this.next = memory.base;
  }

  get top(): number {
    return this.memory.base + this.memory.size;
  }

  place({ parts, align = 1, endAlign = 1 }: Block): Span {
    const start = (this.next = roundUp(this.next, align));
    for (const part of parts) {
      if (part.size > 0) this.next = roundUp(this.next, part.align);
      this.addresses.set(part, this.next);
      this.next += part.size;
      if (part.size > 0) this.filled = this.next;
    }
    this.next = roundUp(this.next, endAlign);
    return { start, end: this.next };
  }

  /** How far the blocks would reach. */
  endWith(blocks: readonly Block[]): number {
    const trial = new Filling(this.memory);
    trial.next = this.next;
    for (const block of blocks) trial.place(block);
    return trial.next;
  }
}

export interface Layout {
  /** One for each memory of the plan. */
  readonly fillings: readonly Filling[];
  readonly addresses: ReadonlyMap<Part, number>;
  readonly zeroed: readonly Span[];
  /** The symbols that the blocks name. */
  readonly bounds: ReadonlyMap<string, number>;
  readonly codeStart: number;
  readonly stack: Filling;
  readonly heap: Filling;
}

/** A block with nothing left in it needs no alignment either. */
const narrowed = (blocks: readonly Block[], keeps: (part: Part) => boolean): Block[] =>
  blocks
    .map((block) => ({ ...block, parts: block.parts.filter(keeps) }))
    .filter(({ parts, bounds }) => parts.length > 0 || bounds);

/** The parts that must leave a memory so that `reserved` bytes stay free: the largest ones. */
function spilled(filling: Filling, { blocks, movable }: DataPlan, reserved: number): Set<Part> {
  const ascending = movable.filter(({ size }) => size > 0).sort((a, b) => a.size - b.size);
  const leaving = new Set<Part>();
  while (ascending.length > 0) {
    let excess =
      filling.endWith(narrowed(blocks, (own) => !leaving.has(own))) + reserved - filling.top;
    if (excess <= 0) break;
    for (let part; excess > 0 && (part = ascending.pop()); excess -= part.size) leaving.add(part);
  }
  return leaving;
}

/** Whether the stack stays in the first memory of data, and the room that data leaves it there. */
function stackRoom(
  first: Filling,
  { blocks, movable }: DataPlan,
  { stackBytes, keptStackBytes = 0, ownStart, deepStack }: MemoryPlan,
): { stays: boolean; reserved: number } {
  const leaves = new Set(movable);
  const room = first.top - first.endWith(narrowed(blocks, (part) => !leaves.has(part)));
  const wanted = stackBytes ?? keptStackBytes;
  if (stackBytes === undefined && ownStart) {
    // Such a program is laid out as by its own tools if it can be, and may not ask where its stack is.
    return { stays: !deepStack, reserved: first.endWith(blocks) > first.top ? wanted : 0 };
  }
  const stays = wanted <= room && (stackBytes !== undefined || !deepStack);
  return { stays, reserved: stays ? wanted : 0 };
}

export function layOut(code: CodePlan, data: DataPlan, plan: MemoryPlan, guarded: boolean): Layout {
  const byName = new Map([...plan.code, ...plan.data].map((own) => [own.name, new Filling(own)]));
  const fillingOf = ({ name }: Memory): Filling => byName.get(name) as Filling;
  const [forCode, forData] = [plan.code.map(fillingOf), plan.data.map(fillingOf)];
  code.sections.forEach((parts, index) => forCode[index].place({ parts }));
  const codeStart = (forCode.find(({ memory, next }) => next > memory.base) ?? forCode[0]).memory
    .base;
  for (const filling of forData) {
    const { base, size } = filling.memory;
    if (filling.next > base) filling.next = roundUp(filling.next, GUARD_BYTES) + GUARD_BYTES;
    if (guarded && size >= ROOMY_BYTES) filling.next = Math.max(filling.next, NULL_BYTES);
  }

  const [first, last] = [forData[0], forData[forData.length - 1]];
  const { stays, reserved } = stackRoom(first, data, plan);
  const zeroed: Span[] = [];
  const bounds = new Map<string, number>();
  let rest = data;
  for (const filling of forData) {
    const leaving =
      filling === last ? new Set<Part>() : spilled(filling, rest, filling === first ? reserved : 0);
    for (const block of narrowed(rest.blocks, (part) => !leaving.has(part))) {
      const { start, end } = filling.place(block);
      if (block.zeroed) zeroed.push({ start, end });
      if (block.bounds && filling === first)
        bounds.set(block.bounds[0], start).set(block.bounds[1], end);
    }
    rest = { blocks: narrowed(rest.blocks, (part) => leaving.has(part)), movable: [...leaving] };
  }
  const fillings = [...byName.values()];
  const addresses = new Map(fillings.flatMap((own) => [...own.addresses]));
  return {
    fillings,
    addresses,
    zeroed,
    bounds,
    codeStart,
    stack: stays ? first : last,
    heap: last,
  };
}
