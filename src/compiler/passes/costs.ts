/** Rough figures of what instructions of the IR will take on a machine. */
import { isAccess } from "../ir/addresses.js";
import { instructionsOf } from "../ir/flow.js";
import type { Instruction, IrFunction, Value } from "../ir/ir.js";
import { KnownBits } from "../ir/known-bits.js";
import type { Features } from "../targets/target.js";

/** Operations, and the products among them. */
const EXPANSIONS: Readonly<Record<string, readonly [number, number] | undefined>> = {
  phi: [0, 0],
  result: [0, 0],
  mul: [3, 2],
  mulhs: [8, 4],
  mulhu: [12, 4],
};

export interface Work {
  operations: number;
  accesses: number;
  products: number;
}

export class Costs {
  constructor(
    readonly features: Features,
    private readonly known = new KnownBits(),
  ) {}

  /** Known bits take long to find, and matter only to products. */
  static within(body: IrFunction, features: Features): Costs {
    const multiplies = instructionsOf(body.blocks).some(({ op }) => op === "mul");
    return new Costs(features, new KnownBits(multiplies ? body : undefined));
  }

  latencyOf(instruction: Instruction): number {
    const { latencies } = this.features;
    if (instruction.op === "load") return latencies.load;
    const [operations, products] = this.#expansionOf(instruction);
    if (products === 0) return operations * latencies.alu;
    return latencies.multiply + Math.ceil(Math.log2(operations) / 2) * latencies.alu;
  }

  add(work: Work, instruction: Instruction): void {
    const [operations, products] = this.#expansionOf(instruction);
    work.operations += operations;
    work.products += products;
    work.accesses += +isAccess(instruction);
  }

  workOf(instructions: readonly Instruction[]): Work {
    const work = { operations: 0, accesses: 0, products: 0 };
    const displaced = displacementsIn(instructions);
    for (const own of instructions) if (!displaced.has(own)) this.add(work, own);
    return work;
  }

  /** The cycles that the busiest kind of unit needs. */
  cyclesOf({ operations, accesses, products }: Work): number {
    const { slots, memoryUnits, multipliers } = this.features;
    return Math.max(
      operations / slots,
      accesses / (memoryUnits || 1),
      products / (multipliers || 1),
    );
  }

  #expansionOf({ op, args }: Instruction): readonly [number, number] {
    const isHalf = (own: Value): boolean =>
      this.known.fitsSigned(own, 16) || this.known.fitsUnsigned(own, 16);
    return op === "mul" && args.some(isHalf) ? [1, 1] : (EXPANSIONS[op] ?? [1, 0]);
  }
}

/** The sums that an access forms by itself. */
export function displacementsIn(instructions: readonly Instruction[]): Set<Value> {
  const addresses = instructions.filter(isAccess).map(({ args }) => args[0]);
  return new Set(addresses.filter((own) => own.op === "add" && !("id" in own.args[1])));
}
