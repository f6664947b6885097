import { Signal, type Input } from "./signal.js";

/** One combinational step, with the signals that it reads and the outputs that it drives. */
export interface LogicBlock {
  readonly reads: readonly unknown[];
  readonly drives: readonly unknown[];
  /** The name of the method that does it. */
  readonly run: string;
}

/**
 * A piece of clocked hardware. Its fields declare it: signals, counters, storage and inner
 * components, alone or in arrays and objects, each named after its field.
 *
 * Elaboration replaces every connected input with the signal that drives it, so read inputs
 * through their fields, and keep no copy of one from the constructor.
 */
export abstract class Component {
  /** The combinational step: sets the outputs from the inputs and the state. */
  evaluate?(): void;

  /** Several combinational steps in place of `evaluate`, where one would make a false loop. */
  logic?(): LogicBlock[];

  /** The clocked step: sets `next` of registers, and updates storage and counters. */
  tick?(): void;

  /** When this returns false, `tick` is skipped and the registers hold. */
  clockEnabled?(): boolean;
}

/** What can drive the input, or the bundle or array of inputs, `T`. */
export type Source<T> = T extends Input
  ? Input
  : T extends readonly (infer Element)[]
    ? readonly Source<Element>[]
    : { readonly [Name in keyof T]: Source<T[Name]> };

function join(sink: unknown, source: unknown): void {
  if (sink instanceof Signal && source instanceof Signal) {
    sink.info.drivers.push(source);
    return;
  }
  const isGroup = (ports: unknown): ports is Record<string, unknown> =>
    typeof ports === "object" && ports !== null && !(ports instanceof Signal);
  if (!isGroup(sink) || !isGroup(source)) {
    throw new TypeError("cannot connect ports of different shapes");
  }
  if (Array.isArray(sink) && Array.isArray(source) && sink.length !== source.length) {
    throw new TypeError(`cannot connect ${source.length} ports to ${sink.length}`);
  }
  for (const name of Object.keys(sink)) join(sink[name], source[name]);
}

/** Drives every input in `sink` from the signal of the same name in `source`. */
export function connect<T>(sink: T, source: NoInfer<Source<T>>): void {
  join(sink, source);
}

/** Connects the named ports of a component. */
export function wire<C extends Component>(
  component: C,
  sources: NoInfer<{ readonly [Name in keyof C]?: Source<C[Name]> }>,
): void {
  for (const name of Object.keys(sources) as (keyof C)[]) join(component[name], sources[name]);
}
