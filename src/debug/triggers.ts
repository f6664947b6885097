/** The things that can happen in a cycle, as breakpoints and captures look for them. */
import { describeTrap } from "../isa/vex/traps.js";
import { Activity, type ContextView, type Trap } from "../simulation/cores/core-view.js";
import { faultOf } from "../simulation/fault.js";
import { InstructionStore } from "../simulation/instruction-store.js";
import { RunningContexts } from "../simulation/running-contexts.js";
import { countAtOrBelow, hex } from "../support/numbers.js";
import { plural } from "../support/text.js";
import type { Condition } from "./conditions.js";
import type { Program } from "./program.js";
import { equation, type Value } from "./values.js";

export interface Hit {
  readonly text: string;
  readonly context?: number;
}

/**
 * Tells whether its event happens in the cycle that has settled. It may compare with the cycle
 * before, so it is asked in each, and its first answer after a jump in time means nothing.
 */
export type Trigger = () => Hit | undefined;

/** Decides whether an event of this context counts. */
export type Filter = (context?: number) => boolean;

/** No issue is longer, so most addresses need no decoding to be ruled out. */
const MAX_ISSUE_BYTES = 4096;

/** Asks each context that has lanes, lowest first. */
export function inAnyContext(
  { simulation: { view } }: Program,
  accepts: Filter,
  test: (context: ContextView, number: number) => string | undefined,
): Trigger {
  const running = new RunningContexts(view);
  return () => {
    const { numbers } = running;
    for (let index = 0; index < numbers.length; index++) {
      const context = numbers[index];
      const text = test(view.contexts[context], context);
      if (text !== undefined && accepts(context)) return { text, context };
    }
    return undefined;
  };
}

/** The trap whose handler a context enters now, or would if it had one. */
function trapOf({ simulation: { view } }: Program, context: number): Trap | undefined {
  const fatal = view.over.value ? view.fatalTrap() : undefined;
  return fatal?.context === context ? fatal : view.contexts[context].enteredTrap();
}

/** The address of the issue that commits now or, since that will never commit, that has trapped. */
export function arrivalOf(program: Program, context: number): number | undefined {
  const view = program.simulation.view.contexts[context];
  if (view.activity === Activity.commit) return view.address;
  const trap = trapOf(program, context);
  return trap && !trap.interrupt ? trap.address : undefined;
}

/** `addresses` ascend. */
export function reaching(program: Program, addresses: readonly number[], accepts: Filter): Trigger {
  const lengths = new InstructionStore(({ bytes }) => bytes);
  return inAnyContext(program, accepts, (view, context) => {
    const first = arrivalOf(program, context);
    if (first === undefined) return undefined;
    const next = addresses.at(countAtOrBelow(addresses, first - 1)) ?? Infinity;
    const inside = next - first < MAX_ISSUE_BYTES && next < first + lengths.at(view, first);
    return next === first || inside ? program.describe(next) : undefined;
  });
}

/** What has ended the run against the program's will. */
export function faulting({ simulation }: Program, accepts: Filter): Trigger {
  return () => {
    const fault = simulation.over ? faultOf(simulation) : undefined;
    if (!fault || !accepts(fault.context)) return undefined;
    const text = fault.cause === undefined ? fault.kind : describeTrap(fault.cause, fault.argument);
    return { text, context: fault.context };
  };
}

/** Without a cause, a fault that the guard finds counts too. */
export function trapping(program: Program, cause: number | undefined, accepts: Filter): Trigger {
  const entering = inAnyContext(program, accepts, (_, context) => {
    const trap = trapOf(program, context);
    const matches = trap && (cause ?? trap.cause) === trap.cause;
    return matches ? describeTrap(trap.cause, trap.argument) : undefined;
  });
  const fault = faulting(program, accepts);
  return cause === undefined ? () => entering() ?? fault() : entering;
}

export interface Accessed {
  readonly kind: "load" | "store" | "access";
  readonly address: number;
  readonly bytes: number;
}

export function accessing(program: Program, range: Accessed, accepts: Filter): Trigger {
  const { view, machine } = program.simulation;
  return () => {
    for (const access of view.accesses()) {
      const { store, address, bytes, value, context } = access;
      const overlaps = address < range.address + range.bytes && range.address < address + bytes;
      if (!overlaps || range.kind === (store ? "load" : "store") || !accepts(context)) continue;
      const what = store ? `store of ${hex(value)} to` : `load of ${plural(bytes, "byte")} from`;
      // A C62x has gone on to the next packet by then.
      const by = machine.core.family === "c62x" ? `, by ${program.describe(access.operation)}` : "";
      return { text: `${what} ${program.describe(address)}${by}`, context };
    }
    return undefined;
  };
}

export function changing(value: Value, accepts: Filter): Trigger {
  let [last, shown] = [value.read(), value.show()];
  return () => {
    const now = value.read();
    if (now === last) return undefined;
    const before = shown;
    [last, shown] = [now, value.show()];
    const { name, context } = value;
    return accepts(context) ? { text: `${name}: ${before} -> ${shown}`, context } : undefined;
  };
}

/** The first cycle of each stretch in which the condition holds. */
export function becoming(condition: Condition, accepts: Filter): Trigger {
  const { subject } = condition;
  let held = false;
  return () => {
    const before = held;
    held = condition.holds();
    if (!held || before || !accepts(subject.context)) return undefined;
    return { text: equation(subject), context: subject.context };
  };
}
