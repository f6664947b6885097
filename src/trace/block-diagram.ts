import type { Instance, Netlist } from "../kernel/netlist.js";
import type { Signal } from "../kernel/signal.js";
import { InputError } from "../support/errors.js";
import { suggestion } from "../support/suggest.js";
import { quote } from "../support/text.js";

/** A DOT string. Graphviz also expands backslash codes and entities in labels. */
const text = (raw: string): string =>
  `"${raw.replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;").replaceAll("\n", "\\n")}"`;

export interface DiagramOptions {
  readonly title: string;
  /** The path of the component whose inside is drawn. Default: the whole machine. */
  readonly scope?: string;
  /** A second line for the blocks of these names. */
  readonly captions?: ReadonlyMap<string, string>;
}

/** The blocks inside a component. Numbered copies, such as the lanes, share one. */
function blocksOf({ instances }: Netlist, scope: string | undefined): Map<Instance, string> {
  const inside = instances.filter(({ parent }) => parent?.path === scope);
  if (inside.length === 0 && scope !== undefined) {
    const composites = new Set(instances.flatMap(({ parent }) => parent?.path ?? []));
    throw new InputError(
      `no component with parts is called ${quote(scope)}${suggestion(scope, composites)}`,
    );
  }
  const nameOf = (path: string): string =>
    scope === undefined ? path : path.slice(scope.length + 1).replace(/\d+$/, "");
  return new Map(inside.map((instance) => [instance, nameOf(instance.path)]));
}

/** The components of the elaborated design and the wires between them, in Graphviz's language. */
export function blockDiagram(netlist: Netlist, { title, scope, captions }: DiagramOptions): string {
  const blocks = blocksOf(netlist, scope);
  const blockOf = (instance: Instance | undefined): string | undefined =>
    instance && (blocks.get(instance) ?? blockOf(instance.parent));
  const names = [...new Set(blocks.values())];

  const wires = new Map<string, Set<Signal>>();
  for (const { owner, net } of netlist.ports.values()) {
    const [from, to] = [netlist.ports.get(net)?.owner, owner].map((end) =>
      names.indexOf(blockOf(end) ?? ""),
    );
    if (from < 0 || to < 0 || from === to) continue;
    wires.set(`${from},${to}`, (wires.get(`${from},${to}`) ?? new Set<Signal>()).add(net));
  }
  const bits = (from: number, to: number): number =>
    [...(wires.get(`${from},${to}`) ?? [])].reduce((sum, { info }) => sum + info.width, 0);

  const nodes = names.map((name, index) => {
    const copies = [...blocks.values()].filter((own) => own === name).length;
    const label = [copies > 1 ? `${name} × ${copies}` : name, captions?.get(name)]
      .filter(Boolean)
      .join("\n");
    return `  n${index} [label=${text(label)}${copies > 1 ? ", shape=box3d" : ""}];`;
  });
  const edges = names.flatMap((_, first) =>
    names.flatMap((_, second) => {
      const [down, up] = [bits(first, second), bits(second, first)];
      if (second <= first || down + up === 0) return [];
      const direction = down && up ? "both" : down ? "forward" : "back";
      const label = [down && `↓${down}`, up && `↑${up}`].filter(Boolean).join(" ");
      return `  n${first} -> n${second} [dir=${direction}, label=${text(` ${label} `)}];`;
    }),
  );
  return [
    "digraph {",
    `  graph [label=${text(`${title}${scope ? `: ${scope}` : ""} (numbers are bits)`)}, labelloc=t, fontname=Helvetica, pad=0.2];`,
    '  node [shape=box, style=filled, fillcolor="#eef3fb", fontname=Helvetica, fontsize=12, margin="0.25,0.1"];',
    '  edge [color="#66738a", fontname=Helvetica, fontsize=9, arrowsize=0.7];',
    ...nodes,
    ...edges,
    "}\n",
  ].join("\n");
}

export async function dotToSvg(dot: string): Promise<string> {
  const { instance } = await import("@viz-js/viz");
  return (await instance()).renderString(dot, { format: "svg" });
}
