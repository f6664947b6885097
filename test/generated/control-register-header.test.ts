/** `npm run generate` rewrites the header that this test compares with. */
import { expect, test } from "vitest";
import { CONTROL_REGISTER_NAMES, CR, Debug, Flag } from "../../src/isa/vex/control-registers.js";
import { Cause } from "../../src/isa/vex/traps.js";
import { hex, lowBits, lowestOne, repeat } from "../../src/support/numbers.js";
import { projectFile } from "../helpers/command.js";

type Field = readonly [lowest: number, width: number];

const BYTES = /^(SYL\d+CAP|CVER|CTAG|COID|PTAG|TC|BR|CID|DCRC|RET)$/;
const HALFWORDS = /^BORROW\d+$/;
const WRITABLE = /^(S?CCR|TH|PH|TP|BR\d|DCR2?|RET|CRR|WCFG|SAWC|SCRP\d?|RSC\d?|CSC)$/;

const flag = (mask: number): Field => [2 * lowestOne(mask), 2];
const bit = (mask: number): Field => [lowestOne(mask), 1];
/** From the lowest nibble up. */
const nibbles = (names: string) =>
  Object.fromEntries(
    names.split(" ").map((name, index): [string, Field] => [name, [4 * index, 4]]),
  );

const FLAGS = {
  ...{ I: flag(Flag.interrupts), R: flag(Flag.readyForTrap), B: flag(Flag.breakpoints) },
  ...{ C: flag(Flag.contextSwitch), K: flag(Flag.kernel) },
};

// prettier-ignore
const FIELDS: Record<string, Record<string, Field>> = {
  GSR: { RID: [8, 4], B: [12, 1], E: [13, 1], R: [31, 1] },
  GPS0: nibbles("ALUR ALUC MULR MULC MEMDR MEMDC MEMAR"),
  SPS0: nibbles("ALUR ALUC BRR BRC MEMDR MEMDC MEMMR MEMMC"),
  EXT0: { F: [0, 1], L: [1, 1], O: [2, 1], P: [16, 3], C: [19, 1], BRK: [24, 3], T: [27, 1] },
  DCFG: nibbles("NL NG NC BA"),
  CVER1: { VER: [24, 8] },
  PVER1: { COID: [24, 8] },
  CCR: { ...FLAGS, BRANCH: [16, 8], CAUSE: [24, 8] },
  SCCR: { ...FLAGS, ID: [24, 8] },
  DCR: {
    BR0: [0, 2], BR1: [4, 2], BR2: [8, 2], BR3: [12, 2], CAUSE: [16, 8],
    B: bit(Debug.break), S: bit(Debug.step), R: bit(Debug.resume), E: bit(Debug.external),
    I: bit(Debug.internal), J: bit(Debug.jump), D: bit(Debug.done),
  },
  DCR2: { E: [0, 1], I: [3, 1], C: [4, 1], R: [5, 1], M: [6, 1], T: [7, 1], TRCAP: [8, 8], RESULT: [24, 8] },
  SAWC: { S: [0, 1], RUN: [1, 7] },
};

const COMMANDS = { IEN: FLAGS.I, RFT: FLAGS.R, BPE: FLAGS.B, CSW: FLAGS.C };

const numbered = (name: string, count: number, first: number) =>
  Object.fromEntries(repeat(count, (number) => [`${name}_${number}`, first + number]));

// prettier-ignore
const TRAPS = {
  NONE: 0, INVALID_OP: Cause.invalidOperation, MISALIGNED_BRANCH: Cause.misalignedBranch,
  FETCH_FAULT: Cause.fetchFault, MISALIGNED_ACCESS: Cause.misalignedAccess,
  DMEM_FAULT: Cause.dataFault, LIMMH_FAULT: Cause.longImmediateFault,
  EXT_INTERRUPT: Cause.interrupt, STOP: Cause.stop, SOFT_CTXT_SWITCH: Cause.contextSwitch,
  UNREACHABLE: Cause.unreachable, DIVISION_BY_ZERO: Cause.divisionByZero,
  BAD_FREE: Cause.badFree, BUILTIN: Cause.builtinTrap, STRAY_INTERRUPT: Cause.strayInterrupt,
  ...numbered("SOFT_DEBUG", 3, Cause.softBreakpoint), STEP_COMPLETE: Cause.step,
  ...numbered("HW_BREAKPOINT", 4, Cause.breakpoint),
};

const registers = [...CONTROL_REGISTER_NAMES].sort(([, a], [, b]) => a - b);

function declarationOf([name, offset]: [string, number]): string {
  const type = BYTES.test(name) ? "char" : HALFWORDS.test(name) ? "short" : "int";
  const clearsCounter = offset >= CR.CYC && offset % 8 === 0;
  const qualifiers = clearsCounter || WRITABLE.test(name) ? "volatile" : "const volatile";
  return `extern ${qualifiers} unsigned ${type} CR_${name} __asm__("%CR_${name}_ADDR");`;
}

const define = (name: string, value: string | number) => `#define ${name} ${value}`;

const LINES = [
  "/* Made from the source by `npm run generate`. Programs include <rvex.h>, and not this. */",
  ...["#ifndef __SYS_CONTROL_REGISTERS_H", "#define __SYS_CONTROL_REGISTERS_H", ""],
  "/* The assembler defines each CR_..._ADDR for its machine, so C only passes the names on. */",
  "#ifndef __ASSEMBLER__",
  ...registers.map(declarationOf),
  "",
  ...registers.map(([name]) => define(`CR_${name}_ADDR`, `((unsigned)&CR_${name})`)),
  ...["#endif", "", "/* Each field's lowest bit, and its mask. */"],
  ...Object.entries(FIELDS).flatMap(([register, fields]) =>
    Object.entries(fields).flatMap(([name, [lowest, width]]) => [
      define(`CR_${register}_${name}_BIT`, lowest),
      define(`CR_${register}_${name}_MASK`, hex(lowBits(width) << lowest, 8)),
    ]),
  ),
  "",
  "/* Stored in CR_CCR or CR_SCCR, one of these sets a flag, or with _C clears it. */",
  ...Object.entries(COMMANDS).flatMap(([name, [lowest]]) => [
    define(`CR_CCR_${name}`, hex(1 << lowest, 2)),
    define(`CR_CCR_${name}_C`, hex(2 << lowest, 2)),
  ]),
  "",
  "/* Causes of traps. Those from TRAP_UNREACHABLE to TRAP_STRAY_INTERRUPT are the compiler's own. */",
  ...Object.entries(TRAPS).map(([name, cause]) => define(`TRAP_${name}`, hex(cause, 2))),
  ...["", "#endif", ""],
];

test("the header of control registers is up to date", async () => {
  expect(Object.values(TRAPS)).toEqual(expect.arrayContaining(Object.values(Cause)));
  await expect(LINES.join("\n")).toMatchFileSnapshot(
    projectFile("programs/runtime/include/sys/control-registers.h"),
  );
});
