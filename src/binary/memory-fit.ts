/** Whether a program fits its machine's memory, and how much of the rest its stack gets. */
import { InputError, type Location } from "../support/errors.js";
import { roundUp } from "../support/numbers.js";
import { grouped, quote } from "../support/text.js";
import { extentsOf } from "./labels.js";
import type { Layout } from "./layout.js";
import type { ObjectFile, Section } from "./object-file.js";

const MAX_DEFAULT_STACK = 8 << 20;
/** Less than this would not get a C program as far as `main`. */
const MIN_STACK = 1024;
/** More would reach the devices of the shipped machines. */
const MAX_ADVISED_MEMORY = 2 ** 31;
const STACK_ALIGNMENT = 32;

export interface MemoryPlan {
  /** The main memory: its name in the machine file, and its addresses. */
  readonly name: string;
  readonly base: number;
  readonly size: number;
  /** The size of all other memories, which `.org` can reach. */
  readonly elsewhere: number;
  /** Default: half of what the program leaves free, and at most 8 MiB. */
  readonly stackBytes?: number;
  readonly contexts: number;
  /** For each context but 0. Default: equal shares of the lower half of context 0's stack. */
  readonly contextStackBytes?: number;
}

/**
 * From `limit` up lie the stacks of contexts 1, 2 and so on. That of context 0 grows down from the
 * top of the main memory, and may use the room of those that never start.
 */
export interface Stacks {
  readonly limit: number;
  readonly contextBytes: number;
}

/** A program that has been laid out. */
export interface Placed {
  readonly objects: readonly ObjectFile[];
  readonly layout: Layout;
}

interface Sized {
  readonly name: string;
  readonly size: number;
  readonly location: Location;
}

function largestSymbol(objects: readonly ObjectFile[]): Sized | undefined {
  const all = objects.flatMap((object): Sized[] => [
    ...object.sections.flatMap((section) => extentsOf(object, section)),
    ...[...object.symbols].flatMap(([name, { definition, location }]) =>
      definition && "common" in definition ? { name, size: definition.common, location } : [],
    ),
  ]);
  return all.reduce((best, own) => (own.size > (best?.size ?? 0) ? own : best), all.at(0));
}

interface Needs {
  readonly program: number;
  readonly stack: number;
}

function tooLarge(objects: readonly ObjectFile[], plan: MemoryPlan, needs: Needs): InputError {
  const options = [
    ...(plan.stackBytes === undefined ? [] : ["--stack"]),
    ...(plan.contextStackBytes === undefined ? [] : ["--context-stack"]),
  ];
  const stackIsToBlame = needs.program < plan.size && options.length > 0;
  const largest = stackIsToBlame ? undefined : largestSymbol(objects);
  const total = needs.program + needs.stack;
  const enough = Math.min(2 ** Math.ceil(Math.log2(total)), MAX_ADVISED_MEMORY);
  const enlarge = `enlarge the memory with --set ${plan.name}.size=0x${enough.toString(16)}`;
  const remedies = [
    ...(total <= enough ? [enlarge] : []),
    stackIsToBlame ? `give less to ${options.join(" or ")}` : "make the program smaller",
  ];
  const problem = [
    `the program needs ${grouped(needs.program)} bytes`,
    needs.stack > 0 ? ` and ${grouped(needs.stack)} of stack` : "",
    `, but the memory holds ${grouped(plan.size)}`,
    largest ? `; its largest symbol is ${quote(largest.name)}, with ${grouped(largest.size)}` : "",
    `; ${remedies.join(", or ")}`,
  ].join("");
  return new InputError(problem, largest?.location ?? { file: objects[0].name });
}

const gapsIn = ({ kind, size, pieces }: Section): number =>
  kind === "bss" ? 0 : pieces.reduce((rest, { bytes }) => rest - bytes.length, size);

/** Whether the pieces that `.org` scatters meet a memory is left to the loader. */
export function refuseOversized({ objects, layout }: Placed, plan: MemoryPlan): void {
  const sections = objects.flatMap((object) => object.sections);
  const program = sections.reduce((sum, own) => sum - gapsIn(own), layout.filled - plan.base);
  if (program > plan.size + plan.elsewhere) throw tooLarge(objects, plan, { program, stack: 0 });
  if (layout.filled <= 2 ** 32) return;
  const crosses = (own: Section): boolean => (layout.addresses.get(own) ?? 0) + own.size > 2 ** 32;
  const { name: file } =
    objects.find((own) => own.sections.some(crosses)) ?? objects[objects.length - 1];
  throw new InputError("the program ends beyond the 32-bit addresses", { file });
}

export function planStacks({ objects, layout }: Placed, plan: MemoryPlan): Stacks {
  const top = plan.base + plan.size;
  const free = top - layout.end;
  const asked = roundUp(plan.contextStackBytes ?? 0, STACK_ALIGNMENT);
  const further = (plan.contexts - 1) * asked;
  const half = Math.min((free - further) / 2, MAX_DEFAULT_STACK);
  const first = plan.stackBytes ?? Math.max(MIN_STACK, half);
  const stack = first + further;
  if (stack > free) throw tooLarge(objects, plan, { program: layout.end - plan.base, stack });
  const share = Math.floor(first / (2 * plan.contexts) / STACK_ALIGNMENT) * STACK_ALIGNMENT;
  return {
    limit: roundUp(top - stack, STACK_ALIGNMENT),
    contextBytes: plan.contextStackBytes === undefined ? share : asked,
  };
}
