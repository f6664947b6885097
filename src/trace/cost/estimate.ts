/** Prices the blocks of a machine with a cost model. docs/energy.md has the method and its limits. */
import type { Machine } from "../../machine/machine.js";
import type { Outcome } from "../../simulation/outcome.js";
import { sumOf } from "../../support/lists.js";
import { significant } from "../../support/numbers.js";
import { printable } from "../../support/text.js";
import type { Block, Variables } from "./block.js";
import { componentBlocks } from "./component-blocks.js";
import { coreHardware } from "./core-blocks.js";
import type { CostModel, Total } from "./model.js";

/** A total, and the parts of the machine that add up to it. */
export interface Breakdown {
  readonly total: number;
  readonly unit: string;
  readonly parts: Readonly<Record<string, number>>;
  /** The share of the total that rests on a proxy, and not on a figure with a source. */
  readonly proxyShare: number;
  /** Of energy: the share whose events no counter has, and which the model's mix stands in for. */
  readonly assumedShare?: number;
  /** What is not in the total, and why. */
  readonly leftOut: readonly string[];
}

/** The energy of one run, and the area of its machine. */
export interface Cost {
  readonly energy: Breakdown;
  readonly area: Breakdown;
}

interface Amount {
  readonly value: number;
  readonly proxy: boolean;
  readonly assumed?: boolean;
}

/** Far more than the model knows, and few enough to hide the last bits of `**`. */
const DIGITS = 6;

/** Collects the amounts of one total. */
class Ledger {
  readonly #entries: (Amount & { readonly part: string })[] = [];
  readonly #leftOut = new Set<string>();

  constructor(private readonly model: CostModel) {}

  leaveOut(part: string, reason: string): void {
    this.#leftOut.add(printable(`${part}: ${reason}`));
  }

  /** A coefficient at these variables; without one, the part is noted as left out. */
  price(part: string, path: string, variables: Variables = {}): Amount | undefined {
    const coefficient = this.model.coefficients[path];
    if (!coefficient) {
      this.leaveOut(part, `the cost model has no ${path}`);
      return undefined;
    }
    let { value } = coefficient;
    for (const [name, power] of Object.entries(coefficient.powers)) {
      value *= (variables[name] ?? NaN) ** power;
      if (Number.isFinite(value) && value >= 0) continue;
      this.leaveOut(part, `${path} depends on ${name}, which is no positive number here`);
      return undefined;
    }
    return { value, proxy: coefficient.proxy !== undefined };
  }

  add(part: string, amount: Amount | undefined, times: number): void {
    if (amount) this.#entries.push({ ...amount, part, value: amount.value * times });
  }

  shareOf(flag: "proxy" | "assumed"): number {
    const flagged = sumOf(this.#entries, (entry) => (entry[flag] ? entry.value : 0));
    return significant(flagged / (sumOf(this.#entries, ({ value }) => value) || 1), 3);
  }

  breakdown({ unit, scale }: Total): Breakdown {
    const sums = new Map<string, number>();
    for (const { part, value } of this.#entries) sums.set(part, (sums.get(part) ?? 0) + value);
    const parts = [...sums]
      .filter(([, value]) => value > 0)
      .map(([part, value]): [string, number] => [part, significant(value * scale, DIGITS)]);
    return {
      total: significant(
        sumOf(parts, ([, value]) => value),
        DIGITS,
      ),
      unit,
      parts: Object.fromEntries(parts),
      proxyShare: this.shareOf("proxy"),
      leftOut: [...this.#leftOut],
    };
  }
}

function chargeActivities(energy: Ledger, block: Block): void {
  const { kind, part = kind, activities = [] } = block;
  for (const { event, count, variables, assumed } of activities) {
    if (count === undefined) energy.leaveOut(part, `it has no counter ${event}`);
    if (!count) continue;
    const each = energy.price(part, `${kind}.energy.${event}`, {
      ...block.variables,
      ...variables,
    });
    energy.add(part, each && { ...each, assumed }, count);
  }
}

export function estimateCost(machine: Machine, outcome: Outcome, model: CostModel): Cost {
  const { cycles, operations, counters } = outcome;
  const usage = { cycles, operations, counters, mix: model.mix };
  const below = (prefix: string): string[] =>
    Object.keys(model.coefficients).flatMap((path) =>
      path.startsWith(`${prefix}.`) ? [path.slice(prefix.length + 1)] : [],
    );
  const core = coreHardware(machine.core, usage);
  const components = componentBlocks(machine, usage, core.paths, (kind) => below(`${kind}.energy`));
  const [energy, area] = [new Ledger(model), new Ledger(model)];
  const leaks: Amount[] = [];
  for (const block of [...core.blocks, ...components]) {
    const { kind, part = kind, count, variables } = block;
    chargeActivities(energy, block);
    if (count === 0) continue;
    const size = area.price(part, `${kind}.area`, variables);
    area.add(part, size, count);
    if (!size) {
      energy.leaveOut(
        part,
        below(kind).length > 0
          ? "without an area, its leakage is unknown"
          : `the cost model has no ${kind}`,
      );
      continue;
    }
    const path = `${kind}.leakage` in model.coefficients ? `${kind}.leakage` : "leakage";
    const density = energy.price(part, path, variables);
    if (!density) continue;
    leaks.push({ value: count * size.value * density.value, proxy: size.proxy || density.proxy });
  }
  for (const leak of leaks) energy.add("leakage", leak, cycles);
  return {
    energy: { ...energy.breakdown(model.totals.energy), assumedShare: energy.shareOf("assumed") },
    area: area.breakdown(model.totals.area),
  };
}
