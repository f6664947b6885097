import type { RegionDependence, ScheduledRegion } from "../compiler/schedule/region-view.js";
import { plural } from "../support/text.js";
import { ACCENT, cell, colourOf, INK, mono, muted, picture, requireWithin, RULE } from "./style.js";
import { statement, unitKey } from "./style.js";

const MAX_OPERATIONS = 300;
const MAX_EDGES = 1000;
const SMALLER = "unroll less with -H0, or choose another --trace";

export type DependenceKind = RegionDependence["kind"];

const STYLES: Readonly<Record<DependenceKind, { color: string; style?: string; weight?: number }>> =
  {
    flow: { color: INK },
    anti: { color: "#6b9bf2", style: "dashed", weight: 0 },
    output: { color: "#9333ea", style: "dashed", weight: 0 },
    memory: { color: "#15803d" },
    control: { color: RULE, style: "dotted", weight: 0 },
  };

export const DEPENDENCE_KINDS = Object.keys(STYLES) as DependenceKind[];

/** Not -1, since latencies may be negative. */
const NO_PATH = -(2 ** 31);

/** For each operation, the longest sum of latencies from it to each other; `NO_PATH` without one. */
function distancesOf(count: number, edges: readonly RegionDependence[]): Int32Array[] {
  const leaving = Array.from({ length: count }, (): RegionDependence[] => []);
  for (const edge of edges) leaving[edge.from].push(edge);
  const known = new Map<number, Int32Array>();
  const from = (start: number): Int32Array => {
    let row = known.get(start);
    if (row) return row;
    known.set(start, (row = new Int32Array(count).fill(NO_PATH)));
    row[start] = 0;
    for (const { to, latency } of leaving[start]) {
      for (const [end, rest] of from(to).entries())
        if (rest !== NO_PATH) row[end] = Math.max(row[end], latency + rest);
    }
    return row;
  };
  return leaving.map((_, start) => from(start));
}

/** One chain of dependences with the greatest sum of latencies. */
export function criticalPath({ operations, dependences }: ScheduledRegion): RegionDependence[] {
  const heights = distancesOf(operations.length, dependences).map((row) => Math.max(...row));
  const flowFirst = dependences.toSorted((a, b) => +(b.kind === "flow") - +(a.kind === "flow"));
  const path: RegionDependence[] = [];
  for (let at = heights.indexOf(Math.max(...heights)); at >= 0 && heights[at] > 0;) {
    const start = at;
    const step = flowFirst.find(
      ({ from, to, latency }) => from === start && latency + heights[to] === heights[start],
    );
    if (step) path.push(step);
    at = step?.to ?? -1;
  }
  return path;
}

/** Leaves out each edge, other than one that carries a value, that other edges enforce already. */
function essential(count: number, edges: readonly RegionDependence[]): RegionDependence[] {
  const distances = distancesOf(count, edges);
  const kept = new Map<string, RegionDependence>();
  const leaving = Array.from({ length: count }, (): RegionDependence[] => []);
  for (const edge of edges) leaving[edge.from].push(edge);
  const order = (edge: RegionDependence): number => 2 * edge.latency + +(edge.kind === "flow");
  for (const edge of edges.toSorted((a, b) => order(a) - order(b))) {
    const { from, to, kind, latency } = edge;
    const implied = leaving[from].some(
      (first) => first.to !== to && first.latency + distances[first.to][to] >= latency,
    );
    if (kind === "flow" || !implied) kept.set(`${from} ${to}`, edge);
  }
  return [...kept.values()];
}

/** A virtual register has one number in all clusters, and the cluster is shown apart. */
const brief = (text: string): string =>
  text
    .replace(/^c\d+\s+/, "")
    .replace(/\$([rb])\d+\./g, "$1")
    .replace(/\$l\d+\.0/g, "lr");

export interface DependenceOptions {
  /** Default: all. The critical path is always drawn. */
  readonly kinds?: readonly DependenceKind[];
}

/** A region's operations, in a row for each cycle, and what orders them, in Graphviz's language. */
export function dependenceDot(
  region: ScheduledRegion,
  { kinds = DEPENDENCE_KINDS }: DependenceOptions = {},
): string {
  const { operations, dependences } = region;
  requireWithin(operations.length, MAX_OPERATIONS, "operations", SMALLER);
  const path = criticalPath(region);
  const onPath = new Set(path.flatMap(({ from, to }) => [from, to]));
  const chosen = dependences.filter(({ kind }) => kinds.includes(kind));
  const others = essential(operations.length, chosen).filter(
    ({ from, to }) => !path.some((own) => own.from === from && own.to === to),
  );
  requireWithin(others.length, MAX_EDGES, "dependences", SMALLER);

  const clustered = operations.some(({ cluster }) => cluster > 0);
  const nodes = operations.map(({ text, unit, line, cluster }, at) => {
    const place = [
      ...(clustered ? [`cluster ${cluster}`] : []),
      ...(line ? [`line ${line}`] : []),
    ].join(" · ");
    const label = mono(brief(text)) + (place && `<br/><font point-size="7">${muted(place)}</font>`);
    return statement(`n${at}`, label, {
      ...{
        shape: "box",
        style: "rounded,filled",
        fillcolor: colourOf(unit),
        height: 0.3,
        margin: "0.08,0.03",
      },
      ...(onPath.has(at) ? { color: ACCENT, penwidth: 2 } : { color: colourOf(unit) }),
    });
  });
  const cycles = [...new Set(operations.map(({ cycle }) => cycle))].sort((a, b) => a - b);
  const rows = cycles.flatMap((cycle, row) => [
    statement(`c${row}`, muted(`cycle ${cycle}`)),
    `{ rank=same; c${row};${operations.map((own, at) => (own.cycle === cycle ? ` n${at};` : "")).join("")} }`,
    ...(row > 0
      ? [statement(`c${row - 1} -> c${row}`, undefined, { style: "invis", weight: 100 })]
      : []),
  ]);
  const arrow = ({ from, to, kind, latency }: RegionDependence, critical: boolean): string =>
    statement(`n${from} -> n${to}`, undefined, {
      ...STYLES[kind],
      ...(critical ? { color: ACCENT, penwidth: 2.2, weight: 4 } : {}),
      xlabel: latency === (kind === "flow" ? 1 : 0) ? undefined : ` ${latency} `,
      fontcolor: critical ? ACCENT : STYLES[kind].color,
      // The rows are given, and an edge may lead upwards.
      constraint: operations[to].cycle >= operations[from].cycle ? undefined : "false",
    });

  const shown = new Set(others.map(({ kind }) => kind));
  const sample = (color: string, line: string, name: string): string =>
    cell(`<font color="${color}"><b>${line}</b>  ${name}</font>`);
  const edgeKey = [
    ...DEPENDENCE_KINDS.filter((kind) => shown.has(kind)).map((kind) =>
      sample(STYLES[kind].color, STYLES[kind].style ? "- - -" : "——", kind),
    ),
    sample(ACCENT, "——", "critical path"),
  ];
  const length = path.reduce((sum, { latency }) => sum + latency, 1);
  const caption = {
    title: `Dependences of ${region.function}, trace ${region.trace}`,
    notes: [
      `${plural(operations.length, "operation")} in ${plural((cycles.at(-1) ?? -1) + 1, "cycle")}; the critical path takes ${length}.`,
      "An unmarked latency is 1 for a value, else 0.",
    ],
    key: [...unitKey(operations.map(({ unit }) => unit)), ...edgeKey],
  };
  const edges = [...others.map((own) => arrow(own, false)), ...path.map((own) => arrow(own, true))];
  return picture(caption, [...rows, ...nodes, ...edges], { nodesep: 0.3, ranksep: 0.4 });
}
