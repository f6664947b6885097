/** What the ρ-VEX's instruction and data caches have in common. */
import { Component, input, inputs, outputs, wire } from "../../kernel/index.js";
import { parameter } from "../../machine/parameters.js";
import type { RvexCore } from "../../machine/rvex-core.js";
import { InputError } from "../../support/errors.js";
import { bitsFor, isPowerOfTwo, repeat } from "../../support/numbers.js";
import type { Neighbours, Site } from "../component-type.js";
import { Rvex } from "../cores/rvex.js";
import { Arbiter } from "../interconnect/arbiter.js";
import { Command, REQUEST, type SlavePort } from "../port.js";
import { COUPLING } from "../signals.js";
import { CacheLines, LOOKUP } from "./cache-lines.js";
import { RequestLatch } from "./request-latch.js";

export const CACHE_PARAMETERS = {
  linesPerGroup: parameter.integer(
    "Lines in each lane group's block, a power of two.",
    [1, 65_536],
    64,
  ),
  next: parameter.component("The component that each block's bus port leads to."),
  snoop: parameter.component(
    "The arbiter, with one port for each lane group, whose writes invalidate lines.",
  ),
};

/** Of the coupled blocks, the one that a missing line goes to: by the bits above the index. */
export function blockFor(address: number, tagShift: number, first: number, count: number): number {
  return first + ((address >>> tagShift) & (count - 1));
}

/** Tells each block of the writes on the bus, for as long as the bus shows them. */
class Snooper extends Component {
  readonly bus = inputs({ command: REQUEST.command, address: REQUEST.address });
  readonly writer = input(bitsFor(this.groups - 1));
  readonly block = repeat(this.groups, () => outputs(LOOKUP));

  constructor(
    private readonly groups: number,
    private readonly sparesWriter: boolean,
  ) {
    super();
  }

  override evaluate(): void {
    const writing = this.bus.command.value === Command.write;
    for (let group = 0; group < this.groups; group++) {
      const spared = this.sparesWriter && group === this.writer.value;
      this.block[group].enable.value = writing && !spared ? 1 : 0;
      if (writing) this.block[group].address.value = this.bus.address.value;
    }
  }
}

export interface CacheShape {
  readonly groups: number;
  readonly lines: number;
  readonly wordsPerLine: number;
  /** A block keeps a line that it has written itself. */
  readonly writes: boolean;
}

/** One block for each lane group. The blocks of coupled groups work as one larger cache. */
export abstract class ReconfigurableCache extends Component {
  readonly group = repeat(this.shape.groups, () => inputs({ stall: 1, ...COUPLING }));
  readonly latch = repeat(this.shape.groups, () => new RequestLatch(this.shape.groups));
  readonly block = repeat(
    this.shape.groups,
    () => new CacheLines(this.shape.lines, this.shape.wordsPerLine),
  );
  readonly snooper = new Snooper(this.shape.groups, this.shape.writes);

  constructor(protected readonly shape: CacheShape) {
    super();
  }

  protected wireBlocks(ports: readonly SlavePort[]): void {
    const request = ports.map((port) => port.request);
    this.group.forEach((group, index) => {
      wire(this.latch[index], { stall: group.stall, coupling: group, request });
      wire(this.block[index], {
        lookup: this.latch[index].lookup,
        snoop: this.snooper.block[index],
      });
    });
  }

  /** Connects what does not travel through ports: the core's coupling and stalls, and the snoop. */
  follow(neighbours: Neighbours, snoop: string): void {
    const arbiter = neighbours.components.get(snoop);
    if (!(arbiter instanceof Arbiter) || arbiter.port.length !== this.shape.groups) {
      throw new InputError(
        `snoop must name an arbiter with one port for each of the ${this.shape.groups} lane groups`,
      );
    }
    wire<ReconfigurableCache>(this, { group: rvexAmong(neighbours).coupling });
    wire(this.snooper, { bus: arbiter.next.request, writer: arbiter.grant });
  }
}

const NEEDS_RVEX = 'this cache follows the lane groups of a ρ-VEX; use type = "cache"';

export function rvexAmong({ core }: Neighbours): Rvex {
  if (core instanceof Rvex) return core;
  throw new InputError(NEEDS_RVEX);
}

/** The core that a cache serves. Refuses one that is not wired straight to its ports of `name`. */
export function checkCache(name: "instructions" | "data", lines: number, site: Site): RvexCore {
  if (site.core.family !== "rvex") throw new InputError(NEEDS_RVEX);
  if (!isPowerOfTwo(lines)) {
    throw new InputError(`linesPerGroup must be a power of two, not ${lines}`);
  }
  const [{ from, ports }, ...others] = site.links;
  if (from !== "core" || others.length > 0 || (ports[0] === 1) !== (name === "data")) {
    throw new InputError(`this cache must be what core.${name} names, and nothing else may`);
  }
  return site.core;
}
