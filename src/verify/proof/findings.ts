import type { Image } from "../../binary/image.js";
import { formatLocation, type Location } from "../../support/errors.js";
import { hex } from "../../support/numbers.js";

/** The rules that a generic binary keeps. */
export type Rule =
  | "register-hazard"
  | "memory-hazard"
  | "double-write"
  | "early-read"
  | "branch-placement"
  | "trap-placement"
  | "stop-bit"
  | "long-immediate"
  | "missing-unit"
  | "invalid-operation";

/** Why something could not be decided. */
export type Doubt =
  | "unresolved-jump"
  | "may-alias"
  | "timing"
  | "code-store"
  | "lost-stack"
  | "mid-bundle-trap"
  | "outside-program"
  | "behind-stop"
  | "too-complex"
  | "fault"
  | "own-contexts";

/** What is wrong, or in doubt, at a syllable of a bundle. */
export interface Remark<Kind extends string = Rule | Doubt> {
  readonly rule: Kind;
  /** Of the bundle. */
  readonly address: number;
  /** The address of the syllable. */
  readonly syllable: number;
  readonly problem: string;
}

export interface Finding {
  readonly rule: Rule | Doubt | "divergence";
  /** Of the bundle. */
  readonly address: number;
  /** The address of the syllable. */
  readonly syllable: number;
  readonly location?: Location;
  readonly problem: string;
  /** The problem, with its place. */
  readonly message: string;
}

export function findingOf(image: Image, remark: Remark<Finding["rule"]>): Finding {
  const { rule, address, syllable, problem } = remark;
  const location = image.lines.get(syllable) ?? image.lines.get(address);
  const place = location ? `${formatLocation(location)}: ` : "";
  const message = `${place}in the bundle at ${hex(address)}, ${problem}`;
  return { rule, address, syllable, ...(location && { location }), problem, message };
}

/** In the order of their addresses, and one for each rule and syllable. */
export function findingsOf(image: Image, remarks: readonly Remark[]): Finding[] {
  const distinct = new Map<string, Remark>();
  for (const remark of remarks) {
    const key = `${remark.rule} ${remark.syllable}`;
    if (!distinct.has(key)) distinct.set(key, remark);
  }
  return [...distinct.values()]
    .sort((a, b) => a.syllable - b.syllable)
    .map((remark) => findingOf(image, remark));
}
