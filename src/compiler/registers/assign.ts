/**
 * Gives real registers to the lifetimes of one file, those with the most accesses for their length
 * first (Chow and Hennessy, "The Priority-Based Coloring Approach to Register Allocation").
 */
import type { RegisterFile } from "../../machine/resources.js";
import { livenessOf, type Lifetime, type Liveness } from "../code/liveness.js";
import {
  isVirtual,
  ZERO_REGISTER,
  type MachineFunction,
  type Register,
} from "../code/machine-code.js";
import type { Target } from "../targets/target.js";
import { Occupancy } from "./occupancy.js";

/** Keeps the shortest lifetimes from outranking all others by their length alone. */
const LENGTH_OFFSET = 20;

/**
 * Taking turns leaves the second scheduling free to move operations past each other, but scatters
 * short lifetimes over all registers. If a long one then finds none, a `sweep` goes by position, and
 * `packed` takes the first register that is free.
 */
const MANNERS = ["turns", "sweep", "packed"] as const;
type Manner = (typeof MANNERS)[number];

export interface Request {
  readonly file: RegisterFile;
  /** Those that cannot be spilled any further. They choose first. */
  readonly urgent: ReadonlySet<Register>;
  /** What the registers of other files have been given. */
  readonly assigned: ReadonlyMap<Register, Register>;
}

export interface Assignment {
  readonly registers: ReadonlyMap<Register, Register>;
  readonly unassigned: readonly Register[];
  /** Their share of the cost of all lifetimes. */
  readonly missed: number;
}

/** For each register, those that it is moved to or from, the most frequent first. */
function partnersIn({ blocks }: MachineFunction): Map<Register, Register[]> {
  const partners = new Map<Register, Register[]>();
  const note = (register: Register, partner: Register): void => {
    if (!isVirtual(register) || partner === ZERO_REGISTER) return;
    const known = partners.get(register);
    if (known) known.push(partner);
    else partners.set(register, [partner]);
  };
  for (const { operations } of blocks.toSorted((a, b) => b.frequency - a.frequency)) {
    for (const { opcode, results, operands } of operations) {
      if (opcode.role !== "move") continue;
      note(results[0], operands[0]);
      note(operands[0], results[0]);
    }
  }
  return partners;
}

class Assigner implements Assignment {
  readonly registers = new Map<Register, Register>();
  readonly unassigned: Register[] = [];
  /** The cost of the lifetimes that found no register although they cross no call. */
  shortfall = 0;
  readonly #occupancies = new Map<Register, Occupancy>();
  readonly #calls: Occupancy;
  readonly #frameless: Occupancy;
  /** For each cluster, where the search for a scratch register goes on. */
  readonly #turns: number[] = [];

  constructor(
    private readonly code: MachineFunction,
    private readonly target: Target,
    private readonly liveness: Liveness,
    private readonly partners: ReadonlyMap<Register, Register[]>,
    private readonly manner: Manner,
  ) {
    this.#calls = new Occupancy(this.liveness.positions);
    this.#calls.take(this.liveness.calls.map((from) => ({ from, to: from + 1 })));
    this.#frameless = new Occupancy(this.liveness.positions);
    this.#frameless.take(this.liveness.frameless);
  }

  get missed(): number {
    const { lifetimes } = this.liveness;
    const costOf = (registers: readonly Register[]): number =>
      registers.reduce((sum, own) => sum + (lifetimes.get(own)?.cost ?? 0), 0);
    return this.unassigned.length > 0 ? costOf(this.unassigned) / costOf([...lifetimes.keys()]) : 0;
  }

  run({ urgent, assigned }: Request): this {
    const lifetimes = [...this.liveness.lifetimes.values()];
    for (const [register, real] of assigned) this.registers.set(register, real);
    for (const { register, segments } of lifetimes) {
      const real = assigned.get(register) ?? register;
      if (!isVirtual(real)) this.#occupancyOf(real).take(segments);
    }
    const priorityOf = ({ register, segments, cost }: Lifetime): number => {
      if (urgent.has(register)) return Number.MAX_VALUE;
      if (this.manner === "sweep" && this.#calls.isFree(segments)) return -segments[0].from;
      return cost / segments.reduce((length, { from, to }) => length + to - from, LENGTH_OFFSET);
    };
    const queue = lifetimes
      .filter(({ register }) => isVirtual(register) && !assigned.has(register))
      .map((lifetime) => ({ lifetime, priority: priorityOf(lifetime) }))
      .sort((a, b) => b.priority - a.priority);
    for (const { lifetime } of queue) {
      const real = this.#choose(lifetime, { urgent: urgent.has(lifetime.register) });
      if (real) {
        this.#occupancyOf(real).take(lifetime.segments);
        this.registers.set(lifetime.register, real);
        continue;
      }
      this.unassigned.push(lifetime.register);
      if (this.#calls.isFree(lifetime.segments)) this.shortfall += lifetime.cost;
    }
    return this;
  }

  #occupancyOf(real: Register): Occupancy {
    const occupancy = this.#occupancies.get(real) ?? new Occupancy(this.liveness.positions);
    this.#occupancies.set(real, occupancy);
    return occupancy;
  }

  #choose(
    { register, segments, cost }: Lifetime,
    { urgent }: { urgent: boolean },
  ): Register | undefined {
    const cluster = register.cluster as number;
    const bank = this.target.bank(register.file, cluster);
    const scratch = this.#calls.isFree(segments) ? bank.scratch : [];
    const isFree = (real: Register): boolean =>
      (this.#occupancies.get(real)?.isFree(segments) ?? true) && !this.code.reserved.includes(real);

    const preserved = this.#frameless.isFree(segments) ? bank.preserved : [];
    for (const partner of this.partners.get(register) ?? []) {
      const real = this.registers.get(partner) ?? partner;
      if ((scratch.includes(real) || preserved.includes(real)) && isFree(real)) return real;
    }
    const plain = this.manner === "packed" ? 0 : scratch.length - bank.dedicated;
    for (let tried = 0; tried < plain; tried++) {
      const turn = (this.#turns[cluster] = ((this.#turns.at(cluster) ?? -1) + 1) % plain);
      if (isFree(scratch[turn])) return scratch[turn];
    }
    const worthSaving = (real: Register): boolean =>
      urgent || cost > bank.preservingCost || this.#occupancies.has(real);
    return (
      (this.manner === "packed" ? scratch.find(isFree) : scratch.findLast(isFree)) ??
      bank.preserved.find((real) => worthSaving(real) && isFree(real))
    );
  }
}

export function assignRegisters(
  code: MachineFunction,
  target: Target,
  request: Request,
): Assignment {
  const { file, assigned } = request;
  const liveness = livenessOf(code, (own) => (assigned.get(own) ?? own).file === file);
  const partners = partnersIn(code);
  let best: Assigner | undefined;
  for (const manner of MANNERS) {
    const own = new Assigner(code, target, liveness, partners, manner).run(request);
    if (!best || own.shortfall < best.shortfall) best = own;
    if (best.shortfall === 0) break;
  }
  return best as Assigner;
}
