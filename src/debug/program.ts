import { Functions } from "../binary/functions.js";
import { AddressNames, type ImageSymbol } from "../binary/image.js";
import type { C62x } from "../hardware/cores/c62x.js";
import { SYLLABLE_BYTES } from "../isa/vex/encoding.js";
import type { Simulation } from "../simulation/simulation.js";
import { formatLocation, InputError, type Location } from "../support/errors.js";
import { isAssembly } from "../support/file-names.js";
import { hex } from "../support/numbers.js";
import { suggestion } from "../support/suggest.js";
import { quote } from "../support/text.js";
import { Labels } from "../trace/labels.js";
import { signalsOf, type TracedSignal } from "../trace/signals.js";
import { Bundles } from "./bundles.js";
import { c62xRegisters } from "./c62x-registers.js";
import { operationsOf } from "./listing.js";
import type { RegisterSet } from "./registers.js";
import { vexRegisters } from "./vex-registers.js";

/** All that a user can name in a simulation: labels, lines, bundles, registers and signals. */
export class Program {
  readonly names: AddressNames;
  readonly functions: Functions;
  readonly bundles: Bundles;
  readonly registers: RegisterSet;
  readonly signals: readonly TracedSignal[];
  readonly signalLabels: Labels;

  constructor(readonly simulation: Simulation) {
    this.names = new AddressNames(simulation.image);
    this.functions = new Functions(simulation.image);
    this.bundles = new Bundles(simulation);
    const { machine, core, view } = simulation;
    this.registers =
      machine.core.family === "c62x" ? c62xRegisters(core as C62x) : vexRegisters(view);
    this.signals = signalsOf(simulation.circuit.netlist);
    this.signalLabels = new Labels(simulation);
  }

  /** Static names of several files can be the same. */
  symbolsNamed(name: string): ImageSymbol[] {
    return this.simulation.image.symbols.filter((symbol) => symbol.name === name);
  }

  /** A global one before any other. */
  symbol(name: string): ImageSymbol {
    const named = this.symbolsNamed(name);
    const found = named.find(({ global }) => global) ?? named.at(0);
    if (found) return found;
    const all = new Set(this.simulation.image.symbols.map((symbol) => symbol.name));
    const hint =
      all.size > 0 ? suggestion(name, all) : "; the program has none, so give an address in hex";
    throw new InputError(`there is no label ${quote(name)}${hint}`);
  }

  /** Such as `0x48 <loop+0x10>`. */
  describe(address: number): string {
    const name = this.names.symbolic(address);
    return name === undefined ? hex(address) : `${hex(address)} <${name}>`;
  }

  /** The source lines of a bundle from an address on, each once. */
  linesAt(address: number): Location[] {
    const bundle = this.bundles.read(this.bundles.startOf(address));
    const found = new Map<string, Location>();
    for (let syllable = address; syllable < bundle.end; syllable += SYLLABLE_BYTES) {
      const location = this.simulation.image.lines.get(syllable);
      if (location) found.set(formatLocation(location), location);
    }
    // An empty bundle of compiled code has the line number of the assembly, not of the source.
    const isEmpty = /^nop( \d)?$/i.test(operationsOf(this, bundle));
    return [...found.values()].filter((location) => isAssembly(location.file) || !isEmpty);
  }

  /** An empty bundle counts for the one before it. */
  lineAt(address: number): Location | undefined {
    const own = this.linesAt(address).at(0);
    const before = this.bundles.holding(this.bundles.startOf(address) - 1);
    const inherits = !own && before && this.simulation.image.lines.has(address);
    return inherits ? this.lineAt(before.address) : own;
  }

  requireContext(context: number): number {
    const { length } = this.simulation.view.contexts;
    if (context >= 0 && context < length) return context;
    const choice = length === 1 ? "only context 0" : `contexts 0 to ${length - 1}`;
    throw new InputError(
      `there is no context ${context}; ${this.simulation.machine.name} has ${choice}`,
    );
  }
}
