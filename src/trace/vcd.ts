import type { Probe } from "../kernel/circuit.js";
import type { Input } from "../kernel/index.js";
import { lowBits } from "../support/numbers.js";
import type { TracedSignal } from "./signals.js";
import { inWindow, restAround, WHOLE_RUN, type TextSink, type Window } from "./sink.js";

/** With a time scale of 100 ps, a viewer shows cycle n at n ns, and the clock has room to fall. */
const TICKS_PER_CYCLE = 10;
const CLOCK = "!";
const CYCLE = '"';
/** Printable characters, without `$` and `#`, which start keywords and times. */
const CODE_CHARACTERS = Array.from({ length: 90 }, (_, index) => String.fromCharCode(37 + index));

function codeOf(index: number): string {
  const rest = Math.floor(index / CODE_CHARACTERS.length);
  return CODE_CHARACTERS[index % CODE_CHARACTERS.length] + (rest > 0 ? codeOf(rest - 1) : "");
}

const identifier = (name: string): string => name.replace(/\W/g, "_") || "_";

/** The name under which a viewer knows a signal or, without a path, the top scope. */
export const vcdName = (title: string, path?: string): string =>
  [title, ...(path?.split(".") ?? [])].map(identifier).join(".");

const BYTE_BITS = Array.from({ length: 256 }, (_, byte) => byte.toString(2));
const PADDED_BITS = BYTE_BITS.map((bits) => bits.padStart(8, "0"));

/** Several times as fast as `toString(2)`, which took most of the time of a traced run. */
function binary(value: number): string {
  return value >>> 8 === 0 ? BYTE_BITS[value] : binary(value >>> 8) + PADDED_BITS[value & 0xff];
}

interface Scope {
  readonly variables: string[];
  readonly inner: Map<string, Scope>;
}

function printScope(name: string, { variables, inner }: Scope): string {
  const scopes = [...inner].map(([innerName, scope]) => printScope(innerName, scope));
  return `$scope module ${identifier(name)} $end\n${variables.join("")}${scopes.join("")}$upscope $end\n`;
}

export interface VcdOptions {
  /** Names the top scope. */
  readonly title: string;
  readonly window?: Window;
}

/** Streams signals as a value change dump, in scopes that follow the components. */
export class VcdProbe implements Probe {
  readonly #sources: Input[] = [];
  readonly #masks: number[] = [];
  readonly #codes: string[] = [];
  readonly #last: Int32Array;
  readonly #changed: Uint8Array;
  readonly #window: Window;
  #dumped = false;

  constructor(
    signals: readonly TracedSignal[],
    private readonly write: TextSink,
    { title, window = WHOLE_RUN }: VcdOptions,
  ) {
    this.#window = window;
    const variables = [`$var wire 1 ${CLOCK} clk $end\n`, `$var integer 64 ${CYCLE} cycle $end\n`];
    const top: Scope = { variables, inner: new Map() };
    const codes = new Map<Input, string>();
    for (const { path, kind, width, source } of signals) {
      const code = codes.get(source) ?? this.#watch(source, width);
      codes.set(source, code);
      const names = path.split(".");
      const name = identifier(names.pop() ?? "");
      const scope = names.reduce((outer, inner) => {
        const found = outer.inner.get(inner) ?? { variables: [], inner: new Map<string, Scope>() };
        outer.inner.set(inner, found);
        return found;
      }, top);
      const range = width > 1 ? ` [${width - 1}:0]` : "";
      scope.variables.push(
        `$var ${kind === "register" ? "reg" : "wire"} ${width} ${code} ${name}${range} $end\n`,
      );
    }
    this.#last = new Int32Array(this.#sources.length);
    this.#changed = new Uint8Array(this.#sources.length);
    write(
      `$version vliwsim $end\n$timescale 100ps $end\n${printScope(title, top)}$enddefinitions $end\n`,
    );
  }

  restsUntil(cycle: number): number {
    return restAround(cycle, this.#window);
  }

  sample(cycle: number): void {
    if (!inWindow(cycle, this.#window)) return;
    const time = cycle * TICKS_PER_CYCLE;
    const changes = `1${CLOCK}\nb${cycle.toString(2)} ${CYCLE}\n${this.#changes()}`;
    const body = this.#dumped ? changes : `$dumpvars\n${changes}$end\n`;
    this.write(`#${time}\n${body}#${time + TICKS_PER_CYCLE / 2}\n0${CLOCK}\n`);
    this.#dumped = true;
  }

  finish(cycle: number): void {
    this.sample(cycle);
  }

  /** Whether a signal has had more than one value in the dump so far. */
  hasChanged({ source }: TracedSignal): boolean {
    return this.#changed[this.#sources.indexOf(source)] === 1;
  }

  #watch(source: Input, width: number): string {
    const code = codeOf(this.#sources.length);
    this.#sources.push(source);
    this.#masks.push(lowBits(width));
    this.#codes.push(width === 1 ? `${code}\n` : ` ${code}\n`);
    return code;
  }

  #changes(): string {
    let text = "";
    for (let index = 0; index < this.#sources.length; index++) {
      const mask = this.#masks[index];
      const value = this.#sources[index].value & mask;
      if (value === this.#last[index] && this.#dumped) continue;
      this.#last[index] = value;
      if (this.#dumped) this.#changed[index] = 1;
      text += (mask === 1 ? "" : "b") + binary(value) + this.#codes[index];
    }
    return text;
  }
}
