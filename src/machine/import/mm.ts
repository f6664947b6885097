/** HP's machine model (.mm), as changes to the machine `vex`. */
import { repeat } from "../../support/numbers.js";
import type { SourceText } from "../../support/text.js";
import type { Imported, Setting } from "./imported.js";
import { clusterLatencies, copyLatency } from "./mm-delays.js";
import { MachineModel } from "./mm-model.js";
import { clusterResources, coreResources } from "./mm-resources.js";

/** What all clusters share goes to `[cluster]`, where `--set cluster.KEY` can still change it. */
function placeClusters(clusters: readonly (readonly Setting[])[]): Setting[] {
  return clusters[0].flatMap((first, at) =>
    clusters.every((own) => own[at].value === first.value)
      ? [{ ...first, key: `cluster.${first.key}` }]
      : clusters.map((own, index) => ({ ...own[at], key: `clusters.${index}.${first.key}` })),
  );
}

/** `clusters` is HP's `-width`. */
export function importMachineModel(source: SourceText, clusters?: number): Imported {
  const model = new MachineModel(source, clusters);
  const { value: count, line } = model.clusters;
  const settings = [
    { key: "clusters", value: count, line },
    ...coreResources(model),
    ...placeClusters(
      repeat(count, (cluster) => [
        ...clusterResources(model, cluster),
        ...clusterLatencies(model, cluster),
      ]),
    ),
    copyLatency(model),
  ];
  return {
    settings: settings.filter(({ value }) => value !== undefined),
    warnings: model.warnings,
  };
}
