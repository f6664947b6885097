/** A C62x without a pipeline, in exact integers. It shares only the decoder with the product. */
import type { Image } from "../../../src/index.js";
import { decode } from "../../../src/isa/c62x/encoding.js";
import type {
  AddressOperand,
  Instruction,
  Latencies,
  Operand,
} from "../../../src/isa/c62x/instruction.js";
import type { C62xCore } from "../../../src/machine/c62x-core.js";

const signed = (value: bigint, bits = 32) => BigInt.asIntN(bits, value);
const unsigned = (value: bigint, bits = 32) => BigInt.asUintN(bits, value);
const truth = (holds: boolean) => (holds ? 1n : 0n);
const leading = (value: bigint, bits: number, digit: bigint) =>
  BigInt(
    `${unsigned(value, bits).toString(2).padStart(bits, "0")}${1n - digit}`.indexOf(
      `${1n - digit}`,
    ),
  );

/** Which half of each factor, and whether it is signed, as the mnemonic says. */
function product(mnemonic: string, a: bigint, b: bigint): bigint {
  // prettier-ignore
  const factors: Record<string, string> = {
    "": "lsls", U: "lulu", US: "luls", SU: "lslu", H: "hshs", HU: "huhu", HUS: "huhs", HSU: "hshu",
    HL: "hsls", HLU: "hulu", HULS: "huls", HSLU: "hslu", LH: "lshs", LHU: "luhu", LUHS: "luhs", LSHU: "lshu",
  };
  const code = factors[mnemonic.replace(/S?MPY/, "")];
  const half = (value: bigint, at: number) =>
    (code[at + 1] === "s" ? signed : unsigned)(code[at] === "h" ? value >> 16n : value, 16);
  return half(a, 0) * half(b, 2) * (mnemonic.startsWith("S") ? 2n : 1n);
}

/** Before it is cut or clamped. `bits` is the width of the first source. */
function exact(mnemonic: string, [a, b, c]: bigint[], bits: number): bigint {
  if (mnemonic.includes("MPY")) return product(mnemonic, a, b);
  const scale = { B: 1n, H: 2n, W: 4n }[mnemonic.at(-1)!] ?? 1n;
  if (/^(ADD|SUB)A/.test(mnemonic))
    return mnemonic.startsWith("ADD") ? a + b * scale : a - b * scale;
  if (/^(EXTU?|SET|CLR)$/.test(mnemonic)) {
    const [from, to] = c === undefined ? [(b >> 5n) & 31n, b & 31n] : [b, c];
    const field = to < from ? 0n : (2n << to) - (1n << from);
    if (mnemonic === "SET" || mnemonic === "CLR")
      return mnemonic === "SET" ? a | field : a & ~field;
    return (mnemonic === "EXT" ? signed : unsigned)(a << from) >> to;
  }
  const halves = (sign: bigint) =>
    unsigned(a + sign * b, 16) | (((a >> 16n) + sign * (b >> 16n)) << 16n);
  // prettier-ignore
  switch (mnemonic) {
    case "ADD": case "ADDU": case "SADD": case "ADDK": return a + b;
    case "SUB": case "SUBU": case "SSUB": return a - b;
    case "ADD2": return halves(1n);
    case "SUB2": return halves(-1n);
    case "SUBC": return a >= b ? 2n * (a - b) + 1n : 2n * a;
    case "ABS": return a < 0n ? -a : a;
    case "AND": return a & b;
    case "OR": return a | b;
    case "XOR": return a ^ b;
    case "CMPEQ": return truth(a === b);
    case "CMPGT": case "CMPGTU": return truth(a > b);
    case "CMPLT": case "CMPLTU": return truth(a < b);
    case "LMBD": return leading(b, 32, 1n - (a & 1n));
    case "NORM": return leading(a, bits, truth(a < 0n)) - 1n;
    case "SHL": return a << (b & 63n);
    case "SHR": case "SHRU": return a >> (b & 63n);
    case "SSHL": return a << (b & 31n);
    case "MVKH": return (a << 16n) | (b & 0xffffn);
    case "MVK": case "MVC": case "SAT": return a;
    default: throw new Error(`no meaning for ${mnemonic}`);
  }
}

/** Of two effects at the end of one cycle, that with the higher rank is last. */
const RANKS = { load: 0, M: 1, L: 2, S: 3, D: 4, sat: 5 };

export class Interpreter {
  readonly registers = new Array<number>(32).fill(0);
  readonly controls: Record<string, number>;
  readonly memory = new Map<number, number>();
  cycles = 0;
  operations = 0;
  bankStalls = 0;
  readonly #little: boolean;
  readonly #latencies: Latencies;
  #effects: { cycle: number; rank: number; apply: () => void }[] = [];
  #accesses: number[][] = [];
  #pc: number;
  #pauses = 0;

  constructor({ segments, entry, endian }: Image, core: C62xCore) {
    for (const { address, bytes } of segments)
      bytes.forEach((byte, at) => this.memory.set(address + at, byte));
    this.#little = endian === "little";
    this.#latencies = core;
    this.#pc = entry;
    this.controls = {
      AMR: 0,
      CSR: (this.#little ? 0x1_0100 : 0x1_0000) | (core.programCache ? 0x40 : 0),
    };
  }

  /** Up to the first IDLE. */
  run(): this {
    for (let idle = false; !idle; this.cycles++) {
      if (this.#pauses > 0) this.#pauses--;
      else idle = this.#issue();
      const due = this.#effects.filter(({ cycle }) => cycle === this.cycles);
      this.#effects = this.#effects.filter(({ cycle }) => cycle > this.cycles);
      for (const { apply } of due.sort((a, b) => a.rank - b.rank)) apply();
    }
    return this;
  }

  #bytesAt(address: number, bytes: number): number[] {
    const rising = Array.from({ length: bytes }, (_, at) => ((address & -bytes) >>> 0) + at);
    return this.#little ? rising : rising.reverse();
  }

  #read(address: number, bytes: number): number {
    return this.#bytesAt(address, bytes).reduce(
      (sum, at, place) => sum | ((this.memory.get(at) ?? 0) << (8 * place)),
      0,
    );
  }

  #after(latency: number, rank: number, apply: () => void): void {
    this.#effects.push({ cycle: this.cycles + latency - 1, rank, apply });
  }

  #issue(): boolean {
    this.controls.PCE1 = this.#pc & -32;
    this.#accesses = [];
    let idle = false;
    for (let more = true; more; this.#pc += 4) {
      const instruction = decode(this.#read(this.#pc, 4))!;
      const { form, condition, operands } = instruction;
      more = instruction.parallel;
      idle ||= form.kind === "idle";
      if (form.kind === "nop") this.#pauses = Math.max(this.#pauses, this.#number(operands[0]) - 1);
      if (
        !form.unit ||
        (condition && (this.registers[condition.register] === 0) !== condition.zero)
      )
        continue;
      this.operations++;
      if (form.kind === "branch") this.#branch(instruction);
      else if (form.kind === "compute") this.#compute(instruction);
      else this.#access(instruction);
    }
    const [first, second = []] = this.#accesses.map((own) =>
      own.filter((address) => address >>> 16 === 0x8000).map((address) => address & 0x8006),
    );
    if (second.some((bank) => first.includes(bank))) this.bankStalls++;
    return idle;
  }

  #number(operand: Operand): number {
    if (operand.kind === "constant") return operand.value;
    if (operand.kind === "control") return this.controls[operand.control.name];
    return this.registers[operand.kind === "address" ? operand.base : operand.register];
  }

  #wrapped(base: number, sum: number): number {
    const place = [4, 5, 6, 7, 20, 21, 22, 23].indexOf(base);
    const mode = place < 0 ? 0 : (this.controls.AMR >> (2 * place)) & 3;
    if (mode !== 1 && mode !== 2) return sum | 0;
    const size = 2 ** (((this.controls.AMR >> (11 + 5 * mode)) & 31) + 1);
    const start = this.registers[base] >>> 0;
    return (start - (start % size) + ((sum >>> 0) % size)) | 0;
  }

  #branch({ operands: [operand], side }: Instruction): void {
    const value = this.#number(operand);
    const target = operand.kind === "constant" ? (this.#pc & -32) + 4 * value : value;
    const { controls } = this;
    if (operand.kind === "control" && operand.control.name === "IRP")
      this.#after(1, 0, () => (controls.CSR = (controls.CSR & ~1) | ((controls.CSR >> 1) & 1)));
    this.#after(
      this.#latencies.branchLatency,
      side,
      () => ([this.#pc, this.#pauses] = [target, 0]),
    );
  }

  #access({ form, operands }: Instruction): void {
    const bytes = form.bytes!;
    const [place, data] = form.kind === "load" ? operands : [...operands].reverse();
    const { base, offset, subtracts, update } = place as AddressOperand;
    const step = this.#number(offset) * bytes * (subtracts ? -1 : 1);
    const sum = this.#wrapped(base, this.registers[base] + step);
    const address = update === "after" ? this.registers[base] : sum;
    const number = (data as { register: number }).register;
    if (update !== "none") this.#after(1, RANKS.D, () => (this.registers[base] = sum));
    this.#accesses.push(this.#bytesAt(address, bytes));
    if (form.kind === "load") {
      const extended = (form.mnemonic.endsWith("U") ? unsigned : signed)(
        BigInt(this.#read(address, bytes)),
        8 * bytes,
      );
      this.#after(
        this.#latencies.loadLatency,
        RANKS.load,
        () => (this.registers[number] = Number(extended)),
      );
      return;
    }
    const value = this.registers[number];
    this.#after(1, number >> 4, () =>
      this.#bytesAt(address, bytes).forEach((at, byte) =>
        this.memory.set(at, (value >> (8 * byte)) & 0xff),
      ),
    );
  }

  #compute({ form: { mnemonic, unit }, operands }: Instruction): void {
    const destination = operands.at(-1)!;
    const sources = /^(ADDK|MVKH)$/.test(mnemonic) ? operands : operands.slice(0, -1);
    const widens = mnemonic === "SHL" && destination.kind === "pair";
    const extend = widens || /^(ADDU|SUBU|SUBC|SHRU|CMP..U)$/.test(mnemonic) ? unsigned : signed;
    const bitsOf = ({ kind }: Operand) => (kind === "pair" ? 40 : 32);
    const values = sources.map((own) => {
      const high = own.kind === "pair" ? BigInt(this.registers[own.register + 1]) << 32n : 0n;
      return extend(high | unsigned(BigInt(this.#number(own))), bitsOf(own));
    });
    let result = exact(mnemonic, values, bitsOf(sources[0]));
    const latency = unit === "M" ? this.#latencies.multiplyLatency : 1;
    if (
      /^(SADD|SSUB|SAT|SSHL|SMPY.*|ABS)$/.test(mnemonic) &&
      signed(result, bitsOf(destination)) !== result
    ) {
      const limit = 1n << BigInt(bitsOf(destination) - 1);
      result = result < 0n ? -limit : limit - 1n;
      if (mnemonic !== "ABS")
        this.#after(latency + 1, RANKS.sat, () => (this.controls.CSR |= 0x200));
    }
    let low = Number(signed(result));
    if (/^(ADD|SUB)A/.test(mnemonic))
      low = this.#wrapped((sources[0] as { register: number }).register, low);
    this.#after(latency, RANKS[unit!], () =>
      this.#write(destination, low, Number(unsigned(result >> 32n, 8))),
    );
  }

  #write(destination: Operand, low: number, high: number): void {
    const { controls, registers } = this;
    if (destination.kind === "pair") registers[destination.register + 1] = high;
    if ("register" in destination) registers[destination.register] = low;
    if (destination.kind !== "control") return;
    const { name } = destination.control;
    if (name === "CSR")
      controls.CSR = (controls.CSR & 0xffff_0100) | (controls.CSR & low & 0x200) | (low & 0xfcff);
    else controls[name] = name === "AMR" ? low & 0x3ff_ffff : low;
  }
}
