import { compileCycle, type CycleCode, type CycleOptions } from "./cycle-code.js";
import type { Netlist } from "./netlist.js";
import { inputsWithRole, type Schedule } from "./schedule.js";
import type { Signal } from "./signal.js";

/** Specialising, and warming up the JIT again, takes about as long as this many cycles. */
export const SPECIALISE_AFTER = 100_000;
const MAX_MODES = 32;

/** One set of values of the steady signals: for the ρ-VEX, a configuration. */
interface Mode {
  cycles: number;
  code?: CycleCode;
}

/**
 * Runs cycles. It starts by calling the components' steps, and once the design has spent long
 * enough in one mode, it uses code specialised for that mode whenever it is in it.
 */
export class Clock {
  readonly #general: CycleCode;
  /** While these are low, the outputs behind them are steady. */
  readonly #modeGates: Signal[];
  /** Those outputs, and the unconnected inputs that nobody has driven. */
  readonly #steady: Set<Signal>;
  readonly #modes = new Map<string, Mode>();
  #mode: Mode | undefined;
  #code: CycleCode;

  constructor(
    private readonly netlist: Netlist,
    private readonly schedule: Schedule,
    private readonly specialiseAfter: number,
  ) {
    const setters = netlist.instances.filter(
      (instance) => inputsWithRole(instance, "modeGate").length > 0,
    );
    const outputs = setters
      .flatMap(({ ports }) => ports)
      .filter(({ declared }) => declared.info.kind === "output");
    const pins = [...netlist.ports.values()].filter(({ net }) => net.info.kind === "input");
    this.#modeGates = setters.flatMap((instance) => inputsWithRole(instance, "modeGate"));
    this.#steady = new Set([...outputs, ...pins].map(({ net }) => net));
    this.#general = this.#code = this.#compile({ specialise: false });
  }

  settle(): void {
    this.#code.settle();
  }

  /** Ends this cycle, and settles the next. */
  advance(): void {
    this.#code.edge();
    for (let index = 0; index < this.#modeGates.length; index++) {
      if (this.#modeGates[index].value === 0) continue;
      this.leaveMode();
      this.#general.settle();
      return;
    }
    if (this.#code === this.#general) this.#warmUp();
    this.#code.settle();
  }

  /** Steady signals may be about to change. */
  leaveMode(): void {
    this.#mode = undefined;
    this.#code = this.#general;
  }

  /** An unconnected input is driven from now on. */
  release(pin: Signal): void {
    if (this.#steady.delete(pin)) this.forgetModes();
  }

  forgetModes(): void {
    this.#modes.clear();
    this.leaveMode();
  }

  #compile(options: CycleOptions): CycleCode {
    const assumptions = { steady: this.#steady, broken: () => this.leaveMode() };
    return compileCycle(this.netlist, this.schedule, assumptions, options);
  }

  #warmUp(): void {
    this.#mode ??= this.#currentMode();
    const mode = this.#mode;
    if (!mode.code && mode.cycles++ < this.specialiseAfter) return;
    this.#code = mode.code ??= this.#compile({ specialise: true });
  }

  #currentMode(): Mode {
    const key = [...this.#steady].map(({ value }) => value).join();
    const mode = this.#modes.get(key) ?? { cycles: this.#modes.size < MAX_MODES ? 0 : -Infinity };
    if (this.#modes.size < MAX_MODES) this.#modes.set(key, mode);
    return mode;
  }
}
