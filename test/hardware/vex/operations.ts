/** Random operations for a shape of core, each with its text and its meaning. */
import fc from "fast-check";
import { anyWord, compute, FORMULAS } from "../../isa/reference.js";
import { mix, type Shape } from "./machines.js";
import type { Operation, Write } from "./reference.js";

/** Data lies at 0, which a short immediate reaches, and far up, in the same sets of a small cache. */
export const DATA_AREAS = [0, 0x8000];
export const DATA_BYTES = 64;
const NULL_BYTES = 128;
export const LINK = "$l0.0";

const UNARY = ["sxtb", "sxth", "zxtb", "zxth", "clz"];
const SPECIAL = [...UNARY, "sub", "addcg", "divs", "slct", "slctf"];
const PRODUCTS = Object.keys(FORMULAS).filter((name) => name.startsWith("mpy"));
const BINARY = Object.keys(FORMULAS).filter((name) => ![...SPECIAL, ...PRODUCTS].includes(name));
const CONDITIONS = BINARY.filter((name) => /^(cmp|tbit|n?(and|or)l)/.test(name));
const HINTS = ["", ".s", ".l"];
const isSet = ([value]: number[]) => [Number(value !== 0)];
const ACCESSES = [
  { load: "ldw", store: "stw", bytes: 4, signed: true },
  { load: "ldh", store: "sth", bytes: 2, signed: true },
  { load: "ldhu", store: "sth", bytes: 2, signed: false },
  { load: "ldb", store: "stb", bytes: 1, signed: true },
  { load: "ldbu", store: "stb", bytes: 1, signed: false },
];

/** The free choices of one operation. */
export const anyDraw = fc.record({
  picks: fc.noBias(fc.array(fc.nat(9999), { minLength: 9, maxLength: 9 })),
  immediate: anyWord,
});
export type Draw = typeof anyDraw extends fc.Arbitrary<infer Value> ? Value : never;

/** A branch sees a branch register at another time than a selection does. */
export const forBranch = (flag: string) => `${flag} for a branch`;

/** The few registers that a program uses, so that it depends on them. `$r0.1` counts its loop. */
export function registersOf({ clusters }: Shape, cluster: number) {
  const { registers, branchRegisters } = clusters[cluster];
  return {
    general: [0, 2, 3, 4, registers - 2, registers - 1].map((index) => `$r${cluster}.${index}`),
    flags: [0, branchRegisters >> 1, branchRegisters - 1].map((index) => `$b${cluster}.${index}`),
  };
}

export const write = (register: string, latency: number): Write[] => [
  { register, latency, result: 0 },
];

export function flagWrite(shape: Shape, cluster: number, flag: string, result = 0): Write[] {
  const { compareToSelect, compareToBranch } = shape.clusters[cluster].latency;
  return [
    { register: flag, latency: compareToSelect, result },
    { register: forBranch(flag), latency: compareToBranch, result },
  ];
}

export function operationOf(shape: Shape, { picks, immediate }: Draw): Operation {
  let used = 0;
  const pick = <T>(choices: readonly T[]) => choices[picks[used++ % picks.length] % choices.length];
  const cluster = pick([...shape.clusters.keys()]);
  const { latency, mul, memory } = shape.clusters[cluster];
  const { general, flags } = registersOf(shape, cluster);
  const [d, x, y] = [pick(general), pick(general), pick(general)];
  const flag = pick(flags);
  const make = (text: string, reads: string[], writes: Write[], results: Operation["results"]) =>
    ({ text: `c${cluster} ${text}`, cluster, reads, writes, results }) satisfies Operation;

  const binary = (name: string, writes: Write[]) =>
    pick([true, false])
      ? make(`${name} ${writes[0].register} = ${x}, ${y}`, [x, y], writes, ([a, b]) => [
          compute(name, a, b),
        ])
      : make(`${name} ${writes[0].register} = ${x}, ${immediate}`, [x], writes, ([a]) => [
          compute(name, a, immediate),
        ]);
  const simple = (name: string, operands: string, reads: string[], y?: number) =>
    make(`${name} ${d} = ${operands}`, reads, write(d, latency.alu), ([a, b = y ?? 0, c]) => [
      compute(name, a, b, c),
    ]);
  const move = (text: string, from: string, writes: Write[]) =>
    make(text, [from], writes, (v) => v);
  const placeOf = (bytes: number) => pick(DATA_AREAS) + (immediate & (DATA_BYTES - bytes));
  const load = (to: Write[], { load, bytes, signed }: (typeof ACCESSES)[number], base?: string) => {
    const offset = placeOf(bytes);
    const operands = `${to[0].register} = ${offset}[${base ?? general[0]}]`;
    const mnemonic = `${load}${pick(HINTS)}${base ? ".d" : ""}`;
    return make(`${mnemonic} ${operands}`, base ? [base] : [], to, ([a], cells) => {
      const address = ((a ?? 0) + offset) >>> 0;
      if (address >= cells.length || address % bytes !== 0) return [0];
      if (base && address < NULL_BYTES) return [0];
      return [signed ? cells.readIntBE(address, bytes) : cells.readUIntBE(address, bytes)];
    });
  };
  const store = (from: string, { store, bytes }: (typeof ACCESSES)[number]): Operation => {
    const address = placeOf(bytes);
    return {
      ...make(`${store}${pick(HINTS)} ${address}[${general[0]}] = ${from}`, [from], [], undefined),
      store: ([a], cells) => void cells.writeUIntBE((a >>> 0) % 256 ** bytes, address, bytes),
    };
  };
  const copy = (): Operation => {
    const from = pick([...shape.clusters.keys()].filter((other) => other !== cluster));
    const source = pick(registersOf(shape, from).general);
    const text = `c${cluster}=c${from} mov ${d} = ${source}`;
    return { ...move("", source, write(d, shape.interconnect.latency)), text };
  };
  const addWithCarry = () => {
    const carry = pick(flags);
    const writes = [...write(d, latency.alu), ...flagWrite(shape, cluster, carry, 1)];
    return make(`addcg ${d}, ${carry} = ${x}, ${y}, ${flag}`, [x, y, flag], writes, ([a, b, c]) => [
      compute("addcg", a, b, c),
      Number((a >>> 0) + (b >>> 0) + c >= 2 ** 32),
    ]);
  };

  // It fits the cluster's slots, with its one number.
  const custom = () => {
    const slots = Math.min(4, Math.max(1, shape.clusters[cluster].width - 1));
    const number = pick([5, 127]);
    const results = general.slice(picks[5] % 3).slice(0, picks[6] % (slots + 1));
    const sources = Array.from({ length: picks[7] % (2 * slots + 1) }, () => pick(general));
    const numberAt = picks[8] % (2 * sources.length + 1);
    const texts = sources.map((own, at) => (at === numberAt ? immediate : own));
    const time = number < 64 ? latency.customA : latency.customB;
    return make(
      `asm,${number} ${results.join(", ")}${results.length > 0 ? " = " : ""}${texts.join(", ")}`,
      sources,
      results.map((register, result) => ({ register, latency: time, result })),
      (values) =>
        mix(
          results.length,
          values.map((own, at) => (at === numberAt ? immediate : own)),
        ),
    );
  };

  const kinds: [possible: unknown, weight: number, make: () => Operation][] = [
    [true, 4, () => binary(pick(BINARY), write(d, latency.alu))],
    [true, 2, () => binary(pick(["add", "xor"]), write(d, latency.alu))],
    [true, 2, () => binary(pick(CONDITIONS), flagWrite(shape, cluster, flag))],
    [true, 1, () => simple(pick(UNARY), x, [x])],
    [true, 1, () => simple("sub", `${immediate}, ${x}`, [x], immediate)],
    [true, 2, () => simple(pick(["slct", "slctf"]), `${flag}, ${x}, ${y}`, [x, y, flag])],
    [true, 1, addWithCarry],
    [true, 2, custom],
    [true, 1, () => make(`mtb ${flag} = ${x}`, [x], flagWrite(shape, cluster, flag), isSet)],
    [true, 1, () => move(`mfb ${d} = ${flag}`, flag, write(d, latency.alu))],
    [memory, 1, () => make(`pft${pick(HINTS)} ${placeOf(1)}[${x}]`, [x], [], undefined)],
    [mul, 2, () => binary(pick(PRODUCTS), write(d, latency.multiply))],
    [memory, 4, () => load(write(d, latency.load), pick(ACCESSES))],
    [memory, 1, () => load(write(d, latency.load), pick(ACCESSES), x)],
    [memory, 4, () => store(x, pick(ACCESSES))],
    [shape.clusters.length > 1, 4, copy],
    [cluster === 0, 1, () => move(`mov ${LINK} = ${x}`, x, write(LINK, latency.moveToLink))],
    [cluster === 0, 1, () => move(`mov ${d} = ${LINK}`, LINK, write(d, latency.alu))],
    [cluster === 0, 1, () => load(write(LINK, latency.loadLink), ACCESSES[0])],
    [cluster === 0, 1, () => store(LINK, ACCESSES[0])],
  ];
  return pick(kinds.flatMap(([can, weight, make]) => Array(can ? weight : 0).fill(make)))();
}
