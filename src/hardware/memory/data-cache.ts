import { Component, connect, inputs, output, sampled, wire } from "../../kernel/index.js";
import { repeat } from "../../support/numbers.js";
import { defineComponent } from "../component-type.js";
import { Command, mergeBytes, slavePort } from "../port.js";
import { RegionDecoder, type Region } from "../region.js";
import { COUPLING } from "../signals.js";
import { BUS_STATE, BusState, DataController, JOB, Job, PROGRESS } from "./data-controller.js";
import {
  blockFor,
  CACHE_PARAMETERS,
  checkCache,
  rvexAmong,
  ReconfigurableCache,
  type CacheShape,
} from "./reconfigurable-cache.js";
import { HELD_REQUEST } from "./request-latch.js";

const BLOCK = {
  ...{ command: HELD_REQUEST.command, address: HELD_REQUEST.address, several: 1 },
  ...{ hit: 1, word: 32, state: BUS_STATE, ...PROGRESS },
};

/** Shares a context's access out among its blocks, and answers it. Two at once are a fault. */
class DataRouter extends Component {
  readonly group = repeat(this.groups, () => inputs(COUPLING));
  readonly block = this.group.map(() => inputs(BLOCK));
  readonly port = this.group.map(() => slavePort());
  readonly job = this.group.map(() => output(JOB));
  private readonly cacheable: RegionDecoder;

  constructor(
    private readonly groups: number,
    private readonly tagShift: number,
    cacheable: readonly Region[],
  ) {
    super();
    this.cacheable = new RegionDecoder(cacheable);
    sampled(this.port.map(({ request }) => request));
  }

  override evaluate(): void {
    for (let first = 0; first < this.groups; first += this.group[first].count.value) {
      this.serve(first, first + this.group[first].count.value);
    }
  }

  private serve(first: number, end: number): void {
    const { command, address, several } = this.block[first];
    const asked = command.value !== Command.none && !several.value;
    const reading = command.value === Command.read;
    let hitting = -1;
    let finished = -1;
    for (let block = first; block < end; block++) {
      if (this.block[block].hit.value) hitting = block;
      if (this.block[block].done.value) finished = block;
      this.job[block].value = asked ? Job.look : Job.none;
    }
    let busy = asked && finished < 0;
    if (asked && this.cacheable.find(address.value) < 0) this.job[end - 1].value = Job.bypass;
    else if (asked && !reading) this.job[this.writer(first, end)].value = Job.write;
    else if (hitting >= 0) busy = false;
    else if (busy)
      this.job[blockFor(address.value, this.tagShift, first, end - first)].value = Job.fill;

    for (let group = first; group < end; group++) {
      const { reply } = this.port[group];
      reply.busy.value = busy ? 1 : 0;
      reply.fault.value = finished < 0 ? several.value : this.block[finished].fault.value;
      if (!asked || !reading || busy) continue;
      reply.words[0].value = (
        finished < 0 ? this.block[hitting].word : this.block[finished].data
      ).value;
    }
  }

  /** The block that has the store already; else one with the word; else one with a free buffer. */
  private writer(first: number, end: number): number {
    let best = first;
    let bestRank = 0;
    for (let index = first; index < end; index++) {
      const { accepted, hit, state } = this.block[index];
      const rank = accepted.value ? 3 : hit.value ? 2 : state.value === BusState.idle ? 1 : 0;
      if (rank < bestRank) continue;
      best = index;
      bestRank = rank;
    }
    return best;
  }
}

/** The ρ-VEX's data cache. A line holds one word; what is not plain memory is never cached. */
export class DataCache extends ReconfigurableCache {
  readonly router: DataRouter;
  readonly controller = this.block.map(() => new DataController());

  constructor(shape: CacheShape, cacheable: readonly Region[]) {
    super(shape);
    const router = new DataRouter(shape.groups, this.block[0].tagShift, cacheable);
    this.router = router;
    this.wireBlocks(router.port);
    wire(router, { group: this.group });
    this.block.forEach((block, index) => {
      const controller = this.controller[index];
      const { state, progress, write } = controller;
      const { held, several } = this.latch[index];
      const { hit, line } = block;
      connect(router.block[index], { ...held, several, hit, word: line[0], state, ...progress });
      wire(controller, { stall: this.group[index].stall, held, hit, job: router.job[index] });
      wire(block, { write: { ...write, words: [write.word] } });
    });
  }

  /** From outside the simulation: the word at `address`, with the stores that wait in a buffer. */
  peek(address: number, below: number): number {
    return this.controller.reduce((word, { state, bus: { request } }) => {
      const waits =
        state.value === BusState.writing && (request.address.value ^ address) >>> 2 === 0;
      return waits ? mergeBytes(word, request.data.value, request.mask.value) : word;
    }, below);
  }
}

export const dataCacheType = defineComponent({
  name: "rvex-data-cache",
  description:
    "The ρ-VEX's data cache: a direct-mapped, write-through block for each lane group. Devices bypass it.",
  parameters: CACHE_PARAMETERS,
  targets: ({ next }) => [next],
  build({ linesPerGroup: lines, snoop }, site) {
    const { laneGroups: groups } = checkCache("data", lines, site);
    const shape = { groups, lines, wordsPerLine: 1, writes: true };
    const cache = new DataCache(
      shape,
      site.regions[0].filter(({ memory }) => memory),
    );
    return {
      component: cache,
      slaves: cache.router.port,
      masters: [cache.controller.map(({ bus }) => bus)],
      connect(neighbours) {
        cache.follow(neighbours, snoop);
        rvexAmong(neighbours).cache.forEach(({ data }, group) => {
          connect(data, cache.controller[group]);
        });
      },
    };
  },
});
