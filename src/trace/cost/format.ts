import { figure, percent, tabulate } from "../../support/text.js";
import type { Cost } from "./estimate.js";

/** The rows that `run --energy` adds to the report. */
export function formatCost({ energy, area }: Cost): string {
  const both = [energy, area];
  const parts = new Set(both.flatMap((own) => Object.keys(own.parts)));
  // Leakage is no part of the machine, so it comes last.
  if (parts.delete("leakage")) parts.add("leakage");
  const rows = [...parts].map((part) => [
    `  ${part}`,
    ...both.flatMap(({ parts: values, total }) =>
      Object.hasOwn(values, part) ? [figure(values[part]), percent(values[part], total)] : ["", ""],
    ),
  ]);
  const table = tabulate(
    [
      ["estimated cost", `energy (${energy.unit})`, "", `area (${area.unit})`],
      ...rows,
      ["  total", figure(energy.total), "", figure(area.total)],
      ["  from proxies", ...both.flatMap(({ proxyShare }) => ["", percent(proxyShare, 1)])],
      ["  from an assumed mix", "", percent(energy.assumedShare ?? 0, 1)],
    ],
    [1, 2, 3, 4],
  );
  const notes = Object.entries({ energy, area }).flatMap(([name, { leftOut }]) =>
    leftOut.map((note) => `left out of the ${name}: ${note}`),
  );
  return `${[...table, ...notes].join("\n")}\n`;
}
