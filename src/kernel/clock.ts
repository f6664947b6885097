import type { Instance, Netlist } from "./netlist.js";
import { gatesOf, inputsWithRole, type Schedule } from "./schedule.js";
import type { Signal } from "./signal.js";

/** The two halves of a cycle. */
export interface Clock {
  /** Runs the combinational steps, after which every signal has its value for this cycle. */
  readonly settle: () => void;
  /** Runs the clocked steps, then gives every register its next value. */
  readonly edge: () => void;
}

/** Gives each object that the generated code uses a name. No text of the design reaches it. */
class Constants {
  readonly #names = new Map<unknown, string>();

  name(value: unknown): string {
    const name = this.#names.get(value) ?? `k${this.#names.size}`;
    this.#names.set(value, name);
    return name;
  }

  get values(): unknown[] {
    return [...this.#names.keys()];
  }
}

function isWithin(instance: Instance | undefined, ancestor: Instance): boolean {
  return instance !== undefined && (instance === ancestor || isWithin(instance.parent, ancestor));
}

function resetter(netlist: Netlist, root: Instance): () => void {
  const signals = netlist.instances
    .filter((instance) => isWithin(instance, root))
    .flatMap(({ ports }) => ports.map(({ declared }) => declared))
    .filter(({ info }) => info.kind !== "input");
  return () => {
    for (const signal of signals) signal.value = signal.next = signal.info.initial;
  };
}

let clocksCompiled = 0;

/**
 * Writes the schedule out as straight-line JavaScript. Every call then has one target, which the
 * JIT can inline, and a register is committed by one move; a loop over the components does neither.
 */
export function compileClock(netlist: Netlist, schedule: Schedule): Clock {
  const constants = new Constants();
  const name = (value: unknown): string => constants.name(value);
  const isHigh = (signal: Signal): string => `${name(signal)}.value !== 0`;
  const allOf = (conditions: string[]): string => conditions.join(" && ") || "true";

  const settle = schedule.steps.map(({ instance, run }) => {
    const call = run ? `${name(run)}()` : `${name(instance.component)}.evaluate()`;
    return `if (${allOf(gatesOf(instance).map(isHigh))}) ${call};`;
  });

  // Gates and resets may be registers, so all are read before the first commit.
  const ticks: string[] = [];
  const commits: string[] = [];
  schedule.ticks.forEach((instance, index) => {
    const { component, ports } = instance;
    const conditions = gatesOf(instance).map(isHigh);
    if (component.clockEnabled) conditions.push(`${name(component)}.clockEnabled()`);
    ticks.push(`const on${index} = ${allOf(conditions)};`);
    ticks.push(`if (on${index}) ${name(component)}.tick();`);
    const moves = ports
      .filter(({ declared }) => declared.info.kind === "register")
      .map(({ net }) => `${name(net)}.value = ${name(net)}.next;`);
    commits.push(`if (on${index}) { ${moves.join(" ")} }`);
  });
  netlist.instances.forEach((instance, index) => {
    const resets = inputsWithRole(instance, "reset");
    if (resets.length === 0) return;
    ticks.push(`const reset${index} = ${resets.map(isHigh).join(" || ")};`);
    commits.push(`if (reset${index}) ${name(resetter(netlist, instance))}();`);
  });

  const source = [
    // The JIT shares code between equal sources, and then no longer treats the names as constants.
    `// clock ${clocksCompiled++}`,
    ...constants.values.map((value, index) => `const ${name(value)} = constants[${index}];`),
    `return { settle() {\n${settle.join("\n")}\n},`,
    `edge() {\n${[...ticks, ...commits].join("\n")}\n} };`,
  ].join("\n");
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- see Constants
  const instantiate = new Function("constants", source) as (values: unknown[]) => Clock;
  return instantiate(constants.values);
}
