/** A ρ-VEX in the compiled engine, while one context has lanes. */
import type { Rvex } from "../../hardware/cores/rvex.js";
import { DataCache } from "../../hardware/memory/data-cache.js";
import { InstructionCache } from "../../hardware/memory/instruction-cache.js";
import { Command } from "../../hardware/port.js";
import { holds } from "../../hardware/region.js";
import { STACK_POINTER } from "../../isa/vex/effects.js";
import { counter } from "../../kernel/index.js";
import { BLOCK_INSTRUCTIONS, type BlockWriter } from "../block.js";
import { FlatMemory } from "../data-path.js";
import { GuardLiaison } from "../guard-liaison.js";
import { Heap } from "../heap.js";
import { Unsupported, type Site, type Target } from "../target.js";
import { leadsStraightToMemory, restTest } from "../topology.js";
import { TranslatedWords } from "../translated-words.js";
import { CachedMemories } from "./cached-memories.js";
import { Issues } from "./issues.js";
import { IdealMemories, type Memories } from "./memories.js";
import { foldPending } from "./performance.js";
import { PipelineState } from "./pipeline.js";
import { Readiness } from "./readiness.js";
import type { Share } from "./share.js";
import { keyOf, oldestOf, type RvexState } from "./state.js";
import { RvexTranslator, type Workshop } from "./translator.js";

function memoriesOf(
  core: Rvex,
  site: Site,
): { heap: Heap; memories: Memories; modelled: readonly unknown[] } {
  const { components, memory, language } = site;
  const [instructions, data] = [
    components.get(core.design.instructions),
    components.get(core.design.data),
  ];
  if (instructions instanceof InstructionCache && data instanceof DataCache) {
    const heap = new Heap(0, language);
    const memories = new CachedMemories(core, instructions, data, site, heap);
    return { heap, memories, modelled: memories.modelled };
  }
  if (instructions !== memory || !leadsStraightToMemory(site, core.design.data))
    throw new Unsupported(
      "the core has neither both its own caches nor memory without wait states",
    );
  const heap = new Heap(FlatMemory.bytesFor(memory), language);
  return { heap, memories: new IdealMemories(core, new FlatMemory(memory, heap)), modelled: [] };
}

export class RvexTarget implements Target<RvexState> {
  readonly heap: Heap;
  readonly words: TranslatedWords;
  readonly margin: number;
  readonly keyOf = keyOf;
  readonly #shop: Workshop;
  readonly #readiness: Readiness;
  readonly #rests: () => boolean;

  constructor(
    private readonly core: Rvex,
    site: Site,
  ) {
    const { heap, memories, modelled } = memoriesOf(core, site);
    const words = new TranslatedWords(heap, site.oversight);
    const issues = new Issues(core.design, memories, words);
    words.follow(site.memory);
    this.heap = heap;
    this.words = words;
    this.margin = BLOCK_INSTRUCTIONS + 1 + memories.longestStall;
    this.#shop = {
      ...{ core, memory: site.memory, memories, issues, words },
      pipeline: new PipelineState(core, issues, memories, heap),
      guard: new GuardLiaison(heap, site.oversight),
      retired: { issues: counter(), syllables: counter(), nops: counter() },
    };
    this.#readiness = new Readiness(core);
    this.#rests = restTest(site, modelled);
  }

  capture(): RvexState | undefined {
    const { pipeline, memories, guard } = this.#shop;
    const { share } = this.#readiness;
    if (!share || !this.#isOrdinary(share) || !memories.capturable(this.words) || !this.#rests())
      return undefined;
    const state = pipeline.capture(share);
    const from = state && guard.originNow(share.context, oldestOf(state));
    return state && from !== -1 ? { ...state, from } : undefined;
  }

  enter(state: RvexState): void {
    const { pipeline, memories, guard } = this.#shop;
    pipeline.enter(state);
    memories.enter(state.share);
    guard.enter(state.share.context);
  }

  leave(state: RvexState, cycles: number): void {
    const { pipeline, guard, retired } = this.#shop;
    const { issues, syllables, nops } = retired;
    const { context } = state.share;
    pipeline.leave(state);
    guard.leave(context);
    this.core.monitor.cycles.count += cycles;
    foldPending(this.core.control[context].counters, [
      cycles,
      0,
      issues.count,
      syllables.count,
      nops.count,
    ]);
    issues.count = syllables.count = nops.count = 0;
  }

  translate(state: RvexState, block: BlockWriter<RvexState>): void {
    new RvexTranslator(this.#shop, block, state).translate();
  }

  /** Whether all that is past stage 3 would have passed the checks that translated code makes there. */
  #isOrdinary({ context, first, lanes }: Share): boolean {
    const { core } = this;
    const { guard, memory } = this.#shop;
    const reaches = core.memoryUnit.every(({ port: { request } }) => {
      const address = request.address.value >>> 0;
      return (
        request.command.value === Command.none ||
        (holds(memory.region, address) && address >= guard.nullEnd)
      );
    });
    const pointers = core.lane
      .slice(first, first + lanes)
      .every(({ stage4, stage5, stage6, written }) =>
        [stage4, { destination: stage5.destination, result: written }, stage6].every(
          ({ destination, result }) =>
            destination.value !== STACK_POINTER || !guard.doubts(context, result.value),
        ),
      );
    return (
      reaches &&
      pointers &&
      !guard.doubts(context, core.registers.context[context].words[STACK_POINTER])
    );
  }
}
