import { overridesOf, type Machine } from "../machine/machine.js";
import type { CoreAccount, Counters } from "../simulation/cores/core-view.js";
import { accountOf } from "../simulation/cores/families.js";
import type { Outcome } from "../simulation/outcome.js";
import { hex, repeat } from "../support/numbers.js";
import { grouped, tabulate } from "../support/text.js";

const percent = (part: number, whole: number): string =>
  `${((100 * part) / (whole || 1)).toFixed(1)}%`;

function cyclesByCause({ cycles }: CoreAccount): string[] {
  const columns = cycles
    .map((causes, context) => ({ context, counts: causes.map(([, count]) => count) }))
    .filter(({ counts }) => counts.some((count) => count > 0));
  const header = [
    "cycles and stalls by cause",
    ...columns.flatMap(({ context }) => [cycles.length > 1 ? `context ${context}` : "", ""]),
  ];
  const rows = cycles[0].flatMap(([name], cause) => {
    if (columns.every(({ counts }) => counts[cause] === 0)) return [];
    const cells = columns.flatMap(({ counts }) => [
      grouped(counts[cause]),
      percent(
        counts[cause],
        counts.reduce((sum, count) => sum + count),
      ),
    ]);
    return [[`  ${name}`, ...cells]];
  });
  return tabulate(
    [header, ...rows],
    repeat(2 * columns.length, (column) => column + 1),
  );
}

function slotUse({ part, parts }: CoreAccount, cycles: number): string[] {
  return tabulate(
    [
      [part, ...parts.map((_, index) => String(index))],
      ["use", ...parts.map(({ operations, slots }) => percent(operations, slots * cycles))],
    ],
    parts.map((_, index) => index + 1),
  );
}

/** A line for each component that counts accesses and misses. */
function caches({ components }: Machine, counters: Counters): string[] {
  const rows = Object.keys(components).flatMap((name) => {
    const total = (pattern: RegExp): number =>
      Object.entries(counters)
        .filter(([path]) => path.startsWith(`${name}.`) && pattern.test(path))
        .reduce((sum, [, count = 0]) => sum + count, 0);
    if (!Object.keys(counters).some((path) => path.startsWith(`${name}.`) && /misses$/i.test(path)))
      return [];
    const [accesses, misses] = [total(/\.(accesses|reads|writes)$/), total(/misses$/i)];
    return [
      [
        name,
        `${grouped(accesses)} accesses`,
        `${grouped(misses)} misses`,
        percent(misses, accesses),
      ],
    ];
  });
  return tabulate(rows, [1, 2, 3]);
}

const ENDINGS = { exited: "stopped", trapped: "trapped", "cycle-limit": "did not stop" };

/** The summary of a run, for people. */
export function formatReport(machine: Machine, outcome: Outcome): string {
  const { status, result, cycles, executionCycles, operations, counters } = outcome;
  const signed = result | 0;
  const summary = tabulate([
    ["machine", [machine.name, ...overridesOf(machine), `(${outcome.engine} engine)`].join(" ")],
    [
      "status",
      `${ENDINGS[status]}, result ${signed}${signed < 0 || signed > 9 ? ` (${hex(result)})` : ""}`,
    ],
    ["cycles", `${grouped(cycles)} (${grouped(executionCycles)} executing)`],
    ["operations", grouped(operations)],
    ["IPC", (operations / (cycles || 1)).toFixed(2)],
  ]);
  const account = accountOf(machine, counters);
  const parts = [
    summary,
    slotUse(account, cycles),
    cyclesByCause(account),
    caches(machine, counters),
  ];
  return parts
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.join("\n")}\n`)
    .join("\n");
}
