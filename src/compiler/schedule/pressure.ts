import type { RegisterFile } from "../../machine/resources.js";
import { placeOf, type Graph, type GraphValue, type Node } from "../graph/graph.js";
import type { Datapath } from "../targets/target.js";
import type { Schedule } from "./schedule.js";

/** The share of the general registers that is left to values which only pass through a region. */
const PASSING_SHARE = 1 / 8;

function limitOf(datapath: Datapath, file: RegisterFile, cluster: number): number {
  const count = datapath.registerCount(file, cluster);
  return file === "general" ? Math.ceil(count * (1 - PASSING_SHARE)) : count;
}

/** Whether every cluster could hold all the values at once, as in most blocks. */
function fitsAnyway({ values }: Graph, datapath: Datapath): boolean {
  return (["general", "branch"] as const).every((file) => {
    const count = values.filter(({ register }) => register.file === file).length;
    for (let cluster = 0; cluster < datapath.clusters; cluster++) {
      if (count > limitOf(datapath, file, cluster)) return false;
    }
    return true;
  });
}

/** By how many registers a schedule exceeds the machine's, summed over files and clusters. */
export function excessPressure(graph: Graph, schedule: Schedule, datapath: Datapath): number {
  if (fitsAnyway(graph, datapath)) return 0;
  const { placements, length } = schedule;
  const changes = new Map<string, { limit: number; byCycle: Int32Array }>();
  const hold = (file: RegisterFile, cluster: number, from: number, to: number): void => {
    const key = `${file} ${cluster}`;
    const limit = limitOf(datapath, file, cluster);
    const own = changes.get(key) ?? { limit, byCycle: new Int32Array(length + 2) };
    changes.set(key, own);
    own.byCycle[from]++;
    own.byCycle[Math.max(to, from + 1)]--;
  };

  const clusterOf = ({ index }: Node): number => placements[index].alternative.cluster;
  const readIn = (reader: Node, value: GraphValue): number =>
    placeOf(reader, placements[reader.index].alternative, value) ?? clusterOf(reader);

  for (const value of graph.values) {
    const { register, writer, readers, shared, everywhere, lasts } = value;
    if (register.file === "link" || (!writer && readers.length === 0)) continue;
    if (everywhere) {
      for (const cluster of new Set(readers.map((reader) => readIn(reader, value))))
        hold(register.file, cluster, 0, length);
      continue;
    }
    const lastRead = readers.reduce(
      (last, { index }) => Math.max(last, placements[index].cycle),
      0,
    );
    const from = writer ? placements[writer.index].cycle : 0;
    const cluster = register.cluster ?? (writer ? clusterOf(writer) : readIn(readers[0], value));
    hold(
      register.file,
      cluster,
      from,
      lasts || (shared && readers.length === 0) ? length : lastRead,
    );
  }
  for (const { value, to, cycle } of schedule.copies) {
    const there = value.readers.filter((reader) => readIn(reader, value) === to);
    hold("general", to, cycle, Math.max(...there.map(({ index }) => placements[index].cycle)));
  }

  let excess = 0;
  for (const { limit, byCycle } of changes.values()) {
    let [live, most] = [0, 0];
    for (const change of byCycle) most = Math.max(most, (live += change));
    excess += Math.max(0, most - limit);
  }
  return excess;
}
