/** What can be printed, watched and compared: registers, memory, signals and counters. */
import { unknownSignalHint } from "../kernel/netlist.js";
import { InputError } from "../support/errors.js";
import { hex, lowBits } from "../support/numbers.js";
import { nearest } from "../support/suggest.js";
import { quote } from "../support/text.js";
import type { TracedSignal } from "../trace/signals.js";
import type { Program } from "./program.js";
import { wordIn } from "./words.js";

/** Where a name is looked up. A register without `@N` is one of `context`. */
export interface Scope {
  readonly program: Program;
  readonly context: number;
}

export interface Value {
  readonly name: string;
  /** Unsigned. `context` replaces that of the scope. Memory that does not exist gives NaN. */
  read(context?: number): number;
  /** Its value now, as text. */
  show(): string;
  /** The names of a signal's values, from 0 on. */
  readonly states?: readonly string[];
  /** The context whose register it is. */
  readonly context?: number;
  /** It has 40 bits. */
  readonly long?: boolean;
}

export function numberText(value: number): string {
  if (Number.isNaN(value)) return "no memory";
  return value < 10 ? String(value) : `${hex(value)} (${value | 0})`;
}

export const LONG_BITS = 40;

export const signedLong = (value: number): number =>
  Number(BigInt.asIntN(LONG_BITS, BigInt(value)));

const longText = (value: number): string =>
  value < 10 ? String(value) : `0x${value.toString(16)} (${signedLong(value)})`;

export const equation = (value: Value): string => `${value.name} = ${value.show()}`;

const valueOf = (name: string, read: Value["read"], text = numberText): Value => ({
  name,
  read,
  show: () => text(read()),
});

export function signalValue({ signalLabels }: Program, signal: TracedSignal): Value {
  const { path, source, width, display } = signal;
  const mask = lowBits(width);
  const read = (): number => (source.value & mask) >>> 0;
  const show = (): string => {
    const label = signalLabels.displayOf(signal) === undefined ? "" : signalLabels.of(signal);
    const plain = label === "" || label === hex(read()) || label === String(read());
    return plain ? label || numberText(read()) : `${label} (${hex(read())})`;
  };
  return { name: path, read, show, states: typeof display === "object" ? display : undefined };
}

function registerValue(text: string, { program, context: own }: Scope): Value | undefined {
  const [, name = text, suffix] = /^(.*)@(\d+)$/.exec(text) ?? [];
  const { contexts } = program.simulation.view;
  const register = program.registers.named(name);
  if (!register) return undefined;
  const fixed = suffix ? program.requireContext(Number(suffix)) : undefined;
  const read = (context = own): number => register.read(contexts[fixed ?? context]);
  const isCode = register.kind === "pc" || register.kind === "link";
  const long = register.kind === "long";
  const context = fixed ?? own;
  const shown = (value: number): string =>
    [
      isCode ? program.describe(value) : long ? longText(value) : numberText(value),
      register.remark?.(contexts[context]),
    ]
      .filter(Boolean)
      .join(", ");
  const at = fixed !== undefined || own > 0 ? `@${context}` : "";
  return { ...valueOf(register.name + at, read, shown), context, long };
}

/** A sum of numbers, labels and registers, such as `table+8` or `$sp-4`. */
export function addressOf(text: string, scope: Scope): Value {
  const { program } = scope;
  const terms = text.split(/(?<=.)(?=[+-])/).map((signed) => {
    const term = signed.replace(/^[+-]?\s*&?/, "").trim();
    const sign = signed.startsWith("-") ? -1 : 1;
    if (term === "") throw new InputError("give an address, such as 0x1000, table+8 or $sp-4");
    const register = program.symbolsNamed(term).length > 0 ? undefined : registerValue(term, scope);
    if (register) return (context?: number) => sign * register.read(context);
    const fixed = wordIn(term) ?? program.symbol(term).address;
    return () => sign * fixed;
  });
  const read = (context?: number): number =>
    terms.reduce((sum, term) => sum + term(context), 0) >>> 0;
  return valueOf(text, read, (address) => program.describe(address));
}

/** Throws unless memory holds `bytes` aligned bytes at the address. */
export function requireMemory({ simulation }: Program, address: number, bytes: number): void {
  if (simulation.read(address, 1) === undefined)
    throw new InputError(`there is no memory at ${hex(address)}`);
  if (address % bytes === 0) return;
  throw new InputError(`${hex(address)} is no multiple of ${bytes}; add /b for a byte`);
}

export const SIZES = { b: 1, h: 2, w: 4 } as const;

/** The address is worked out once, so that a watch of `*$sp` stays on one word. */
function memoryValue(name: string, where: string, bytes: number, scope: Scope): Value {
  const address = addressOf(where, scope).read();
  requireMemory(scope.program, address, bytes);
  return valueOf(name, () => scope.program.simulation.read(address, bytes) ?? NaN);
}

function unknownName(text: string, { signals, simulation, registers }: Program): InputError {
  if (text.includes("*"))
    return new InputError(`give one signal here, not the glob ${quote(text)}`);
  const labels = simulation.image.symbols.map(({ name }) => name);
  const near = nearest(text.replace(/^\$/, ""), [...labels, ...registers.names]);
  const paths = [...signals.map(({ path }) => path), ...simulation.circuit.netlist.counters.keys()];
  const hint = near === undefined ? unknownSignalHint(text, paths) : `did you mean "${near}"?`;
  return new InputError(`there is no register, label or signal ${quote(text)}; ${hint}`);
}

/** A label of data stands for the word there, as `*label` does; `&label` is its address. */
export function valueNamed(text: string, scope: Scope): Value {
  const { program } = scope;
  const [, body = text, size] = /^(.*)\/([bhw])$/.exec(text) ?? [];
  const bytes = size ? SIZES[size as keyof typeof SIZES] : 4;
  const pointer = /^\*\((.*)\)$|^\*(.*)$|^\[(.*)\]$/.exec(body);
  if (pointer) return memoryValue(text, pointer.slice(1).join(""), bytes, scope);
  if (program.symbolsNamed(body).length > 0) {
    const { kind, address } = program.symbol(body);
    if (kind === "constant") return valueOf(text, () => address);
    const isCode = program.functions.isCode(address) && !size;
    return isCode ? addressOf(body, scope) : memoryValue(text, body, bytes, scope);
  }
  const number = wordIn(text);
  if (number !== undefined) return valueOf(text, () => number);
  if (/^&|.[+-]/.test(text)) return addressOf(text, scope);
  const signal = program.signals.find(({ path }) => path === text);
  if (signal) return signalValue(program, signal);
  const counter = program.simulation.circuit.netlist.counters.get(text);
  if (counter) return valueOf(text, () => counter.count, String);
  const register = registerValue(text, scope);
  if (register) return register;
  throw unknownName(text, program);
}
