/** The ρ-VEX course's `configuration.rvex`, as changes to the machine `rvex-cached`. */
import { InputError } from "../../support/errors.js";
import { isPowerOfTwo, repeat } from "../../support/numbers.js";
import { suggestion } from "../../support/suggest.js";
import { plural, quote, type SourceText } from "../../support/text.js";
import { linesOf, type Imported, type Setting, type Warning } from "./imported.js";

const EXAMPLES = { CONFIG: "1100:1100", STOPBIT: "2", ICACHE: "16k", DCACHE: "8k" };
type Key = keyof typeof EXAMPLES;
const KEYS = Object.keys(EXAMPLES) as Key[];

const WORD_BYTES = 4;
const MOST_LINES = 1 << 16;

/** What the course's generator writes for every core, and the memory of its board. */
const FIXED: readonly Setting[] = [
  { key: "core.genericBundleSize", value: 8 },
  { key: "core.breakpoints", value: 0 },
  { key: "components.memory.size", value: 0x800_0000 },
];

interface Entry {
  readonly key: Key;
  readonly text: string;
  readonly line: number;
}

interface Section {
  readonly line: number;
  readonly entries: Map<Key, Entry>;
}

type Refuse = (at: { readonly line?: number }, problem: string) => never;

function readSections(source: SourceText, warnings: Warning[], refuse: Refuse): Section[] {
  const sections: Section[] = [];
  for (const { text, line } of linesOf(source).filter((own) => own.text !== "")) {
    if (/^\[\s*core\s*\]$/i.test(text)) {
      sections.push({ line, entries: new Map() });
      continue;
    }
    const [, name, value] = /^(\w+)\s*=\s*(.*)$/.exec(text) ?? [];
    if (!name)
      refuse({ line }, `write [core] or a setting such as "STOPBIT = 2", not ${quote(text)}`);
    const { entries } = sections.at(-1) ?? refuse({ line }, "put [core] above the first setting");
    const key = KEYS.find((known) => known === name.toUpperCase());
    const earlier = key && entries.get(key);
    if (earlier && earlier.text !== value) {
      warnings.push({
        line: earlier.line,
        problem: `${key} has no effect: line ${line} sets it again`,
      });
    }
    if (key) entries.set(key, { key, text: value, line });
    else {
      const problem = `there is no setting ${quote(name)}, so this line is ignored`;
      warnings.push({ line, problem: problem + suggestion(name, KEYS) });
    }
  }
  return sections;
}

/** The digits of each lane group. */
function readGroups(entry: Entry, refuse: Refuse): string[] {
  const groups = entry.text.split(":");
  const lanes = groups.join("").length;
  if (!/^[01]+(:[01]+)*$/.test(entry.text) || ![2, 4, 8].includes(lanes)) {
    const form = "2, 4 or 8 digits, 1 for a lane with a multiplier and 0 for one without";
    refuse(entry, `CONFIG must be ${form}, with : between lane groups, not ${quote(entry.text)}`);
  }
  if (groups.some((group) => group !== groups[0] || group.length < 2)) {
    refuse(
      entry,
      `the lane groups of CONFIG must be alike, and have two lanes or more, as in ${EXAMPLES.CONFIG}`,
    );
  }
  if (!groups[0].includes("1"))
    refuse(entry, "CONFIG needs a 1: a core has at least one multiplier");
  return groups;
}

function readAlignment(entry: Entry, lanes: number, warnings: Warning[], refuse: Refuse): number {
  const { text, line } = entry;
  if (!["2", "4", "8"].includes(text))
    refuse(entry, `STOPBIT must be 2, 4 or 8, not ${quote(text)}`);
  if (Number(text) > lanes) {
    warnings.push({
      line,
      problem: `STOPBIT ${text} acts as ${lanes}, since CONFIG has ${lanes} lanes`,
    });
  }
  return Math.min(Number(text), lanes);
}

/** The size is that of all groups' blocks together. */
function readLines(entry: Entry, lineBytes: number, groups: number, refuse: Refuse): number {
  const [, digits, kilo] = /^(\d{1,9})\s*(k?)$/i.exec(entry.text) ?? [];
  const bytes = Number(digits) * (kilo ? 1024 : 1);
  const [least, most] = [Math.max(2, groups) * lineBytes, MOST_LINES * groups * lineBytes];
  if (isPowerOfTwo(bytes) && bytes >= least && bytes <= most) return bytes / groups / lineBytes;
  const range = `a power of two from ${least} bytes to ${most / 1024}k`;
  return refuse(
    entry,
    `${entry.key} must be ${range}, such as ${EXAMPLES[entry.key]}, not ${quote(entry.text)}`,
  );
}

function settingsOf(section: Section, warnings: Warning[], refuse: Refuse): Setting[] {
  const [config, stopBit, icache, dcache] = KEYS.map(
    (key) =>
      section.entries.get(key) ??
      refuse(section, `this [core] lacks ${key}; add a line such as "${key} = ${EXAMPLES[key]}"`),
  );
  const groups = readGroups(config, refuse);
  const digits = groups.join("");
  const lanes = digits.length;
  const bundleAlign = readAlignment(stopBit, lanes, warnings, refuse);
  const from = ({ line }: Entry, table: string, keys: object): Setting[] =>
    Object.entries(keys).map(([key, value]: [string, unknown]) => ({
      key: `${table}.${key}`,
      value,
      line,
    }));
  const cache = (entry: Entry, name: string, lineBytes: number): Setting[] =>
    from(entry, `components.${name}`, {
      linesPerGroup: readLines(entry, lineBytes, groups.length, refuse),
    });
  return [
    ...FIXED,
    ...from(config, "core", {
      lanes,
      laneGroups: groups.length,
      multiplierLanes: repeat(lanes, (lane) => lane).filter((lane) => digits[lane] === "1"),
      memoryLanes: groups.map(({ length }, group) => group * length),
    }),
    ...from(stopBit, "core", { bundleAlign, limmhFromPreviousPair: bundleAlign === lanes }),
    ...cache(icache, "icache", WORD_BYTES * lanes),
    ...cache(dcache, "dcache", WORD_BYTES),
  ];
}

/** A machine has one core, so `core` picks one of the file's, from 0. */
export function importCourseConfiguration(source: SourceText, core?: number): Imported {
  const refuse: Refuse = ({ line }, problem) => {
    throw new InputError(problem, { file: source.name, line });
  };
  const warnings: Warning[] = [];
  const sections = readSections(source, warnings, refuse);
  if (sections.length === 0) refuse({}, `has no [core]; add one, with ${KEYS.join(", ")}`);
  const count = plural(sections.length, "core");
  const section =
    sections.at(core ?? 0) ??
    refuse({}, `has ${count}, numbered from 0, so there is no core ${core}`);
  if (core === undefined && sections.length > 1) {
    const problem = `the file has ${count} and a machine has one, so this is core 0; --core 1 picks the next`;
    warnings.push({ line: section.line, problem });
  }
  return { settings: settingsOf(section, warnings, refuse), warnings };
}
