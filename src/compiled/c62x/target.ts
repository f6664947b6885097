/** A C62x in the compiled engine. */
import type { C62x } from "../../hardware/cores/c62x.js";
import type { BlockWriter } from "../block.js";
import { FlatMemory } from "../data-path.js";
import { GuardLiaison } from "../guard-liaison.js";
import { Heap } from "../heap.js";
import { Unsupported, type Site, type Target } from "../target.js";
import { restTest } from "../topology.js";
import { TranslatedWords } from "../translated-words.js";
import { DataMemory, flatMemoriesOf } from "./data-memory.js";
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
    const chosen = flatMemoriesOf(core, site, paths[0]);
    const tags = new Set(fetches.all.flatMap(({ cache }) => cache?.banks.sets[0].tags ?? []));
    const sizes = [
      ...[...tags].map(({ words }) => words.byteLength),
      ...chosen.map((memory) => (memory ? FlatMemory.bytesFor(memory) : 0)),
    ];
    const heap = (this.heap = new Heap(
      sizes.reduce((a, b) => a + b),
      site.language,
    ));
    const words = (this.words = new TranslatedWords(heap, oversight));
    for (const ram of tags) ram.moveTo(heap.reserve(ram.words.length));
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
    const [near, far] = chosen.map((memory) => memory && new DataMemory(memory, parts));
    this.#shop = { ...parts, system, near, far, frontEnd, registers };
    this.#rests = restTest(site, []);
    // A cycle of a block may wait for a bank, and none waits for longer behind the limit.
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
