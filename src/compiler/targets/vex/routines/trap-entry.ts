/**
 * What `TH` points to: it saves all that a call may overwrite, calls `__handle_trap`, and returns
 * to `TP`. Compiled code keeps nothing below the stack pointer, so the frame can go there.
 */
import { SCRATCH_BYTES } from "../../../../isa/vex/calling.js";
import { InputError } from "../../../../support/errors.js";
import { repeat, roundUp } from "../../../../support/numbers.js";
import type { MachineBlock, MachineOperation, Register } from "../../../code/machine-code.js";
import { WORD_BYTES } from "../../../ir/ir.js";
import { FRAME_ALIGN } from "../convention.js";
import { callOperation, returnOperation } from "../linkage.js";
import { Op, opcode } from "../opcodes.js";
import { moveOperation, type Place } from "../transfers.js";
import { blockOf, location, operation, type Setting } from "./parts.js";

/** Registers that are saved together. A later group may use an earlier one's as temporaries. */
interface Group {
  readonly save: MachineOperation[];
  readonly restore: MachineOperation[];
}

class Frame {
  /** The handler owns the first bytes, as any callee does. */
  #used = SCRATCH_BYTES;

  constructor(private readonly setting: Setting) {}

  get bytes(): number {
    return roundUp(this.#used, FRAME_ALIGN);
  }

  /** Also for the link register. */
  generals(registers: readonly Register[]): Group {
    const { transfers } = this.setting;
    const site = transfers.idleSite(location);
    const places = registers.map(() => this.#place());
    return {
      save: registers.flatMap((own, index) => transfers.store(own, places[index], site)),
      restore: registers.flatMap((own, index) => transfers.load(own, places[index], site)),
    };
  }

  /** One by one, through a general register of their cluster. */
  conditions(cluster: number): Group {
    const { convention } = this.setting;
    const { scratch } = convention.bank("general", cluster);
    const each = convention.bank("branch", cluster).scratch.map((condition, index): Group => {
      const through = scratch[index % scratch.length];
      const { save, restore } = this.generals([through]);
      return {
        save: [moveOperation(through, condition, location), ...save],
        restore: [...restore, moveOperation(condition, through, location)],
      };
    });
    return {
      save: each.flatMap(({ save }) => save),
      restore: each.flatMap(({ restore }) => restore),
    };
  }

  /** A ρ-VEX moves them all as one byte. */
  conditionByte(): Group {
    const all = this.setting.convention.bank("branch", 0).scratch;
    const { base, immediate } = this.#place();
    return {
      save: [operation(opcode("stbr {i}[{0}]"), [], [base, ...all], immediate)],
      restore: [operation(opcode("ldbr {i}[{0}]"), [...all], [base], immediate)],
    };
  }

  #place(): Place {
    const offset = this.#used;
    this.#used += WORD_BYTES;
    return { base: this.setting.convention.stackPointer, immediate: { offset } };
  }
}

function groupsIn(frame: Frame, { core, convention, datapath }: Setting): Group[] {
  const scratchOf = (cluster: number): readonly Register[] =>
    convention.bank("general", cluster).scratch;
  const first = frame.generals([convention.link, ...scratchOf(0)]);
  if (core.family === "rvex") return [first, frame.conditionByte()];
  // Compiled code leaves a cluster alone that it cannot reach.
  const reached = repeat(datapath.clusters, (cluster) => cluster).filter(
    (cluster) => datapath.route(0, cluster) && datapath.route(cluster, 0),
  );
  return [
    first,
    ...reached.map((cluster) => frame.generals(scratchOf(cluster))),
    ...datapath.homes.map((cluster) => frame.conditions(cluster)),
  ];
}

export function trapEntry(setting: Setting): MachineBlock[] {
  const { convention, transfers } = setting;
  const { stackPointer } = convention;
  if (transfers.cluster !== 0) {
    throw new InputError(
      "a handler in C needs a memory unit in cluster 0, to save the first register; set clusters.0.memory",
    );
  }
  const frame = new Frame(setting);
  const groups = groupsIn(frame, setting);
  const moveStack = (offset: number): MachineOperation =>
    operation(Op.addImmediate, [stackPointer], [stackPointer], { offset });
  const restores = groups.toReversed().map(({ restore }) => blockOf(...restore));
  restores[0].enteredBy = returnOperation(convention, location);
  return [
    blockOf(moveStack(-frame.bytes)),
    ...groups.map(({ save }) => blockOf(...save)),
    blockOf(callOperation(convention, "__handle_trap", location)),
    ...restores,
    // Results arrive within their block. Without forwarding, one of `rfi` itself would come late.
    blockOf(moveStack(frame.bytes)),
    blockOf(operation(opcode("rfi"), [], [stackPointer])),
  ];
}
