/**
 * Signals: the only way in which components talk. Every value is an int32, so a 32-bit signal
 * with its top bit set reads as a negative number, and a flag is 0 or 1.
 */

/** A port that another component drives. */
export interface Input {
  readonly value: number;
}

/** A port that its component's combinational step drives. */
export interface Output {
  value: number;
}

/** State. `next`, written in the clocked step, becomes `value` after every component has ticked. */
export interface Register {
  readonly value: number;
  next: number;
}

/** How a waveform shows a value: in a named style, or as one of a list of state names. */
export type Display = string | readonly string[];

/** A width in bits, or a width with more. */
export type Declaration =
  | number
  | {
      readonly width: number;
      /** The value of a register or output after reset. */
      readonly initial?: number;
      /** Makes an input optional: unconnected, it reads this value. */
      readonly tiedTo?: number;
      readonly display?: Display;
    };

export type SignalKind = "input" | "output" | "register";

/** What elaboration needs to know, kept apart so that the hot part of a signal stays small. */
export interface SignalInfo {
  readonly kind: SignalKind;
  readonly width: number;
  readonly initial: number;
  readonly optional: boolean;
  readonly display: Display | undefined;
  readonly drivers: Signal[];
  /** How the kernel treats an input. */
  role: "combinational" | "sampled" | "gate" | "modeGate" | "reset";
}

/** One class serves all three kinds, so that every access in a cycle sees one object shape. */
export class Signal {
  value: number;
  next: number;
  readonly info: SignalInfo;

  constructor(kind: SignalKind, declaration: Declaration) {
    const options = typeof declaration === "number" ? { width: declaration } : declaration;
    const { width, initial, tiedTo, display } = options;
    if (!Number.isInteger(width) || width < 1 || width > 32) {
      throw new RangeError(`a signal is 1 to 32 bits wide, not ${width}`);
    }
    this.value = (tiedTo ?? initial ?? 0) | 0;
    this.next = this.value;
    this.info = {
      kind,
      width,
      initial: this.value,
      optional: tiedTo !== undefined,
      display,
      drivers: [],
      role: "combinational",
    };
  }
}

export const input = (declaration: Declaration): Input => new Signal("input", declaration);
export const output = (declaration: Declaration): Output => new Signal("output", declaration);
export const register = (declaration: Declaration): Register => new Signal("register", declaration);

/** Sets a signal from outside its component, between two cycles. */
export function force(signal: Input, value: number): void {
  const own = signal as { value: number; next?: number };
  own.value = own.next = value | 0;
}

/** An input that reads `value` unless something is connected to it. */
export function optionalInput(width: number, value = 0): Input {
  return input({ width, tiedTo: value });
}

/** The names and widths of signals that travel together. */
export type Shape = Readonly<Record<string, Declaration>>;
export type Inputs<S extends Shape> = { readonly [Name in keyof S]: Input };
export type Outputs<S extends Shape> = { readonly [Name in keyof S]: Output };
export type Registers<S extends Shape> = { readonly [Name in keyof S]: Register };

export abstract class Bundle {
  [name: string]: Signal;
}

type BundleClass = new (signals: Signal[]) => Bundle;
const bundleClasses = new Map<string, BundleClass>();

/**
 * A class for each list of names. An object that grows field by field keeps most of them out of
 * line, and has its shape checked again at every access.
 */
function bundleClass(names: readonly string[]): BundleClass {
  const key = JSON.stringify(names);
  const known = bundleClasses.get(key);
  if (known) return known;
  const fields = names
    .map((name, at) => `this[${JSON.stringify(name)}] = signals[${at}];`)
    .join("");
  const source = `return class extends Bundle { constructor(signals) { super(); ${fields} } }`;
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the names are quoted
  const made = (new Function("Bundle", source) as (base: unknown) => BundleClass)(Bundle);
  bundleClasses.set(key, made);
  return made;
}

function bundleOf<S extends Shape>(kind: SignalKind, shape: S): Record<keyof S, Signal> {
  const signals = Object.values(shape).map((declaration) => new Signal(kind, declaration));
  return new (bundleClass(Object.keys(shape)))(signals) as Record<keyof S, Signal>;
}

export const inputs = <S extends Shape>(shape: S): Inputs<S> => bundleOf("input", shape);
export const outputs = <S extends Shape>(shape: S): Outputs<S> => bundleOf("output", shape);
export const registers = <S extends Shape>(shape: S): Registers<S> => bundleOf("register", shape);

/** The signals in a signal, a bundle, or any nesting of arrays and objects of these. */
export function signalsIn(ports: unknown): Signal[] {
  if (ports instanceof Signal) return [ports];
  return typeof ports === "object" && ports !== null ? Object.values(ports).flatMap(signalsIn) : [];
}

function withRole<T>(role: SignalInfo["role"], ports: T): T {
  for (const signal of signalsIn(ports)) signal.info.role = role;
  return ports;
}

/** Marks inputs that only the clocked step reads, so that they close no combinational loop. */
export function sampled<T>(ports: T): T {
  return withRole("sampled", ports);
}

/** While this input is low, the component and all inside it hold every signal and cost no time. */
export function clockGate(): Input {
  return withRole("gate", optionalInput(1, 1));
}

/**
 * A clock gate, driven by a register, that is seldom high. The kernel specialises the design for
 * the values that the component's outputs hold in between.
 */
export function modeGate(): Input {
  return withRole("modeGate", input(1));
}

/** At a clock edge with this input high, the signals of the component and all inside it reset. */
export function syncReset(): Input {
  return withRole("reset", optionalInput(1, 0));
}
