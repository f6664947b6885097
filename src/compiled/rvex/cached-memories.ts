/** A ρ-VEX's own caches and their bus. They interlock in most cycles, so each cycle is played out. */
import { addAtOnce } from "../../hardware/control/performance-counters.js";
import type { Rvex } from "../../hardware/cores/rvex.js";
import { Arbiter } from "../../hardware/interconnect/arbiter.js";
import { Delay } from "../../hardware/interconnect/delay.js";
import type { DataCache } from "../../hardware/memory/data-cache.js";
import { BusState } from "../../hardware/memory/data-controller.js";
import type { InstructionCache } from "../../hardware/memory/instruction-cache.js";
import type { Memory } from "../../hardware/memory/memory.js";
import { byteMask, Command, pickBytes, spread } from "../../hardware/port.js";
import { holds } from "../../hardware/region.js";
import { Stall } from "../../hardware/signals.js";
import type { Input } from "../../kernel/index.js";
import { lanesPerGroup } from "../../machine/rvex-core.js";
import type { Block } from "../block.js";
import type { Expression } from "../code/ir.js";
import type { AccessKind } from "../data-path.js";
import { Word, type Heap } from "../heap.js";
import { Unsupported, type Site } from "../target.js";
import { leadsStraightToMemory, nextOf, unitsIn } from "../topology.js";
import type { TranslatedWords } from "../translated-words.js";
import { DataBlocks } from "./data-blocks.js";
import { InstructionBlocks } from "./instruction-blocks.js";
import type { Access, Memories } from "./memories.js";
import { foldPending } from "./performance.js";
import type { Share } from "./share.js";
import { SharedBus, Side, type BusParts } from "./shared-bus.js";

function busBehind(site: Site, instructions: InstructionCache, data: DataCache): BusParts {
  const { components, machine, memory } = site;
  const caches = [machine.core.instructions, machine.core.data];
  const refusal = new Unsupported("its caches are not on a bus like that of rvex-cached");
  const groups = unitsIn(components.get(nextOf(site, caches[0]))).filter(
    (own) => own instanceof Arbiter,
  );
  const paired = data.controller.every((controller, group) => {
    const commands = groups.at(group)?.port.map(({ request }) => request.command) ?? [];
    const fill = instructions.fill[group].bus.request.command;
    return (
      commands.length === 2 &&
      commands[Side.data] === controller.bus.request.command &&
      commands[Side.instructions] === fill
    );
  });
  if (!paired) throw refusal;
  const name = nextOf(site, nextOf(site, caches[0]));
  const arbiter = components.get(name);
  if (!(arbiter instanceof Arbiter) || caches.some((own) => machine.components[own].snoop !== name))
    throw refusal;
  const behind = nextOf(site, name);
  const found = components.get(behind);
  const delay = found instanceof Delay ? found : undefined;
  if (!leadsStraightToMemory(site, delay ? nextOf(site, behind) : behind)) throw refusal;
  const latency = delay ? (machine.components[behind].latency as number) : 1;
  return { groups, arbiter, delay, latency, controllers: data.controller, memory };
}

export class CachedMemories implements Memories {
  readonly mostAccesses = 1;
  readonly longestStall: number;
  /** The hardware whose work it can take over. */
  readonly modelled: readonly unknown[];
  readonly #memory: Memory;
  readonly #bus: SharedBus;
  readonly #instructions: InstructionBlocks;
  readonly #data: DataBlocks;
  /** The bus is the model's, and not the hardware's. */
  #running = false;
  #instructionStalls = 0;
  #dataStalls = 0;

  constructor(
    private readonly core: Rvex,
    instructions: InstructionCache,
    private readonly dataCache: DataCache,
    site: Site,
    private readonly heap: Heap,
  ) {
    const parts = busBehind(site, instructions, dataCache);
    const { lanes, laneGroups } = core.design;
    this.#memory = site.memory;
    this.#bus = new SharedBus(parts);
    this.#instructions = new InstructionBlocks(instructions, this.#bus);
    this.#data = new DataBlocks(dataCache, this.#bus);
    this.modelled = [...parts.groups, parts.arbiter, parts.delay];
    // Each write that is under way can invalidate both lines that the core waits for.
    this.longestStall = (laneGroups + 3) * (lanes + 3) * (parts.latency + 2);
  }

  wordAt(address: number): number | undefined {
    if (!holds(this.#memory.region, address)) return undefined;
    const word = this.#memory.peek(address, 4) | 0;
    const buffered = this.#running
      ? this.#bus.isWriting(address)
      : (this.dataCache.peek(address, word) | 0) !== word;
    return buffered || this.#instructions.contradicts(address, word) ? undefined : word;
  }

  request(block: Block, _: Share, window: Expression, accesses: readonly Access[]): Expression[] {
    const access = accesses.at(0);
    if (access)
      return [block.call(this.#service(access.kind), window, access.address, access.value)];
    block.call(this.#fetch, window);
    return [];
  }

  keptAt(address: number): number {
    const inMemory = holds(this.#memory.region, address) ? this.#memory.peek(address, 4) : 0;
    return this.#instructions.keptAt(address) ?? inMemory;
  }

  /** Not while a device or several accesses are being answered, or code is being written. */
  capturable(words: TranslatedWords): boolean {
    const { controller, latch } = this.dataCache;
    const isData = ({ value }: Input): boolean =>
      holds(this.#memory.region, value) && !words.has(value >>> 0);
    return (
      latch.every(
        ({ held, several }) =>
          held.command.value === Command.none || (!several.value && isData(held.address)),
      ) &&
      controller.every(
        ({ state, bus }) =>
          state.value === BusState.idle ||
          (state.value === BusState.writing && isData(bus.request.address)),
      )
    );
  }

  enter({ first, lanes }: Share): void {
    const size = lanesPerGroup(this.core.design);
    this.#running = true;
    this.#bus.enter();
    this.#instructions.enter(first / size, (first + lanes) / size);
    this.#data.enter(first / size, (first + lanes) / size);
  }

  leave({ context }: Share, window: number): void {
    const { core } = this;
    const { bins } = core.context[context].pipeline.stalls;
    const stalls = this.#instructionStalls + this.#dataStalls;
    bins[Stall.instructionMemory].count += this.#instructionStalls;
    bins[Stall.dataMemory].count += this.#dataStalls;
    core.monitor.tally[context].stalled.count += stalls;
    addAtOnce(core.control[context].counters.count[1], stalls);
    this.#instructionStalls = this.#dataStalls = 0;
    this.#running = false;
    this.#bus.leave();
    this.#instructions.leave(window);
    this.#data.leave();
    this.#data.events.forEach((own, block) => {
      const events = [...this.#instructions.events[block], ...own];
      const counters = core.control.at(block)?.cacheCounters;
      if (counters)
        foldPending(
          counters,
          events.map(({ count }) => count),
        );
      for (const event of events) event.count = 0;
    });
  }

  readonly #fetch = (window: number): number => (this.#cycle(window, Command.none, 0, 0, 0), 0);

  #service({ store, bytes, signed }: AccessKind): Heap["services"][number] {
    return (window, address, value) => {
      const data = store ? spread(value, bytes) : 0;
      this.#cycle(
        window,
        store ? Command.write : Command.read,
        address,
        data,
        byteMask(address, bytes),
      );
      return store ? 0 : pickBytes(this.#data.word, address, bytes, signed);
    };
  }

  /** The cycle in which the core makes its requests, and all for which they stall it. */
  #cycle(window: number, command: number, address: number, word: number, mask: number): void {
    const bus = this.#bus;
    const instructions = this.#instructions;
    const data = this.#data;
    let answered = bus.answer();
    instructions.moveOn(window);
    data.moveOn(answered, command, address, word, mask);
    for (;;) {
      bus.tick(answered);
      instructions.tick();
      data.tick();
      if (instructions.busy) this.#instructionStalls++;
      else if (data.busy) this.#dataStalls++;
      else return;
      this.heap.words[Word.now]++;
      answered = bus.answer();
      instructions.work(answered);
      data.work(answered);
    }
  }
}
