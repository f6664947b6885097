import type { CodeMap, Zone } from "./code-map.js";
import type { ContextView, DecodedOperation } from "./cores/core-view.js";
import type { Footprints } from "./cores/footprints.js";
import { InstructionStore } from "./instruction-store.js";

/** `longjmp` leaves calls behind that never return. */
const MAX_CALLS = 64;
const NOWHERE: Zone = { start: 0, end: 0, owner: "nobody" };

const isAstray = (zone: Zone, address: number): boolean => zone.owner === "nobody" || address === 0;

/** How a context came to where it should not be. */
export interface Departure {
  /** The address of the branch, or else of the instruction that ran last. */
  readonly from: number;
  readonly branch: DecodedOperation["branch"];
  readonly to: number;
}

/**
 * Follows a context between the user's code and the library. It looks at an instruction only
 * where the flow crosses from one to the other, so it needs neither frames nor much time.
 */
export class Trail {
  readonly #past: Footprints;
  #zone: Zone;
  readonly #branches = new InstructionStore(({ operations }) =>
    operations.find(({ branch }) => branch),
  );

  constructor(
    private readonly context: ContextView,
    private readonly code: CodeMap,
  ) {
    this.#past = context.footprints;
    this.#zone = this.#past.last < 0 ? NOWHERE : code.zoneAt(this.#past.last);
  }

  /** Moves on to the instruction at `address`. One that is astray is reported, and not entered. */
  follow(address: number): Departure | undefined {
    if (address < this.#zone.start || address >= this.#zone.end) return this.#cross(address);
    this.#past.last = address;
    return undefined;
  }

  /** The address of the user's call, while the context is inside the library. */
  get callSite(): number | undefined {
    return this.#zone.owner === "library" ? this.#past.calls.at(-1) : undefined;
  }

  /** How the flow leaves the instruction at `address`. */
  exitOf(address: number): Omit<Departure, "to"> {
    const operation = this.#branches.at(this.context, address);
    return { from: operation?.address ?? address, branch: operation?.branch };
  }

  /** What `follow` does for `to` behind `from`, worked out once; undefined if that is astray. */
  crossing(from: number, to: number): (() => void) | undefined {
    const zone = this.code.zoneAt(to);
    if (isAstray(zone, to)) return undefined;
    const exit = this.#leadingTo(to, this.exitOf(from));
    return () => this.#enter(zone, exit);
  }

  #cross(address: number): Departure | undefined {
    const zone = this.code.zoneAt(address);
    const { last } = this.#past;
    const from = this.context.branchedFrom ?? last;
    const exit = last >= 0 ? this.exitOf(from < 0 ? last : from) : undefined;
    if (exit && isAstray(zone, address)) {
      const branch = this.context.landedBy ? this.context.landedBy() : exit.branch;
      return { ...exit, branch, to: address };
    }
    this.#enter(zone, exit && this.#leadingTo(address, exit));
    this.#past.last = address;
    return undefined;
  }

  /** Where a call may look like a jump, one to the start of a function is taken for a call. */
  #leadingTo(address: number, exit: Omit<Departure, "to">): Omit<Departure, "to"> {
    const unsure = exit.branch === "jump" && this.context.landedBy !== undefined;
    return unsure && this.code.isEntry(address) ? { ...exit, branch: "call" } : exit;
  }

  #enter(zone: Zone, exit: Omit<Departure, "to"> | undefined): void {
    if (exit) this.#noteCall(zone, exit.from, exit.branch);
    this.#zone = zone;
  }

  /** The library's calls of the user, to `main` or from `qsort`, and their returns change nothing. */
  #noteCall(next: Zone, from: number, branch: DecodedOperation["branch"]): void {
    if (next.owner === this.#zone.owner) return;
    const { calls } = this.#past;
    if (next.owner === "user") {
      if (branch !== "call") calls.pop();
    } else if (branch !== "return" && calls.push(from) > MAX_CALLS) calls.shift();
  }
}
