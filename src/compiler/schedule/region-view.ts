/** A scheduled region as plain data, for pictures. */
import { isVirtual, type MachineOperation, type Register } from "../code/machine-code.js";
import type { Graph } from "../graph/graph.js";
import type { Target } from "../targets/target.js";
import type { Schedule } from "./schedule.js";

const FIRST_VIRTUAL = 300;

export interface RegionOperation {
  /** As in assembly. Virtual registers have the numbers from 300 on. */
  readonly text: string;
  readonly cycle: number;
  readonly cluster: number;
  readonly unit: string;
  readonly line?: number;
}

export interface RegionDependence {
  /** Places in `operations`. */
  readonly from: number;
  readonly to: number;
  readonly kind: "flow" | "anti" | "output" | "memory" | "control";
  readonly latency: number;
}

export interface ScheduledRegion {
  readonly function: string;
  /** Its rank in the function, from 1 for the most frequent. */
  readonly trace: number;
  readonly operations: readonly RegionOperation[];
  readonly dependences: readonly RegionDependence[];
}

export function viewOf(
  operations: readonly MachineOperation[],
  { nodes }: Graph,
  { placements }: Schedule,
  target: Target,
): Pick<ScheduledRegion, "operations" | "dependences"> {
  const numbered = new Map<Register, Register>();
  // Numbers beyond any real file keep the virtual registers apart from the real ones.
  const named = (own: Register): Register => {
    if (isVirtual(own) && !numbered.has(own))
      numbered.set(own, { ...own, number: FIRST_VIRTUAL + numbered.size });
    return numbered.get(own) ?? own;
  };
  return {
    operations: operations.map((own, index) => {
      const shown = { ...own, operands: own.operands.map(named), results: own.results.map(named) };
      const {
        cycle,
        alternative: { cluster },
      } = placements[index];
      const text = target.printOperation(shown, () => (nodes[index].closes ? "next" : "exit"));
      return { text, cycle, cluster, unit: target.unitOf(own), line: own.location.line };
    }),
    dependences: nodes.flatMap(({ index, successors }) =>
      successors.map(({ to, kind, latencies }) => ({
        ...{ from: index, to: to.index, kind },
        latency: latencies[placements[index].alternative.cluster],
      })),
    ),
  };
}
