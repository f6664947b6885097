/** Names the files of other tool chains and processors that we cannot load. */
import { InputError } from "../support/errors.js";
import { viewOf } from "./bytes.js";

const REMEDY = 'build it from its sources with "vliwsim cc"';

// prettier-ignore
const ELF_MACHINES = new Map([
  [2, "SPARC"], [3, "x86"], [4, "the 68000"], [8, "MIPS"], [15, "PA-RISC"], [18, "SPARC"],
  [20, "PowerPC"], [21, "PowerPC"], [22, "the S/390"], [40, "ARM"], [42, "SuperH"], [43, "SPARC"],
  [50, "Itanium"], [62, "x86-64"], [83, "AVR"], [92, "OpenRISC"], [94, "Xtensa"], [100, "the ST200"],
  [105, "the MSP430"], [106, "Blackfin"], [113, "Nios II"], [141, "the C2000"], [142, "the C5500"],
  [144, "TI's PRU"], [145, "the C7000"], [164, "Hexagon"], [183, "AArch64"], [189, "MicroBlaze"],
  [243, "RISC-V"], [247, "BPF"], [258, "LoongArch"],
]);

export const isOtherProcessor = (machine: number): boolean => ELF_MACHINES.has(machine);

export function otherProcessor(machine: number, wide = false): InputError {
  const name = ELF_MACHINES.get(machine) ?? `another processor (ELF machine ${machine})`;
  const what = wide ? "is a 64-bit ELF file" : "was built";
  return new InputError(`${what} for ${name}, not for a VEX core or the C62x; ${REMEDY}`);
}

const COFF_HEADER_BYTES = 20;
const COFF_VERSIONS = [0xc0, 0xc1, 0xc2];
const COFF_C6000 = 0x99;
// prettier-ignore
const COFF_TARGETS = new Map([
  [0x92, "the C2x and C5x"], [0x93, "the C3x and C4x"], [0x95, "the C80"], [0x97, "the TMS470"],
  [0x98, "the C5400"], [COFF_C6000, "the C6000"], [0x9c, "the C5500"], [0x9d, "the C2800"],
  [0xa0, "the MSP430"], [0xa1, "the C5500"],
]);

/** Version 0 starts with its target. The later ones start with their version, and name it behind. */
function coffTargetOf(bytes: Uint8Array, little: boolean): number | undefined {
  const half = (at: number): number =>
    at + 2 <= bytes.length ? viewOf(bytes).getUint16(at, little) : 0;
  if (COFF_VERSIONS.includes(half(0))) return half(COFF_HEADER_BYTES);
  return COFF_TARGETS.has(half(0)) ? half(0) : undefined;
}

export function refuseCoff(bytes: Uint8Array): void {
  const target = coffTargetOf(bytes, true) ?? coffTargetOf(bytes, false);
  if (target === undefined) return;
  const name = COFF_TARGETS.get(target);
  const asElf = target === COFF_C6000 ? ", or as ELF (TI's --abi=eabi)" : "";
  throw new InputError(
    `is a TI COFF file${name ? ` for ${name}` : ""}, but only ELF can be loaded; ${REMEDY}${asElf}`,
  );
}
