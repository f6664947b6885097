/** The resources and registers of HP's machine model, as keys of a `vex` core. */
import { repeat } from "../../support/numbers.js";
import type { Setting } from "./imported.js";
import type { MachineModel, Value } from "./mm-model.js";
import { UNLIMITED } from "./mm-names.js";

/** Of a cluster. */
const MOST_SLOTS = 32;

const UNITS = {
  alu: "Alu.N",
  mul: "Mpy.N",
  memory: "Memory.N",
  copiesOut: "CopySrc.N",
  copiesIn: "CopyDst.N",
};

/** One or more resources that together allow only so many operations in an instruction. */
interface Limit {
  readonly value: number;
  readonly by: readonly Value[];
}

const limitOf = (...by: Value[]): Limit => ({
  value: by.reduce((sum, { value }) => sum + value, 0),
  by,
});

const tightest = (...limits: Limit[]): Limit =>
  limits.reduce((least, own) => (own.value < least.value ? own : least));

function describe({ value, by }: Limit): string {
  const names = by.map(({ name }) => name).join(" + ");
  const origin = by.every(({ line }) => line === undefined) ? " by default" : "";
  return `${names} is ${value}${origin}`;
}

/** A default that is spelled out, and "unlimited", do not claim that the resource will be used. */
const wasRaised = ({ value, fallback }: Value): boolean => value > fallback && value < UNLIMITED;

function warnIfUnusable(model: MachineModel, own: Value, limit: Limit): void {
  if (own.line === undefined || own.value <= limit.value) return;
  const problem = `${own.name} ${own.value} acts as ${limit.value}, since ${describe(limit)}`;
  model.warn(own, `${problem}; raise that too`);
}

/** The setting for a resource. What is beyond any cluster becomes what `limit` lets it use. */
function limited(
  model: MachineModel,
  key: string,
  own: Value,
  limit: Limit,
  most: number,
): Setting {
  if (wasRaised(own)) warnIfUnusable(model, own, limit);
  const value = own.value > most ? Math.min(limit.value, most) : own.value;
  if (value < Math.min(own.value, limit.value) && own.value < UNLIMITED) {
    model.warn(own, `${own.name} ${own.value} acts as ${value}, the most that a machine can have`);
  }
  return { key, value, line: own.line };
}

const inEachCluster = (model: MachineModel, name: string): Limit =>
  limitOf(...repeat(model.clusters.value, (cluster) => model.get("RES", name, cluster)));

/** The keys of `[core]`. */
export function coreResources(model: MachineModel): Setting[] {
  const most = MOST_SLOTS * model.clusters.value;
  const width = model.get("RES", "IssueWidth");
  const slots = inEachCluster(model, "IssueWidth.N");
  // The width is what users take the machine for, so it is named even at its default.
  if (!wasRaised(width) && slots.value < UNLIMITED) warnIfUnusable(model, width, slots);
  const accesses = tightest(inEachCluster(model, "Memory.N"), limitOf(width), slots);
  return [
    limited(model, "core.width", width, slots, most),
    limited(model, "core.loads", model.get("RES", "MemLoad"), accesses, most),
    limited(model, "core.stores", model.get("RES", "MemStore"), accesses, most),
  ];
}

function registerBank(model: MachineModel, key: string, own: Value, unnamed: number): Setting {
  const { name, value, fallback, line } = own;
  if (value > fallback + unnamed && value < UNLIMITED) {
    const remedy = `--set cluster.${key}=${value} gives a cluster more`;
    model.warn(
      own,
      `${name} ${value} acts as ${fallback}, as a .mm file can only lower it; ${remedy}`,
    );
  }
  return { key, value: Math.min(value, fallback) + unnamed, line };
}

/** The keys of one cluster's table. */
export function clusterResources(model: MachineModel, cluster: number): Setting[] {
  const get = (name: string): Value => model.get("RES", name, cluster);
  const [ownWidth, width] = [get("IssueWidth.N"), get("IssueWidth")];
  const slots = tightest(limitOf(ownWidth), limitOf(width));
  const accesses = limitOf(get("MemLoad"), get("MemStore"), get("MemPft"));
  const [reversed, alus] = [get("AluR.N"), get("Alu.N")];
  if (reversed.line !== undefined && reversed.value < Math.min(alus.value, slots.value)) {
    const problem = `${reversed.name} ${reversed.value} has no effect: each of ${alus.name} runs every integer operation`;
    model.warn(reversed, problem);
  }
  return [
    limited(model, "width", ownWidth, limitOf(width), MOST_SLOTS),
    ...Object.entries(UNITS).map(([key, name]) =>
      limited(
        model,
        key,
        get(name),
        key === "memory" ? tightest(slots, accesses) : slots,
        MOST_SLOTS,
      ),
    ),
    // HP does not count `$rN.0`: its code for "$r0 32" uses `$r0.32`.
    registerBank(model, "registers", model.get("REG", "$rN", cluster), 1),
    registerBank(model, "branchRegisters", model.get("REG", "$bN", cluster), 0),
  ];
}
