/** What the later C6000 cores added, so that a message can name it. The opfields agree with GNU binutils. */
import { decode, withBits } from "./encoding.js";
import { FILE_SIZE } from "./registers.js";

const names = (byCore: Readonly<Record<string, string>>): ReadonlyMap<string, string> =>
  new Map(
    Object.entries(byCore).flatMap(([core, all]) => all.split(/\s+/).map((name) => [name, core])),
  );

/** The cores that have each mnemonic. */
export const LATER_MNEMONICS = names({
  "C64x and C67x": "LDDW ADDAD",
  C64x: `ABS2 ADD4 ADDKPC ANDN AVG2 AVGU4 BDEC BITC4 BITR BNOP BPOS CALLNOP CMPEQ2 CMPEQ4 CMPGT2
    CMPGTU4 CMPLT2 CMPLTU4 DEAL DOTP2 DOTPN2 DOTPNRSU2 DOTPNRUS2 DOTPRSU2 DOTPRUS2 DOTPSU4 DOTPU4
    DOTPUS4 GMPY4 LDNDW LDNW MAX2 MAXU4 MIN2 MINU4 MPY2 MPYHI MPYHIR MPYIH MPYIHR MPYIL MPYILR MPYLI
    MPYLIR MPYSU4 MPYU4 MPYUS4 MVD PACK2 PACKH2 PACKH4 PACKHL2 PACKL4 PACKLH2 RETNOP ROTL SADD2
    SADDSU2 SADDU4 SADDUS2 SHFL SHLMB SHR2 SHRMB SHRU2 SMPY2 SPACK2 SPACKU4 SSHVL SSHVR STDW STNDW
    STNW SUB4 SUBABS4 SWAP2 SWAP4 UNPKHU4 UNPKLU4 XPND2 XPND4`,
  "C64x+": `ADDSUB ADDSUB2 CALLP CMPY CMPYR CMPYR1 CMTL DDOTP4 DDOTPH2 DDOTPH2R DDOTPL2 DDOTPL2R DINT
    DMV DPACK2 DPACKX2 GMPY LL MPY2IR MPY32 MPY32SU MPY32U MPY32US RETP RINT RPACK2 SADDSUB SADDSUB2
    SHFL3 SL SMPY32 SPKERNEL SPKERNELR SPLOOP SPLOOPD SPLOOPW SPMASK SPMASKR SSUB2 SWE SWENR XORMPY`,
  C67x: `ABSDP ABSSP ADDDP ADDSP CMPEQDP CMPEQSP CMPGTDP CMPGTSP CMPLTDP CMPLTSP DPINT DPSP DPTRUNC
    INTDP INTDPU INTSP INTSPU MPYDP MPYI MPYID MPYSP MPYSP2DP MPYSPDP RCPDP RCPSP RSQRDP RSQRSP SPDP
    SPINT SPTRUNC SUBDP SUBSP`,
});

export const LATER_CONTROL_REGISTERS = names({
  C64x: "GFPGFR",
  "C64x+": "DNUM ECR EFR GPLYA GPLYB IERR ILC ITSR NTSR REP RILC SSR TSCH TSCL TSR",
  C67x: "FADCR FAUCR FMCR",
});

/** The units on which the C64x also runs an instruction of the C62x. */
export const LATER_UNITS = names({
  D: "AND OR XOR NOT",
  LD: "ADD2 SUB2 MVK",
  S: "SADD",
});

/** Of the C64x. */
export const LATER_FILE_SIZE = 2 * FILE_SIZE;

/** For each format: its identifying bits, their mask, the opfield's place and width, and its opfields. */
// prettier-ignore
const OPFIELDS: readonly (readonly [number, number, number, number, Readonly<Record<number, string | undefined>>])[] = [
  [0x18, 0x1c, 5, 7, {
    0x01: "DPTRUNC", 0x08: "DPINT", 0x09: "DPSP", 0x0a: "SPINT", 0x0b: "SPTRUNC", 0x10: "ADDSP",
    0x11: "SUBSP", 0x15: "SUBSP", 0x18: "ADDDP", 0x19: "SUBDP", 0x1d: "SUBDP", 0x39: "INTDP",
    0x3b: "INTDPU", 0x49: "INTSPU", 0x4a: "INTSP", 0x00: "PACK2", 0x1b: "PACKLH2", 0x1c: "PACKHL2",
    0x1e: "PACKH2", 0x41: "MIN2", 0x42: "MAX2", 0x43: "MAXU4", 0x48: "MINU4", 0x5a: "SUBABS4",
    0x61: "SHLMB", 0x62: "SHRMB", 0x65: "ADD4", 0x66: "SUB4", 0x68: "PACKL4", 0x69: "PACKH4",
    0x7c: "ANDN", 0x64: "SSUB2", 0x04: "SUB2", 0x05: "ADD2",
  }],
  [0x20, 0x3c, 6, 6, {
    0x02: "SPDP", 0x28: "CMPEQDP", 0x29: "CMPGTDP", 0x2a: "CMPLTDP", 0x2c: "ABSDP", 0x2d: "RCPDP",
    0x2e: "RSQRDP", 0x38: "CMPEQSP", 0x39: "CMPGTSP", 0x3a: "CMPLTSP", 0x3d: "RCPSP",
    0x3e: "RSQRSP", 0x04: "BNOP", 0x05: "ADDKPC", 0x08: "PACKHL2", 0x09: "PACKH2", 0x0d: "BNOP",
    0x10: "PACKLH2", 0x14: "CMPGT2", 0x15: "CMPGTU4", 0x18: "SHR2", 0x19: "SHRU2", 0x1c: "CMPEQ4",
    0x1d: "CMPEQ2", 0x20: "SADD",
  }],
  [0x20, 0xffc, 12, 1, { 0: "BPOS", 1: "BDEC" }],
  [0xf20, 0xffc, 13, 5, { 0: "ABSSP", 2: "UNPKLU4", 3: "UNPKHU4" }],
  [0x358, 0xffc, 13, 5, { 1: "SWAP4", 2: "UNPKLU4", 3: "UNPKHU4", 4: "ABS2", 5: "MVK" }],
  [0x830, 0xc3c, 6, 4, {
    0x0: "ANDN", 0x2: "OR", 0x3: "OR", 0x4: "ADD2", 0x5: "SUB2", 0x6: "AND", 0x7: "AND", 0xa: "ADD",
    0xb: "ADD", 0xc: "SUB", 0xe: "XOR", 0xf: "XOR",
  }],
  [0x00, 0x7c, 7, 5, {
    0x04: "MPYI", 0x06: "MPYI", 0x08: "MPYID", 0x0c: "MPYID", 0x0e: "MPYDP", 0x1c: "MPYSP",
    0x10: "MPY32", 0x14: "MPY32", 0x16: "MPY32SU",
  }],
  [0x30, 0x83c, 6, 5, {
    0x00: "MPY2", 0x01: "SMPY2", 0x02: "DOTPSU4", 0x04: "MPYU4", 0x05: "MPYSU4", 0x06: "DOTPU4",
    0x07: "DOTPNRSU2", 0x09: "DOTPN2", 0x0b: "DOTP2", 0x0c: "DOTP2", 0x0d: "DOTPRSU2", 0x0e: "MPYLIR",
    0x10: "MPYHIR", 0x11: "GMPY4", 0x12: "AVGU4", 0x13: "AVG2", 0x14: "MPYHI", 0x15: "MPYLI",
    0x16: "MPYSPDP", 0x17: "MPYSP2DP", 0x18: "MPY32U", 0x19: "MPY32US",
    0x1a: "SSHVR", 0x1c: "SSHVL", 0x1d: "ROTL", 0x1e: "ROTL",
  }],
  [0x40, 0x7c, 7, 6, { 0x00: "MVK", 0x3c: "ADDAD", 0x3d: "ADDAD" }],
  [0x104, 0x10c, 4, 3, { 2: "LDNDW", 3: "LDNW", 4: "STDW", 5: "STNW", 6: "LDDW", 7: "STNDW" }],
];

const TOP_BITS = { dst: 1 << 27, src2: 1 << 22, src1: 1 << 17 };
const A0_AS_CONDITION = 6;
/** A branch with the condition that the C62x reserves. */
const CALLP = { mask: 0xf000_007c, match: 0x1000_0010 };
const UNCONDITIONAL = 0x0fff_ffff;

/** The top bit of a field reaches the registers from 16 on. */
function withUpperRegisters(word: number): string | undefined {
  const lowered = decode(Object.values(TOP_BITS).reduce((bits, top) => bits & ~top, word));
  if (!lowered?.form.unit) return undefined;
  const { mnemonic, operands, format } = lowered.form;
  const holdsRegister = (field: string): boolean =>
    format === "mem" ||
    operands.some((own) => own.field === field && /int|long|data/.test(own.type));
  const upper = Object.entries(TOP_BITS).filter(
    ([field, top]) => word & top && holdsRegister(field),
  );
  const isAllThatIsWrong = decode(upper.reduce((bits, [, top]) => bits & ~top, word));
  return isAllThatIsWrong && `${mnemonic} with a register above 15, as on the C64x`;
}

/**
 * What a word that `decode` refuses is on a later core, such as `DOTP2, an instruction of the C64x`.
 * Much of the encoding space has a meaning there, so data can look like this too.
 */
export function laterInstructionOf(word: number): string | undefined {
  if ((word & CALLP.mask) === CALLP.match)
    return `CALLP, an instruction of the ${LATER_MNEMONICS.get("CALLP")}`;
  const creg = word >>> 29;
  if (creg > A0_AS_CONDITION || word >>> 28 === 1 || decode(word)) return undefined;
  for (const [identity, mask, lowest, width, opfields] of OPFIELDS) {
    const mnemonic = (word & mask) === identity && opfields[(word >>> lowest) % (1 << width)];
    if (!mnemonic) continue;
    const core = LATER_MNEMONICS.get(mnemonic);
    return core
      ? `${mnemonic}, an instruction of the ${core}`
      : `a form of ${mnemonic} that only the C64x has`;
  }
  const plain = withBits(word & UNCONDITIONAL, "p", 0);
  const tested = decode(plain)?.form;
  if (tested) return tested.unit && `${tested.mnemonic} under a condition on A0, as on the C64x`;
  return withUpperRegisters(plain);
}
