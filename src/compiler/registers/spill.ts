/**
 * Rewrites a function so that some registers wait elsewhere. At first a spilled register is
 * fetched once in each block that reads it. If that is still too much, it is fetched for each read.
 * Where clusters can read each other's registers, it waits in one of those if there is room.
 */
import { WORD_BYTES } from "../ir/ir.js";
import {
  inputsOf,
  isEffectFree,
  isVirtual,
  operationsOf,
  virtualRegister,
  ZERO_REGISTER,
} from "../code/machine-code.js";
import type {
  MachineBlock,
  MachineFunction,
  MachineOperation,
  Register,
} from "../code/machine-code.js";
import type { Refuge, SpillSite, Target } from "../targets/target.js";

interface Spilled {
  /** Where it waits, or the operation that makes it again from nothing. */
  source: Refuge | MachineOperation;
  /** The blocks in which it is fetched for each read. */
  readonly crowded: Set<MachineBlock>;
}

const spillSlot = (): Refuge => ({ role: "spill", size: WORD_BYTES, align: WORD_BYTES });

const isOperation = (source: Spilled["source"]): source is MachineOperation => "opcode" in source;

/** Whether it gives the same anywhere in its function: a constant, or an address in the frame. */
function isRepeatable(operation: MachineOperation): boolean {
  // Outgoing arguments move with the stack pointer.
  const inFrame = (operation.immediate?.slot?.role ?? "outgoing") !== "outgoing";
  const isFixed = (input: Register): boolean =>
    input === ZERO_REGISTER || (inFrame && !isVirtual(input));
  const isPlain = !operation.memory && operation.results.length === 1;
  return isEffectFree(operation) && isPlain && inputsOf(operation).every(isFixed);
}

export class Spiller {
  /** The registers that live for one operation only. */
  readonly brief = new Set<Register>();
  readonly #originals: ReadonlyMap<MachineBlock, readonly MachineOperation[]>;
  readonly #writers = new Map<Register, MachineOperation | "several">();
  readonly #spilled = new Map<Register, Spilled>();
  /** For a register that stands in for a spilled one: that one, and the block. */
  readonly #standIns = new Map<Register, [Spilled, MachineBlock]>();
  /** For a register of the next cluster that a spilled one waits in: that one. */
  readonly #lodgings = new Map<Register, Register>();

  constructor(
    private readonly code: MachineFunction,
    private readonly target: Target,
  ) {
    this.#originals = new Map(code.blocks.map((block) => [block, block.operations]));
    for (const operation of operationsOf(code.blocks)) {
      for (const result of operation.results) {
        this.#writers.set(result, this.#writers.has(result) ? "several" : operation);
      }
    }
  }

  /** Adds to what is spilled, and rewrites the function afresh from how it was at the start. */
  spill(registers: readonly Register[]): void {
    for (const register of registers) {
      const standIn = this.#standIns.get(register);
      const lodger = this.#spilled.get(this.#lodgings.get(register) as Register);
      if (standIn) standIn[0].crowded.add(standIn[1]);
      else if (lodger) lodger.source = spillSlot();
      else this.#spilled.set(register, { source: this.#sourceFor(register), crowded: new Set() });
    }
    this.brief.clear();
    this.#standIns.clear();
    for (const [block, operations] of this.#originals) {
      const held = new Map<Register, Register>();
      block.operations = operations.flatMap((operation) => this.#rewrite(operation, block, held));
    }
  }

  #sourceFor(register: Register): Spilled["source"] {
    const writer = this.#writers.get(register);
    if (typeof writer === "object" && isRepeatable(writer)) return writer;
    if (register.file !== "general") return virtualRegister("general", register.cluster);
    const { snoops, clusters } = this.target.datapath;
    if (!snoops) return spillSlot();
    const lodging = virtualRegister("general", ((register.cluster as number) + 1) % clusters);
    this.#lodgings.set(lodging, register);
    return lodging;
  }

  #briefRegister(like: Pick<Register, "file" | "cluster">): Register {
    const register = virtualRegister(like.file, like.cluster);
    this.brief.add(register);
    return register;
  }

  /** `held` maps the spilled registers that the block has at hand to their stand-ins. */
  #rewrite(
    operation: MachineOperation,
    block: MachineBlock,
    held: Map<Register, Register>,
  ): MachineOperation | MachineOperation[] {
    const { code, target } = this;
    const { operands, results, location } = operation;
    const isSpilled = (register: Register): boolean => this.#spilled.has(register);
    if (!operands.some(isSpilled) && !results.some(isSpilled)) return operation;
    if (this.#spilled.get(results[0])?.source === operation) return [];

    const site: SpillSite = {
      location,
      temporary: (cluster) => this.#briefRegister({ file: "general", cluster }),
    };
    const standInFor = (register: Register, spilled: Spilled): Register => {
      const crowded = spilled.crowded.has(block);
      const standIn = crowded
        ? this.#briefRegister(register)
        : virtualRegister(register.file, register.cluster);
      this.#standIns.set(standIn, [spilled, block]);
      held.set(register, standIn);
      return standIn;
    };
    const [before, after]: MachineOperation[][] = [[], []];
    for (const register of inputsOf(operation)) {
      const spilled = this.#spilled.get(register);
      if (!spilled || held.has(register)) continue;
      const [{ source }, standIn] = [spilled, standInFor(register, spilled)];
      if (isOperation(source)) before.push({ ...source, results: [standIn], location });
      else before.push(...target.restore(standIn, source, site, code));
    }
    const rewritten = { ...operation, operands: operands.map((own) => held.get(own) ?? own) };
    const keeps = operation.predicate && !operation.predicate.fresh;
    rewritten.results = results.map((register) => {
      const spilled = this.#spilled.get(register);
      if (!spilled) return register;
      const standIn = (keeps ? held.get(register) : undefined) ?? standInFor(register, spilled);
      after.push(...target.save(standIn, spilled.source as Refuge, site, code));
      return standIn;
    });
    for (const register of [...operands, ...results]) {
      if (this.#spilled.get(register)?.crowded.has(block)) held.delete(register);
    }
    return [...before, rewritten, ...after];
  }
}
