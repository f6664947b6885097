/** One way to write and encode an operation. */
export interface Variant {
  /** The operands, by the names in `FIELDS`. What stands before `=` is written. */
  readonly syntax: string;
  /** The value that bit 23 must have. Without it, either is accepted. */
  readonly immediateBit?: 0 | 1;
  /** Added to the operation's opcode. */
  readonly opcodeOffset?: number;
}

const registerOrImmediate = (syntax: string, opcodeOffset = 0): Variant[] => [
  { syntax, immediateBit: 0, opcodeOffset },
  { syntax: syntax.replace("y", "imm"), immediateBit: 1, opcodeOffset },
];

const memory = (syntax: string): Variant[] => [{ syntax, immediateBit: 1 }];

export const FORMATS = {
  binary: registerOrImmediate("d = x, y"),
  reversed: registerOrImmediate("d = y, x"),
  condition: [...registerOrImmediate("d = x, y"), ...registerOrImmediate("bd = x, y", 1)],
  unary: [{ syntax: "d = x", immediateBit: 0 }],
  conversion: [{ syntax: "d = x" }],
  select: registerOrImmediate("d = cin, x, y"),
  carry: [{ syntax: "d, cout = cin, x, y", immediateBit: 0 }],
  toLink: registerOrImmediate("link = y"),
  fromLink: [{ syntax: "d = link", immediateBit: 0 }],
  toBranch: [
    { syntax: "bd = x", immediateBit: 0 },
    { syntax: "bd = imm", immediateBit: 1 },
  ],
  fromBranch: [{ syntax: "d = bs", immediateBit: 0 }],
  prefetch: memory("imm[x]"),
  load: memory("d = imm[x]"),
  store: memory("imm[x] = s"),
  loadLink: memory("link = imm[x]"),
  storeLink: memory("imm[x] = link"),
  branchFile: memory("imm[x]"),
  jump: [{ syntax: "target" }],
  jumpToLink: [{ syntax: "link" }],
  call: [{ syntax: "link = target" }],
  callLink: [{ syntax: "link = link" }],
  branch: [{ syntax: "bs, target" }],
  return: [{ syntax: "sp = sp, adjust, link" }],
  returnFromTrap: [{ syntax: "sp = sp, adjust" }],
  trap: registerOrImmediate("x, y"),
  longImmediate: [{ syntax: "lane, high" }],
  bare: [{ syntax: "" }],
} as const satisfies Record<string, readonly Variant[]>;

export type FormatName = keyof typeof FORMATS;
