import { overridesOf, type Machine } from "../machine/machine.js";
import type { CoreAccount, Counters } from "../simulation/cores/core-view.js";
import { accountOf } from "../simulation/cores/families.js";
import type { ContextCycles } from "../simulation/cores/occupancy.js";
import type { Outcome } from "../simulation/outcome.js";
import type { Cost } from "../simulation/profile.js";
import { hex, repeat } from "../support/numbers.js";
import { grouped, percent, plural, tabulate } from "../support/text.js";

/** A core counts only the cycles in which a context has lanes. */
const WITHOUT_LANES = "asleep or without lanes";

function cyclesByCause({ cycles }: CoreAccount, total: number): string[] {
  const columns = cycles.flatMap((causes, context) => {
    const counts = causes.map(([, count]) => count);
    const counted = counts.reduce((sum, count) => sum + count, 0);
    return counted > 0 ? [{ context, counts: [...counts, total - counted] }] : [];
  });
  const header = [
    "cycles and stalls by cause",
    ...columns.flatMap(({ context }) => [cycles.length > 1 ? `context ${context}` : "", ""]),
  ];
  const rows = [...cycles[0].map(([name]) => name), WITHOUT_LANES].flatMap((name, cause) => {
    if (columns.every(({ counts }) => counts[cause] === 0)) return [];
    const cells = columns.flatMap(({ counts }) => [
      grouped(counts[cause]),
      percent(counts[cause], total),
    ]);
    return [[`  ${name}`, ...cells]];
  });
  return tabulate(
    [header, ...rows],
    repeat(2 * columns.length, (column) => column + 1),
  );
}

/** A row for each configuration, and under it for each of its contexts. */
function cyclesByConfiguration(machine: Machine, outcome: Outcome): string[] {
  const { configurations = [], contexts = [] } = outcome;
  const total = (outcome.wholeRun ?? outcome).cycles;
  if (machine.core.family !== "rvex" || Math.max(configurations.length, contexts.length) < 2)
    return [];
  const digits = machine.core.laneGroups;
  const contextRow = (name: string, own: ContextCycles): string[] => [
    `    ${name}`,
    ...["", grouped(own.cycles), percent(own.cycles, total)],
    ...[grouped(own.executionCycles), grouped(own.stallCycles)],
  ];
  const rows = configurations.flatMap(({ word, visits, cycles, contexts: present }) => [
    [`  ${hex(word, digits)}`, grouped(visits), grouped(cycles), percent(cycles, total)],
    ...present.map((own) => contextRow(`context ${own.context} on ${own.lanes} lanes`, own)),
  ]);
  const sums = [["  all"], ...contexts.map((own) => contextRow(`context ${own.context}`, own))];
  return tabulate(
    [
      ["by configuration", "visits", "cycles", "", "executing", "stalled"],
      ...rows,
      ...(configurations.length > 1 && contexts.length > 1 ? sums : []),
    ],
    [1, 2, 3, 4, 5],
  );
}

function slotUse({ part, parts }: CoreAccount, cycles: number): string[] {
  return tabulate(
    [
      [part, ...parts.map(({ name }, index) => name ?? String(index))],
      ["use", ...parts.map(({ operations, slots }) => percent(operations, slots * cycles))],
    ],
    parts.map((_, index) => index + 1),
  );
}

/** The parts of a cache that get a line of their own, if they were used. */
const CACHE_PARTS = ["stream", "prefetch"];

/** A line for each component that counts accesses and misses. */
function caches({ components }: Machine, counters: Counters): string[] {
  const row = (name: string, own: readonly [string, number | undefined][]): string[] => {
    const total = (pattern: RegExp): number =>
      own.reduce((sum, [path, count = 0]) => sum + (pattern.test(path) ? count : 0), 0);
    const [accesses, misses] = [total(/\.(accesses|reads|writes)$/), total(/misses$/i)];
    const counts = [`${grouped(accesses)} accesses`, `${grouped(misses)} misses`];
    return [name, ...counts, percent(misses, accesses)];
  };
  const under = (name: string): [string, number | undefined][] =>
    Object.entries(counters).filter(([path]) => path.startsWith(`${name}.`));
  const rows = Object.keys(components).flatMap((name) => {
    const own = under(name).filter(([path]) => !CACHE_PARTS.includes(path.split(".")[1]));
    if (!own.some(([path]) => /misses$/i.test(path))) return [];
    const parts = CACHE_PARTS.map((part) => `${name}.${part}`).filter(
      (part) => counters[`${part}.accesses`],
    );
    return [row(name, own), ...parts.map((part) => row(part, under(part)))];
  });
  return tabulate(rows, [1, 2, 3]);
}

const PROFILE_ROWS = 20;

/** The costliest rows, and one for all the others. */
function costTable(
  heading: string,
  costs: Readonly<Record<string, Cost>> | undefined,
  total: number,
): string[] {
  if (!costs) return [];
  const all = Object.entries(costs).sort(([, a], [, b]) => b.cycles - a.cycles);
  const rest = all.length > PROFILE_ROWS + 1 ? all.splice(PROFILE_ROWS) : [];
  const row = (name: string, parts: readonly Cost[]): string[] => {
    const sum = (key: keyof Cost): number => parts.reduce((count, own) => count + own[key], 0);
    const [cycles, operations] = [sum("cycles"), sum("operations")];
    const counts = [sum("executionCycles"), operations].map(grouped);
    const ipc = (operations / (cycles || 1)).toFixed(2);
    return [`  ${name}`, grouped(cycles), percent(cycles, total), ...counts, ipc];
  };
  const rows = all.map(([name, cost]) => row(name, [cost]));
  if (rest.length > 0)
    rows.push(
      row(
        `(${grouped(rest.length)} more)`,
        rest.map(([, cost]) => cost),
      ),
    );
  return tabulate(
    [[heading, "cycles", "", "executing", "operations", "IPC"], ...rows],
    [1, 2, 3, 4, 5],
  );
}

/** What `--check` has found, a line each. */
export function formatHazards({ hazards = [], unlistedHazards = 0 }: Outcome): string[] {
  const lines = hazards.map(({ rule, cycle, count, message }) => {
    const times = count > 1 ? `, ${grouped(count)} times from` : " in";
    return `${message} [${rule}${times} cycle ${grouped(cycle)}]`;
  });
  const rest = `${plural(unlistedHazards, "more hazard")} at other addresses`;
  return unlistedHazards > 0 ? [...lines, rest] : lines;
}

const ENDINGS = { exited: "stopped", trapped: "trapped", "cycle-limit": "did not stop" };

/** The summary of a run, for people. */
export function formatReport(machine: Machine, outcome: Outcome): string {
  const { status, result, cycles, executionCycles, operations, counters, hazards } = outcome;
  const more = outcome.unlistedHazards ? " and more" : "";
  const paused = (outcome.wholeRun ?? outcome).cycles - cycles;
  const signed = result | 0;
  const summary = tabulate([
    ["machine", [machine.name, ...overridesOf(machine), `(${outcome.engine} engine)`].join(" ")],
    [
      "status",
      `${ENDINGS[status]}, result ${signed}${signed < 0 || signed > 9 ? ` (${hex(result)})` : ""}`,
    ],
    ["cycles", `${grouped(cycles)} (${grouped(executionCycles)} executing)`],
    ...(paused > 0 ? [["not counted", `${plural(paused, "cycle")} with statistics off`]] : []),
    ["operations", grouped(operations)],
    ["IPC", (operations / (cycles || 1)).toFixed(2)],
    ...(hazards ? [["hazards", `${hazards.length || "none"}${more}`]] : []),
  ]);
  const account = accountOf(machine, counters);
  const parts = [
    summary,
    slotUse(account, cycles),
    cyclesByCause(account, cycles),
    cyclesByConfiguration(machine, outcome),
    caches(machine, counters),
    costTable("by function", outcome.functions, cycles),
    costTable("by source line", outcome.lines, cycles),
  ];
  return parts
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.join("\n")}\n`)
    .join("\n");
}
