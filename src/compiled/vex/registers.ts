/** The registers of all clusters while translated code runs. */
import { CONDITION_CODE, FLAG_CODE } from "../../hardware/clustered/register-file.js";
import { LINK_CODE, Route } from "../../hardware/clustered/signals.js";
import type { Vex } from "../../hardware/cores/vex.js";
import type { Input } from "../../kernel/index.js";
import { force } from "../../kernel/signal.js";
import type { Expression } from "../code/ir.js";
import type { RoutineWriter } from "../code/routine-writer.js";
import { cellOf, type Heap } from "../heap.js";
import { KnownWords } from "../known-words.js";
import { CODES, MAX_PENDING, type Pending } from "./state.js";

/** Their values in the heap, and the way to and from the hardware. */
export class HeapRegisters {
  readonly values: Int32Array;
  readonly results: Int32Array;
  readonly #routes: readonly Input[];

  constructor(
    private readonly core: Vex,
    heap: Heap,
  ) {
    this.values = heap.reserve(core.cluster.length * CODES);
    this.results = heap.reserve(MAX_PENDING);
    this.#routes = core.memoryUnits().flatMap(({ tag }) => tag.map(({ route }) => route));
  }

  /** What the hardware has under way. A load that arrives now and may be read has no steps left. */
  underWay(): (Pending & { readonly value: number })[] {
    const found: (Pending & { value: number })[] = [];
    this.core.cluster.forEach(({ registers }, cluster) => {
      const queued = registers.underWay.value ? registers.queue.save() : [];
      const add = (steps: number, code: number, value: number): void =>
        void found.push({ register: cluster * CODES + code, steps, value });
      for (let at = 0; at < queued.length; at += 3) add(queued[at], queued[at + 1], queued[at + 2]);
      for (const { destination, remaining, value } of registers.loaded)
        if (destination.value) add(remaining.value, destination.value, value.value);
    });
    return found;
  }

  enter(): void {
    const { core, values } = this;
    core.cluster.forEach(({ registers: { general, link, flags, conditions } }, cluster) => {
      const first = cluster * CODES;
      values.set(general.words, first);
      values.set(link.words, first + LINK_CODE);
      for (let flag = 0; flag < 8 * flags.words.length; flag++) {
        values[first + FLAG_CODE + flag] = (flags.words[flag >> 3] >> (flag & 7)) & 1;
        values[first + CONDITION_CODE + flag] = (conditions.words[flag >> 3] >> (flag & 7)) & 1;
      }
    });
    this.underWay().forEach(({ value }, index) => (this.results[index] = value));
    for (const route of this.#routes) force(route, Route.none);
  }

  /** A load that is under way goes into the queue, where it arrives at the same time. */
  leave(pending: readonly Pending[]): void {
    const { core, values } = this;
    core.cluster.forEach(({ registers }, cluster) => {
      const first = cluster * CODES;
      const { general, link, flags, queue } = registers;
      general.words.set(values.subarray(first, first + general.words.length));
      if (link.words.length > 0) link.words[0] = values[first + LINK_CODE];
      for (let flag = 0; flag < 8 * flags.words.length; flag++) {
        registers.write(FLAG_CODE + flag, values[first + FLAG_CODE + flag]);
        registers.write(CONDITION_CODE + flag, values[first + CONDITION_CODE + flag]);
      }
      queue.clear();
      pending.forEach(({ register, steps }, index) => {
        if (register < first || register >= first + CODES) return;
        if (steps > 0) queue.add(register - first, this.results[index], steps);
        else registers.write(register - first, this.results[index]);
      });
      force(registers.underWay, queue.count() > 0 ? 1 : 0);
    });
  }
}

export interface Result extends Pending {
  readonly value: Expression;
}

/** The registers along one block. Latencies are played out here, so its code has none. */
export class BlockRegisters {
  readonly #known: KnownWords;

  constructor(
    private readonly heap: HeapRegisters,
    private readonly code: RoutineWriter,
  ) {
    this.#known = new KnownWords(heap.values, code);
  }

  /** The values of a state's results. */
  take(pending: readonly Pending[]): Result[] {
    return pending.map(({ register, steps }, index) => ({
      register,
      steps,
      value: this.code.hold(cellOf(this.heap.results, index)),
    }));
  }

  /** The opposite. */
  put(results: readonly Result[]): Pending[] {
    return results.map(({ register, steps, value }, index) => {
      this.code.assign(cellOf(this.heap.results, index), value);
      return { register, steps };
    });
  }

  /** Only on the block's main path. */
  read(register: number): Expression {
    return register % CODES === 0 ? 0 : this.#known.read(register);
  }

  /** Writes the results that arrive within so many steps, and returns the others. */
  advance(results: readonly Result[], by: number, path: "main" | "leaving"): Result[] {
    const arriving = results.filter(({ steps }) => steps <= by).sort((a, b) => a.steps - b.steps);
    for (const { register, value } of arriving) {
      if (path === "main") this.#known.write(register, value);
      else this.code.assign(cellOf(this.heap.values, register), value);
    }
    return results
      .filter(({ steps }) => steps > by)
      .map(({ register, steps, value }) => ({ register, steps: steps - by, value }));
  }
}
