import type { AccessKind } from "../data-path.js";

/** What a phase holds: a `Slot`, and the address that goes with it. */
export interface Held {
  readonly slot: number;
  readonly address: number;
}

/** The registers from PG to E1, without the words, which memory has. Addresses are unsigned. */
export interface Front {
  /** That of PG unless a branch is taken, and then those of the phases up to PR. */
  readonly fetches: readonly number[];
  readonly dp: Held;
  readonly pauses: number;
  readonly dc: Held;
  readonly e1: Held;
  /** As `Branches` has them. */
  readonly taken: number;
  readonly issued: number;
  readonly from: readonly number[];
}

/** A load, store or product behind E1. Its values are in the heap. */
export interface Pending {
  /** The side of its path or its multiplier, and the n of its phase En. */
  readonly side: number;
  readonly phase: number;
  /** Undefined for a product. */
  readonly access: AccessKind | undefined;
  /** A `Code`. */
  readonly destination: number;
  readonly packet: number;
  /** Only run time tells whether it is there at all, and whether it sets SAT. */
  readonly conditional: boolean;
  readonly saturates: boolean;
}

/** Which branch of the packet in E1 is taken, and where it leads. */
export interface Decision {
  /** The number of its unit, or `NO_BRANCH`. */
  readonly unit: number;
  readonly target: number;
}

export const NO_BRANCH = -1;

/** A C62x in a cycle that advances. */
export interface C62xState {
  readonly front: Front;
  /** Loads before products, as the register files order their writes. */
  readonly pending: readonly Pending[];
  /** SAT may be set at the end of this cycle. */
  readonly saturating: boolean;
  /** The packet that has issued last, if there is a guard. */
  readonly last: number | undefined;
  /** A block ends at a branch before that has any effect, so the next can take it as known. */
  readonly decision?: Decision;
}

const heldKey = ({ slot, address }: Held): string => `${slot}:${address}`;

function pendingKey({ side, phase, access, destination, packet, ...may }: Pending): string {
  const kind = access ? `${+access.store}${access.bytes}${+access.signed}` : "";
  return `${side}${+may.conditional}${+may.saturates}${phase}:${kind}:${destination}:${packet}`;
}

export function keyOf({ front, pending, saturating, last, decision }: C62xState): string {
  const { fetches, dp, pauses, dc, e1, taken, issued, from } = front;
  const phases = [dp, dc, e1].map(heldKey);
  const rest = [pauses, taken, issued, +saturating, last, decision?.unit, decision?.target];
  return [fetches, phases, from, rest, pending.map(pendingKey)].join(" ");
}
