/** Follows a context into and out of functions and handlers. */
import type { Functions } from "../binary/functions.js";
import { Activity, type ContextView } from "../simulation/cores/core-view.js";
import { InstructionStore } from "../simulation/instruction-store.js";

/** A call or a return, and the address of its instruction. */
export interface Transfer {
  readonly kind: "call" | "return";
  readonly from: number;
}

/**
 * Gives the call or return whose target commits, or traps, in this cycle. It must be asked in each,
 * and knows nothing of what has led to the first instruction that it sees.
 */
export function transfersOf(view: ContextView): () => Transfer | undefined {
  const kinds = new InstructionStore(({ operations }) => {
    const { branch, text = "" } = operations.find((own) => own.branch) ?? {};
    return /\brfi\b/.test(text) ? "return" : branch;
  });
  let last: number | undefined;
  return () => {
    const commits = view.activity === Activity.commit;
    if (!commits && !view.enteredTrap()) return undefined;
    const before = last;
    last = commits ? view.address : undefined;
    if (before === undefined) return undefined;
    const kind = view.landedBy ? view.landedBy() : kinds.at(view, before);
    const from = view.branchedFrom ?? before;
    return kind === "call" || kind === "return" ? { kind, from } : undefined;
  };
}

/** A place in the code, and the calls that have led there. */
export interface Frame {
  readonly address: number;
  /** A trap or an interrupt has left it, and not a call. */
  readonly trapped?: boolean;
  readonly caller?: Frame;
  readonly depth: number;
}

/** A program that calls and never returns must not use up our memory. */
const MAX_DEPTH = 1 << 20;

const below = (caller: Frame | undefined, address: number): Frame =>
  caller && caller.depth < MAX_DEPTH
    ? { address, caller, depth: caller.depth + 1 }
    : { address, depth: 0 };

/** The calls that a context is in, for one that is sampled in every cycle from reset on. */
export class CallTracker {
  readonly #transfer: () => Transfer | undefined;
  #caller: Frame | undefined;
  /** Of the last instruction to commit or trap. */
  #address: number | undefined;
  #trapped = false;
  /** Where it was before the last call or return. */
  #left: Frame | undefined;

  constructor(
    private readonly view: ContextView,
    private readonly functions: Functions,
  ) {
    this.#transfer = transfersOf(view);
  }

  sample(): void {
    const { view } = this;
    const transfer = this.#transfer();
    const commits = view.activity === Activity.commit;
    const address = commits ? view.address : view.enteredTrap()?.address;
    if (address === undefined) return;
    if (this.#trapped) this.#caller = { ...below(this.#caller, this.#address ?? 0), trapped: true };
    if (transfer) {
      this.#left = below(this.#caller, transfer.from);
      this.#caller = transfer.kind === "call" ? this.#left : this.#returnedTo(address)?.caller;
    }
    [this.#address, this.#trapped] = [address, !commits];
  }

  /** The innermost frame. While the address at hand is in a function to come, the last commit counts. */
  frameAt(address: number): Frame {
    const last = this.#address ?? address;
    return below(this.#caller, this.#together(address, last) ? address : last);
  }

  /** Likewise. An access in a delay slot can fault after the call or return has landed. */
  frameOfFault(address: number): Frame {
    const left = this.#left;
    const isBehind =
      left &&
      !this.#together(address, this.#address ?? address) &&
      this.#together(address, left.address);
    return below(isBehind ? left.caller : this.#caller, address);
  }

  #together(one: number, other: number): boolean {
    return this.functions.at(one) === this.functions.at(other);
  }

  /** `longjmp` leaves several functions at once. */
  #returnedTo(address: number): Frame | undefined {
    let frame = this.#caller;
    while (frame && !frame.trapped && !this.#together(frame.address, address)) frame = frame.caller;
    return frame ?? this.#caller;
  }
}
