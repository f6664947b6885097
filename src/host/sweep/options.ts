/** The keys of a sweep that are options of `vliwsim run`. All other keys go to the machine. */
import { STRENGTHS } from "../../assembler/generic/make-generic.js";
import { parseProfile } from "../../compiler/profile/branch-profile.js";
import { schedulerNamed } from "../../compiler/schedule/registry.js";
import type { Setting } from "../../explore/sweep/results.js";
import { parameter, type Parameter } from "../../machine/parameters.js";
import { printValue } from "../../machine/print.js";
import { MAX_CLUSTERS } from "../../machine/vex-keys.js";
import { ENGINES } from "../../simulation/engines.js";
import type { SimulationOptions } from "../../simulation/simulation.js";
import { configurationIn } from "../../simulation/stimuli.js";
import { InputError } from "../../support/errors.js";
import { hex } from "../../support/numbers.js";
import { printable, quote, type SourceText } from "../../support/text.js";
import { isDefine, LENIENCIES, STANDARDS, type FrontEndOptions } from "../clang/front-end.js";
import type { LoadMachineOptions } from "../machines.js";
import type { BuildOptions } from "../programs.js";

export type RunOptions = Pick<SimulationOptions, "engine" | "configuration" | "check" | "profile">;

/** What one setting does, in plain data. Lists add up over the settings of a variant. */
export interface Effect {
  /** The same as words of `vliwsim run`. */
  readonly flags: readonly string[];
  readonly machine?: Pick<LoadMachineOptions, "set" | "clusters" | "cfg"> & { name?: string };
  readonly clang?: FrontEndOptions;
  readonly build?: BuildOptions;
  readonly run?: RunOptions;
  /** It may rightly change what a program prints. */
  readonly changesProgram?: boolean;
}

type Reader = (file: string) => SourceText;
type Option = (value: Setting, read: Reader) => Effect;

/** Its message goes on from the name of the key. */
class WrongValue extends Error {}

const NOTHING: Effect = { flags: [] };

function typed<T>(type: Parameter<T>, effectOf: (value: T, read: Reader) => Effect): Option {
  return (value, read) => {
    const result = type.safeParse(value);
    if (result.success) return effectOf(result.data, read);
    const found = typeof value === "string" ? `the text ${quote(value)}` : String(value);
    throw new WrongValue(`${result.error.issues[0].message}, not ${found}`);
  };
}

const text = parameter.text("");
const level = parameter.choice("", [0, 1, 2, 3, 4]);
const count = parameter.integer("", [0, Number.MAX_SAFE_INTEGER]);

/** An option that `run` has a bare flag for, which stands for `value`. */
const toggle = (flag: string, effect: Omit<Effect, "flags">, value = true): Option =>
  typed(parameter.flag(""), (own) => (own === value ? { ...effect, flags: [flag] } : NOTHING));

const both = (options: BuildOptions): Omit<Effect, "flags"> => ({
  clang: options,
  build: options,
});

const number = (flag: string, key: "seed" | "stackBytes" | "contextStackBytes"): Option =>
  typed(count, (value) => ({ flags: [flag, String(value)], build: { [key]: value } }));

const clusterCount = typed(parameter.integer("", [1, MAX_CLUSTERS]), (clusters) => ({
  flags: ["--clusters", String(clusters)],
  machine: { clusters },
}));

function generic(value: Setting): Effect {
  if (value === false) return NOTHING;
  if (value === true) return { flags: ["--generic"], build: { generic: true } };
  const strength = STRENGTHS.find((known) => known === value);
  if (strength) return { flags: [`--generic=${strength}`], build: { generic: strength } };
  throw new WrongValue(`must be true, false or one of "${STRENGTHS.join('", "')}"`);
}

function configuration(value: Setting): Effect {
  const word = configurationIn(typeof value === "number" ? value.toString(16) : String(value));
  if (word === undefined) throw new WrongValue('must be a word in hex, such as "0x8800"');
  return { flags: ["--configuration", hex(word, 4)], run: { configuration: word } };
}

/** A word stays bare, and a list or a table is TOML already. */
function assignment(key: string, value: Setting): Effect {
  if (!/^[\w-]+(?:\.[\w-]+)*$/.test(key)) throw new WrongValue("is no key of a machine");
  const isBare =
    typeof value !== "string" ||
    /^(?!(?:true|false|inf|nan)$)(?:[A-Za-z][\w.-]*$|[[{])/.test(value);
  const set = `${key}=${isBare ? String(value) : printValue(value)}`;
  return { flags: ["--set", set], machine: { set: [set] } };
}

function macro(name: string, value: Setting): Effect {
  if (!isDefine(name) || name.includes("=")) throw new WrongValue("does not name a macro");
  const defines = value === false ? [] : [value === true ? name : `${name}=${value}`];
  const flags = defines.flatMap((define) => ["-D", define]);
  return { flags, clang: { defines }, changesProgram: true };
}

/** Where two of these set the same thing, the later wins. */
const OPTIONS = new Map<string, Option>(
  Object.entries({
    machine: typed(text, (name) => ({ flags: ["-m", name], machine: { name } })),
    // As `--clusters`, it also tells an imported file how many it describes.
    clusters: (value, read) =>
      typeof value === "number" ? clusterCount(value, read) : assignment("clusters", value),
    cfg: typed(text, (file, read) => ({ flags: ["--cfg", file], machine: { cfg: read(file) } })),
    scheduler: typed(text, (name) => ({
      flags: ["--scheduler", name],
      build: { scheduler: schedulerNamed(name).name },
    })),
    seed: number("--seed", "seed"),
    O: typed(level, (value) => ({
      flags: [`-O${value}`],
      ...both(value === 4 ? { optimisation: 3, unrolling: 4 } : { optimisation: value }),
    })),
    H: typed(level, (unrolling) => ({ flags: [`-H${unrolling}`], ...both({ unrolling }) })),
    prefetch: toggle("--prefetch", { build: { prefetch: true } }),
    autoInline: toggle("--no-auto-inline", both({ autoInline: false }), false),
    unsignedChar: toggle("--unsigned-char", {
      ...both({ unsignedChar: true }),
      changesProgram: true,
    }),
    ...Object.fromEntries(
      LENIENCIES.map((name) => [`f${name}`, toggle(`-f${name}`, both({ leniencies: [name] }))]),
    ),
    std: typed(parameter.choice("", [...STANDARDS]), (standard) => ({
      flags: ["--std", standard],
      ...both({ standard }),
    })),
    generic,
    profileUse: typed(text, (file, read) => ({
      flags: ["--profile-use", file],
      build: { branchProfile: parseProfile(read(file)) },
    })),
    stack: number("--stack", "stackBytes"),
    contextStack: number("--context-stack", "contextStackBytes"),
    configuration,
    engine: typed(parameter.choice("", [...ENGINES]), (engine) => ({
      flags: ["--engine", engine],
      run: { engine },
    })),
    check: toggle("--check", { run: { check: true } }),
    profile: toggle("--profile", { run: { profile: true } }),
  } satisfies Record<string, Option>),
);

export const OPTION_KEYS: readonly string[] = [...OPTIONS.keys()];

export function effectOf(key: string, value: Setting, read: Reader): Effect {
  try {
    if (key.startsWith("D.")) return macro(key.slice("D.".length), value);
    return OPTIONS.get(key)?.(value, read) ?? assignment(key, value);
  } catch (error) {
    if (!(error instanceof WrongValue)) throw error;
    throw new InputError(`${printable(key)} ${error.message}`);
  }
}

/** One of the parts of several effects, as one. */
export function joined<T extends object>(parts: readonly (T | undefined)[]): T {
  const all = new Map<string, unknown>();
  for (const [key, value] of parts.flatMap((part) => Object.entries(part ?? {}))) {
    const earlier = all.get(key);
    all.set(key, Array.isArray(earlier) ? earlier.concat(value) : value);
  }
  return Object.fromEntries(all) as T;
}
