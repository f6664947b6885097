/**
 * Endless random programs for either family that keep no rule: they read registers early, write one
 * twice, trap, talk to devices, read the cycle counters and rewrite their own code.
 */
import fc from "fast-check";
import { FORMULAS } from "../isa/reference.js";

const DATA = 0x4000;
/** Few words, in few sets of a small cache. */
const DATA_MASK = 0x1c7c;
const SUBROUTINES = 3;

export const WATCHED = [
  ...Array.from({ length: 0x400 }, (_, word) => 4 * word),
  ...Array.from({ length: 0x880 }, (_, word) => DATA + 4 * word),
];

const NOT_BINARY = ["sxtb", "sxth", "zxtb", "zxth", "clz", "sub", "addcg", "divs", "slct", "slctf"];
const BINARY = Object.keys(FORMULAS).filter(
  (name) => !NOT_BINARY.includes(name) && !name.startsWith("mpy"),
);
const PRODUCTS = Object.keys(FORMULAS).filter((name) => name.startsWith("mpy"));
const TESTS = ["cmpeq", "cmplt", "cmpgeu", "tbit", "tbitf"];
const COUNTERS = [
  "CNT",
  "CYC",
  "STALL",
  "BUN",
  "SYL",
  "NOP",
  "IACC",
  "IMISS",
  "DRACC",
  "DRMISS",
  "DWACC",
  "DWBUF",
];

export interface Style {
  readonly family: "vex" | "rvex";
  /** The most operations that a bundle has besides its branch, and the most accesses among them. */
  readonly width: number;
  readonly accesses: number;
}

class Writer {
  #state: number;
  #fresh = 0;

  constructor(
    seed: number,
    private readonly style: Style,
    private readonly length: number,
    /** One bundle in so many does something that the compiled engine hands over. */
    private readonly calm: number,
  ) {
    this.#state = seed | 1;
  }

  below(limit: number): number {
    this.#state ^= this.#state << 13;
    this.#state ^= this.#state >>> 17;
    this.#state ^= this.#state << 5;
    return (this.#state >>> 0) % limit;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  register = () => `$r0.${this.pick([2, 3, 4, 5, 6, 7, 8, 2, 3, 0])}`;
  flag = () => `$b0.${this.below(3)}`;
  operand = () => this.pick([this.register(), this.register(), String(this.below(200) - 100)]);
  pointer = () => `$r0.${9 + this.below(2)}`;
  label = () => `L${this.below(this.length)}`;

  arithmetic(): string {
    const { register: r, flag: b, operand } = this;
    return this.pick([
      () => `${this.pick(BINARY)} ${r()} = ${r()}, ${operand()}`,
      () => `${this.pick(["add", "xor", "sh1add"])} ${r()} = ${r()}, ${operand()}`,
      () => `add ${r()} = ${r()}, ${1 + this.below(255)}`,
      () => `${this.pick(PRODUCTS)} ${r()} = ${r()}, ${operand()}`,
      () => `${this.pick(TESTS)} ${b()} = ${r()}, ${this.pick([r(), String(this.below(8))])}`,
      () => `slct ${r()} = ${b()}, ${r()}, ${operand()}`,
      () => `${this.pick(["addcg", "divs"])} ${r()}, ${b()} = ${b()}, ${r()}, ${r()}`,
    ])();
  }

  access(): string {
    const [size, bytes] = this.pick([
      ["w", 4],
      ["w", 4],
      ["h", 2],
      ["b", 1],
    ] as const);
    const place = `${bytes * this.below(32 / bytes)}[${this.pointer()}]`;
    const vex = this.style.family === "vex";
    if (vex && this.below(12) === 0)
      return this.pick([`pft ${place}`, `ldw.d ${this.register()} = 0[${this.register()}]`]);
    if (this.below(2)) return `st${size} ${place} = ${this.register()}`;
    return `ld${size}${bytes < 4 && this.below(2) ? "u" : ""} ${this.register()} = ${place}`;
  }

  mischief(): string[] {
    const { register: r } = this;
    const counter = this.style.family === "vex" ? "CNT" : this.pick(COUNTERS);
    const pause = Array<string>(this.below(5)).fill("nop");
    return this.pick([
      () => [`ldw ${r()} = CR_${counter}_ADDR[$r0.0]`],
      () => [`ldw ${r()} = CR_${counter}_ADDR[$r0.0]`],
      () => [`stb 0[$r0.12] = ${r()}`],
      () => [`ldw ${r()} = 24[$r0.13]`],
      () => [`ldw ${r()} = 0[${r()}]`],
      () => [`trap ${r()}, 0x20`],
      () => this.freshCode(pause),
      () => [`stw CR_CCR_ADDR[$r0.0] = $r0.14`],
      () => [
        `ldw $r0.11 = T${this.below(2)}[$r0.0]`,
        "nop",
        "nop",
        "nop",
        `stw P[$r0.0] = $r0.11`,
        ...pause,
        ...(this.below(2) ? ["goto P"] : []),
      ],
    ])();
  }

  /** Changes a routine that lies far off and has not run, and calls it at once. */
  freshCode(pause: string[]): string[] {
    const routine = `F${this.#fresh++}`;
    const call = this.below(2) ? `call $l0.0 = ${routine}` : "call $l0.0 = $l0.0";
    const others = Array.from({ length: this.below(3) }, () => this.access());
    return [
      ...[`ldw $r0.11 = T${this.below(2)}[$r0.0]`, `mov $l0.0 = ${routine}`, "nop", "nop", "nop"],
      ...[...others, `stw ${routine}p[$r0.0] = $r0.11`, ...pause, call],
    ];
  }

  branch(index: number): string {
    const ahead = `L${Math.min(this.length, index + 1 + this.below(4))}`;
    return this.pick([
      `br ${this.flag()}, ${ahead}`,
      `brf ${this.flag()}, ${ahead}`,
      `br ${this.flag()}, ${this.below(4) ? ahead : this.label()}`,
      `goto ${ahead}`,
      `call $l0.0 = S${this.below(SUBROUTINES)}`,
    ]);
  }

  bundle(room = this.style.width): string[] {
    let accesses = 0;
    return Array.from({ length: 1 + this.below(room) }, () =>
      this.below(3) === 0 && accesses++ < this.style.accesses ? this.access() : this.arithmetic(),
    );
  }

  step(index: number): string[] {
    if (this.below(this.calm) === 0) return this.mischief();
    const kind = this.below(12);
    if (kind < 2)
      return [
        `and $r0.15 = ${this.register()}, ${DATA_MASK}`,
        `add ${this.pointer()} = $r0.15, ${DATA}`,
      ];
    if (kind === 2)
      return [
        `mov $l0.0 = L${Math.min(this.length, index + 2)}`,
        ...Array<string>(3 + this.below(2)).fill("nop"),
        "goto $l0.0",
      ];
    const idle =
      this.style.family === "vex" && this.below(4) === 0 ? [`xnop ${1 + this.below(3)}`] : [];
    const operations =
      kind < 7
        ? [...this.bundle(Math.max(1, this.style.width - 1)), this.branch(index)]
        : this.bundle();
    return [[...operations, ...idle].join("; ")];
  }

  text(): string {
    const wait = ["nop", "nop", "nop"];
    const values = [2, 3, 4, 5, 6, 7, 8].map(
      (index) => `mov $r0.${index} = ${this.below(2 ** 31)}`,
    );
    const start = [
      ...[...values, `mov $r0.9 = ${DATA}`, `mov $r0.10 = ${DATA}`, "mov $r0.11 = handler"],
      ...["mov $r0.12 = 0xd1000000", "mov $r0.13 = 0xd2000000", "mov $r0.14 = 5", ...wait],
      ...[
        "stw CR_TH_ADDR[$r0.0] = $r0.11",
        "stw CR_PH_ADDR[$r0.0] = $r0.11",
        "stw CR_CCR_ADDR[$r0.0] = $r0.14",
      ],
    ];
    const labelled = (label: string, [first, ...rest]: string[]) => [`${label}: ${first}`, ...rest];
    const leaf = () => [
      this.bundle().join("; "),
      ...wait.slice(this.below(4)),
      `${this.arithmetic()}; return $r0.1 = $r0.1, 0, $l0.0`,
    ];
    return (
      [
        ...labelled("_start:", start),
        ...Array.from({ length: this.length }, (_, index) =>
          labelled(`L${index}`, this.step(index)),
        ).flat(),
        ...[
          `L${this.length}: sh3add $r0.3 = $r0.3, $r0.3`,
          "P: add $r0.3 = $r0.3, 7",
          "xor $r0.2 = $r0.2, $r0.3; goto L0",
        ],
        ...Array.from({ length: SUBROUTINES }, (_, index) => labelled(`S${index}`, leaf())).flat(),
        ...labelled("handler", [
          `mov $r0.11 = ${this.label()}`,
          ...wait,
          "stw CR_TP_ADDR[$r0.0] = $r0.11",
          ...wait,
          "rfi $r0.1 = $r0.1, 0",
        ]),
        ...["T0: add $r0.3 = $r0.3, 7", "T1: add $r0.3 = $r0.2, 11"],
        ...Array.from({ length: this.#fresh }, (_, index) => [
          ...labelled(`.balign 256\nF${index}`, [this.arithmetic(), ...wait.slice(this.below(4))]),
          ...[`F${index}p: add $r0.3 = $r0.3, 1`, "return $r0.1 = $r0.1, 0, $l0.0"],
        ]).flat(),
      ].join("\n;;\n") + "\n;;\n"
    );
  }
}

export const anyUnrulyProgram = fc
  .tuple(fc.noBias(fc.integer()), fc.integer({ min: 2, max: 60 }), fc.constantFrom(8, 30, 200))
  .map(([seed, length, calm]) => ({
    seed,
    length,
    calm,
    textFor: (style: Style) => new Writer(seed, style, length, calm).text(),
  }));
