/** The delays of HP's machine model, as latencies. A delay is a latency minus one. */
import type { FinerLatencies, Latencies } from "../vex-core.js";
import type { Setting } from "./imported.js";
import type { MachineModel, Value } from "./mm-model.js";
import type { Delay } from "./mm-names.js";

/** For each latency of a cluster, the delay that sets it. */
// prettier-ignore
const LATENCIES = {
  alu: "Alu", multiply: "Multiply", load: "Load", compareToSelect: "CmpGr", compareToBranch: "CmpBr",
  moveToLink: "CpGrLr", loadLink: "LoadLr", customA: "Asm1L", customB: "Asm1H",
} as const satisfies Record<keyof Latencies, Delay>;

/** These keys follow the second delay unless they are given, whereas HP's delays are independent. */
// prettier-ignore
const FINER: Readonly<Partial<Record<keyof FinerLatencies, readonly [Delay, Delay]>>> = {
  subtractFromImmediate: ["AluR", "Alu"], compare: ["CmpGr", "Alu"], select: ["Select", "Alu"],
  moveFromBranch: ["CpBrGr", "Alu"], moveFromLink: ["CpLrGr", "Alu"], moveToBranch: ["CpGrBr", "CmpBr"],
  customA2: ["Asm2L", "Asm1L"], customA3: ["Asm3L", "Asm1L"], customA4: ["Asm4L", "Asm1L"],
  customB2: ["Asm2H", "Asm1H"], customB3: ["Asm3H", "Asm1H"], customB4: ["Asm4H", "Asm1H"],
};

/** HP's compiler tells the reload of a spilled register from other loads. A core cannot. */
const RELOADS = [
  ["Load", "Restore"],
  ["LoadLr", "RestoreLr"],
] as const;

/** These operations have no result that a later one waits for. */
const WITHOUT_RESULT: readonly Delay[] = ["Store", "Spill", "Pft"];

function checkReload(model: MachineModel, load: Value, reload: Value): void {
  if (reload.value < load.value) {
    const problem = `${load.name} ${load.value} holds for every load, but ${reload.name} is ${reload.value}, so code from HP's compiler would read its reloads too early`;
    model.warn(reload.line === undefined ? load : reload, `${problem}; make the two equal`);
  } else if (reload.value > load.value && reload.line !== undefined) {
    const problem = `${reload.name} ${reload.value} acts as ${load.value}, since ${load.name} holds for every load`;
    model.warn(reload, `${problem}; make the two equal`);
  }
}

const latency = (key: string, { value, line }: Value, inherited?: Value): Setting => ({
  key,
  value: value === inherited?.value ? undefined : value + 1,
  line,
});

/** The keys of one cluster's table. */
export function clusterLatencies(model: MachineModel, cluster: number): Setting[] {
  const get = (delay: Delay): Value => model.get("DEL", `${delay}.N`, cluster);
  for (const own of WITHOUT_RESULT.map(get).filter(({ value }) => value > 0)) {
    model.warn(own, `${own.name} ${own.value} has no effect: no instruction waits for it`);
  }
  for (const [load, reload] of RELOADS) checkReload(model, get(load), get(reload));
  return [
    ...Object.entries(LATENCIES).map(([key, delay]) => latency(`latency.${key}`, get(delay))),
    ...Object.entries(FINER).map(([key, [delay, inherited]]) =>
      latency(`latency.${key}`, get(delay), get(inherited)),
    ),
    latency("latency.copy", get("CpGrGR"), model.get("DEL", "CpGrGR.N")),
  ];
}

export const copyLatency = (model: MachineModel): Setting =>
  latency("interconnect.latency", model.get("DEL", "CpGrGR.N"));
