/** What the pictures know of code, whatever its family. */
import type { Image } from "../binary/image.js";

export type NameOf = (address: number) => string;

export interface ShownOperation {
  readonly address: number;
  readonly unit: string;
  readonly cluster: number;
  /** The issue slots that it takes in each cluster. */
  readonly slots: readonly number[];
  /** Only where the encoding fixes it. */
  readonly lane?: number;
  /** The upper part of another's immediate, and so no operation. */
  readonly extension?: boolean;
  readonly immediate: number;
  /** What goes before its text where no column shows its cluster. */
  readonly prefix?: string;
  text(nameOf: NameOf): string;
}

/** How an instruction changes the flow of control. */
export interface Exit {
  readonly kind: "call" | "jump" | "end";
  /** The flow may also go on to the next instruction. */
  readonly conditional?: boolean;
  /** Undefined where it is in a register. */
  readonly target?: number;
}

export interface ShownInstruction {
  readonly address: number;
  readonly bytes: number;
  readonly operations: readonly ShownOperation[];
  /** The further cycles of its `xnop` or `NOP n`. */
  readonly idle: number;
  /** Those that take effect behind it. On a C62x, it is their last delay slot. */
  readonly exits: readonly Exit[];
}

/** Whether the next instruction can follow, other than by the return from a call. */
export const runsOn = ({ exits }: ShownInstruction): boolean =>
  exits.length === 0 || exits.some(({ conditional }) => conditional);

/** The columns of a schedule, and the words of a family. */
export interface Slots {
  /** The issue slots of each cluster. */
  readonly widths: readonly number[];
  clusterName(cluster: number): string;
  slotName(slot: number, cluster: number): string;
  /** The text for the idle cycles behind an instruction. */
  idleName(cycles: number): string;
  /** With a number, it names a block that has no label. */
  readonly blockPrefix: string;
  /** What a reader of the pictures must know about this family. */
  readonly notes: readonly string[];
}

export interface CodeReader extends Slots {
  readonly image: Image;
  word(address: number): number | undefined;
  /** Undefined where there is no instruction of this machine. */
  at(address: number): ShownInstruction | undefined;
}
