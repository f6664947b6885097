/** The registers of the VEX run-time architecture, scaled to a machine's register files. */
import { ARGUMENT_REGISTERS, FIRST_ARGUMENT } from "../../../isa/vex/calling.js";
import type { RegisterFile } from "../../../machine/resources.js";
import { repeat } from "../../../support/numbers.js";
import type { Register } from "../../code/machine-code.js";
import type { RegisterBank } from "../target.js";

export const FRAME_ALIGN = 32;
/** In cluster 0, and in any other. */
export const FEWEST_REGISTERS = [16, 4] as const;

const [HP_FIRST_PRESERVED, HP_COUNT] = [57, 64];
/** So that those of 16 clusters fit a `jmp_buf`. */
const MOST_PRESERVED = 31;

export interface RegisterCounts {
  readonly registers: number;
  readonly branchRegisters: number;
}

/** HP's `$r0.57` to `$r0.63`; a fifth of a smaller file; and a quarter of what a larger one adds. */
function isPreserved(number: number, count: number): boolean {
  if (count < HP_COUNT - 1) return number >= count - Math.min(7, Math.floor(count / 5));
  const added = Math.floor(Math.max(0, count - HP_COUNT) / 4);
  const end = Math.min(HP_COUNT + added, HP_FIRST_PRESERVED + MOST_PRESERVED);
  return number >= HP_FIRST_PRESERVED && number < end;
}

export class Convention {
  readonly link: Register = { file: "link", cluster: 0, number: 0 };
  readonly stackPointer: Register;
  /** Where a caller wants a large aggregate. */
  readonly resultPointer: Register;
  /** For arguments, and for results. */
  readonly arguments: readonly Register[];
  /** Only in functions that allocate at run time. */
  readonly framePointer: Register;
  readonly #banks: Record<RegisterFile, RegisterBank>[];

  constructor(clusters: readonly RegisterCounts[]) {
    const files = clusters.map(({ registers }, cluster) =>
      repeat(registers, (number): Register => ({ file: "general", cluster, number })),
    );
    [, this.stackPointer, this.resultPointer] = files[0];
    this.arguments = files[0].slice(FIRST_ARGUMENT, FIRST_ARGUMENT + ARGUMENT_REGISTERS);
    this.#banks = files.map((file, cluster) => {
      const dedicated = cluster === 0 ? [...this.arguments, this.resultPointer] : [];
      const free = file.slice(cluster === 0 ? FIRST_ARGUMENT + ARGUMENT_REGISTERS : 1);
      const preserved = free.filter(({ number = 0 }) => isPreserved(number, file.length));
      const scratch = [...free.filter((own) => !preserved.includes(own)), ...dedicated];
      const conditions = repeat(clusters[cluster].branchRegisters, (number): Register => ({
        file: "branch",
        cluster,
        number,
      }));
      return {
        general: { scratch, dedicated: dedicated.length, preserved, preservingCost: 2 },
        branch: { scratch: conditions, dedicated: 0, preserved: [], preservingCost: 0 },
        link: { scratch: [], dedicated: 0, preserved: [], preservingCost: 0 },
      };
    });
    this.framePointer = this.bank("general", 0).preserved.at(-1) as Register;
  }

  bank(file: RegisterFile, cluster: number): RegisterBank {
    return this.#banks[cluster][file];
  }

  get preserved(): Register[] {
    return this.#banks.flatMap(({ general }) => general.preserved);
  }
}
