/** What an encoded operation asks of a `vex` core. */
import { registerName } from "../isa/vex/clustered-print.js";
import type { DecodedOperation, RegisterOperand } from "../isa/vex/clustered-decode.js";
import { COPY, isPrefetch, type ClusterOperation } from "../isa/vex/clustered.js";
import { isLongSource, shapeOf } from "../isa/vex/custom.js";
import type { UnitClass } from "../isa/vex/operations.js";
import {
  copyLatency,
  customLatency,
  latencyOf,
  resourcesOf,
  usageOf,
  type Demand,
  type Resource,
} from "./resources.js";
import type { Cluster, VexCore } from "./vex-core.js";

export function demandOf(operation: ClusterOperation): Demand {
  const { form, cluster, sourceCluster, long, custom } = operation;
  if (custom) {
    const longImmediates = custom.sources.filter(isLongSource).length;
    return { unit: "custom", cluster, ...shapeOf(custom), longImmediates };
  }
  if (form === COPY) return { unit: "copy", from: sourceCluster, to: cluster };
  const { unit, access } = form.operation;
  // The `limmh` of a call or a return goes to the branch unit, and needs no lane.
  return {
    unit,
    cluster,
    store: access?.store ?? false,
    prefetch: isPrefetch(form),
    long: long && unit !== "branch",
    conditionCluster: sourceCluster,
  };
}

/** Instructions from an operation to the first in which `reader` may read its result in `file`. */
export function resultLatency(
  core: VexCore,
  { form, cluster, custom }: ClusterOperation,
  file: RegisterOperand["file"],
  reader: UnitClass = "alu",
): number {
  if (custom) return customLatency(core, shapeOf(custom), cluster);
  if (form === COPY) return copyLatency(core, cluster);
  const immediate = form.immediateBit === 1;
  return latencyOf(core, { operation: form.operation, file, cluster, immediate }, reader);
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

/** The words of the longest instruction that asks no more of the core than it has. */
export function longestInstruction({ clusters, width, interconnect }: VexCore): number {
  const sum = (count: (cluster: Cluster) => number): number =>
    clusters.reduce((total, cluster) => total + count(cluster), 0);
  const operations = Math.min(
    width,
    sum((own) => own.width),
  );
  const annotated = clusters.some((own) => own.registers > 64 || own.branchRegisters > 8) ? 1 : 0;
  const narrow = width === 1 || clusters.some((own) => own.width === 1);
  const syllables = sum((own) => own.syllables ?? Math.min(own.width, width));
  const counted = clusters.some((own) => own.syllables !== undefined);
  const spare = counted ? Math.max(0, syllables - operations) : 0;
  const freeLimmhs = narrow ? operations : Math.min(operations, spare);
  const freeCopies = interconnect.slots === "none" && clusters.length > 1 ? interconnect.buses : 0;
  const clusterAnnotations = (clusters.length - 1) >> 1;
  const xnopAndCall = 2;
  return (
    (operations + freeCopies) * (1 + annotated) + freeLimmhs + clusterAnnotations + xnopAndCall
  );
}
