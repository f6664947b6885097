/** The resources and registers of HP's machine model, as keys of a `vex` core. */
import { repeat } from "../../support/numbers.js";
import { MAX_UNITS } from "../vex-keys.js";
import type { Setting } from "./imported.js";
import type { MachineModel, Value } from "./mm-model.js";
import { UNLIMITED } from "./mm-names.js";

const UNITS = {
  mul: "Mpy.N",
  memory: "Memory.N",
  copiesOut: "CopySrc.N",
  copiesIn: "CopyDst.N",
};

/** One or more resources that together allow only so many operations in an instruction. */
interface Limit {
  readonly value: number;
  readonly by: readonly Value[];
  /** How much of the limited resource each operation can take. Default: 1. */
  readonly each?: number;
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
  const usable = limit.value * (limit.each ?? 1);
  if (own.line === undefined || own.value <= usable) return;
  const problem = `${own.name} ${own.value} acts as ${usable}, since ${describe(limit)}`;
  model.warn(own, `${problem}; raise that too`);
}

function limited(model: MachineModel, key: string, own: Value, limit: Limit): Setting {
  if (wasRaised(own)) warnIfUnusable(model, own, limit);
  return { key, value: Math.min(own.value, MAX_UNITS), line: own.line };
}

const inEachCluster = (model: MachineModel, name: string): Limit =>
  limitOf(...repeat(model.clusters.value, (cluster) => model.get("RES", name, cluster)));

/** The keys of `[core]`. */
export function coreResources(model: MachineModel): Setting[] {
  const width = model.get("RES", "IssueWidth");
  const slots = inEachCluster(model, "IssueWidth.N");
  // The width is what users take the machine for, so it is named even at its default.
  if (!wasRaised(width) && slots.value < UNLIMITED) warnIfUnusable(model, width, slots);
  const accesses = tightest(inEachCluster(model, "Memory.N"), limitOf(width), slots);
  return [
    limited(model, "core.width", width, slots),
    limited(model, "core.loads", model.get("RES", "MemLoad"), accesses),
    limited(model, "core.stores", model.get("RES", "MemStore"), accesses),
    limited(model, "core.prefetches", model.get("RES", "MemPft"), accesses),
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

/** HP's compiler gives a long immediate one of `Alu.N`, and no issue slot. */
function integerUnits(model: MachineModel, cluster: number, slots: Limit): Setting[] {
  const [alus, reversed] = ["Alu.N", "AluR.N"].map((name) => model.get("RES", name, cluster));
  if (reversed.line !== undefined && reversed.value < Math.min(alus.value, slots.value)) {
    const problem = `${reversed.name} ${reversed.value} has no effect: each of ${alus.name} runs every integer operation`;
    model.warn(reversed, problem);
  }
  const syllables = Math.min(MAX_UNITS, Math.max(alus.value, slots.value, 2));
  const sameAsSlots =
    syllables === model.get("RES", "IssueWidth.N", cluster).value &&
    model.get("RES", "IssueWidth").value >= inEachCluster(model, "IssueWidth.N").value;
  return [
    limited(model, "alu", alus, { ...slots, each: 2 }),
    { key: "syllables", value: sameAsSlots ? undefined : syllables, line: alus.line },
  ];
}

/** The keys of one cluster's table. */
export function clusterResources(model: MachineModel, cluster: number): Setting[] {
  const get = (name: string): Value => model.get("RES", name, cluster);
  const [ownWidth, width] = [get("IssueWidth.N"), get("IssueWidth")];
  const slots = tightest(limitOf(ownWidth), limitOf(width));
  // Few programs prefetch, so that port does not count unless the file asks for it.
  const prefetches = [get("MemPft")].filter(({ line }) => line !== undefined);
  const accesses = limitOf(get("MemLoad"), get("MemStore"), ...prefetches);
  return [
    limited(model, "width", ownWidth, limitOf(width)),
    ...integerUnits(model, cluster, slots),
    ...Object.entries(UNITS).map(([key, name]) =>
      limited(model, key, get(name), key === "memory" ? tightest(slots, accesses) : slots),
    ),
    // HP does not count `$rN.0`: its code for "$r0 32" uses `$r0.32`.
    registerBank(model, "registers", model.get("REG", "$rN", cluster), 1),
    registerBank(model, "branchRegisters", model.get("REG", "$bN", cluster), 0),
  ];
}
