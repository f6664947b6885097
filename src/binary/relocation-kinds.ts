/** What shared code knows of the C62x's relocations, without loading their code. */
import type { Endian } from "../support/numbers.js";

/**
 * The fields of C62x instructions. A `near` kind holds the offset from B14, divided by the size
 * in its name: in the 15 bits of a load or store, or in the constant of MVK, ADDK, MVKL or MVKH.
 */
// prettier-ignore
export const C62X_KINDS = [
  "displacement", "lowHalf", "highHalf", "signed16", "near1", "near2", "near4", "nearSigned16",
  "nearLow1", "nearLow2", "nearLow4", "nearHigh1", "nearHigh2", "nearHigh4",
] as const;

export type C62xRelocationKind = (typeof C62X_KINDS)[number];

export interface Place {
  /** In the bytes at hand, and in memory. */
  readonly offset: number;
  readonly address: number;
  /** Default: big. */
  readonly endian?: Endian;
  /** The address that B14 holds. */
  readonly nearBase?: number;
}
