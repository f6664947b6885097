/** Writes the code for the loads, stores and prefetches of one instruction. */
import type { Step } from "../../hardware/clustered/plan.js";
import type { Vex } from "../../hardware/cores/vex.js";
import { byteMask, pickBytes, spread } from "../../hardware/port.js";
import { holds } from "../../hardware/region.js";
import type { Block } from "../block.js";
import { anyOf, binary, type Expression, type Local } from "../code/ir.js";
import { misalignment, type AccessKind } from "../data-path.js";
import type { GuardLiaison } from "../guard-liaison.js";
import { cellOf, type Heap } from "../heap.js";
import type { Site } from "../target.js";
import type { TranslatedWords } from "../translated-words.js";
import type { Data, Request } from "./data.js";
import type { Fetch } from "./fetch.js";

export interface Access {
  readonly step: Step;
  readonly address: Expression;
  /** What a store writes. */
  readonly value: Expression;
}

/** The instructions that can come next, whose words the core is fetching meanwhile. */
export interface Sequels {
  readonly end: number;
  readonly target: Expression;
}

const PROBE: AccessKind = { store: false, bytes: 1, signed: false };

export const kindOf = ({ operation }: Step): AccessKind => operation.form.operation.access ?? PROBE;

const commandOf = (step: Step): Request["command"] =>
  step.prefetch ? "prefetch" : kindOf(step).store ? "write" : "read";

const TURNS: readonly Request["command"][] = ["read", "write", "prefetch"];

/** The order in which a memory serves the ports. */
export const inTurn = (a: Step, b: Step): number =>
  TURNS.indexOf(commandOf(a)) - TURNS.indexOf(commandOf(b)) ||
  a.cluster - b.cluster ||
  a.unit - b.unit;

interface Parts {
  readonly heap: Heap;
  readonly words: TranslatedWords;
  readonly guard: GuardLiaison;
  readonly fetch: Fetch;
  readonly data: Data;
}

export class AccessWriter {
  /** For each access an address and a value, on their way to `#serve` and back. */
  readonly #slots: Int32Array;

  constructor(
    private readonly core: Vex,
    private readonly site: Site,
    private readonly parts: Parts,
  ) {
    this.#slots = parts.heap.reserve(2 * core.memoryUnits().length);
  }

  /** They take effect together, or `decline` comes before any does. Returns what each has read. */
  write(block: Block, accesses: readonly Access[], sequels: Sequels, decline: () => void): Local[] {
    const { data } = this.parts;
    const results = accesses.map(() => block.variable());
    const places = accesses.map(({ step, address }) =>
      step.prefetch ? undefined : data.locate(block, address, kindOf(step).store),
    );
    const doubts = accesses.map((own, at) =>
      anyOf([places[at]?.absent ?? 1, this.#doubt(own, sequels)]),
    );
    const slowly = (): void => {
      accesses.forEach(({ address, value }, at) => {
        block.assign(cellOf(this.#slots, 2 * at), address);
        block.assign(cellOf(this.#slots, 2 * at + 1), value);
      });
      const steps = accesses.map(({ step }) => step);
      block.when(
        block.call(this.#server(steps, sequels.end, block.cycles), sequels.target),
        decline,
      );
      results.forEach((result, at) => block.assign(result, cellOf(this.#slots, 2 * at + 1)));
    };
    const quickly = (): void =>
      accesses.forEach(({ step, value }, at) => {
        const kind = kindOf(step);
        if (kind.store) places[at]?.write(kind, value);
        else block.assign(results[at], places[at]?.read(kind) ?? 0);
      });
    block.when(anyOf(doubts), slowly, quickly);
    for (const { step } of accesses)
      if (!step.prefetch) block.count(data.counterOf(kindOf(step).store));
    return results;
  }

  /** Not zero where `#server` might do more than the plain access. */
  #doubt({ step, address }: Access, { end, target }: Sequels): Expression {
    const { words, guard, fetch } = this.parts;
    const kind = kindOf(step);
    const nullEnd = step.dismissible ? this.core.design.nullBytes : guard.nullEnd;
    if (!kind.store)
      return anyOf([misalignment(address, kind), binary(address, "<u", nullEnd | 0)]);
    const doubts = [misalignment(address, kind), words.watchTest(address)];
    words.watch(fetch.from(end), fetch.end(end));
    if (typeof target === "number") words.watch(fetch.from(target >>> 0), fetch.end(target >>> 0));
    else {
      const reach = 2 * (fetch.end(0) + 4 * fetch.window);
      doubts.push(binary(binary(binary(address, "-", target), "+", reach), "<u", 2 * reach));
    }
    return anyOf(doubts);
  }

  /** The service gets the target of the instruction's branch, and returns 1 to decline. */
  #server(steps: readonly Step[], end: number, offset: number): (target: number) => number {
    const { data } = this.parts;
    const slots = this.#slots;
    const kinds = steps.map(kindOf);
    const all = steps.map((step): Request => ({
      command: commandOf(step),
      address: 0,
      word: 0,
      mask: 0,
    }));
    const made = [...all];
    return (target) => {
      let count = 0;
      for (let at = 0; at < all.length; at++) {
        const [request, kind] = [all[at], kinds[at]];
        const address = (request.address = slots[2 * at] >>> 0);
        const sound = (address & (kind.bytes - 1)) === 0;
        const usual = sound && data.reaches(address);
        request.mask = usual ? byteMask(address, kind.bytes) : 0;
        request.word = kind.store ? spread(slots[2 * at + 1], kind.bytes) : 0;
        if (usual) made[count++] = request;
        if (!steps[at].dismissible) {
          if (!usual || this.#objects(address, kind.store, end, target >>> 0)) return 1;
        } else if (!usual && sound && this.#isMemory(address)) return 1;
      }
      if (!data.serve(made, count, offset)) return 1;
      for (let at = 0; at < all.length; at++) {
        const { address, word, mask, command } = all[at];
        if (command !== "read") continue;
        const isNull = steps[at].dismissible && address < this.core.design.nullBytes;
        slots[2 * at + 1] = isNull
          ? 0
          : pickBytes(word, address, kinds[at].bytes, kinds[at].signed);
        // A load that is dismissed never leaves the core.
        if (mask === 0) data.counterOf(false).count--;
      }
      return 0;
    };
  }

  #objects(address: number, store: boolean, end: number, target: number): boolean {
    const { guard, words, fetch } = this.parts;
    if (guard.objectsTo(address, store)) return true;
    if (!store) return false;
    const fetched = (pc: number): boolean => address >= fetch.from(pc) && address < fetch.end(pc);
    return words.has(address) || fetched(end) || fetched(target);
  }

  #isMemory(address: number): boolean {
    return this.site.memories.some(({ region }) => holds(region, address));
  }
}
