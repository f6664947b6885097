import type { AddressNames } from "../../binary/image.js";
import type { ContextView, DataAccess } from "../../simulation/cores/core-view.js";
import { InstructionStore } from "../../simulation/instruction-store.js";
import { hex } from "../../support/numbers.js";
import type { RecordedContext } from "./recording.js";
import type { Tracks } from "./tracks.js";

const SIZES: Readonly<Record<number, string | undefined>> = { 1: ".b", 2: ".h" };

/** Works out, once a cycle, what a recording shows of a context. */
export class ContextWatch {
  readonly #sizes = new InstructionStore(({ bytes }) => bytes);
  #row: ReturnType<ContextView["pipelineRow"]>;
  #stores = "";
  #address = -1;
  #bytes = 0;

  constructor(
    private readonly view: ContextView,
    private readonly index: number,
    private readonly names: AddressNames,
    private readonly executeStage: number,
  ) {}

  addTo(tracks: Tracks, stageNames: readonly string[]): RecordedContext {
    return {
      stages: stageNames.map((name, stage) =>
        tracks.textChannel(name, "address", () => this.#row?.stages[stage] ?? ""),
      ),
      executing: tracks.textChannel("executing", "syllable", () => this.#row?.executing ?? ""),
      stores: tracks.textChannel("stores", "store", () => this.#stores),
      address: tracks.watch(() => this.#address),
      bytes: tracks.watch(() => this.#bytes),
    };
  }

  update(accesses: readonly DataAccess[]): void {
    this.#row = this.view.pipelineRow(this.names);
    const cell = this.#row?.stages[this.executeStage];
    const executes = cell !== undefined && !cell.startsWith("-");
    if (executes) this.#address = Number(cell);
    this.#bytes = executes ? this.#sizes.at(this.view, this.#address) : 0;
    this.#sizes.forgetOverwritten(accesses);
    this.#stores = accesses
      .filter(({ store, context }) => store && context === this.index)
      .map(({ address, value, bytes }) => `[${hex(address)}]${SIZES[bytes] ?? ""}=${hex(value)}`)
      .join(" | ");
  }
}
