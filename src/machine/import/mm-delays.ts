/** The delays of HP's machine model, as latencies. A delay is a latency minus one. */
import { repeat } from "../../support/numbers.js";
import type { Setting } from "./imported.js";
import type { MachineModel, Value } from "./mm-model.js";
import type { Delay } from "./mm-names.js";

/** For each latency of a cluster, the delay that sets it, and others that HP has for the same. */
const LATENCIES: Readonly<Record<string, readonly Delay[]>> = {
  alu: ["Alu", "AluR", "Select", "CpBrGr", "CpLrGr"],
  multiply: ["Multiply"],
  load: ["Load", "Restore"],
  compareToSelect: ["CmpGr"],
  compareToBranch: ["CmpBr", "CpGrBr"],
  moveToLink: ["CpGrLr"],
  loadLink: ["LoadLr", "RestoreLr"],
};

/** These operations have no result that a later one waits for. */
const WITHOUT_RESULT: readonly Delay[] = ["Store", "Spill", "Pft"];

/** The hardware has one latency where HP's compiler has several delays. */
function latency(model: MachineModel, key: string, [first, ...others]: readonly Value[]): Setting {
  for (const other of others) {
    if (other.value < first.value) {
      const problem = `${first.name} ${first.value} holds for ${other.name} too, which is ${other.value}, so HP's own code would read such a result too early`;
      model.warn(other.line === undefined ? first : other, `${problem}; make the two equal`);
    } else if (other.value > first.value && other.line !== undefined) {
      const problem = `${other.name} ${other.value} acts as ${first.value}, since ${first.name} sets this latency`;
      model.warn(other, `${problem}; make the two equal`);
    }
  }
  return { key, value: first.value + 1, line: first.line };
}

/** The keys of one cluster's table. */
export function clusterLatencies(model: MachineModel, cluster: number): Setting[] {
  const get = (delay: Delay): Value => model.get("DEL", `${delay}.N`, cluster);
  for (const own of WITHOUT_RESULT.map(get).filter(({ value }) => value > 0)) {
    model.warn(own, `${own.name} ${own.value} has no effect: no instruction waits for it`);
  }
  return Object.entries(LATENCIES).map(([key, delays]) =>
    latency(model, `latency.${key}`, delays.map(get)),
  );
}

export function copyLatency(model: MachineModel): Setting {
  const delays = repeat(model.clusters.value, (cluster) => model.get("DEL", "CpGrGR.N", cluster));
  return latency(model, "interconnect.latency", delays);
}
