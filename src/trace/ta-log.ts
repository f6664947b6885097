/** Writes HP's ta.log. Users' scripts match its labels and columns, so both are HP's exactly. */
import { printVexCfg, placeOf } from "../machine/import/vex-cfg-keys.js";
import type { Machine } from "../machine/machine.js";
import type { CacheFigures, FunctionFigures, StallFigures, TaLog } from "../simulation/ta-log.js";

export interface TaLogOptions {
  /** CPU time in the engine. */
  readonly seconds: number;
  /** What gave the memory's settings, in HP's words. Default: "default". */
  readonly settingsFrom?: string;
}

const COUNTS_END = 49;
const DEFAULT_HERTZ = 500e6;

/** As C's `%W.Df`, which takes an exact tie to the even digit. */
function fixed(value: number, width: number, digits = 2): string {
  const scaled = value * 10 ** digits;
  const tie = Number.isInteger(value * 2 ** (digits + 1)) && scaled % 2 === 0.5;
  return (tie ? Math.floor(scaled) / 10 ** digits : value).toFixed(digits).padStart(width);
}

/** As C's `%g`. */
function general(value: number): string {
  const [digits, exponent] = value.toExponential(5).split("e").map(Number);
  if (exponent >= -4 && exponent < 6) return String(Number(value.toPrecision(6)));
  return `${digits}e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
}

const ratio = (part: number, whole: number): number => (whole > 0 ? part / whole : 0);
const percent = (part: number, whole: number, width = 6): string =>
  fixed(ratio(100 * part, whole), width);
const share = (part: number, whole: number): string => `(${percent(part, whole)}%)`;
const ALL = "(100.00%)";

/** A count that outgrows its column still has a blank before it. */
const column = (count: number | string, width: number): string => ` ${count}`.padStart(width);

const row = (label: string, count: number | string, ...rest: string[]): string =>
  [label + column(count, COUNTS_END - label.length), ...rest].join(" ");

function cycleLines(log: TaLog, hertz: number): string[] {
  const { totalCycles: total } = log;
  return [
    row("Total Cycles:", total, `(${general((1000 * total) / hertz)} msec)`),
    row("Execution Cycles:", log.executionCycles, share(log.executionCycles, total)),
    row("Stall Cycles:", log.stallCycles, share(log.stallCycles, total)),
    row("Nops:", log.nops, share(log.nops, total)),
    row("Executed operations:", log.operations),
  ];
}

function branchLines({ branches, operations, executionCycles }: TaLog): string[] {
  const taken = branches.takenUnconditional + branches.takenConditional;
  const all = taken + branches.notTaken;
  const shares = (count: number): string =>
    `(${percent(count, operations)}% ops)(${percent(count, executionCycles, 5)}% insts)`;
  const kind = (label: string, count: number): string =>
    row(label, count, `${shares(count)}(${percent(count, all, 5)}% br)`);
  return [
    row("Executed branches:", all, shares(all)),
    kind("Not taken branches:", branches.notTaken),
    kind("Taken branches:", taken),
    kind("  Taken uncond branches:", branches.takenUnconditional),
    kind("  Taken cond branches:", branches.takenConditional),
  ];
}

const stallLines = (
  kind: string,
  { total, dueToMisses, dueToBusConflicts }: StallFigures,
): string[] => [
  `${kind} Memory Stall Cycles`,
  row("  Total (in cycles):", total, ALL),
  row("    Due to Misses:", dueToMisses, share(dueToMisses, total)),
  row("    Due to Bus Conflicts:", dueToBusConflicts, share(dueToBusConflicts, total)),
];

function instructionLines({
  instructionCache: { accesses, misses },
  instructionStalls,
}: TaLog): string[] {
  const hits = Math.max(0, accesses - misses);
  return [
    "Instruction Memory Operations:",
    row("  Accesses:", accesses),
    row("    Hits (Hit Rate):", hits, share(hits, accesses)),
    row("    Misses (Miss Rate):", misses, share(misses, accesses)),
    ...stallLines("Instruction", instructionStalls),
  ];
}

const STREAM_COLUMNS = 14;

/** The stream cache has a second column, so that the first figure behind a label is the data cache's. */
function dataLines({ dataCache, streamCache, dataStalls }: TaLog): string[] {
  const line = (
    label: string,
    figure: (own: CacheFigures) => [part: number, whole: number],
  ): string => {
    const [part, whole] = figure(dataCache);
    const stream = streamCache && figure(streamCache);
    const more = stream ? [column(stream[0], STREAM_COLUMNS), share(...stream)] : [];
    return row(label, part, share(part, whole), ...more);
  };
  const accesses = dataCache.accesses + (streamCache?.accesses ?? 0);
  const heads = row("Data Memory Operations:", "Cache", " ".repeat(ALL.length));
  const writesBack = dataCache.writeBacks + (streamCache?.writeBacks ?? 0) > 0;
  return [
    streamCache ? `${heads} ${column("Stream", STREAM_COLUMNS)}` : heads,
    line("  Accesses:", (own) => [own.accesses, accesses]),
    line("    Hits (Hit Rate):", (own) => [Math.max(0, own.accesses - own.misses), own.accesses]),
    line("    Misses (Miss Rate):", (own) => [own.misses, own.accesses]),
    ...(writesBack
      ? [line("  Write Backs (% of Misses):", (own) => [own.writeBacks, own.misses])]
      : []),
    ...stallLines("Data", dataStalls),
  ];
}

function prefetchLines({ prefetches }: TaLog): string[] {
  if (!prefetches) return [];
  const { accesses, misses, usedTooEarly, writeBacks } = prefetches;
  return [
    "Prefetches:",
    row("  Accesses:", accesses),
    row("    Misses:", misses, share(misses, accesses)),
    row("    Target Used too early:", usedTooEarly, share(usedTooEarly, accesses)),
    row("  Write Backs (% of Pft Misses):", writeBacks, share(writeBacks, misses)),
    "",
  ];
}

const widthLines = ({ executionCycles, operations, widths }: TaLog): string[] => [
  `  cycle counter =${column(executionCycles, 13)}`,
  `  total ops     =${column(operations, 13)}`,
  ...Object.entries(widths).map(
    ([width, count]) => `   width[${width.padStart(2)}] =${column(count, 13)}`,
  ),
];

/** HP's simulator is C, so its names are C's. */
const hostName = (name: string): string =>
  name === "main" ? "__vex_main" : name.replace(/\W/g, "X");

function profileLines(log: TaLog): string[] {
  const { flatProfile, totalCycles, executionCycles } = log;
  if (!flatProfile) return [];
  const [data, fetch] = [log.dataStalls.dueToMisses, log.instructionStalls.dueToMisses];
  const pair = (count: number, whole: number): string =>
    `${String(count).padStart(12)} ${percent(count, whole, 8)} `;
  const rest = (whole: number, key: Exclude<keyof FunctionFigures, "name">): string =>
    String(
      Math.max(
        0,
        flatProfile.reduce((left, own) => left - own[key], whole),
      ),
    ).padStart(12);
  const rests = [
    rest(totalCycles, "totalCycles"),
    rest(data, "dataCacheCycles"),
    rest(fetch, "instructionCacheCycles"),
  ];
  return [
    "Flat profile (cycles)",
    "       Total   Total%        Insts   Insts%       Dcache  Dcache%       Icache  Icache% Function",
    ...flatProfile.map(
      (own) =>
        pair(own.totalCycles, totalCycles) +
        pair(own.executionCycles, executionCycles) +
        pair(own.dataCacheCycles, executionCycles + data) +
        pair(own.instructionCacheCycles, executionCycles + fetch) +
        hostName(own.name),
    ),
    `${rests.join("  ")}  (others not profiled)`,
    "",
  ];
}

export function formatTaLog(machine: Machine, log: TaLog, options: TaLogOptions): string {
  const { seconds, settingsFrom = "default" } = options;
  const { totalCycles, executionCycles, operations } = log;
  const hertz = Number(placeOf(machine, "host")?.table.hertz ?? DEFAULT_HERTZ);
  const lines = [
    ...[...cycleLines(log, hertz), ""],
    ...[...branchLines(log), row("Size of Loaded Code:", log.codeBytes, "Bytes"), ""],
    ...[...instructionLines(log), ""],
    ...[...dataLines(log), ""],
    ...prefetchLines(log),
    `${row("Percentage Bus Bandwidth Consumed:", percent(log.busCycles, totalCycles))}%`,
    ...["", ""],
    `Avg. IPC (no stalls):   ${fixed(ratio(operations, executionCycles), 0)}`,
    `Avg. IPC (with stalls): ${fixed(ratio(operations, totalCycles), 0)}`,
    ...["", ...widthLines(log), ""],
    ...profileLines(log),
    `Simulation time  = ${fixed(seconds, 10, 4)} s`,
    `Simulation speed = ${fixed(ratio(operations, seconds) / 1e6, 10, 4)} MOPS`,
    ...["", "", `ta_init using ${settingsFrom}`, ""],
    ...[...printVexCfg(machine), "", ""],
  ];
  return `${lines.join("\n")}\n`;
}
