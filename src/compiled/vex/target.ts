/** A `vex` core in the compiled engine. */
import { Phase } from "../../hardware/clustered/sequencer.js";
import { Doing } from "../../hardware/clustered/signals.js";
import type { Vex } from "../../hardware/cores/vex.js";
import { Cache } from "../../hardware/memory/cache.js";
import { Flag } from "../../isa/vex/control-registers.js";
import type { Ram } from "../../kernel/index.js";
import { force } from "../../kernel/signal.js";
import type { BlockWriter } from "../block.js";
import { FlatMemory } from "../data-path.js";
import { GuardLiaison } from "../guard-liaison.js";
import { Heap, Word } from "../heap.js";
import { Unsupported, type Site, type Target } from "../target.js";
import { leadsStraightToMemory, nextOf, restTest } from "../topology.js";
import { TranslatedWords } from "../translated-words.js";
import { AccessWriter } from "./accesses.js";
import { ramsOf } from "../cache-lines.js";
import { CachedData } from "./cached-data.js";
import { CachedFetch } from "./cached-fetch.js";
import { UncachedData } from "./data.js";
import { UncachedFetch } from "./fetch.js";
import { LONGEST_IDLE, Plans } from "./plans.js";
import { HeapRegisters } from "./registers.js";
import { keyOf, MAX_PENDING, type VexState } from "./state.js";
import { BLOCK_CYCLES, VexTranslator, type Workshop } from "./translator.js";
import { busOf, WriteJobs } from "./write-jobs.js";

/** The cache that the core's ports of one kind lead to; undefined for the memory itself. */
function cacheAt(site: Site, key: "instructions" | "data"): Cache | undefined {
  const { core } = site.machine;
  const component = site.components.get(core[key]);
  if (component instanceof Cache) {
    if (core.instructions === core.data)
      throw new Unsupported("one cache serves instructions and data");
    if (component.banks.sets.length > 1)
      throw new Unsupported(`${core[key]} has banks or a stream cache`);
    return component;
  }
  if (key === "data" ? leadsStraightToMemory(site, core.data) : component === site.memory)
    return undefined;
  throw new Unsupported(`core.${key} is neither a cache nor the memory`);
}

export class VexTarget implements Target<VexState> {
  readonly heap: Heap;
  readonly words: TranslatedWords;
  readonly margin: number;
  readonly keyOf = keyOf;
  readonly #shop: Workshop;
  readonly #writeJobs: WriteJobs | undefined;
  readonly #rests: () => boolean;

  constructor(
    private readonly core: Vex,
    site: Site,
  ) {
    const { design } = core;
    const { memory } = site;
    const [icache, dcache] = [cacheAt(site, "instructions"), cacheAt(site, "data")];
    const rams: Ram[] = [
      ...(icache ? [icache.banks.sets[0].tags] : []),
      ...(dcache ? ramsOf(dcache.banks.sets[0]) : []),
    ];
    const bytes = rams.reduce((sum, { words }) => sum + words.byteLength, 0);
    const heap = (this.heap = new Heap(
      bytes + (dcache ? 0 : FlatMemory.bytesFor(memory)),
      site.language,
    ));
    const words = (this.words = new TranslatedWords(heap, site.oversight));
    const blocks = design.stallOn === "miss" && site.memories.length === 1;
    const modelled = dcache && blocks && leadsStraightToMemory(site, nextOf(site, design.data));
    const writeJobs = modelled
      ? new WriteJobs(dcache, memory, busOf(site, design.data))
      : undefined;
    const fetch = icache
      ? new CachedFetch(core, icache, site, heap, words, writeJobs)
      : new UncachedFetch(core.fetch, memory, words, writeJobs);
    const data = dcache
      ? new CachedData(core, dcache, memory, heap, writeJobs, icache ? undefined : words)
      : new UncachedData(new FlatMemory(memory, heap));
    if (!icache) words.follow(memory);
    for (const ram of rams) ram.moveTo(heap.reserve(ram.words.length));
    const parts = { heap, words, fetch, data, guard: new GuardLiaison(heap, site.oversight) };
    this.#shop = {
      ...{ core, memory, ...parts },
      plans: new Plans(design, parts),
      registers: new HeapRegisters(core, heap),
      accesses: new AccessWriter(core, site, parts),
    };
    this.#writeJobs = writeJobs;
    this.#rests = restTest(site, writeJobs ? [dcache] : []);
    const stalls = fetch.longestStall + (core.memoryUnits().length + 1) * data.longestStall;
    this.margin = BLOCK_CYCLES + Math.max(LONGEST_IDLE, design.branchPenalty) + 1 + stalls;
  }

  capture(): VexState | undefined {
    const { sequencer, checks, status, custom } = this.core;
    const { fetch, registers, guard } = this.#shop;
    const pc = sequencer.pc.value >>> 0;
    const ready =
      sequencer.wanted.value &&
      sequencer.phase.value === Phase.running &&
      sequencer.doing.value !== Doing.trap &&
      sequencer.part.value === 0 &&
      sequencer.cursor.value === sequencer.pc.value &&
      !checks.late.value &&
      !(sequencer.irq.value && status.flags.value & Flag.interrupts) &&
      !custom?.replies.some(({ value }) => value) &&
      (this.#writeJobs?.capturable ?? true);
    if (!ready || !this.#rests() || !fetch.capturable(pc)) return undefined;
    const pending = registers.underWay();
    const from = guard.originNow(0, pc);
    const clashes = pending.some(
      (own, at) =>
        own.steps === 0 &&
        pending.some((other, index) => index !== at && other.register === own.register),
    );
    return from === -1 || clashes || pending.length > MAX_PENDING
      ? undefined
      : { pc, pending, from, reads: 0 };
  }

  enter(): void {
    this.#shop.registers.enter();
    this.heap.words[Word.last] = this.core.sequencer.lastIssued.value;
    this.#shop.guard.enter(0);
    this.#writeJobs?.enter();
  }

  leave({ pc, pending, reads }: VexState, cycles: number): void {
    const { registers, fetch, guard, memory } = this.#shop;
    const { sequencer } = this.core;
    this.#writeJobs?.leave(cycles);
    registers.leave(pending);
    fetch.leave(pc);
    guard.leave(0);
    memory.reads.count += reads;
    force(sequencer.pc, pc);
    force(sequencer.cursor, pc);
    force(sequencer.lastIssued, this.heap.words[Word.last]);
  }

  translate(state: VexState, block: BlockWriter<VexState>): void {
    new VexTranslator(this.#shop, block, state).translate();
  }
}
