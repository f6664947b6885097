/** What an encoded operation asks of a `vex` core. */
import { registerName } from "../isa/vex/clustered-print.js";
import type { DecodedOperation, RegisterOperand } from "../isa/vex/clustered-decode.js";
import { COPY, type ClusterOperation } from "../isa/vex/clustered.js";
import type { UnitClass } from "../isa/vex/operations.js";
import { latencyOf, resourcesOf, usageOf, type Demand, type Resource } from "./resources.js";
import type { VexCore } from "./vex-core.js";

export function demandOf({ form, cluster, sourceCluster, long }: ClusterOperation): Demand {
  if (form === COPY) return { unit: "copy", from: sourceCluster, to: cluster };
  const { unit, access } = form.operation;
  // The `limmh` of a call or a return goes to the branch unit, and needs no lane.
  return {
    unit,
    cluster,
    store: access?.store ?? false,
    long: long && unit !== "branch",
    conditionCluster: sourceCluster,
  };
}

/** Instructions from an operation to the first in which `reader` may read its result in `file`. */
export function resultLatency(
  core: VexCore,
  { form, cluster }: ClusterOperation,
  file: RegisterOperand["file"],
  reader: UnitClass = "alu",
): number {
  if (form === COPY) return core.interconnect.latency;
  return latencyOf(core, { operation: form.operation, file, cluster }, reader);
}

export function clusterProblem({ clusters }: VexCore, cluster: number): string | undefined {
  if (cluster < clusters.length) return undefined;
  const known = clusters.length === 1 ? "only c0" : `c0 to c${clusters.length - 1}`;
  return `there is no cluster c${cluster}; the machine has ${known}`;
}

/** Why the core has no such register, if it has none. */
export function registerProblem(
  core: VexCore,
  register: Omit<RegisterOperand, "field">,
): string | undefined {
  const { file, cluster, index } = register;
  const own = core.clusters.at(cluster);
  const links = cluster === 0 ? 1 : 0;
  const count =
    own && (file === "link" ? links : file === "general" ? own.registers : own.branchRegisters);
  if (index < (count ?? 0)) return undefined;
  const unknown = `unknown register "${registerName(register)}"`;
  if (file === "link") return `${unknown}; the link register is $l0.0`;
  if (count === undefined) return `${unknown}: ${clusterProblem(core, cluster)}`;
  if (count === 0) return `${unknown}; cluster ${cluster} has no ${file} registers`;
  const [first, last] = [0, count - 1].map((end) => registerName({ file, cluster, index: end }));
  return `${unknown}; the ${file} registers are ${first} to ${last}`;
}

/** For each core, its resources, if it has none at all of some. */
const gaps = new WeakMap<VexCore, readonly Resource[]>();

function missingResource(core: VexCore, operation: ClusterOperation): Resource | undefined {
  let resources = gaps.get(core);
  if (!resources) {
    const all = resourcesOf(core);
    gaps.set(core, (resources = all.some(({ capacity }) => capacity === 0) ? all : []));
  }
  if (resources.length === 0) return undefined;
  return usageOf(core, demandOf(operation))
    .map((place) => resources[place])
    .find(({ capacity }) => capacity === 0);
}

/** Why the core has no unit to run an operation on, if it has none. */
export function unitProblem(core: VexCore, operation: ClusterOperation): string | undefined {
  const { form, cluster, sourceCluster } = operation;
  const { mnemonic, unit } = form.operation;
  const problem = clusterProblem(core, cluster) ?? clusterProblem(core, sourceCluster);
  if (problem) return problem;
  if (unit === "float") return `${mnemonic} needs a floating-point unit, and a vex core has none`;
  if (unit === "branch" && cluster !== 0)
    return `${mnemonic} runs only in c0, which has the branch unit`;
  if (form === COPY && cluster === sourceCluster)
    return "a copy needs two clusters; write a plain mov";
  const missing = missingResource(core, operation);
  return missing && `${mnemonic} needs one of the ${missing.name}, and the machine has none`;
}

/** Why the core cannot run a decoded operation, if it cannot. */
export function operationProblem(core: VexCore, operation: DecodedOperation): string | undefined {
  let problem = unitProblem(core, operation);
  for (const register of [...operation.writes, ...operation.reads]) {
    problem ??= registerProblem(core, register);
  }
  return problem;
}
