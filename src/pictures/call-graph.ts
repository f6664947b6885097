import type { CallGraph, CallTimes } from "../simulation/call-recorder.js";
import { counted, grouped } from "../support/text.js";
import {
  ACCENT,
  bold,
  cell,
  escaped,
  muted,
  MUTED,
  picture,
  requireWithin,
  statement,
  table,
} from "./style.js";

const MAX_FUNCTIONS = 200;
const MAX_EDGES = 1000;
const HIGHER = "raise --threshold";

export interface CallGraphOptions {
  /** The least share of the run, in percent and with callees, that a function needs to be drawn. Default: 0.5. */
  readonly threshold?: number;
  /** False counts only execution cycles. */
  readonly stalls?: boolean;
}

/** From nearly white to orange, as a share goes from 0 to 1. Small shares are stretched. */
function heat(share: number): string {
  const [cold, hot] = [
    [0xf5, 0xf6, 0xf8],
    [0xfb, 0x92, 0x3c],
  ];
  const mixed = cold.map((from, at) => Math.round(from + (hot[at] - from) * Math.sqrt(share)));
  return `#${mixed.map((part) => part.toString(16).padStart(2, "0")).join("")}`;
}

/** Who called whom in a run, and where the cycles went, in Graphviz's language. */
export function callGraphDot(
  graph: CallGraph,
  { threshold = 0.5, stalls = true }: CallGraphOptions = {},
): string {
  const cyclesOf = (times: CallTimes): number => (stalls ? times.cycles : times.executionCycles);
  const whole = graph.functions.reduce((sum, { self }) => sum + cyclesOf(self), 0);
  const share = (times: CallTimes): number => cyclesOf(times) / (whole || 1);
  const percent = (times: CallTimes): string => `${(100 * share(times)).toFixed(1)}%`;
  const shown = graph.functions.filter(({ total }) => 100 * share(total) >= threshold);
  requireWithin(shown.length, MAX_FUNCTIONS, "functions", HIGHER);
  const ids = new Map(shown.map((own, at) => [own, `f${at}`]));
  const calls = graph.calls.filter(({ caller, callee }) => ids.has(caller) && ids.has(callee));
  requireWithin(calls.length, MAX_EDGES, "edges", HIGHER);

  const nodes = [...ids].map(([{ name, self, total, calls, recursive }, id]) => {
    const lines = [
      `<font point-size="12">${bold(name)}</font>`,
      escaped(`self ${percent(self)} · total ${percent(total)}`),
      ...(calls > 0
        ? [
            escaped(
              counted(calls, "call") + (recursive > 0 ? `, ${grouped(recursive)} recursive` : ""),
            ),
          ]
        : []),
    ];
    const style = {
      shape: "box",
      style: "rounded,filled",
      fillcolor: heat(share(self)),
      margin: "0.12,0.05",
    };
    return statement(
      id,
      table(
        lines.map((line) => [cell(line)]),
        { cellpadding: 1 },
      ),
      style,
    );
  });
  const edges = calls.map(({ caller, callee, count, total, recursive }) => {
    const time = recursive === count ? "" : `<br/>${muted(`   ${percent(total)} `)}`;
    return statement(
      `${ids.get(caller)} -> ${ids.get(callee)}`,
      escaped(`   ${grouped(count)}× `) + time,
      {
        ...(recursive > 0 ? { style: "dashed", color: ACCENT } : { color: MUTED }),
        arrowsize: (0.6 - 0.2 * share(total)).toFixed(2),
        penwidth: (1 + 3.5 * share(total)).toFixed(2),
      },
    );
  });
  const hidden = graph.functions.length - shown.length;
  const caption = {
    title: "Calls",
    notes: [
      `${counted(whole, stalls ? "cycle" : "execution cycle")} on ${graph.machine}.`,
      "The total includes callees.",
      ...(hidden > 0 ? [`Left out: ${counted(hidden, "function")} below ${threshold}%.`] : []),
    ],
  };
  return picture(caption, [...nodes, ...edges], { nodesep: 0.35, ranksep: 0.35 });
}
