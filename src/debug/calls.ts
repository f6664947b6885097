/** Follows a context into and out of functions and handlers. */
import { Activity, type ContextView } from "../simulation/cores/core-view.js";
import { InstructionStore } from "../simulation/instruction-store.js";
import type { Program } from "./program.js";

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

/** Where a function or a handler was entered from. */
export interface Caller {
  readonly address: number;
  readonly trapped: boolean;
}

/** A program that calls and never returns must not use up our memory. */
const MAX_CALLERS = 1 << 20;

/** The calls that a context is in, for one that is sampled in every cycle from reset on. */
export class Callers {
  /** The outermost first. */
  readonly all: Caller[] = [];
  readonly #transfer: () => Transfer | undefined;
  /** The handler's first instruction is still to come. */
  #entering: Caller | undefined;

  constructor(
    private readonly view: ContextView,
    private readonly functions: Program["functions"],
  ) {
    this.#transfer = transfersOf(view);
  }

  sample(): void {
    if (this.#entering) this.#enter(this.#entering);
    const [transfer, trap] = [this.#transfer(), this.view.enteredTrap()];
    if (transfer?.kind === "call") this.#enter({ address: transfer.from, trapped: false });
    else if (transfer) this.#returnTo(trap?.address ?? this.view.address);
    this.#entering = trap && { address: trap.address, trapped: true };
  }

  #enter(caller: Caller): void {
    if (this.all.push(caller) > MAX_CALLERS) this.all.splice(0, MAX_CALLERS / 2);
  }

  /** `longjmp` leaves several functions at once. */
  #returnTo(address: number): void {
    const owner = this.functions.at(address);
    const found = this.all.findLastIndex(
      (own) => own.trapped || this.functions.at(own.address) === owner,
    );
    this.all.length = found >= 0 ? found : Math.max(0, this.all.length - 1);
  }
}
