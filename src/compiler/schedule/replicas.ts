/**
 * Gives each cluster of a loop its own register for what the loop never changes, and for what it
 * only steps by a constant. The copies are made before the loop, and so cost its body nothing.
 */
import { appendTo, isVirtual, operationsOf, virtualRegister } from "../code/machine-code.js";
import type {
  MachineBlock,
  MachineFunction,
  MachineOperation,
  Register,
} from "../code/machine-code.js";
import { predecessorsOf, type Region } from "../code/regions.js";
import type { Target } from "../targets/target.js";

const isStep = ({ results, operands, immediate, memory }: MachineOperation): boolean =>
  !memory && immediate !== undefined && operands.length === 1 && operands[0] === results[0];

export class Replicas {
  readonly #writers = new Map<Register, MachineOperation[]>();
  readonly #replicas = new Map<Register, Register[]>();

  /** For each block of an innermost loop without calls. */
  static of(
    code: MachineFunction,
    target: Target,
    shared: Set<Register>,
  ): Map<MachineBlock, Replicas> {
    const all = new Map<MachineBlock, Replicas>();
    const { clusters, homes } = target.datapath;
    if (clusters === 1 || homes.length < clusters) return all;
    const predecessors = predecessorsOf(code);
    const loops = new Map<object, MachineBlock[]>();
    for (const block of code.blocks) {
      if (block.loop) loops.set(block.loop, [...(loops.get(block.loop) ?? []), block]);
    }
    for (const [loop, blocks] of loops) {
      const entries = blocks
        .flatMap((own) => predecessors.get(own) ?? [])
        .filter((own) => own.loop !== loop);
      if (entries.length !== 1 || entries[0].successors.length > 1 || entries[0].exit) continue;
      const replicas = new Replicas(entries[0], blocks, target, shared);
      for (const block of blocks) all.set(block, replicas);
    }
    return all;
  }

  private constructor(
    readonly preheader: MachineBlock,
    private readonly blocks: readonly MachineBlock[],
    private readonly target: Target,
    private readonly shared: Set<Register>,
  ) {
    for (const operation of operationsOf(blocks)) {
      for (const result of operation.results)
        this.#writers.set(result, [...(this.#writers.get(result) ?? []), operation]);
    }
  }

  /** The registers that a region of the loop can have in any cluster when it starts. */
  candidatesIn(region: Region): Set<Register> {
    const last = region[region.length - 1];
    const closed = this.blocks.every(
      (own) => region.includes(own) && (own === last || !own.successors.includes(region[0])),
    );
    const serves = (register: Register): boolean => {
      const writers = this.#writers.get(register);
      return (
        !writers ||
        (closed && last.loop === region[0].loop && writers.length === 1 && isStep(writers[0]))
      );
    };
    const read = operationsOf(region).flatMap(({ operands }) => operands);
    return new Set(
      read.filter(
        (own) => isVirtual(own) && own.file === "general" && this.shared.has(own) && serves(own),
      ),
    );
  }

  /** Also gives the operation that steps a new one, which is to follow its last reader. */
  replicaOf(
    register: Register,
    cluster: number,
    user: MachineOperation,
  ): [Register, MachineOperation?] {
    const known = this.#replicas.get(register) ?? [];
    this.#replicas.set(register, known);
    const old = known.at(cluster);
    if (old) return [old];
    const replica = virtualRegister(register.file);
    appendTo(this.preheader, this.target.move(replica, register, user.location));
    replica.cluster = cluster;
    this.shared.add((known[cluster] = replica));
    const step = this.#writers.get(register)?.[0];
    return step
      ? [replica, { ...step, results: [replica], operands: [replica], cluster }]
      : [replica];
  }
}
