/** What each instruction does, for the manual. `a` and `b` are the sources in the order of the assembly. */

const HALVES: Readonly<Record<string, string>> = { L: "lower", H: "upper" };
const SIGNS: Readonly<Record<string, string>> = { S: "signed", U: "unsigned" };

/** `operands` has a half and a sign for each source, as in `HS LU`. */
function product(operands: string): string {
  const [a, b] = operands.split(" ").map(([half, sign]) => `${SIGNS[sign]} ${HALVES[half]} half`);
  return `The ${a} of a times the ${b} of b`;
}

const doubled = (operands: string): string => `${product(operands)}, doubled and saturated`;
const scaled = (sign: string, bytes: number): string =>
  `a ${sign} b × ${bytes}, circular as AMR says for a`;

// prettier-ignore
export const SUMMARIES: Readonly<Record<string, string | undefined>> = {
  ABS: "The magnitude of a; the most negative value gives the most positive",
  ADD: "a + b", SUB: "a - b",
  ADDU: "a + b without sign, so bit 32 is the carry", SUBU: "a - b without sign, so bit 32 is the borrow",
  SADD: "a + b, saturated", SSUB: "a - b, saturated",
  SAT: "A 40-bit value, saturated to 32 bits",
  SUBC: "A step of division: (a - b) × 2 + 1 if a ≥ b without sign, else a × 2",
  ADD2: "a + b on each halfword", SUB2: "a - b on each halfword",
  ADDK: "Adds a constant to the register",
  ADDAB: scaled("+", 1), ADDAH: scaled("+", 2), ADDAW: scaled("+", 4),
  SUBAB: scaled("-", 1), SUBAH: scaled("-", 2), SUBAW: scaled("-", 4),
  AND: "Bitwise and", OR: "Bitwise or", XOR: "Bitwise exclusive or",
  CMPEQ: "1 if a = b, else 0",
  CMPGT: "1 if a > b, else 0", CMPGTU: "1 if a > b without sign, else 0",
  CMPLT: "1 if a < b, else 0", CMPLTU: "1 if a < b without sign, else 0",
  LMBD: "The number of bits of b above its highest that equals bit 0 of a; 32 if none does",
  NORM: "The number of bits below the sign of a that repeat it",
  SHL: "a shifted left by the low six bits of b",
  SHR: "a shifted right by the low six bits of b, with its sign",
  SHRU: "a shifted right by the low six bits of b, with zeroes",
  SSHL: "a shifted left by the low five bits of b, saturated",
  EXT: "a shifted left by csta, then right by cstb with its sign",
  EXTU: "a shifted left by csta, then right by cstb with zeroes",
  SET: "a with bits csta to cstb set", CLR: "a with bits csta to cstb cleared",
  MVC: "Copies to or from a control register",
  MVK: "A constant, with its sign extended",
  MVKH: "Puts the upper half of the value into that of the register",
  B: "Branches behind its delay slots",
  MPY: product("LS LS"), MPYU: product("LU LU"), MPYUS: product("LU LS"), MPYSU: product("LS LU"),
  MPYH: product("HS HS"), MPYHU: product("HU HU"), MPYHUS: product("HU HS"), MPYHSU: product("HS HU"),
  MPYHL: product("HS LS"), MPYHLU: product("HU LU"), MPYHULS: product("HU LS"), MPYHSLU: product("HS LU"),
  MPYLH: product("LS HS"), MPYLHU: product("LU HU"), MPYLUHS: product("LU HS"), MPYLSHU: product("LS HU"),
  SMPY: doubled("LS LS"), SMPYH: doubled("HS HS"), SMPYHL: doubled("HS LS"), SMPYLH: doubled("LS HS"),
  LDB: "Loads a byte, and extends its sign", LDBU: "Loads a byte, and extends it with zeroes",
  LDH: "Loads a halfword, and extends its sign", LDHU: "Loads a halfword, and extends it with zeroes",
  LDW: "Loads a word",
  STB: "Stores a byte", STH: "Stores a halfword", STW: "Stores a word",
  NOP: "Makes its packet last that many cycles; 1 if no count is written",
  IDLE: "Waits for an interrupt; with none to come, it ends the run",
};
