/** The memories that translated code loads from and stores to by itself. */
import type { C62x } from "../../hardware/cores/c62x.js";
import type { Memory } from "../../hardware/memory/memory.js";
import { FETCH_PACKET_BYTES } from "../../isa/c62x/instruction.js";
import { isPowerOfTwo } from "../../support/numbers.js";
import type { Block } from "../block.js";
import { anyOf, binary, type Expression } from "../code/ir.js";
import { FlatMemory, MAX_FLAT_BYTES, type AccessKind, type Place } from "../data-path.js";
import type { Site } from "../target.js";
import type { Parts } from "./memory-system.js";
import { both } from "./operations.js";
import { hasRivals, type Route, type Routes } from "./routes.js";

/** On the way to one of them. Each takes one of the heap's meters. */
const MOST_DELAYS = 4;

export interface Access {
  readonly kind: AccessKind;
  /** Aligned. */
  readonly address: Expression;
  readonly enabled: Expression;
}

/** One that answers at once, and one more without banks. Those that the linker fills come first. */
export function flatMemoriesOf(
  { design }: C62x,
  { components }: Site,
  { all }: Routes,
): (Memory | undefined)[] {
  const filled = design.dataIn.flatMap((name) =>
    all.filter(({ memory }) => memory === components.get(name)),
  );
  const routes = [...filled, ...all].filter(
    ({ memory, transfers }) =>
      memory.region.size <= MAX_FLAT_BYTES && transfers.length <= MOST_DELAYS,
  );
  const near = routes.find(({ transfers }) => transfers.length === 0)?.memory;
  return [near, routes.find(({ memory }) => memory !== near && !hasRivals(memory))?.memory];
}

export class DataMemory {
  /** From each load/store path. */
  readonly routes: readonly Route[];
  readonly #flat: FlatMemory;
  /** A store could meet code there, or the guard could object to it. */
  readonly #exposed: boolean;

  constructor(
    readonly memory: Memory,
    private readonly parts: Parts,
  ) {
    const { core, heap, words, program, paths } = parts;
    const leadsHere = (route: Route): boolean => route.memory === memory;
    this.routes = paths.flatMap(({ all }) => all.filter(leadsHere));
    this.#flat = new FlatMemory(memory, heap, core.endian);
    this.#exposed =
      program.routes.all.some(leadsHere) || words.overlaps(memory.region.base, memory.region.size);
  }

  /** It also counts as absent where it needs a closer look. `underWay` is that of the cycle. */
  locate(block: Block, { kind, address }: Access, underWay: readonly number[]): Place {
    const { words, guard } = this.parts;
    const place = this.#flat.locate(block, address);
    const doubts = [place.absent];
    if (kind.store && this.#exposed) {
      for (const own of underWay) words.watch(own, own + FETCH_PACKET_BYTES);
      doubts.push(words.watchTest(address));
    } else if (this.memory.region.base < guard.nullEnd)
      doubts.push(binary(address, "<u", guard.nullEnd | 0));
    return { ...place, absent: block.hold(anyOf(doubts)) };
  }

  /** Whether two accesses need one bank of one block; `unsure` where that takes a division. */
  banks([a, b]: readonly (Access | undefined)[]): Record<"conflict" | "unsure", Expression> {
    const { memory } = this;
    if (!a || !b || !hasRivals(memory)) return { conflict: 0, unsure: 0 };
    const { blocks, banks, bankWidth } = memory.banking;
    const { base, size } = memory.region;
    const agree = (x: Expression, y: Expression, bits: number): Expression =>
      binary(binary(binary(x, "^", y), "&", bits | 0), "===", 0);
    const bankBits = (banks * bankWidth - 1) & -Math.max(bankWidth, a.kind.bytes, b.kind.bytes);
    const shared = both(both(a.enabled, b.enabled), agree(a.address, b.address, bankBits));
    if (blocks === 1) return { conflict: shared, unsure: 0 };
    if (!isPowerOfTwo(size / blocks)) return { conflict: 0, unsure: shared };
    const [x, y] = [a, b].map(({ address }) => binary(address, "-", base | 0));
    return { conflict: both(shared, agree(x, y, -size / blocks)), unsure: 0 };
  }
}
