/** Turns the settings of a variant into a machine and options. */
import { dirname } from "node:path";
import type { Setting, Settings } from "../../explore/sweep/results.js";
import type { Choice } from "../../explore/sweep/space.js";
import type { Sweep } from "../../explore/sweep/sweep-file.js";
import { DEFAULT } from "../../explore/sweep/values.js";
import { buildBoard } from "../../hardware/board.js";
import { componentCatalogue } from "../../hardware/catalogue.js";
import type { Plugin } from "../../hardware/custom-operation.js";
import { memoryHost } from "../../hardware/devices/memory-host.js";
import { endianOf, OVERRIDE, type Machine } from "../../machine/machine.js";
import { printMachine } from "../../machine/print.js";
import { InputError, locating, mentionedAt, type Location } from "../../support/errors.js";
import { quote, type SourceText } from "../../support/text.js";
import { pathFrom, readBytes, readText } from "../files.js";
import { loadMachine } from "../machines.js";
import { isProgramScript, readProgramScript } from "../program-script.js";
import { effectOf, joined, OPTION_KEYS, type Effect } from "./options.js";

const DEFAULT_MACHINE = "rvex";

/** As for `run`, a program that `vex-cc` has linked brings its machine. */
function defaultMachineOf({ programs, locate }: Sweep, sweepFile: string): string {
  const machines = programs.map(({ files: [file] }) => {
    const path = pathFrom(sweepFile, file);
    return isProgramScript(path) ? readProgramScript(path, readBytes(path))?.machine : undefined;
  });
  const other = machines.findIndex((machine) => machine !== machines[0]);
  if (other >= 0) {
    const problem =
      "these programs are not all linked for one machine; name one, as machine in [fixed] or [vary]";
    throw new InputError(problem, locate(`programs.${other}`));
  }
  const [file] = programs[0].files;
  return machines[0] === undefined ? DEFAULT_MACHINE : file.includes("/") ? file : `./${file}`;
}

/** The compiler does not look at these. That only orders the work, so it need not be complete. */
const RUN_TIME_KEYS = new Set(["stallOn", "accessesInFlight", "fetchWords", "branchPenalty"]);

export interface Valid {
  readonly effective: Machine;
  /** The same as a file that stands alone. */
  readonly text: string;
  /** Machines for which this is equal are likely to share their binaries. */
  readonly shape: string;
}

export interface Invalid {
  readonly problem: string;
  /** The key of the sweep that it comes from, if one can be blamed. */
  readonly key?: string;
  /** Set if it lies in a machine file. */
  readonly location?: Location;
}

export interface Variant extends Required<Pick<Effect, "flags" | "clang" | "build" | "run">> {
  readonly choice: Choice;
  readonly settings: Settings;
  readonly machine: Valid | Invalid;
  /** Variants for which this is equal must give a program the same output. */
  readonly workload: string;
}

function valid(machine: Machine): Valid {
  const seen = Object.entries(machine.core).filter(([key]) => !RUN_TIME_KEYS.has(key));
  const text = printMachine({ ...machine, description: "" });
  // Thousands of machines are kept, and their origins are most of their size.
  return { effective: { ...machine, origins: new Map() }, text, shape: JSON.stringify(seen) };
}

/** Options go first, in their own order, and then the keys of the machine as the file has them. */
const rankOf = (key: string): number =>
  OPTION_KEYS.includes(key) ? OPTION_KEYS.indexOf(key) : OPTION_KEYS.length;

export class Variants {
  /** By key and value. */
  readonly #effects = new Map<string, Map<Setting, Effect>>();
  readonly #machines = new Map<string, Valid | Invalid>();

  /** Checks every value of the options, and reads the files that they name. */
  constructor(
    private readonly sweep: Sweep,
    private readonly file: string,
    private readonly plugins: readonly Plugin[],
    private readonly warn: (text: string) => void,
  ) {
    for (const [key, value] of Object.entries(sweep.fixed)) this.#learn(key, value, 0);
    for (const { keys, rows } of sweep.space.axes) {
      rows.forEach((values, row) => keys.forEach((key, at) => this.#learn(key, values[at], row)));
    }
    if (!this.#effects.has("machine")) this.#learn("machine", DEFAULT, 0);
  }

  /** Where the file gives a key its value. */
  locate(key: string, row: number): Location {
    const { fixed, locate } = this.sweep;
    return locate(Object.hasOwn(fixed, key) ? `fixed.${key}` : `vary.${key}.${row}`);
  }

  at(choice: Choice): Variant {
    const settings = this.sweep.space.settingsOf(choice);
    const all = Object.entries({ machine: DEFAULT, ...this.sweep.fixed, ...settings })
      .sort(([a], [b]) => rankOf(a) - rankOf(b))
      .map(([key, value]) => ({ key, flags: [], ...this.#effects.get(key)?.get(value) }));
    const flagsOf = (effects: readonly Effect[]): string[] => effects.flatMap((own) => own.flags);
    const ofMachine = all.filter(({ machine }) => machine);
    const identity = JSON.stringify(flagsOf(ofMachine));
    const machine = this.#machines.get(identity) ?? this.#load(ofMachine);
    this.#machines.set(identity, machine);
    return {
      ...{ choice, settings, machine, flags: flagsOf(all) },
      clang: joined(all.map(({ clang }) => clang)),
      build: joined(all.map(({ build }) => build)),
      run: joined(all.map(({ run }) => run)),
      workload: JSON.stringify([
        flagsOf(all.filter(({ changesProgram }) => changesProgram)),
        // A program may rightly print what depends on the byte order.
        "effective" in machine && endianOf(machine.effective.core),
      ]),
    };
  }

  /** Why a machine that has loaded cannot be built, which takes some milliseconds to find out. */
  buildFault({ effective }: Valid): Invalid | undefined {
    const options = { catalogue: componentCatalogue(this.plugins), host: memoryHost() };
    try {
      buildBoard(effective, { ...options, configuration: 0, entry: 0 });
      return undefined;
    } catch (error) {
      if (error instanceof InputError) return { problem: error.problem };
      throw error;
    }
  }

  #learn(key: string, value: Setting, row: number): void {
    const effects = this.#effects.get(key) ?? new Map<Setting, Effect>();
    this.#effects.set(key, effects);
    if (effects.has(value) || (value === DEFAULT && key !== "machine")) return;
    const location = this.locate(key, row);
    const read = (name: string): SourceText =>
      mentionedAt(location, () => readText(name, { workingFolder: dirname(this.file) }));
    const meant = value === DEFAULT ? defaultMachineOf(this.sweep, this.file) : value;
    effects.set(
      value,
      locating(location, () => effectOf(key, meant, read)),
    );
  }

  #load(effects: readonly (Effect & { key: string })[]): Valid | Invalid {
    const { name = DEFAULT_MACHINE, ...options } = joined(effects.map(({ machine }) => machine));
    const { file: from, plugins, warn: onWarnings } = this;
    try {
      return valid(loadMachine(name, { ...options, from, plugins, onWarnings }));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const { problem, location } = error;
      if (!location?.file.startsWith(OVERRIDE)) return { problem, location };
      const blamed = effects.find(({ key, machine }) => {
        const set = machine?.set?.[0] ?? `${key}=${machine?.clusters ?? ""}`;
        return location.file === OVERRIDE + quote(set);
      });
      return { problem, key: blamed?.key };
    }
  }
}
