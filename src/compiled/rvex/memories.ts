/** Where a ρ-VEX's fetches, loads and stores go in translated code. */
import type { Rvex } from "../../hardware/cores/rvex.js";
import { bytesOf, Control } from "../../hardware/lanes/lane-control.js";
import { holds } from "../../hardware/region.js";
import { force } from "../../kernel/signal.js";
import { lanesPerGroup } from "../../machine/rvex-core.js";
import type { Block } from "../block.js";
import type { Expression } from "../code/ir.js";
import type { AccessKind, FlatMemory } from "../data-path.js";
import type { TranslatedWords } from "../translated-words.js";
import type { Share } from "./share.js";

/** It is aligned, and lies in the main memory. */
export interface Access {
  readonly kind: AccessKind;
  readonly address: Expression;
  readonly value: Expression;
}

export const kindOf = (control: number): AccessKind => ({
  store: (control & Control.stores) !== 0,
  bytes: bytesOf(control),
  signed: (control & Control.signed) !== 0,
});

export interface Memories {
  /** Of one issue. */
  readonly mostAccesses: number;
  /** The most cycles for which the requests of one cycle can stall the core. */
  readonly longestStall: number;
  /** What a fetch would bring; undefined where translated code cannot run. */
  wordAt(address: number): number | undefined;
  /** What the instruction buffer has kept of the window before the last, at a hand-over. */
  keptAt(address: number): number;
  /** Writes the code for a cycle's fetch and accesses. Returns what each of those has read. */
  request(
    block: Block,
    share: Share,
    window: Expression,
    accesses: readonly Access[],
  ): Expression[];
  capturable(words: TranslatedWords): boolean;
  enter(share: Share): void;
  /** `window` was the last to be fetched. */
  leave(share: Share, window: number): void;
}

/** Memory without wait states. */
export class IdealMemories implements Memories {
  readonly mostAccesses = Infinity;
  readonly longestStall = 0;

  constructor(
    private readonly core: Rvex,
    private readonly flat: FlatMemory,
  ) {}

  wordAt(address: number): number | undefined {
    const { memory } = this.flat;
    return holds(memory.region, address) ? memory.peek(address, 4) | 0 : undefined;
  }

  request(
    block: Block,
    { lanes }: Share,
    _: Expression,
    accesses: readonly Access[],
  ): Expression[] {
    const { memory } = this.flat;
    const places = accesses.map(({ address }) => this.flat.locate(block, address));
    const read = accesses.map(({ kind }, at) =>
      kind.store ? 0 : block.hold(places[at].read(kind)),
    );
    accesses.forEach(({ kind, value }, at) => {
      if (kind.store) places[at].write(kind, value);
      block.count(kind.store ? memory.writes : memory.reads);
    });
    block.count(memory.reads, lanes / lanesPerGroup(this.core.design));
    return read;
  }

  keptAt(address: number): number {
    return this.wordAt(address) ?? 0;
  }

  capturable(): boolean {
    return true;
  }

  enter(): void {
    // Memory is in the heap already.
  }

  leave({ first, lanes }: Share, window: number): void {
    for (let at = 0; at < lanes; at++)
      force(this.core.buffer.lane[first + at].arrived, this.wordAt(window + 4 * at) ?? 0);
  }
}
