/**
 * What makes a bundle generic. It means what it does at full width, where all its operations read
 * before any writes. A narrow context issues it in steps of one lane group, so a reader must not
 * come in a later step than the writer of its register, or than a store to its address.
 */
import { toInt32 } from "../../binary/expression.js";
import { evaluateUnlinked } from "../../binary/object-file.js";
import { commonRegister, fileOf } from "../../isa/vex/effects.js";
import { extract } from "../../isa/vex/encoding.js";
import { dataPortsOf, genericCore } from "../../machine/generic.js";
import type { Machine } from "../../machine/machine.js";
import { latencyOf } from "../../machine/resources.js";
import { lanesPerGroup, type RvexCore } from "../../machine/rvex-core.js";
import { locating, type Location } from "../../support/errors.js";
import type { ParsedOperation } from "../operation-parser.js";
import { Placer, whyUnplaced, type Need } from "../placement.js";
import type { SymbolTable } from "../symbol-table.js";
import { inLanes, WrittenBundle, type Work } from "../written-bundle.js";

/** The bytes at a register plus a symbol plus an offset. */
interface Access {
  readonly store: boolean;
  readonly register: number;
  readonly symbol: string | undefined;
  /** Undefined if the expression is no symbol plus a number. */
  readonly offset: number | undefined;
  readonly bytes: number;
}

export interface Task extends Work {
  /** The number of its bundle in the source. */
  readonly origin: number;
  readonly access: Access | undefined;
  /** For a load: the positions of the stores of its bundle that are taken to miss it. */
  readonly missedBy?: readonly number[];
}

export interface SourceBundle {
  readonly operations: readonly ParsedOperation[];
  readonly tasks: readonly Task[];
  readonly placed: boolean;
  /** The empty bundles behind it. */
  readonly idle: number;
  readonly location: Location;
}

/** Two symbols are taken for two objects. The proof of the linked program sees to it that they are. */
export function overlap(a: Access, b: Access): "never" | "maybe" | "always" {
  if (a.register !== b.register || a.offset === undefined || b.offset === undefined) return "maybe";
  if (a.symbol !== b.symbol) return "never";
  const distance = (b.offset - a.offset) | 0;
  return distance < a.bytes && -distance < b.bytes ? "always" : "never";
}

export const isTrap = ({ operation }: Task): boolean => operation.form.operation.format === "trap";

/** Whether `first` must not be issued later than `second`. */
export function mustLead(first: Task, second: Task): boolean {
  if (first === second) return false;
  // At full width, nothing in the bundle of a trap commits.
  if (isTrap(first) || second.unit === "branch") return true;
  if (commonRegister(first.reads, second.writes) !== undefined) return true;
  const [a, b] = [first.access, second.access];
  if (!a || !b) return false;
  if (first.origin !== second.origin) return first.origin < second.origin;
  if (!b.store || overlap(a, b) === "never") return false;
  return a.store ? first.position < second.position : !first.missedBy?.includes(second.position);
}

/** No proof could tell whether the two write the same bytes. */
export const storesMayClash = ({ access: a }: Task, { access: b }: Task): boolean =>
  !!a?.store && !!b?.store && a !== b && overlap(a, b) !== "never";

export class GenericRules {
  readonly core: RvexCore;
  readonly step: number;
  readonly #ports: number;
  readonly #placer: Placer;
  #bundles = 0;

  constructor(
    machine: Machine,
    private readonly symbols: SymbolTable,
  ) {
    this.core = genericCore(machine);
    this.step = lanesPerGroup(this.core);
    this.#ports = dataPortsOf(machine, this.core);
    this.#placer = new Placer(this.core, this.step);
  }

  read(operations: readonly ParsedOperation[], idle: number, end: Location): SourceBundle {
    const written = new WrittenBundle(operations, this.core, this.symbols);
    const origin = this.#bundles++;
    const tasks = written.work().map((work) => ({ ...work, origin, access: this.#accessOf(work) }));
    const location = operations.at(0)?.location ?? end;
    return { operations, tasks, placed: written.isPlaced(), idle, location };
  }

  latency({ operation: { form } }: Task, register: number): number {
    const write = { operation: form.operation, file: fileOf(register), cluster: 0 };
    return latencyOf(this.core, write, "alu");
  }

  /** Whether the source has placed it, and in a generic order. */
  standsAsWritten({ tasks, placed }: SourceBundle): boolean {
    const stepOf = ({ position }: Task): number => Math.floor(position / this.step);
    const inOrder = (first: Task): boolean =>
      tasks.every((second) => stepOf(first) <= stepOf(second) || !mustLead(first, second));
    return placed && this.#hasPorts(tasks) && tasks.every(inOrder);
  }

  fits(tasks: readonly Task[]): boolean {
    return this.#hasPorts(tasks) && this.#placer.place(this.#needsOf(tasks)) !== undefined;
  }

  /** The syllables of tasks that fit one bundle. */
  place(tasks: readonly Task[], location: Location): ParsedOperation[] {
    return inLanes(tasks, this.#placer.place(this.#needsOf(tasks)) ?? [], location);
  }

  /** What tasks lack in whatever order they stand, if anything. */
  shortage(tasks: readonly Task[]): string | undefined {
    if (!this.#hasPorts(tasks)) return "the data cache serves one load or store in an issue";
    const needs = tasks.map(({ unit, long }) => ({ unit, long }));
    if (this.#placer.place(needs, { thorough: true })) return undefined;
    return whyUnplaced(needs, this.core)
      .replace("; split it", "")
      .replace("the core has none", "the lane groups have none in common");
  }

  #hasPorts(tasks: readonly Task[]): boolean {
    return this.#ports > 1 || tasks.filter(({ access }) => access).length <= 1;
  }

  #needsOf(tasks: readonly Task[]): Need[] {
    return tasks.map((task) => ({
      unit: task.unit,
      long: task.long,
      after: [...tasks.keys()].filter((other) => mustLead(tasks[other], task)),
    }));
  }

  #accessOf({ operation: { form, word, number, location }, limmh }: Work): Access | undefined {
    if (!form.operation.access) return undefined;
    const { store, bytes } = form.operation.access;
    const terms = [number, limmh?.number ?? number].map((own) =>
      locating(location, () =>
        own
          ? evaluateUnlinked(own.expression, this.symbols.symbols)
          : { base: undefined, offset: 0n },
      ),
    );
    const [low, high] = terms;
    const known = low && high && low.base === high.base && low.offset === high.offset;
    const offset = known ? toInt32(low.offset) : undefined;
    return { store, bytes, register: extract(word, "x"), symbol: low?.base, offset };
  }
}
