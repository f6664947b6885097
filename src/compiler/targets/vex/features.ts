import { FIELDS } from "../../../isa/vex/encoding.js";
import type { UnitClass } from "../../../isa/vex/operations.js";
import { vexIsa, type Machine } from "../../../machine/machine.js";
import { latencyOf, type RegisterFile } from "../../../machine/resources.js";
import { Reservations } from "../../schedule/reservations.js";
import type { CacheShape, Features } from "../target.js";
import type { Demand, IssueRules } from "./issue-rules.js";
import { Op, opcode, type VexOpcode } from "./opcodes.js";

const ALL: readonly UnitClass[] = ["memory", "multiplier", "alu"];

/** How many operations of these kinds fit one instruction. */
function capacityOf(
  rules: IssueRules,
  units: readonly UnitClass[],
  demand: Partial<Demand> = {},
): number {
  const reservations = new Reservations(rules.resources);
  let count = 0;
  for (const { usage } of units.flatMap((unit) =>
    rules.alternatives({ unit, store: false, long: false, ...demand }),
  )) {
    for (; reservations.hasRoom(0, usage); count++) reservations.take(0, usage);
  }
  return count;
}

function cacheOf({ core, components }: Machine): CacheShape | undefined {
  if (core.family !== "vex") return undefined;
  const cache = components[core.data];
  if (!("lineSize" in cache && "missPenalty" in cache)) return undefined;
  // Only a prefetch reads these, so a sweep over them can otherwise keep its binary.
  return {
    get lineBytes() {
      return Number(cache.lineSize);
    },
    get missPenalty() {
      return Number(cache.missPenalty);
    },
  };
}

export function featuresOf(machine: Machine, rules: IssueRules, registers: number): Features {
  const { core } = machine;
  const latency = (
    { operation }: VexOpcode,
    file: RegisterFile = "general",
    reader: UnitClass = "alu",
  ): number => latencyOf(vexIsa(core), { operation, file, cluster: 0 }, reader);
  const slots = capacityOf(rules, ALL);
  return {
    bigEndian: true,
    width: rules.width,
    clusters: new Set(
      rules.alternatives({ unit: "alu", store: false, long: false }).map((own) => own.cluster),
    ).size,
    slots,
    memoryUnits: capacityOf(rules, ["memory"]),
    multipliers: capacityOf(rules, ["multiplier"]),
    registers,
    latencies: {
      alu: latency(Op.addImmediate),
      multiply: latency(opcode("mpyl {d} = {0}, {1}")),
      load: latency(Op.loadWord),
      branch: latency(Op.toCondition, "branch", "branch"),
    },
    branchInterval: 1,
    predicates: false,
    longDisplacements: true,
    shortReach: 2 ** (FIELDS.imm.bits - 1),
    longImmediatesTakeSlots: capacityOf(rules, ALL, { long: true }) < slots,
    dismissibleLoads: core.family === "vex",
    cacheHints: core.family === "vex",
    cache: capacityOf(rules, ["memory"], { prefetch: true }) > 0 ? cacheOf(machine) : undefined,
  };
}
