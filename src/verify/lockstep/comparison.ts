/**
 * Compares a run with the reference, bundle by bundle. Only stores and the final state decide; the
 * first bundle that does something else says where to look.
 */
import { nameOfRegister } from "../../isa/vex/effects.js";
import { describeTrap } from "../../isa/vex/traps.js";
import { hex } from "../../support/numbers.js";
import { grouped, plural } from "../../support/text.js";
import type { Access, Listener } from "./commits.js";
import type { Reference } from "./reference.js";

/** A run that waits for a counter may well need more bundles than the reference. */
const patienceFor = (bundles: number): number => 4 * bundles + 10_000;

export interface Progress {
  bundles: number;
  stores: number;
  /** The number of the first bundle that did something else than in the reference. */
  partedAt: number | undefined;
  /** Where it was last seen not to be stuck. */
  checked: { readonly cycle: number; readonly bundles: number };
  /** Undefined while the run goes on. */
  verdict: { readonly difference: string | undefined } | undefined;
}

const storeText = (address: number, bytes: number, value: number): string =>
  `${hex(value)} to ${bytes < 4 ? `${plural(bytes, "byte")} at ` : ""}${hex(address)}`;

export class Comparison implements Listener {
  progress: Progress = {
    bundles: 0,
    stores: 0,
    partedAt: undefined,
    checked: { cycle: 0, bundles: 0 },
    verdict: undefined,
  };

  constructor(private readonly reference: Reference) {}

  access({ store, address, bytes, value, control }: Access): void {
    const { progress } = this;
    if (!store || control !== undefined || progress.verdict) return;
    const { stores, ending, bundles } = this.reference;
    const at = 3 * progress.stores++;
    if (stores[at] === address && stores[at + 1] === bytes && stores[at + 2] === value) return;
    const own = `store ${grouped(progress.stores)} writes ${storeText(address, bytes, value)}`;
    // A narrow context commits the first issues of a bundle that faults.
    const inFault =
      ending === "fault" && (progress.bundles === bundles || progress.partedAt !== undefined);
    if (at < stores.length)
      this.#decide(
        `${own}, but at full width ${storeText(stores[at], stores[at + 1], stores[at + 2])}`,
      );
    else if (this.#isCutShort || inFault) this.#decide(undefined);
    else this.#decide(`${own}, and full width has no more`);
  }

  bundle(address: number, digest: number): void {
    const { progress, reference } = this;
    if (progress.verdict) return;
    const number = progress.bundles++;
    const agrees = reference.addresses[number] === address && reference.digests[number] === digest;
    if (!agrees) progress.partedAt ??= number;
    if (progress.bundles >= reference.bundles && this.#isCutShort) this.#decide(undefined);
    else if (progress.bundles > patienceFor(reference.bundles)) this.hangs();
  }

  trap({ cause, argument, fatal }: { cause: number; argument: number; fatal: boolean }): void {
    const { progress, reference } = this;
    if (!fatal || progress.verdict) return;
    const inStep = progress.partedAt === undefined;
    const atEnd = progress.bundles === reference.bundles;
    // Which of two faults in a bundle comes first depends on the width.
    const alike = inStep ? atEnd : cause === reference.cause && this.#storedAll;
    if (reference.ending === "fault" ? alike : this.#isCutShort && inStep && atEnd)
      this.#decide(undefined);
    else
      this.#decide(
        `it ends in a trap (${describeTrap(cause, argument)}) that full width does not have there`,
      );
  }

  stops(registers: readonly number[]): void {
    const { reference, progress } = this;
    if (this.#isCutShort) return this.#decide(undefined);
    if (reference.ending === "fault")
      return this.#decide("it stops, but full width ends in a trap");
    if (!this.#storedAll) {
      const all = grouped(reference.stores.length / 3);
      return this.#decide(
        `it stops after ${plural(progress.stores, "store")}, but full width makes ${all}`,
      );
    }
    const register = registers.findIndex(
      (value, own) => value !== reference.registers[own] && !reference.timed.has(own),
    );
    if (register < 0) return this.#decide(undefined);
    this.#decide(
      `${nameOfRegister(register)} ends as ${hex(registers[register])}, but at full width as ${hex(reference.registers[register])}`,
    );
  }

  hangs(): void {
    this.#decide(
      this.reference.bundles === 0
        ? undefined
        : "it does not come to the end that full width comes to",
    );
  }

  /** The reference has no end to compare with. */
  get #isCutShort(): boolean {
    return this.reference.ending === "cycle-limit" || this.reference.ending === "own-contexts";
  }

  get #storedAll(): boolean {
    return 3 * this.progress.stores >= this.reference.stores.length;
  }

  #decide(difference: string | undefined): void {
    this.progress.verdict ??= { difference };
    if (difference !== undefined) this.progress.partedAt ??= this.progress.bundles;
  }
}
