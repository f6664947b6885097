/**
 * Stops a C program at the first sign of a wild pointer or a stack overflow, which the hardware,
 * having no memory protection, would let pass. It only watches, so it changes no cycle.
 */
import { Functions } from "../binary/functions.js";
import {
  valueOfSymbol,
  endOf,
  NULL_BYTES,
  STACK_LIMIT,
  STACK_START,
  type Image,
} from "../binary/image.js";
import type { Oversight } from "../compiled/oversight.js";
import type { Probe } from "../kernel/circuit.js";
import type { Input } from "../kernel/index.js";
import { mainMemory } from "../machine/machine.js";
import { CodeMap } from "./code-map.js";
import {
  Activity,
  type CoreView,
  type DataAccess,
  type FatalTrap,
  type Surroundings,
} from "./cores/core-view.js";
import { RunningContexts } from "./running-contexts.js";
import { Stacks } from "./stacks.js";
import { Trail, type Departure } from "./trail.js";

/** Of an access that has trapped, only the addresses are known. */
export type Attempt = Pick<DataAccess, "operation" | "address"> &
  Partial<Pick<DataAccess, "store" | "bytes">>;

export type Violation = { readonly context: number } & (
  | { readonly kind: "wild-jump"; readonly departure: Departure }
  | { readonly kind: "null-pointer" | "code-store" | "unmapped"; readonly access: Attempt }
  | { readonly kind: "stack-overflow"; readonly access: Attempt; readonly stackPointer: number }
);

export const stackLimitOf = (image: Image): number | undefined => valueOfSymbol(image, STACK_LIMIT);

/** The library's function that skips a bundle for a trap handler, and so has to read code. */
const CODE_READER = "__behind_bundle";

/** High once the core's own run is over, or the guard ends it. */
class Ending implements Input {
  constructor(
    private readonly guard: Guard,
    private readonly core: Input,
  ) {}

  get value(): number {
    return this.guard.violation ? 1 : this.core.value;
  }
}

export class Guard implements Probe {
  /** The first, after which the guard rests. */
  violation: Violation | undefined;
  readonly over: Input;
  readonly stacks: Stacks;
  readonly #functions: Functions;
  readonly #code: CodeMap;
  /** Addresses below this come from a null pointer. */
  readonly #nullEnd: number;
  /** No code lies from here up, which spares most accesses a search. */
  readonly #codeEnd: number;
  readonly #running: RunningContexts;
  #trails: Trail[] = [];

  constructor(
    private readonly view: CoreView,
    { machine, image }: Pick<Surroundings, "machine" | "image">,
    stackLimit: number,
  ) {
    this.over = new Ending(this, view.over);
    this.#running = new RunningContexts(view);
    this.#code = new CodeMap(image);
    const highest = image.segments.findLast(({ code }) => code);
    this.#codeEnd = highest ? endOf(highest) : 0;
    const data = image.segments.find(({ code }) => !code);
    const { base, size } = mainMemory(machine);
    this.#nullEnd = base > 0 ? 0 : Math.min(NULL_BYTES, data?.address ?? NULL_BYTES, stackLimit);
    // Where there are several memories for it, the linker says which has the stack.
    const top = machine.core.family === "c62x" ? valueOfSymbol(image, STACK_START) : undefined;
    this.stacks = new Stacks(view.contexts, image, { limit: stackLimit, top: top ?? base + size });
    this.#functions = new Functions(image);
    this.restored();
  }

  restored(): void {
    this.violation = undefined;
    this.#trails = this.view.contexts.map((context) => new Trail(context, this.#code));
  }

  /** The compiled engine keeps to `oversight` instead. */
  restsUntil(): number {
    return Infinity;
  }

  get oversight(): Oversight {
    const code = this.#code;
    return {
      nullEnd: this.#nullEnd,
      codeEnd: this.#codeEnd,
      isCode: (address) => code.isCode(address),
      stackLimit: (context) => this.stacks.of(context).limit,
      crosses: (from, to) => code.zoneAt(from) !== code.zoneAt(to),
      crossing: (context, from, to) => this.#trails[context].crossing(from, to),
      footprints: (context) => this.view.contexts[context].footprints,
    };
  }

  sample(): void {
    if (this.violation) return;
    const { contexts } = this.view;
    const running = this.#running.numbers;
    for (let index = 0; index < running.length; index++) {
      const context = running[index];
      if (contexts[context].activity !== Activity.commit) continue;
      const departure = this.#trails[context].follow(contexts[context].address);
      if (departure) this.violation ??= { kind: "wild-jump", context, departure };
    }
    const accesses = this.view.accesses();
    for (let index = 0; index < accesses.length; index++) {
      const violation = this.#judge(accesses[index]);
      if (!violation) continue;
      this.violation ??= this.#strayed(violation.context, accesses[index].operation) ?? violation;
    }
  }

  /** What the program has done wrong to earn a trap, if that is the guard's business. */
  explain({
    context,
    address,
    operation,
    argument,
    badAddress,
    access: known,
    hint,
  }: FatalTrap): Violation | undefined {
    // A trap outside the code is only the sequel of the jump that led there.
    const strayed = this.#strayed(context, address);
    if (strayed || !badAddress || hint) return strayed;
    if (badAddress === "target") {
      const departure = { ...this.#trails[context].exitOf(address), to: argument };
      return { kind: "wild-jump", context, departure };
    }
    const access = { operation, address: argument, ...known };
    const { stackPointer } = this.view.contexts[context];
    // A frame of gigabytes wraps around to above the stack.
    if (this.stacks.isOverflow(context, stackPointer) || stackPointer > this.stacks.of(0).top)
      return { kind: "stack-overflow", context, access, stackPointer };
    if (argument < NULL_BYTES) return { kind: "null-pointer", context, access };
    const hitsCode = known?.store && this.#code.isCode(argument);
    return { kind: hitsCode ? "code-store" : "unmapped", context, access };
  }

  /** The address of the user's call, while a context is inside the run-time library. */
  callSite(context: number): number | undefined {
    return this.#trails[context].callSite;
  }

  /** Follows a context to an operation that has gone wrong before it could commit. */
  #strayed(context: number, address: number): Violation | undefined {
    const departure = this.#trails[context].follow(address);
    return departure && { kind: "wild-jump", context, departure };
  }

  #judge(access: DataAccess): Violation | undefined {
    const { context, address, store, dismissible } = access;
    if (dismissible) return undefined;
    const { stackPointer } = this.view.contexts[context];
    if (this.stacks.isOverflow(context, stackPointer))
      return { kind: "stack-overflow", context, access, stackPointer };
    if (address < this.#nullEnd && this.#functions.at(access.operation)?.name !== CODE_READER)
      return { kind: "null-pointer", context, access };
    const hitsCode = store && address < this.#codeEnd && this.#code.isCode(address);
    return hitsCode ? { kind: "code-store", context, access } : undefined;
  }
}
