/**
 * Where each register holds a value that is still needed. Positions run through the blocks in
 * order. An operation reads at an even one and writes at the next, so its result may take the
 * register of its operand.
 */
import { inputsOf, isVirtual, ZERO_REGISTER } from "./machine-code.js";
import type { MachineBlock, MachineFunction, MachineOperation, Register } from "./machine-code.js";

/** From `from` up to before `to`, within one block. */
export interface Segment {
  readonly from: number;
  to: number;
  /** Undefined where the value comes in from another block. */
  readonly writer?: MachineOperation;
}

export interface Lifetime {
  readonly register: Register;
  /** In ascending order. */
  readonly segments: Segment[];
  /** Its reads and writes, each weighted with the frequency of its block. */
  cost: number;
  writes: number;
}

export interface Liveness {
  readonly lifetimes: ReadonlyMap<Register, Lifetime>;
  /** Where a call overwrites the registers that it need not preserve. */
  readonly calls: readonly number[];
  /** The blocks that should get by without a preserved register. */
  readonly frameless: readonly Segment[];
  readonly positions: number;
}

interface Crossing {
  readonly readFirstIn: number[];
  readonly writtenIn: number[];
}

/** The blocks in which each virtual register is written, and those that read it before that. */
function crossingsOf(blocks: readonly MachineBlock[], wanted: Filter): Map<Register, Crossing> {
  const crossings = new Map<Register, Crossing>();
  const note = (register: Register, index: number, list: keyof Crossing): void => {
    if (!isVirtual(register) || !wanted(register)) return;
    let crossing = crossings.get(register);
    if (!crossing) crossings.set(register, (crossing = { readFirstIn: [], writtenIn: [] }));
    if (crossing.writtenIn.at(-1) !== index && crossing[list].at(-1) !== index)
      crossing[list].push(index);
  };
  blocks.forEach(({ operations }, index) => {
    for (const operation of operations) {
      for (const input of inputsOf(operation)) note(input, index, "readFirstIn");
      for (const result of operation.results) note(result, index, "writtenIn");
    }
  });
  return crossings;
}

type Filter = (register: Register) => boolean;

/** The virtual registers that are needed at either end of a block. */
export interface LiveSets {
  into(block: MachineBlock): readonly Register[];
  outOf(block: MachineBlock): readonly Register[];
}

/** It walks up from each read. */
export function liveSetsOf({ blocks }: MachineFunction, wanted: Filter = () => true): LiveSets {
  const indices = new Map(blocks.map((block, index) => [block, index]));
  const predecessors = blocks.map((): number[] => []);
  blocks.forEach(({ successors }, index) => {
    for (const next of successors) predecessors[indices.get(next) as number].push(index);
  });
  const [liveIn, liveOut] = [blocks.map((): Register[] => []), blocks.map((): Register[] => [])];
  const [reached, stops] = [new Int32Array(blocks.length), new Int32Array(blocks.length)];
  let stamp = 0;
  for (const [register, { readFirstIn: work, writtenIn }] of crossingsOf(blocks, wanted)) {
    stamp++;
    for (const index of writtenIn) stops[index] = stamp;
    for (const index of work) stops[index] = stamp;
    for (let index; (index = work.pop()) !== undefined;) {
      liveIn[index].push(register);
      for (const before of predecessors[index]) {
        if (reached[before] === stamp) continue;
        reached[before] = stamp;
        liveOut[before].push(register);
        if (stops[before] !== stamp) work.push(before);
      }
    }
  }
  return {
    into: (block) => liveIn[indices.get(block) as number],
    outOf: (block) => liveOut[indices.get(block) as number],
  };
}

/** A real register lives only inside a block, from its start or up to its call or return. */
export function livenessOf(code: MachineFunction, wanted: Filter = () => true): Liveness {
  const live = liveSetsOf(code, wanted);
  const lifetimes = new Map<Register, Lifetime>();
  const calls: number[] = [];
  const frameless: Segment[] = [];
  let position = 0;

  const begin = (register: Register, from: number, writer?: MachineOperation): Lifetime => {
    let lifetime = lifetimes.get(register);
    if (!lifetime)
      lifetimes.set(register, (lifetime = { register, segments: [], cost: 0, writes: 0 }));
    lifetime.segments.push({ from, to: from + 1, writer });
    return lifetime;
  };

  code.blocks.forEach((block) => {
    const { operations, frequency, passes, exit } = block;
    const start = position;
    const extend = (register: Register, to: number, cost: number): void => {
      if (register === ZERO_REGISTER || !wanted(register)) return;
      const known = lifetimes.get(register);
      const isOpen = known && known.segments[known.segments.length - 1].from >= start;
      const lifetime = isOpen ? known : begin(register, start);
      lifetime.segments[lifetime.segments.length - 1].to = to;
      lifetime.cost += cost;
    };
    for (const operation of operations) {
      position += 2;
      for (const input of inputsOf(operation)) extend(input, position + 1, frequency);
      for (const result of operation.results.filter(wanted)) {
        const lifetime = begin(result, position + 1, operation);
        lifetime.cost += frequency;
        lifetime.writes++;
      }
    }
    position += 4;
    for (const register of passes) extend(register, position - 1, 0);
    if (exit === "call") calls.push(position - 1);
    for (const register of live.outOf(block)) extend(register, position, 0);
    if (block.frameless) frameless.push({ from: start, to: position });
  });
  return { lifetimes, calls, frameless, positions: position };
}
