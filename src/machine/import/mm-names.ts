/** The names of HP's machine model (.mm), with the defaults of VEX 3.43. */
import { MAX_LATENCY } from "../vex-keys.js";

export const DIRECTIVES = ["RES", "DEL", "REG", "CFG"] as const;
export type Directive = (typeof DIRECTIVES)[number];

/** Users write this, or more, for a resource that shall be no limit. */
export const UNLIMITED = 128;

export interface Property {
  readonly directive: Directive;
  /** With `N` in place of a cluster's number. */
  readonly name: string;
  readonly fallback: (clusters: number) => number;
  readonly range: readonly [number, number];
}

const ANY = 2 ** 31 - 1;

function property(
  directive: Directive,
  name: string,
  fallback: number | ((clusters: number) => number),
  least = 0,
): Property {
  return {
    directive,
    name,
    fallback: typeof fallback === "number" ? () => fallback : fallback,
    range: [least, directive === "DEL" ? MAX_LATENCY - 1 : ANY],
  };
}

// prettier-ignore
const DELAYS = {
  Alu: 0, AluR: 0, CmpGr: 0, CmpBr: 1, Select: 0, Multiply: 1, Load: 2, LoadLr: 3, Store: 0, Pft: 0,
  Asm1L: 0, Asm2L: 0, Asm3L: 0, Asm4L: 0, Asm1H: 1, Asm2H: 1, Asm3H: 1, Asm4H: 1,
  CpGrBr: 1, CpBrGr: 0, CpGrLr: 2, CpLrGr: 0, CpGrGR: 1, Spill: 0, Restore: 2, RestoreLr: 3,
};

export type Delay = keyof typeof DELAYS;

export const PROPERTIES: readonly Property[] = [
  property("RES", "IssueWidth", (clusters) => 4 * clusters, 1),
  property("RES", "MemLoad", (clusters) => clusters),
  property("RES", "MemStore", (clusters) => clusters),
  property("RES", "MemPft", 1),
  property("RES", "IssueWidth.N", 4, 1),
  property("RES", "Alu.N", 4),
  property("RES", "AluR.N", 4),
  property("RES", "Mpy.N", 2),
  property("RES", "Memory.N", 1),
  property("RES", "CopySrc.N", 1),
  property("RES", "CopyDst.N", 1),
  property("REG", "$rN", 63, 1),
  property("REG", "$bN", 8),
  ...Object.entries(DELAYS).map(([name, delay]) => property("DEL", `${name}.N`, delay)),
  ...["Debug", "Dump", "Quit", "Warn"].map((name) => property("CFG", name, 0)),
];

export const propertyOf = (directive: Directive, name: string): Property | undefined =>
  PROPERTIES.find((own) => own.directive === directive && own.name === name);

export const isPerCluster = ({ name }: Property): boolean => /^\$.N$|\.N$/.test(name);

/** The name as a file writes it. */
export const nameIn = (own: Property, cluster: number): string =>
  isPerCluster(own) ? own.name.slice(0, -1) + String(cluster) : own.name;
