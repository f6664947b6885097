import { hex, repeat } from "../../support/numbers.js";

export const CONTROL_SPACE_BYTES = 0x400;
/** Offsets from here on belong to a context; those below are global. */
export const CONTEXT_REGISTERS = 0x200;

/** Offsets of the ρ-VEX control registers. For a numbered series, that of number 0 or 1. */
// prettier-ignore
export const CR = {
  GSR: 0x000, BCRR: 0x004, CC: 0x008, AFF: 0x00c, CNT: 0x010, CNTH: 0x014,
  LIMC0: 0x0bc, SIC0: 0x0cc, GPS1: 0x0d0, GPS0: 0x0d4, SPS1: 0x0d8, SPS0: 0x0dc,
  EXT2: 0x0e0, EXT1: 0x0e4, EXT0: 0x0e8, DCFG: 0x0ec,
  CVER1: 0x0f0, CVER0: 0x0f4, PVER1: 0x0f8, PVER0: 0x0fc,
  CCR: 0x200, SCCR: 0x204, LR: 0x208, PC: 0x20c, TH: 0x210, PH: 0x214, TP: 0x218, TA: 0x21c,
  BR0: 0x220, DCR: 0x230, DCR2: 0x234, CRR: 0x240, WCFG: 0x248, SAWC: 0x24c,
  SCRP1: 0x250, RSC: 0x260, CSC: 0x264, CYC: 0x300,
} as const;

const TIMED: readonly number[] = [
  CR.GSR,
  CR.BCRR,
  CR.CC,
  CR.AFF,
  CR.CNT,
  CR.CNTH,
  CR.LR,
  CR.PC,
  CR.TP,
  CR.TA,
  CR.WCFG,
];

/** Whether what a program reads at an offset can depend on its width, or on how fast it runs. */
export function dependsOnTiming(offset: number, bytes: number): boolean {
  // The global registers appear twice, and the second byte of CCR shows the branch registers.
  const word = offset & (offset < CONTEXT_REGISTERS ? 0xfc : ~3);
  return (
    word >= CR.CYC || (offset <= CR.CCR + 1 && CR.CCR + 1 < offset + bytes) || TIMED.includes(word)
  );
}

/** The performance counters, in the order of their addresses, two words each from `CR.CYC`. */
export const PIPELINE_COUNTERS = ["CYC", "STALL", "BUN", "SYL", "NOP"] as const;
export const INSTRUCTION_CACHE_COUNTERS = ["IACC", "IMISS"] as const;
// prettier-ignore
export const DATA_CACHE_COUNTERS = ["DRACC", "DRMISS", "DWACC", "DWMISS", "DBYPASS", "DWBUF"] as const;

/** The flags of CCR and SCCR. Flag n is written and read through bits 2n (on) and 2n + 1 (off). */
export const Flag = {
  interrupts: 1 << 0,
  readyForTrap: 1 << 1,
  breakpoints: 1 << 2,
  contextSwitch: 1 << 3,
  kernel: 1 << 4,
} as const;

/** The bits of DCR's top byte. */
export const Debug = {
  done: 1 << 31,
  jump: 1 << 30,
  internal: 1 << 28,
  external: 1 << 27,
  resume: 1 << 26,
  step: 1 << 25,
  break: 1 << 24,
} as const;

type Entry = [name: string, offset: number];

const series = (
  name: string,
  first: number,
  count: number,
  offset: (n: number) => number,
): Entry[] =>
  repeat(count, (index) => [name.replace("#", String(first + index)), offset(first + index)]);

/** The offset of every register and byte or halfword field that has a name, without `CR_`. */
export const CONTROL_REGISTER_NAMES: ReadonlyMap<string, number> = new Map<string, number>([
  ...Object.entries(CR),
  ...series("LIMC#", 0, 8, (n) => CR.LIMC0 - 4 * n),
  ...series("BORROW#", 0, 16, (n) => CR.LIMC0 + 2 - 2 * n),
  ...series("SIC#", 0, 4, (n) => CR.SIC0 - 4 * n),
  ...series("SYL#CAP", 0, 16, (n) => CR.SIC0 + 3 - n),
  ...series("BR#", 0, 4, (n) => CR.BR0 + 4 * n),
  ...series("SCRP#", 1, 4, (n) => CR.SCRP1 + 4 * (n - 1)),
  ...series("RSC#", 1, 7, (n) => CR.RSC + 8 * n),
  ...series("CSC#", 1, 7, (n) => CR.CSC + 8 * n),
  ...[...PIPELINE_COUNTERS, ...INSTRUCTION_CACHE_COUNTERS, ...DATA_CACHE_COUNTERS].flatMap(
    (name, index): Entry[] => [
      [name, CR.CYC + 8 * index],
      [`${name}H`, CR.CYC + 8 * index + 4],
    ],
  ),
  ["CVER", CR.CVER1],
  ["CTAG", CR.CVER1 + 1],
  ["COID", CR.PVER1],
  ["PTAG", CR.PVER1 + 1],
  ["TC", CR.CCR],
  ["BR", CR.CCR + 1],
  ["CID", CR.SCCR],
  ["DCRC", CR.DCR + 1],
  ["RET", CR.DCR2],
  ["SCRP", CR.SCRP1],
]);

export function nameOfControlRegister(offset: number): string {
  const named = [...CONTROL_REGISTER_NAMES];
  const found =
    named.find(([, own]) => own === offset) ?? named.find(([, own]) => own === (offset & ~3));
  return found?.[0] ?? `the control register ${hex(offset)}`;
}
