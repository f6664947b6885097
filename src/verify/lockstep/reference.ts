/** The run at full width, undisturbed, which all others are compared with. */
import type { Rvex } from "../../hardware/cores/rvex.js";
import { contextOfGroup, GROUP_OFF } from "../../isa/vex/configuration.js";
import { CR, dependsOnTiming } from "../../isa/vex/control-registers.js";
import { LINK_REGISTER } from "../../isa/vex/effects.js";
import type { RvexCore } from "../../machine/rvex-core.js";
import type { Simulation } from "../../simulation/simulation.js";
import { repeat } from "../../support/numbers.js";
import { Commits, type Access, type Listener } from "./commits.js";

export const PAGE_BYTES = 1024;
const RESULT = 3;

/** `own-contexts`: the program goes on to start other contexts, or to sleep. */
export type Ending = "stopped" | "fault" | "cycle-limit" | "own-contexts";

/** All registers of context 0, in the numbering of `effects.ts`. */
export function registersOf({ core, view }: Simulation): number[] {
  const { linkRegister, branchRegisters } = (core as Rvex).context[0];
  return [
    ...repeat(LINK_REGISTER, (number) =>
      number === 0 ? 0 : (view.contexts[0].register(number) ?? 0),
    ),
    linkRegister.value.value >>> 0,
    ...repeat(8, (number) => (branchRegisters.value.value >> number) & 1),
  ];
}

/** The first byte of SCCR is the context's number. */
const isAboutTraps = (offset: number): boolean =>
  offset >= CR.CCR && offset < CR.DCR2 && offset !== CR.SCCR;

function keepsContext0Alone(word: number, { laneGroups }: RvexCore): boolean {
  const owners = repeat(laneGroups, (group) => contextOfGroup(word, group));
  return owners.includes(0) && owners.every((owner) => owner === 0 || owner === GROUP_OFF);
}

export class Reference implements Listener {
  /** Of each bundle that committed. */
  readonly addresses: number[] = [];
  readonly digests: number[] = [];
  /** Address, size and value of each store in turn. */
  readonly stores: number[] = [];
  /** The pages that the run reads, writes or executes. */
  readonly pages = new Set<number>();
  /** The registers that hold what a counter or the like gave, and so may end as anything. */
  readonly timed = new Set<number>();
  /** What it has stored in TH and PH. */
  readonly handlers = new Set<number>();
  /** Whether it has traps, or minds the registers that are about them. */
  usesTraps = false;
  readonly ending: Ending;
  /** The bundle at which a fault or its own contexts ended it. */
  readonly lastAddress: number;
  readonly cause: number | undefined;
  readonly cycles: number;
  readonly registers: readonly number[];

  #cut: { ending: Ending; address: number; cause?: number } | undefined;
  /** Where it first read its configuration. One that goes on to manage its own has begun there. */
  #firstLook: { address: number; bundles: number; stores: number } | undefined;
  #lastWritten = { register: 0, syllable: 0 };
  readonly #commits: Commits;

  constructor(
    private readonly simulation: Simulation,
    maxCycles: number,
  ) {
    const { circuit, view } = simulation;
    circuit.attach((this.#commits = new Commits(simulation, this)));
    const isOver = (): boolean => this.#cut !== undefined || view.contexts[0].done;
    circuit.run(maxCycles, {
      get value() {
        return isOver() ? 1 : 0;
      },
    });
    const stopped = view.contexts[0].done;
    this.ending = this.#cut?.ending ?? (stopped ? "stopped" : "cycle-limit");
    this.lastAddress = this.#cut?.address ?? this.addresses.at(-1) ?? simulation.image.entry;
    this.cause = this.#cut?.cause;
    this.cycles = simulation.cycle;
    this.registers = registersOf(simulation);
  }

  get bundles(): number {
    return this.addresses.length;
  }

  write(register: number, _: number, syllable: number): void {
    this.timed.delete(register);
    this.#lastWritten = { register, syllable };
  }

  access({ syllable, store, address, bytes, value, control }: Access): void {
    if (this.#cut) return;
    if (control === undefined) {
      this.pages.add(Math.floor(address / PAGE_BYTES));
      if (store) this.stores.push(address, bytes, value);
      return;
    }
    this.usesTraps ||= isAboutTraps(control);
    if (store && (control === CR.TH || control === CR.PH)) this.handlers.add(value);
    const { register, syllable: writer } = this.#lastWritten;
    if (writer === syllable && register !== RESULT && dependsOnTiming(control, bytes))
      this.timed.add(register);
    const here = {
      address: this.#commits.partial.address ?? 0,
      ...{ bundles: this.bundles, stores: this.stores.length },
    };
    if (!store && (control & ~3) === CR.CC) this.#firstLook ??= here;
    if (!store || (control & ~3) !== CR.CRR) return;
    if (bytes === 4 && keepsContext0Alone(value, (this.simulation.core as Rvex).design)) return;
    const end = this.#firstLook ?? here;
    this.addresses.length = this.digests.length = end.bundles;
    this.stores.length = end.stores;
    this.#cut = { ending: "own-contexts", address: end.address };
  }

  bundle(address: number, digest: number): void {
    if (this.#cut) return;
    this.addresses.push(address);
    this.digests.push(digest);
    this.pages.add(Math.floor(address / PAGE_BYTES));
  }

  trap({ cause, fatal }: { cause: number; fatal: boolean }): void {
    this.usesTraps = true;
    const address = this.simulation.view.contexts[0].enteredTrap()?.address ?? 0;
    if (fatal) this.#cut ??= { ending: "fault", address, cause };
  }
}
