import type { Display, Input, SignalKind } from "../kernel/signal.js";
import { unknownSignalHint, type Netlist } from "../kernel/netlist.js";
import { Ram } from "../kernel/storage.js";
import { InputError } from "../support/errors.js";
import { repeat } from "../support/numbers.js";
import { quote } from "../support/text.js";
import { matchesGlob } from "./glob.js";

/** Anything that a waveform can show. Ports that are connected share one `source`. */
export interface TracedSignal {
  readonly path: string;
  readonly kind: SignalKind;
  readonly width: number;
  readonly display: Display | undefined;
  readonly source: Input;
}

class RamWord implements Input {
  constructor(
    private readonly words: Int32Array,
    private readonly index: number,
  ) {}

  get value(): number {
    return this.words[this.index];
  }
}

/** Every port and register, and the words of the register files. */
export function signalsOf({ ports, storages }: Netlist): TracedSignal[] {
  const signals = [...ports.values()].map(({ path, declared: { info }, net }): TracedSignal => {
    return {
      path,
      kind: info.kind,
      width: info.width,
      display: info.display ?? net.info.display,
      source: net,
    };
  });
  const words = [...storages].flatMap(([path, ram]) => {
    if (!(ram instanceof Ram) || ram.tracedAs === undefined) return [];
    const name = `${path}.${ram.tracedAs}`;
    return repeat(ram.words.length, (index): TracedSignal => {
      return {
        path: name + String(index),
        kind: "register",
        width: 32,
        display: undefined,
        source: new RamWord(ram.words, index),
      };
    });
  });
  return [...signals, ...words];
}

/** In the order of the globs, of which any may match nothing. */
export function signalsMatching(
  all: readonly TracedSignal[],
  globs: readonly string[],
): TracedSignal[] {
  return globs.flatMap((glob) => all.filter(({ path }) => matchesGlob(glob, path)));
}

/** The signals that the globs match, in their order. A component's path stands for all inside it. */
export function selectSignals(
  all: readonly TracedSignal[],
  globs: readonly string[],
): TracedSignal[] {
  const selected = globs.flatMap((glob) => {
    const found = all.filter(
      ({ path }) => matchesGlob(glob, path) || matchesGlob(`${glob}.*`, path),
    );
    if (found.length > 0) return found;
    const hint = unknownSignalHint(
      glob,
      all.map(({ path }) => path),
    );
    throw new InputError(`no signal matches ${quote(glob)}; ${hint}`);
  });
  return [...new Set(selected)];
}
