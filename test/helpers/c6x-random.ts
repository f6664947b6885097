/** Random programs for a C62x that end, and use every form. They need not be free of hazards. */
import seedrandom from "seedrandom";
import type { Image } from "../../src/index.js";
import { encode, RANGES } from "../../src/isa/c62x/encoding.js";
import { FORMS, type Form, type OperandSpec } from "../../src/isa/c62x/forms.js";
import { crossedRegisterOf, dataRegisterOf } from "../../src/isa/c62x/instruction.js";
import type { Instruction, Operand } from "../../src/isa/c62x/instruction.js";
import { CONDITION_REGISTERS, CONTROL_REGISTERS } from "../../src/isa/c62x/registers.js";
import type { Endian } from "../../src/support/numbers.js";

export interface RandomOptions {
  readonly endian?: Endian;
  /** The address of the code, a multiple of 1024. */
  readonly base?: number;
  /** What the pointers start near. The default is both blocks of the c6201's data RAM. */
  readonly data?: readonly number[];
  readonly crossPaths?: number;
  /** Of the loop's body, and how often it runs. */
  readonly packets?: number;
  readonly rounds?: number;
  /** Enables all interrupts, whose handlers count in A15. */
  readonly handlers?: boolean;
}

/** Instructions may read any register, but these have a job, and only others get results. */
const POINTERS = [4, 5, 20, 21, 30, 31];
const OFFSETS = [6, 22];
const [LINK, COUNTER, SCRATCH, HANDLED] = [19, 29, 16, 15];
const KEPT = [...POINTERS, ...OFFSETS, LINK, COUNTER, HANDLED];
const EDGES = [
  0,
  1,
  -1,
  31,
  32,
  39,
  40,
  0x7fff,
  0x8000,
  0x7fff_ffff,
  1 << 31,
  0x8000_8000,
  0x7f,
  0x80,
];

const constant = (value: number): Operand => ({ kind: "constant", value });
const register = (number: number): Operand => ({ kind: "register", register: number });
const control = (name: string): Operand => ({
  kind: "control",
  control: CONTROL_REGISTERS.find((own) => own.name === name)!,
});

/** `types` are those of its operands. */
function made(mnemonic: string, types: string, side: number, ...operands: Operand[]): Instruction {
  const form = FORMS.find(
    (own) => own.mnemonic === mnemonic && own.operands.map(({ type }) => type).join() === types,
  )!;
  return { form, side, operands, parallel: false };
}

const nop = (cycles: number) => made("NOP", "count", 0, constant(cycles));
const setTo = (number: number, value: number) => [
  [made("MVK", "scst16,int", number >> 4, constant((value << 16) >> 16), register(number))],
  [made("MVKH", "ucst16,int", number >> 4, constant(value >>> 16), register(number))],
];
const setControl = (name: string, value: number) => [
  ...setTo(SCRATCH, value),
  [made("MVC", "int,control", 1, register(SCRATCH), control(name))],
];

class Generator {
  readonly #random: () => number;
  readonly #options: RandomOptions;

  constructor(seed: number, options: RandomOptions) {
    this.#random = seedrandom(String(seed));
    this.#options = options;
  }

  below = (count: number) => Math.floor(this.#random() * count);
  pick = <T>(items: readonly T[]) => items[this.below(items.length)];
  value = () => (this.below(2) ? this.pick(EDGES) : this.below(2 ** 32)) | 0;

  /** `linked`: B3, IRP and NRP still point ahead. */
  packet(linked: boolean): Instruction[] {
    const { crossPaths = 1, handlers } = this.#options;
    const packet: Instruction[] = [];
    for (let tries = this.pick([0, 1, 1, 2, 3, 5, 12]); tries > 0; tries--) {
      const kind = this.pick(["compute", "compute", "compute", "load", "store", "any"]);
      const wanted = this.below(12) === 0 ? "branch" : kind;
      const form = this.pick(
        FORMS.filter((own) => own.unit && (wanted === "any" || own.kind === wanted)),
      );
      const through = form.kind === "branch" ? form.operands[0].type : "label";
      if (through !== "label" && (!linked || (handlers && through !== "int"))) continue;
      const next = this.#instruction(form);
      const all = [...packet, next];
      const beside = all.filter(({ side }) => side === next.side);
      const crossed = new Set(beside.flatMap((own) => crossedRegisterOf(own) ?? []));
      const paths = all.flatMap((own) => dataRegisterOf(own) ?? []).map((own) => own >> 4);
      const twice = beside.filter((own) => own.form.unit === form.unit).length > 1;
      if (!twice && crossed.size <= crossPaths && new Set(paths).size === paths.length)
        packet.push(next);
    }
    const waits = packet.length === 0 || (packet.length < 8 && this.below(6) === 0);
    return waits ? [...packet, nop(1 + this.below(this.pick([2, 9])))] : packet;
  }

  #instruction(form: Form): Instruction {
    const side = form.sideB || form.format === "mem15" ? 1 : this.below(2);
    const operands = form.operands.map((spec) => this.#operand(form, spec, side));
    const condition = { register: this.pick(CONDITION_REGISTERS), zero: this.below(2) === 0 };
    return {
      form,
      side,
      operands,
      parallel: false,
      condition: this.below(3) ? undefined : condition,
    };
  }

  #operand(form: Form, { type, field, crosses }: OperandSpec, side: number): Operand {
    const range = RANGES[type];
    if (range) return constant(range[0] + this.below(range[1] - range[0] + 1));
    if (type === "address") return this.#address(form, side);
    if (type === "irp" || type === "nrp") return control(type.toUpperCase());
    if (form.kind === "branch") return register(LINK);
    const written = field === "dst" && form.kind !== "store";
    if (type === "control")
      return control(this.pick(written ? ["AMR", "CSR"] : ["AMR", "CSR", "CSR", "PCE1"]));
    const file = type === "data" || crosses ? this.below(2) : side;
    const count = type === "long" ? 2 : 1;
    for (;;) {
      const number = 16 * file + count * this.below(16 / count);
      if (written && (KEPT.includes(number) || KEPT.includes(number + count - 1))) continue;
      return { kind: type === "long" ? "pair" : "register", register: number };
    }
  }

  #address({ format }: Form, side: number): Operand {
    const far = format === "mem15";
    const indexed = !far && this.below(3) === 0;
    return {
      kind: "address",
      base: far ? 30 + this.below(2) : 16 * side + 4 + this.below(2),
      offset: indexed
        ? { kind: "register", register: OFFSETS[side] }
        : { kind: "constant", value: this.below(this.pick(far ? [8, 100] : [3, 32])) },
      subtracts: !far && this.below(2) === 0,
      update: far ? "none" : this.pick(["none", "before", "after"] as const),
    };
  }
}

/** Pads with parallel NOPs, so that no packet crosses a fetch packet. Gives each packet's first word. */
function layOut(packets: readonly Instruction[][]): { words: Instruction[]; starts: number[] } {
  const words: Instruction[] = [];
  const starts = packets.map((packet) => {
    while ((words.length % 8) + packet.length > 8) {
      words.push({ ...words.pop()!, parallel: true }, nop(1));
    }
    words.push(...packet.map((own, at) => ({ ...own, parallel: at < packet.length - 1 })));
    return words.length - packet.length;
  });
  return { words, starts };
}

/** The table of vectors, of which reset's is not used. */
const vectors = (): Instruction[][] =>
  Array.from({ length: 16 }, (_, id) => [
    [made("B", id === 1 ? "nrp" : "irp", 1, control(id === 1 ? "NRP" : "IRP"))],
    [made("ADDK", "scst16,int", 0, constant(1), register(HANDLED))],
    ...Array.from({ length: 6 }, () => [nop(9)]),
  ]).flat();

/** A loop around packets whose branches all lead forwards, some into the middle of a packet. */
export function randomC6xProgram(seed: number, options: RandomOptions = {}): Image {
  const { endian = "little", base = 0, packets = 60, rounds = 3, handlers = false } = options;
  const { data = [0x8000_6000, 0x8000_6000, 0x8000_a000] } = options;
  const own = new Generator(seed, options);
  const table = handlers ? vectors() : [];
  const linked = own.below(packets);
  const values = Array.from({ length: 32 }, (_, number) => setTo(number, own.value())).flat();
  const pointers = POINTERS.flatMap((number) => setTo(number, own.pick(data) + own.below(24)));
  const offsets = OFFSETS.flatMap((number) => setTo(number, own.below(9) - 4));
  const body = Array.from({ length: packets }, (_, at) => own.packet(at < linked));
  const again = {
    ...made("B", "label", 0, constant(0)),
    condition: { register: SCRATCH, zero: false },
  };
  const tail = [
    ...[[nop(9)], [nop(9)], [made("ADDK", "scst16,int", 1, constant(-1), register(COUNTER))]],
    [made("ADD", "scst5,int,int", 1, constant(0), register(COUNTER), register(SCRATCH))],
    ...[[again], [nop(9)], [made("IDLE", "", 0)], [made("IDLE", "", 0)]],
  ];
  const head = (link: number) => [
    ...[...table, ...values, ...offsets, ...setTo(COUNTER, rounds), ...setTo(LINK, link)],
    ...[...setControl("IRP", link), ...setControl("NRP", link), ...setControl("ISTP", base)],
    ...(handlers ? [...setControl("IER", 0xfff2), ...setControl("CSR", 1)] : []),
  ];
  const loop = head(0).length;
  const first = loop + pointers.length;
  const build = (link: number) => layOut([...head(link), ...pointers, ...body, ...tail]);
  const { words, starts } = build(base + 4 * build(0).starts[first + linked]);
  const last = starts[first + packets];
  const view = new DataView(new ArrayBuffer(4 * words.length));
  words.forEach((word, at) => {
    const target = at > last ? starts[loop] : Math.min(last, at + 1 + own.below(own.pick([6, 30])));
    const operands = word.form.format === "branch" ? [constant(target - (at & ~7))] : word.operands;
    view.setInt32(4 * at, encode({ ...word, operands }), endian === "little");
  });
  return {
    segments: [{ address: base, bytes: new Uint8Array(view.buffer), zeroes: 0, code: true }],
    ...{ entry: base + 4 * table.length, symbols: [], lines: new Map(), endian },
  };
}
