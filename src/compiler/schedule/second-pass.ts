/**
 * Packs blocks on real registers into bundles. It fits in what the allocator and the frame added,
 * and changes no more than it must.
 *
 * A result may still be on its way when its block ends. The most frequent blocks go first: a later
 * one waits for what comes in from them, and sends on only what arrives before they touch it.
 * Checked by: the hazard monitor, since `checkSchedule` sees one block.
 */
import { gather } from "../../support/lists.js";
import { repeat } from "../../support/numbers.js";
import { controlOf, inputsOf } from "../code/machine-code.js";
import type { MachineBlock, MachineFunction, Register } from "../code/machine-code.js";
import { graphOf, remainingOf, type Flight } from "../graph/region-graph.js";
import type { Bundles, Target } from "../targets/target.js";
import { checked } from "./checker.js";
import { packInOrder, tighten } from "./list/list.js";
import { issueOf } from "./schedule.js";

/** How many blocks ahead to look for the first use of a register. */
const HORIZON = 3;

export interface SecondPass {
  /** Whether operations may pass each other where that saves cycles. */
  readonly reorder: boolean;
  /** Whether results may outlast their block, for which all successors must be known. */
  readonly overlap: boolean;
}

export const arrivingAt = ({ enteredBy: writer }: MachineBlock): Flight[] =>
  writer?.results.map((register) => ({ writer, register, age: 1 })) ?? [];

/** A proof of the binary cannot tell where one jump table ends, so nothing outlasts a jump through one. */
function leadsOnPlainly(block: MachineBlock): boolean {
  const control = controlOf(block);
  return !block.exit && (!control || control.immediate?.block !== undefined);
}

class Packer {
  readonly bundles = new Map<MachineBlock, Bundles>();
  readonly #firstUses = new Map<MachineBlock, Map<Register, number>>();
  readonly #arriving = new Map<MachineBlock, Flight[]>();
  #current: MachineBlock | undefined;

  constructor(
    private readonly target: Target,
    private readonly options: SecondPass,
  ) {}

  pack(block: MachineBlock): void {
    const { target, options } = this;
    const { operations } = block;
    this.#current = block;
    const arriving = [...arrivingAt(block), ...(this.#arriving.get(block) ?? [])];
    const graph = graphOf(operations, target, {
      arriving,
      slackOf: (register, most) => this.#slackBehind(block, register, most, HORIZON),
    });
    const schedule = (options.reorder ? tighten : packInOrder)(graph, target.datapath);
    const { placements, length } = checked(
      graph,
      schedule,
      target.datapath,
      "a block after allocation",
    );
    const indices = repeat(length, (): number[] => []);
    placements.forEach((placement, index) => indices[issueOf(placement)].push(index));
    // In the order of their units, as an assembler that keeps accesses in order needs them.
    const unitOf = (index: number): number => placements[index].alternative.position;
    const bundles = indices.map((own) => {
      const bundle = own.sort((a, b) => unitOf(a) - unitOf(b)).map((index) => operations[index]);
      const ways = own.map((index) => placements[index].alternative);
      return target.assignUnits?.(bundle, ways) ?? bundle;
    });
    this.bundles.set(block, bundles);
    if (options.overlap && leadsOnPlainly(block)) this.#noteEnds(block, bundles, arriving);
    else this.#noteFirstUses(block, bundles);
  }

  #noteFirstUses(block: MachineBlock, bundles: Bundles): void {
    const firstUses = new Map<Register, number>();
    bundles.forEach((bundle, cycle) => {
      for (const register of gather(bundle, (own) => [...inputsOf(own), ...own.results]))
        if (!firstUses.has(register)) firstUses.set(register, cycle);
    });
    this.#firstUses.set(block, firstUses);
  }

  #noteEnds(block: MachineBlock, bundles: Bundles, arriving: readonly Flight[]): void {
    this.#noteFirstUses(block, bundles);
    for (const flight of arriving) this.#sendOn(block, flight);
    bundles.forEach((bundle, cycle) => {
      for (const writer of bundle) {
        for (const register of writer.results)
          this.#sendOn(block, { writer, register, age: -cycle });
      }
    });
  }

  /** Takes a flight from the start of a block that has its bundles to the blocks that lack theirs. */
  #sendOn(block: MachineBlock, flight: Flight): void {
    const later = { ...flight, age: flight.age + (this.bundles.get(block) as Bundles).length };
    if (remainingOf(later, this.target) <= 0) return;
    for (const next of block.successors) {
      if (this.bundles.has(next)) this.#sendOn(next, later);
      else this.#arriving.set(next, [...(this.#arriving.get(next) ?? []), later]);
    }
  }

  #slackBehind(block: MachineBlock, register: Register, most: number, horizon: number): number {
    const { successors } = block;
    if (!this.options.overlap || !leadsOnPlainly(block)) return 0;
    if (successors.length === 0 || horizon === 0) return 0;
    let slack = most;
    for (const next of successors) {
      const length = this.bundles.get(next)?.length;
      if (length === undefined) slack = next === this.#current ? 0 : slack;
      else {
        const through = (): number =>
          length >= slack
            ? slack
            : length + this.#slackBehind(next, register, slack - length, horizon - 1);
        slack = Math.min(slack, this.#firstUses.get(next)?.get(register) ?? through());
      }
    }
    return slack;
  }
}

export function bundlesOf(
  code: MachineFunction,
  target: Target,
  options: SecondPass,
): Map<MachineBlock, Bundles> {
  const packer = new Packer(target, options);
  for (const block of code.blocks.toSorted((a, b) => b.frequency - a.frequency)) packer.pack(block);
  return packer.bundles;
}
