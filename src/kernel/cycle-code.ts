import type { Instance, Netlist } from "./netlist.js";
import { followsParent, gatesOf, inputsWithRole, type Schedule } from "./schedule.js";
import type { Signal } from "./signal.js";
import { Specialiser } from "./specialise/statements.js";
import { CodeUnit, isKnown, type Value } from "./specialise/values.js";

/** The two halves of a cycle. */
export interface CycleCode {
  /** Runs the combinational steps, after which every signal has its value for this cycle. */
  readonly settle: () => void;
  /** Runs the clocked steps, then gives every register its next value. */
  readonly edge: () => void;
}

/** The JIT compiles a function anew when it first takes a path, so none should be long. */
const FUNCTION_CHARACTERS = 10_000;
/** Far beyond that length, it does not compile a function at all. */
const STEP_CHARACTERS = 40_000;

function isWithin(instance: Instance | undefined, ancestor: Instance): boolean {
  return instance !== undefined && (instance === ancestor || isWithin(instance.parent, ancestor));
}

/** What specialised code relies on. */
export interface Assumptions {
  /** The signals that keep their present values. */
  readonly steady: ReadonlySet<Signal>;
  /** Called in the clock edge at which a reset changes one of them. */
  readonly broken: () => void;
}

export interface CycleOptions {
  /** Specialises the steps, after which the code is right only while the assumptions hold. */
  readonly specialise: boolean;
}

function resetter(netlist: Netlist, root: Instance, assumptions: Assumptions): () => void {
  let signals: Signal[] | undefined;
  return () => {
    signals ??= [...netlist.ports.values()]
      .filter(({ declared, owner }) => declared.info.kind !== "input" && isWithin(owner, root))
      .map(({ declared }) => declared);
    for (const signal of signals) {
      if (signal.value !== signal.info.initial && assumptions.steady.has(signal)) {
        assumptions.broken();
      }
      signal.value = signal.next = signal.info.initial;
    }
  };
}

/** Writes the schedule out as straight-line JavaScript, in which every call has one target. */
class CycleWriter {
  readonly #unit: CodeUnit;
  readonly #specialiser: Specialiser | undefined;
  /** Gates and resets may be registers, so each is read before the first commit, and kept here. */
  readonly #decisions: Value;
  /** By their parents. */
  readonly #followers = new Map<Instance | undefined, Instance[]>();

  constructor(
    private readonly netlist: Netlist,
    private readonly schedule: Schedule,
    private readonly assumptions: Assumptions,
    { specialise }: CycleOptions,
  ) {
    this.#unit = new CodeUnit(specialise ? assumptions.steady : undefined);
    this.#specialiser = specialise ? new Specialiser(this.#unit) : undefined;
    this.#decisions = { known: new Int32Array(2 * netlist.instances.length + 32) };
    for (const instance of netlist.instances.filter(followsParent)) {
      this.#followers.set(instance.parent, [
        ...(this.#followers.get(instance.parent) ?? []),
        instance,
      ]);
    }
  }

  write(): CycleCode {
    const settle = this.schedule.steps.map(({ instance, run }) =>
      this.#when(this.#gates(instance), () => this.#call(instance, run)),
    );
    const ticks = this.schedule.ticks.map((instance, index) => this.#tick(instance, 2 * index));
    const resets = this.netlist.instances.map((instance, index) =>
      this.#reset(instance, 2 * index + 1),
    );
    const clocked = [...ticks, ...resets];
    const edge = [...clocked.map(({ before }) => before), ...clocked.map(({ after }) => after)];
    return this.#unit.instantiate(
      `{ settle: ${this.#function(settle)}, edge: ${this.#function(edge)} }`,
    ) as CycleCode;
  }

  #read(signal: Signal): Value {
    return this.#unit.member({ known: signal }, { known: "value" });
  }

  #gates(instance: Instance): Value[] {
    return gatesOf(instance).map((gate) => this.#read(gate));
  }

  #call({ component }: Instance, method: string): string {
    const callee: unknown = Reflect.get(component, method);
    const self = { known: component };
    const specialised = this.#specialiser?.statement({ callee, self, values: [] });
    const usable = specialised !== undefined && specialised.length <= STEP_CHARACTERS;
    return usable ? specialised : `${this.#unit.code(self)}.${method}();\n`;
  }

  #when(conditions: readonly Value[], body: () => string): string {
    if (conditions.some((condition) => isKnown(condition) && !condition.known)) return "";
    const open = conditions.flatMap((condition) => (isKnown(condition) ? [] : condition.code));
    const code = body();
    return open.length > 0 && code ? `if (${open.join(" && ")}) {\n${code}}\n` : code;
  }

  /** `before` runs if the conditions hold; `after` runs later, if they did. */
  #twoPhases(
    conditions: Value[],
    slot: number,
    before: () => string,
    after: () => string,
  ): { before: string; after: string } {
    if (conditions.every(isKnown))
      return { before: this.#when(conditions, before), after: this.#when(conditions, after) };
    const decision = this.#unit.code(this.#unit.member(this.#decisions, { known: slot }));
    const first = this.#when(conditions, () => `${decision} = 1;\n${before()}`);
    return { before: first, after: first && `if (${decision}) {\n${decision} = 0;\n${after()}}\n` };
  }

  #tick(instance: Instance, slot: number): { before: string; after: string } {
    const { component } = instance;
    const conditions = this.#gates(instance);
    const callee: unknown = Reflect.get(component, "clockEnabled");
    if (callee && !conditions.some((gate) => isKnown(gate) && !gate.known)) {
      const self = { known: component };
      conditions.push(
        this.#specialiser?.value({ callee, self, values: [] }) ?? {
          code: `${this.#unit.code(self)}.clockEnabled()`,
        },
      );
    }
    const registers = [instance, ...(this.#followers.get(instance) ?? [])]
      .flatMap(({ ports }) => ports)
      .filter(({ declared }) => declared.info.kind === "register");
    const commit = (): string =>
      registers
        .map(({ net }) => this.#unit.code({ known: net }))
        .map((name) => `${name}.value = ${name}.next;\n`)
        .join("");
    const tick = (): string => ("tick" in component ? this.#call(instance, "tick") : "");
    return this.#twoPhases(conditions, slot, tick, commit);
  }

  #reset(instance: Instance, slot: number): { before: string; after: string } {
    const resets = inputsWithRole(instance, "reset").map((reset) =>
      this.#unit.code(this.#read(reset)),
    );
    if (resets.every((reset) => reset === "0")) return { before: "", after: "" };
    const reset = (): string =>
      `${this.#unit.code({ known: resetter(this.netlist, instance, this.assumptions) })}();\n`;
    return this.#twoPhases([{ code: `(${resets.join(" | ")})` }], slot, () => "", reset);
  }

  #function(statements: readonly string[]): string {
    const bodies = [""];
    for (const statement of statements) {
      if (bodies[bodies.length - 1].length + statement.length > FUNCTION_CHARACTERS)
        bodies.push("");
      bodies[bodies.length - 1] += statement;
    }
    return this.#unit.define(
      [],
      bodies.map((body) => `${this.#unit.define([], body)}();`).join("\n"),
    );
  }
}

/** The code of a cycle. */
export function compileCycle(
  netlist: Netlist,
  schedule: Schedule,
  assumptions: Assumptions,
  options: CycleOptions,
): CycleCode {
  return new CycleWriter(netlist, schedule, assumptions, options).write();
}
