/** A C62x in the compiled engine. */
import type { C62x } from "../../hardware/cores/c62x.js";
import type { Memory } from "../../hardware/memory/memory.js";
import type { BlockWriter } from "../block.js";
import { FlatMemory } from "../data-path.js";
import { GuardLiaison } from "../guard-liaison.js";
import { Heap } from "../heap.js";
import { Unsupported, type Site, type Target } from "../target.js";
import { restTest } from "../topology.js";
import { TranslatedWords } from "../translated-words.js";
import { Flights } from "./flights.js";
import { FrontEnd } from "./front-end.js";
import { MemorySystem } from "./memory-system.js";
import { Program } from "./program.js";
import { HeapRegisters } from "./registers.js";
import { hasRivals, Routes } from "./routes.js";
import { keyOf, type C62xState } from "./state.js";
import { BLOCK_CYCLES, C62xTranslator, type Workshop } from "./translator.js";

function routesOf(core: C62x, site: Site): { fetches: Routes; paths: Routes[] } {
  const { command } = core.fetch.port.request;
  const fetches = new Routes(site, command, ({ memory }) => !hasRivals(memory));
  const paths = core
    .dataPorts()
    .map(({ request }) => new Routes(site, request.command, ({ cache }) => !cache));
  if (fetches.all.length === 0)
    throw new Unsupported("the compiled engine has no model of what core.instructions leads to");
  if (paths.some(({ all }) => all.length === 0))
    throw new Unsupported("the compiled engine has no model of what core.data leads to");
  return { fetches, paths };
}

/** The first memory for data that answers at once. */
function homeOf({ design }: C62x, site: Site, { all }: Routes): Memory | undefined {
  const prompt = all.filter(({ transfers }) => transfers.length === 0).map(({ memory }) => memory);
  const preferred = design.dataIn.map((name) => site.components.get(name));
  return [...preferred, ...prompt].find((own): own is Memory => prompt.includes(own as Memory));
}

export class C62xTarget implements Target<C62xState> {
  readonly heap: Heap;
  readonly words: TranslatedWords;
  readonly margin: number;
  readonly keyOf = keyOf;
  readonly #shop: Workshop;
  readonly #rests: () => boolean;

  constructor(
    private readonly core: C62x,
    private readonly site: Site,
  ) {
    const { oversight } = site;
    const { fetches, paths } = routesOf(core, site);
    const memory = homeOf(core, site, paths[0]);
    const tags = new Set(fetches.all.flatMap(({ cache }) => cache?.banks.sets[0].tags ?? []));
    const bytes = [...tags].reduce((sum, { words }) => sum + words.byteLength, 0);
    const heap = (this.heap = new Heap(
      bytes + (memory ? FlatMemory.bytesFor(memory) : 0),
      site.language,
    ));
    const words = (this.words = new TranslatedWords(heap, oversight));
    for (const ram of tags) ram.moveTo(heap.reserve(ram.words.length));
    const home = memory && {
      flat: new FlatMemory(memory, heap, core.endian),
      exposed:
        fetches.all.some((route) => route.memory === memory) ||
        words.overlaps(memory.region.base, memory.region.size),
    };
    const program = new Program(core, fetches, words);
    const guard = new GuardLiaison(heap, oversight);
    const parts = {
      core,
      heap,
      words,
      guard,
      program,
      paths,
      flights: new Flights(core, paths, heap),
    };
    const system = new MemorySystem(parts);
    const [frontEnd, registers] = [new FrontEnd(core, program), new HeapRegisters(core, heap)];
    this.#shop = { ...parts, system, home, frontEnd, registers };
    this.#rests = restTest(site, []);
    // A cycle of a block may wait for a bank, and the memory system serves none behind the limit.
    this.margin = 2 * (BLOCK_CYCLES + system.longestStall);
  }

  capture(): C62xState | undefined {
    const { sequencer, control } = this.core;
    const { frontEnd, flights, registers } = this.#shop;
    if (!sequencer.flow.value || !registers.quiet || !this.#rests()) return undefined;
    const [front, pending] = [frontEnd.capture(), flights.capture()];
    const last = this.site.oversight?.footprints(0).last;
    if (!front || !pending || last === -1 || !frontEnd.isCurrent(front)) return undefined;
    return { front, pending, saturating: control.saturating.value !== 0, last };
  }

  enter(): void {
    const { registers, flights, guard } = this.#shop;
    registers.enter();
    flights.enter();
    guard.enter(0);
  }

  leave({ front, pending, saturating }: C62xState): void {
    const { frontEnd, flights, registers, guard, program, paths } = this.#shop;
    for (const routes of [program.routes, ...paths]) routes.rest();
    frontEnd.leave(front);
    flights.leave(pending);
    registers.leave(saturating);
    guard.leave(0);
  }

  translate(state: C62xState, block: BlockWriter<C62xState>): void {
    new C62xTranslator(this.#shop, block, state).translate();
  }
}
