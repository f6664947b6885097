/** Reads HP's vex.cfg as changes to a `vex` machine. What it leaves out stays as the machine has it. */
import { InputError } from "../../support/errors.js";
import { suggestion } from "../../support/suggest.js";
import { plural, quote, type SourceText } from "../../support/text.js";
import { MIN_MISS_PENALTY } from "../cache-limits.js";
import { linesOf, type Imported, type Setting, type Warning } from "./imported.js";
import {
  CFG_KEYS,
  cfgKeyNamed,
  cfgValueOf,
  placeOf,
  toOurs,
  type CfgKey,
  type MachineTable,
  type Part,
} from "./vex-cfg-keys.js";

export const isVexCfgKey = (word: string): boolean => cfgKeyNamed(word) !== undefined;

interface Entry {
  readonly key: CfgKey;
  readonly value: number;
  readonly line: number;
}

const WHOLE = /^\+?(\d+|0x[\da-f]+)$/i;
const FRACTION = /^\+?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const FLAGS = new Map([...Object.entries({ false: 0, true: 1 }), ["0", 0], ["1", 1]]);

/** NaN if `text` is no value of the key's kind. */
function parseValue({ kind }: CfgKey, text: string): number {
  if (kind === "flag") return FLAGS.get(text.toLowerCase()) ?? NaN;
  if (kind === "granularity" && text.toUpperCase() === "AUTO") return 0;
  const pattern = kind === "count" || kind === "log2" ? WHOLE : FRACTION;
  return text.length <= 40 && pattern.test(text) ? Number(text.replace(/^\+/, "")) : NaN;
}

function expectation({ kind, range: [min, max] }: CfgKey): string {
  if (kind === "flag") return "TRUE or FALSE";
  if (kind === "granularity") return "AUTO or a number";
  if (kind === "megahertz") return `a number of MHz from ${min} to ${max}`;
  const whole = `a whole number from ${min} to ${max}`;
  return kind === "log2" ? `${whole} (a base-2 logarithm: ${max} means ${2 ** max})` : whole;
}

function parseLine(text: string, file: string, line: number): Entry {
  const refuse = (problem: string): never => {
    throw new InputError(problem, { file, line });
  };
  const [word] = text.split(/[\s=:]/, 1);
  const names = CFG_KEYS.map(({ name }) => name);
  const key =
    cfgKeyNamed(word) ?? refuse(`unknown key ${quote(word || text)}${suggestion(word, names)}`);
  const written = text.slice(word.length).trim();
  if (written === "" || /^[=:]|\s/.test(written)) {
    const form = `write ${key.name}, a blank and ${expectation(key)}`;
    refuse(`${form}, not ${quote(text)}; a comment starts with #`);
  }
  const value = parseValue(key, written);
  if (!(value >= key.range[0] && value <= key.range[1])) {
    refuse(`${key.name} must be ${expectation(key)}, not ${quote(written)}`);
  }
  return { key, value, line };
}

const PART_NAMES: Record<Part, string> = {
  core: "core",
  host: "host device",
  bus: "bus",
  data: "data cache",
  instructions: "instruction cache of its own",
};

/** The keys of each cache's size, ways and line. */
const GEOMETRIES = {
  data: ["lg2CacheSize", "lg2Sets", "lg2LineSize"],
  stream: ["lg2StrSize", "lg2StrSets", "lg2StrLineSize"],
  instruction: ["lg2ICacheSize", "lg2ICacheSets", "lg2ICacheLineSize"],
} as const;

/** The core takes a cycle to find that it lacks an instruction. */
const SHORTEST_MISSES: Readonly<Record<string, number | undefined>> = {
  MissPenalty: MIN_MISS_PENALTY,
  StrMissPenalty: MIN_MISS_PENALTY,
  ICachePenalty: MIN_MISS_PENALTY + 1,
};

const DEFAULT_FETCH_WORDS = 8;

class CfgImport {
  readonly settings: Setting[] = [];
  readonly warnings: Warning[] = [];
  readonly #entries = new Map<string, Entry>();

  constructor(
    private readonly source: SourceText,
    private readonly machine: MachineTable,
  ) {}

  read(): void {
    for (const { text, line } of linesOf(this.source)) {
      if (text === "") continue;
      const entry = parseLine(text, this.source.name, line);
      const { name } = entry.key;
      if (this.#entries.has(name) && this.#value(name) !== entry.value) {
        this.#warn(name, `has no effect, since line ${line} sets it again`);
      }
      this.#entries.set(name, entry);
    }
  }

  checkGeometries(): void {
    for (const [cache, names] of Object.entries(GEOMETRIES)) {
      const lines = names.flatMap((name) => this.#entries.get(name)?.line ?? []);
      const [size, ways, line] = names.map((name) => this.#value(name));
      if (size >= ways + line) continue;
      if (cache === "stream" && !this.#value("StreamEnable")) continue;
      const enabling = cache === "stream" ? this.#entries.get("StreamEnable")?.line : undefined;
      const blamed = lines.length > 0 ? Math.max(...lines) : enabling;
      if (blamed === undefined) continue;
      const set = `${plural(2 ** ways, "way")} of ${2 ** line} bytes`;
      const rule = `${names[0]} (${size}) must be at least ${names[1]} + ${names[2]} (${ways} + ${line})`;
      throw new InputError(`the ${cache} cache of ${2 ** size} bytes cannot hold ${set}: ${rule}`, {
        file: this.source.name,
        line: blamed,
      });
    }
  }

  /** Files list every key, so only a value that somebody must have chosen is worth a warning. */
  warnOfUselessSettings(): void {
    if (!this.#value("StreamEnable")) {
      const chosen = ["MissPenalty", "WBPenalty"].flatMap((name) =>
        this.#value(`Str${name}`) === this.#value(name) ? [] : [`Str${name}`],
      );
      for (const name of [...GEOMETRIES.stream, ...chosen].filter((own) => this.#changes(own))) {
        this.#warn(name, "has no effect while StreamEnable is FALSE");
      }
    }
    if (this.#value("LockEnable") && this.#value("lg2Sets") === 0) {
      this.#warn(
        "LockEnable",
        "has no effect while lg2Sets is 0: each new line must replace the only one of its set",
      );
    }
    const { clusters = 1 } = this.machine;
    const count = Array.isArray(clusters) ? clusters.length : Number(clusters);
    if (this.#value("NumCaches") > count) {
      const reason = `each cluster uses one cache, and the machine has ${plural(count, "cluster")}`;
      this.#warn("NumCaches", `above ${count} has no effect: ${reason}`);
    }
  }

  apply(): void {
    const ideal = (["instructions", "data"] as const).filter((part) => this.#dropsCache(part));
    for (const { key, value, line } of this.#entries.values()) {
      if (key.ours === undefined || ideal.some((part) => part === key.part)) continue;
      const place = this.#place(key.part);
      if (!place) {
        const problem = `has no effect, since the machine has no ${PART_NAMES[key.part]}`;
        if (this.#changes(key.name)) this.#warn(key.name, problem);
        continue;
      }
      const least = SHORTEST_MISSES[key.name] ?? 0;
      if (value < least && (key.name !== "StrMissPenalty" || this.#value("StreamEnable"))) {
        this.#warn(
          key.name,
          `${value} counts as ${least}, the cycles that the shortest miss takes`,
        );
      }
      const ours = toOurs(key, Math.max(value, least));
      this.settings.push({ key: `${place.path}.${key.ours}`, value: ours, line });
    }
    this.#narrowFetch();
  }

  /** No cache can miss in no time, but the memory behind it can answer in none. */
  #dropsCache(part: "instructions" | "data"): boolean {
    const name = part === "data" ? "MissPenalty" : "ICachePenalty";
    const [entry, place] = [this.#entries.get(name), this.#place(part)];
    if (
      entry?.value !== 0 ||
      !place ||
      place.name === this.#place("core")?.table[part === "data" ? "instructions" : "data"]
    ) {
      return false;
    }
    const { line } = entry;
    this.#warn(name, "0 runs without that cache, so its misses are not counted");
    this.settings.push({ key: `core.${part}`, value: place.table.next, line });
    this.settings.push({ key: place.path, value: false, line });
    return true;
  }

  /** A block that is longer than a line would fetch lines that never run. */
  #narrowFetch(): void {
    const entry = this.#entries.get("lg2ICacheLineSize");
    const words = Number(this.#place("core")?.table.fetchWords ?? DEFAULT_FETCH_WORDS);
    if (!entry || !this.#place("instructions") || 2 ** entry.value >= 4 * words) return;
    this.settings.push({ key: "core.fetchWords", value: 2 ** entry.value / 4, line: entry.line });
  }

  /** A cache for both instructions and data takes the keys of the data cache. */
  #place(part: Part): ReturnType<typeof placeOf> {
    const place = placeOf(this.machine, part);
    const unified = part === "instructions" && place?.name === placeOf(this.machine, "data")?.name;
    return unified ? undefined : place;
  }

  #before(name: string): number {
    const key = cfgKeyNamed(name);
    return key ? cfgValueOf(this.machine, key) : NaN;
  }

  #value(name: string): number {
    return this.#entries.get(name)?.value ?? this.#before(name);
  }

  #changes(name: string): boolean {
    return this.#value(name) !== this.#before(name);
  }

  #warn(name: string, problem: string): void {
    const entry = this.#entries.get(name);
    if (entry) this.warnings.push({ line: entry.line, problem: `${name} ${problem}` });
  }
}

/** `machine` is the table of the files that it is laid over. */
export function importVexCfg(source: SourceText, machine: MachineTable): Imported {
  if (placeOf(machine, "core")?.table.family !== "vex") {
    const problem = "a vex.cfg describes the memory of a vex machine; choose one, such as -m vex";
    throw new InputError(problem, { file: source.name });
  }
  const cfg = new CfgImport(source, machine);
  cfg.read();
  cfg.checkGeometries();
  cfg.warnOfUselessSettings();
  cfg.apply();
  return { settings: cfg.settings, warnings: cfg.warnings };
}
