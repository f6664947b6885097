/**
 * Rewrites the bundles of a file so that they compute the same at every width, at the three
 * strengths of Jeroen van Straten's "ρ-VEX reference manual", section 2.2.5.1.
 */
import { MAX_IDLE } from "../../isa/vex/clustered.js";
import { nameOfRegister } from "../../isa/vex/effects.js";
import type { Machine } from "../../machine/machine.js";
import { formatLocation, InputError, locating, type Location } from "../../support/errors.js";
import { roundUp } from "../../support/numbers.js";
import { plural } from "../../support/text.js";
import type { ParsedOperation } from "../operation-parser.js";
import type { ParsedFile } from "../parser.js";
import type { Located } from "../statement.js";
import { loosened, nameOfTask, refuseMeaningless } from "./knots.js";
import { expectJumps, reschedule, type Readiness } from "./reschedule.js";
import { GenericRules, isTrap, type SourceBundle, type Task } from "./rules.js";
import { reorder, split, type Lanes } from "./split.js";

export const STRENGTHS = ["reorder", "split", "reschedule"] as const;
export type Strength = (typeof STRENGTHS)[number];

export interface GenericOptions {
  readonly strength: Strength;
  readonly onWarnings?: (text: string) => void;
}

/** Keeps the time linear on long straight code. */
const MAX_BLOCK_BUNDLES = 200;

const jumpsByCount = ({ operation: { number } }: Task): boolean =>
  number?.field === "target" &&
  !(number.expression.length === 1 && "symbol" in number.expression[0]);

class Rewriter {
  readonly output: Located[] = [];
  /** Whether any code has changed its place. */
  moved = false;
  /** The first jump whose target is no plain label. */
  counted: Location | undefined;
  #block: SourceBundle[] = [];
  readonly #ready: Readiness = new Map();
  /** The last write to each register, and the bundles of the source, on the path that falls through. */
  readonly #writes = new Map<number, { task: Task; cycle: number }>();
  #cycle = 0;

  constructor(
    private readonly rules: GenericRules,
    private readonly options: GenericOptions,
  ) {}

  bundle(written: SourceBundle): void {
    const { rules } = this;
    const { strength } = this.options;
    refuseMeaningless(written);
    const bundle = loosened(written, rules, (load, store) =>
      this.options.onWarnings?.(
        `${formatLocation(written.location)}: warning: the bundle is generic only if ${nameOfTask(load)} and ${nameOfTask(store)} never reach the same bytes\n`,
      ),
    );
    this.#checkLatencies(bundle);
    this.counted ??= bundle.tasks.find(jumpsByCount)?.operation.location;
    if (strength !== "reschedule") {
      this.#emit(strength === "split" ? split(bundle, rules) : [reorder(bundle, rules)], bundle);
      return;
    }
    // Nothing may move into the bundle of a trap, or past it.
    const traps = bundle.tasks.some(isTrap);
    if (traps) this.endBlock();
    this.#block.push(bundle);
    const branch = bundle.tasks.find(({ unit }) => unit === "branch");
    if (traps || branch || this.#block.length >= MAX_BLOCK_BUNDLES) this.endBlock();
    if (branch?.writes.length) expectJumps(this.#ready, rules);
  }

  other(located: Located): void {
    const { kind } = located.statement;
    this.endBlock();
    if (kind === "label") expectJumps(this.#ready, this.rules);
    if (kind === "section" || kind === "origin") this.#writes.clear();
    this.output.push(located);
  }

  endBlock(): void {
    const block = this.#block.splice(0);
    if (block.length === 0) return;
    this.#emit(reschedule(block, this.#ready, this.rules), { ...block[0], idle: 0 });
  }

  #emit(bundles: readonly Lanes[], { operations, idle, location }: SourceBundle): void {
    const asWritten =
      bundles.length === 1 &&
      bundles[0].length === roundUp(Math.max(1, operations.length), this.rules.core.bundleAlign);
    this.moved ||= !asWritten || this.options.strength === "reschedule";
    bundles.forEach((lanes, index) => {
      for (const operation of lanes)
        this.output.push({
          statement: { kind: "operation", operation },
          location: operation.location,
        });
      if (idle > 0 && index === bundles.length - 1)
        this.output.push({
          statement: { kind: "idle", count: [{ number: BigInt(idle) }] },
          location,
        });
      this.output.push({ statement: { kind: "endBundle" }, location });
    });
  }

  /** Such a read gets the old value at full width, and the new one once its context is paused. */
  #checkLatencies({ tasks, idle }: SourceBundle): void {
    for (const reader of tasks) {
      for (const register of new Set(reader.reads)) {
        const write = this.#writes.get(register);
        const latency = write ? this.rules.latency(write.task, register) : 0;
        if (!write || this.#cycle - write.cycle >= latency) continue;
        const distance = plural(this.#cycle - write.cycle, "bundle");
        this.#earlyRead(
          `${reader.operation.form.operation.mnemonic} reads ${nameOfRegister(register)} ${distance} after ${nameOfTask(write.task)}, whose result takes ${latency}`,
          reader.operation.location,
        );
      }
    }
    for (const task of tasks)
      for (const register of task.writes) this.#writes.set(register, { task, cycle: this.#cycle });
    this.#cycle += 1 + idle;
    const flow = tasks.find(({ unit }) => unit === "branch")?.operation.form.operation.flow;
    if (flow && flow !== "ifTrue" && flow !== "ifFalse") this.#writes.clear();
  }

  #earlyRead(problem: string, location: Location): void {
    if (this.options.strength === "reschedule") {
      this.options.onWarnings?.(
        `${formatLocation(location)}: note: ${problem}; it now waits for that\n`,
      );
      return;
    }
    throw new InputError(
      `the bundle cannot be made generic: ${problem}; add an empty bundle (;;), or let --generic=reschedule make it wait`,
      location,
    );
  }
}

/** The statements of a file, with every bundle placed and generic. */
export function makeGeneric(
  { statements, symbols }: ParsedFile,
  machine: Machine,
  options: GenericOptions,
): readonly Located[] {
  const rules = new GenericRules(machine, symbols);
  const rewriter = new Rewriter(rules, options);
  let operations: ParsedOperation[] = [];
  let idle = 0;
  const endBundle = (location: Location): void => {
    locating(location, () => rewriter.bundle(rules.read(operations, idle, location)));
    [operations, idle] = [[], 0];
  };
  for (const located of statements) {
    const { statement, location } = located;
    if (statement.kind === "operation") operations.push(statement.operation);
    else if (statement.kind === "endBundle") endBundle(location);
    else if (statement.kind === "idle") {
      const range: [number, number] = [0, MAX_IDLE - idle];
      idle += locating(location, () =>
        symbols.requireConstant(statement.count, "the count", range),
      );
    } else if (operations.length === 0 || ["here", "common", "generic"].includes(statement.kind)) {
      rewriter.other(located);
    }
    // A label or directive inside a bundle is the emitter's to refuse.
    else return statements;
  }
  if (operations.length > 0) endBundle(operations[0].location);
  rewriter.endBlock();
  if (rewriter.moved && rewriter.counted) {
    throw new InputError(
      "making the file generic moves its code, so this jump would go astray; put a label at its target",
      rewriter.counted,
    );
  }
  return rewriter.output;
}
