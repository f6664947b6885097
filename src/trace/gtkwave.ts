/** A GTKWave save file: which signals of a dump to show, how, and where to look. */
import type { Simulation } from "../simulation/simulation.js";
import { printable } from "../support/text.js";
import { layoutOf } from "./core-layout.js";
import { signalsMatching, signalsOf, type TracedSignal } from "./signals.js";
import type { Window } from "./sink.js";
import { vcdName } from "./vcd.js";

/** GTKWave's flags of a trace, in hexadecimal. */
const Flags = {
  hex: "22",
  decimal: "24",
  binary: "28",
  ascii: "820",
  openGroup: ["800200", "1000200"],
  closedGroup: ["c00200", "1401200"],
} as const;
/** GTKWave's numbers for red, yellow, violet and orange. */
const COLOURS: Readonly<Record<string, number | undefined>> = { trap: 1, syllable: 3, address: 7 };
const STATE_COLOUR = 2;

const SIZE = { window: [1500, 900], tree: 280, names: 440, waves: 740 } as const;
/** GTKWave counts this dump's time in picoseconds, and at a zoom of -z shows 2^z in a frame. */
const CYCLE_TIME = 1000;
const FRAME_PIXELS = 200;
/** More signals than this start folded into their groups. */
const MANY_SIGNALS = 60;

export interface SaveFileOptions {
  /** Absolute paths. From the two, GTKWave finds the dump even after both have moved. */
  readonly dump: string;
  readonly saveFile: string;
  /** The cycles to bring into view. */
  readonly view: Window;
  /** A cycle for the marker. Default: the first in view. */
  readonly mark?: number;
  /** Those in the dump. Default: all, of which the core's overview and its registers are shown. */
  readonly signals?: readonly TracedSignal[];
  /** A group in which no signal does starts folded. Default: all do. */
  readonly changes?: (signal: TracedSignal) => boolean;
}

function radixOf({ width, display }: TracedSignal): string {
  if (display === "character") return Flags.ascii;
  if (typeof display === "object" || display === "decimal" || display === "register")
    return Flags.decimal;
  return width === 1 ? Flags.binary : Flags.hex;
}

function groupBy(
  signals: readonly TracedSignal[],
  nameOf: (path: string) => string,
): Map<string, TracedSignal[]> {
  const groups = new Map<string, TracedSignal[]>();
  for (const signal of signals) {
    const name = nameOf(signal.path);
    const group = groups.get(name) ?? [];
    groups.set(name, group);
    group.push(signal);
  }
  return groups;
}

/** GTKWave would show only the last name of a path, which all lanes share. */
const aliasOf = (path: string): string => path.replace(/^core\./, "").replace(/\W/g, "/");

const componentOf = (path: string): string => path.split(".")[path.startsWith("core.") ? 1 : 0];

/** Numbered components with one signal each, such as the lanes, make one group together. */
function byComponent(signals: readonly TracedSignal[]): Map<string, TracedSignal[]> {
  const components = groupBy(signals, componentOf);
  return groupBy(signals, (path) => {
    const name = componentOf(path);
    return components.get(name)?.length === 1 ? name.replace(/\d+$/, "") : name;
  });
}

export function gtkwaveSaveFile(
  simulation: Simulation,
  { dump, saveFile, view, mark = view.from, signals, changes = () => true }: SaveFileOptions,
): string {
  const title = simulation.machine.name;
  const traceOf = (signal: TracedSignal): string[] => {
    const { path, width, display } = signal;
    const colour = typeof display === "object" ? STATE_COLOUR : COLOURS[display ?? ""];
    const name = vcdName(title, path) + (width > 1 ? `[${width - 1}:0]` : "");
    return [
      `@${radixOf(signal)}`,
      ...(colour ? [`[color] ${colour}`] : []),
      `+{${aliasOf(path)}} ${name}`,
    ];
  };
  const print = (groups: Map<string, TracedSignal[]>, { folded }: { folded: boolean }): string[] =>
    [...groups].flatMap(([name, members]) => {
      const [begin, end] = folded || !members.some(changes) ? Flags.closedGroup : Flags.openGroup;
      const heading = `-${printable(name)}`;
      return [`@${begin}`, heading, ...members.flatMap(traceOf), `@${end}`, heading];
    });

  const all = signalsOf(simulation.circuit.netlist);
  const shown = signals ?? signalsMatching(all, simulation.view.overview);
  const registers = signals ? [] : signalsMatching(all, layoutOf(simulation).registers);
  const ownerOf = (path: string): string =>
    `registers of ${/(?:context|cluster)\d+/.exec(path)?.[0] ?? "the core"}`;
  const time = (view.to + 1 - view.from) * CYCLE_TIME;
  const zoom = Math.log2((time * FRAME_PIXELS) / SIZE.waves);
  const lines = [
    "[*] Written by vliwsim",
    `[dumpfile] "${printable(dump)}"`,
    `[savefile] "${printable(saveFile)}"`,
    `[timestart] ${view.from * CYCLE_TIME}`,
    `[size] ${SIZE.window.join(" ")}`,
    `*${(-zoom).toFixed(6)} ${mark * CYCLE_TIME}${" -1".repeat(26)}`,
    `[treeopen] ${vcdName(title)}.`,
    `[sst_width] ${SIZE.tree}`,
    `[signals_width] ${SIZE.names}`,
    ...[`@${Flags.binary}`, vcdName(title, "clk"), `@${Flags.decimal}`, vcdName(title, "cycle")],
    ...print(byComponent(shown), { folded: shown.length > MANY_SIGNALS }),
    ...print(groupBy(registers, ownerOf), { folded: true }),
  ];
  return `${lines.join("\n")}\n`;
}
