import type { Location } from "../../../support/errors.js";
import type { Immediate, MachineOperation, Register } from "../../code/machine-code.js";
import { plainAccess, WORD_BYTES } from "../../ir/ir.js";
import type { SpillSite } from "../target.js";
import type { Convention } from "./convention.js";
import { Op, type VexOpcode } from "./opcodes.js";

/** A word at an offset from a register of cluster 0. */
export interface Place {
  readonly base: Register;
  readonly immediate: Immediate;
}

export function operationOn(
  opcode: VexOpcode,
  results: Register[],
  operands: Register[],
  location: Location,
): MachineOperation {
  const { cluster } = operands.at(0) ?? results[0];
  return { opcode, results, operands, immediate: undefined, memory: undefined, cluster, location };
}

export function moveOperation(to: Register, from: Register, location: Location): MachineOperation {
  if (to.cluster === undefined || from.cluster === undefined) {
    return { ...operationOn(Op.move, [to], [from], location), cluster: undefined };
  }
  if (to.file === from.file)
    return operationOn(to.cluster === from.cluster ? Op.move : Op.copy, [to], [from], location);
  const into = { link: Op.toLink, branch: Op.toCondition, general: undefined }[to.file];
  return operationOn(
    into ?? (from.file === "link" ? Op.fromLink : Op.fromCondition),
    [to],
    [from],
    location,
  );
}

/** Moves registers of any cluster to and from memory, through the first cluster with a memory unit. */
export class Transfers {
  constructor(
    private readonly convention: Convention,
    readonly cluster: number,
  ) {}

  store(register: Register, place: Place, site: SpillSite): MachineOperation[] {
    const stops = this.#stops(register, site);
    const moves = stops.slice(1).map((to, index) => moveOperation(to, stops[index], site.location));
    return [...moves, ...this.#access(Op.storeWord, stops[stops.length - 1], place, site)];
  }

  load(register: Register, place: Place, site: SpillSite): MachineOperation[] {
    const stops = this.#stops(register, site).reverse();
    const moves = stops.slice(1).map((to, index) => moveOperation(to, stops[index], site.location));
    return [...this.#access(Op.loadWord, stops[0], place, site), ...moves];
  }

  /** A site for code on real registers, at a point where no scratch register without a duty is in use. */
  idleSite(location: Location): SpillSite {
    let turn = 0;
    const temporary = (cluster: number): Register => {
      const { scratch, dedicated } = this.convention.bank("general", cluster);
      return scratch[turn++ % (scratch.length - dedicated)];
    };
    return { location, temporary };
  }

  /** The registers that a value passes on its way to the memory unit. */
  #stops(register: Register, site: SpillSite): Register[] {
    if (register.cluster === this.cluster) return [register];
    const unlinked = register.file === "link" ? [site.temporary(0)] : [];
    return [register, ...unlinked, site.temporary(this.cluster)];
  }

  #access(
    opcode: VexOpcode,
    value: Register,
    { base, immediate }: Place,
    site: SpillSite,
  ): MachineOperation[] {
    const { location } = site;
    const store = opcode === Op.storeWord;
    const near = this.cluster === 0 ? base : site.temporary(this.cluster);
    const memory = {
      store,
      access: plainAccess(WORD_BYTES),
      base: immediate.slot ?? base,
      offset: immediate.offset,
    };
    const access = operationOn(
      opcode,
      store ? [] : [value],
      store ? [near, value] : [near],
      location,
    );
    return [
      ...(near === base ? [] : [moveOperation(near, base, location)]),
      { ...access, immediate, memory },
    ];
  }
}
