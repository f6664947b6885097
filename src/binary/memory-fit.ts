/** Whether a program fits its machine's memories, and how much of the rest its stack gets. */
import { InputError, type Location } from "../support/errors.js";
import { sumOf } from "../support/lists.js";
import { roundUp } from "../support/numbers.js";
import { grouped, quote } from "../support/text.js";
import type { Globals, Part } from "./globals.js";
import { extentsOf } from "./labels.js";
import type { Filling, Layout } from "./layout.js";
import type { MemoryPlan } from "./memory-plan.js";
import type { Section } from "./object-file.js";

const MAX_DEFAULT_STACK = 8 << 20;
/** Less than this would not get a C program as far as `main`. */
const MIN_STACK = 1024;
/** More would reach the devices of the shipped machines. */
const MAX_ADVISED_END = 2 ** 31;
const STACK_ALIGNMENT = 32;

/**
 * From `limit` up lie the stacks of contexts 1, 2 and so on. That of context 0 grows down from the
 * top of its memory, and may use the room of those that never start.
 */
export interface Stacks {
  readonly limit: number;
  readonly contextBytes: number;
}

/** A program that has been laid out. */
export interface Placed {
  readonly globals: Globals;
  readonly layout: Layout;
}

interface Sized {
  readonly name: string;
  readonly size: number;
  readonly location: Location;
}

function largestSymbol({ objects, commons }: Globals, { addresses }: Filling): Sized | undefined {
  const all = objects.flatMap((object): Sized[] => [
    ...object.sections.flatMap((own) => (addresses.has(own) ? extentsOf(object, own) : [])),
    ...[...object.symbols].flatMap(([name, { definition, location }]) => {
      const isHere =
        definition && "common" in definition && addresses.has(commons.get(name) as Part);
      return isHere ? { name, size: definition.common, location } : [];
    }),
  ]);
  return all.reduce((best, own) => (own.size > (best?.size ?? 0) ? own : best), all.at(0));
}

interface Needs {
  readonly program: number;
  readonly stack: number;
}

function tooLarge(
  { globals, layout }: Placed,
  filling: Filling,
  plan: MemoryPlan,
  needs: Needs,
): InputError {
  const { name, base, size } = filling.memory;
  const options = [
    ...(plan.stackBytes === undefined ? [] : ["--stack"]),
    ...(plan.contextStackBytes === undefined ? [] : ["--context-stack"]),
  ];
  const stackIsToBlame = needs.program < size && options.length > 0;
  const largest = stackIsToBlame ? undefined : largestSymbol(globals, filling);
  const total = needs.program + needs.stack;
  const enough = Math.min(
    2 ** Math.ceil(Math.log2(total)),
    MAX_ADVISED_END - (base % MAX_ADVISED_END),
  );
  const enlarge = `enlarge the memory with --set ${name}.size=0x${enough.toString(16)}`;
  // All other data has left such a memory.
  const isNear = plan.data.length > 1 && name === plan.data[0].name && needs.stack === 0;
  const shrink = isNear ? "put large variables in .far" : "make the program smaller";
  const remedies = [
    ...(total <= enough ? [enlarge] : []),
    stackIsToBlame ? `give less to ${options.join(" or ")}` : shrink,
  ];
  const problem = [
    `${isNear ? "the near data, which B14 must reach," : "the program"} needs ${grouped(needs.program)} bytes`,
    needs.stack > 0 ? ` and ${grouped(needs.stack)} of stack` : "",
    `, but ${layout.fillings.length > 1 ? name : "the memory"} holds ${grouped(size)}`,
    largest ? `; its largest symbol is ${quote(largest.name)}, with ${grouped(largest.size)}` : "",
    `; ${remedies.join(", or ")}`,
  ].join("");
  return new InputError(problem, largest?.location ?? { file: globals.objects[0].name });
}

/** The bytes that `.org` has skipped. */
export const gapsIn = ({ kind, size, pieces }: Section): number =>
  kind === "bss" ? 0 : pieces.reduce((rest, { bytes }) => rest - bytes.length, size);

const isSection = (part: Part): part is Section => "pieces" in part;

/** Whether the pieces that `.org` scatters meet a memory is left to the loader. */
export function refuseOversized(placed: Placed, plan: MemoryPlan): void {
  const { objects } = placed.globals;
  for (const filling of placed.layout.fillings) {
    const { memory, addresses, filled } = filling;
    const gaps = sumOf([...addresses.keys()].filter(isSection), gapsIn);
    const program = filled - memory.base - gaps;
    if (program > memory.size + plan.elsewhere)
      throw tooLarge(placed, filling, plan, { program, stack: 0 });
    if (filled <= 2 ** 32) continue;
    const crosses = (own: Section): boolean => (addresses.get(own) ?? 0) + own.size > 2 ** 32;
    const { name: file } =
      objects.find((own) => own.sections.some(crosses)) ?? objects[objects.length - 1];
    throw new InputError("the program ends beyond the 32-bit addresses", { file });
  }
}

export function planStacks(placed: Placed, plan: MemoryPlan): Stacks {
  const { stack: filling, heap } = placed.layout;
  const { top, next, memory } = filling;
  const free = top - next;
  const asked = roundUp(plan.contextStackBytes ?? 0, STACK_ALIGNMENT);
  const further = (plan.contexts - 1) * asked;
  const half = Math.min((free - further) / 2, MAX_DEFAULT_STACK);
  const usual = filling === heap ? Math.max(half, Math.min(plan.keptStackBytes ?? 0, free)) : free;
  const first = plan.stackBytes ?? Math.max(MIN_STACK, usual);
  const stack = first + further;
  if (stack > free) throw tooLarge(placed, filling, plan, { program: next - memory.base, stack });
  const share = Math.floor(first / (2 * plan.contexts) / STACK_ALIGNMENT) * STACK_ALIGNMENT;
  return {
    limit: roundUp(top - stack, STACK_ALIGNMENT),
    contextBytes: plan.contextStackBytes === undefined ? share : asked,
  };
}

/** Says what has left the preferred memories, if anything has. The heap is expected to. */
export function spillNote(
  { layout }: Placed,
  plan: MemoryPlan,
  hasStack: boolean,
): string | undefined {
  const clauses = layout.fillings.flatMap((filling) => {
    const { name } = filling.memory;
    const isCode = (part: Part): boolean => isSection(part) && part.kind === "code";
    const parts = [...filling.addresses.keys()];
    const things = (["code", "data"] as const).flatMap((kind) => {
      const bytes = sumOf(parts, (part) => (isCode(part) === (kind === "code") ? part.size : 0));
      return bytes > 0 && name !== plan[kind][0].name ? `${grouped(bytes)} bytes of ${kind}` : [];
    });
    if (hasStack && filling === layout.stack && name !== plan.data[0].name)
      things.push("the stack");
    return things.length > 0 ? `${things.join(" and ")} went to ${quote(name)}` : [];
  });
  if (clauses.length === 0) return undefined;
  const isByChoice = hasStack && plan.deepStack && plan.stackBytes === undefined;
  const advice =
    isByChoice && plan.data.length > 1
      ? "; recursion or large frames may need a deep stack, but a --stack BYTES that fits stays on the chip"
      : "";
  return `${clauses.join(", and ")}, where accesses may wait${advice}`;
}
