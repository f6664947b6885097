/** The compiled engine against the clocked one, on random programs and variants of the C6201. */
import fc from "fast-check";
import seedrandom from "seedrandom";
import { expect, test } from "vitest";
import { loadMachine, type Image } from "../../../dist/index.js";
import { decode, withBits } from "../../../src/isa/c62x/encoding.js";
import { randomC6xProgram } from "../../helpers/c6x-random.js";
import { expectAgreement } from "../agreement.js";
import { anyLanguage, between, of, runs, settings, together } from "../arbitraries.js";
import { LIVE_SIGNALS } from "./signals.js";

const [ON_CHIP, OTHER_BLOCK] = [0x8000_6000, 0x8000_a000];
const anyCache = settings({
  ...{ "programRam.size": of(256, 512, 0x1_0000), "programRam.ways": of(1, 1, 2) },
  ...{ "programRam.lineSize": of(32, 32, 64), "programRam.missPenalty": between(2, 5) },
});
const SLOW_DATA_RAM = [
  'components.slow={ type = "delay", latency = 3, next = "dataRam" }',
  'dataMap.targets=["slow", "emif"]',
  ...["components.uart=false", "components.host=false"],
];
const ONE_MEMORY = [
  ...['programMap.targets=["programRam", "external"]', "components.emif=false"],
  ...["externalMap", "ce0", "ce1"].map((name) => `components.${name}=false`),
  ...['dataMap.targets=["dataRam", "external", "uart", "host"]', 'core.dataIn=["external"]'],
];

/** `data` is what the pointers start near. Where that is the code, it changes. */
const place = (base: number, data: number[], more = of<string[]>([]), machine = "c6201") =>
  more.map((set) => ({ machine, base, data, set }));
const anyEmif = settings({ "emif.waitStates": between(0, 5), "emif.cyclesPerWord": between(0, 2) });
const anyPlace = fc.oneof(
  place(0, [ON_CHIP, ON_CHIP, OTHER_BLOCK]),
  place(0, [ON_CHIP, 0x280_6000], anyEmif),
  place(0x200_0000, [ON_CHIP, 0x280_6000, 0x40_6000, 0x140_6000], anyEmif),
  place(0x200_0000, [ON_CHIP, ON_CHIP, 0x280_6000, 0x200_0500], anyEmif),
  place(0x400, [ON_CHIP, 0x80_6000], together(anyEmif, anyCache), "c6201-cached"),
  place(0x400, [ON_CHIP, ON_CHIP, 0x80_6000, 0x900], together(anyEmif, anyCache), "c6201-cached"),
  place(0, [ON_CHIP, 0x280_6000], of(SLOW_DATA_RAM)),
  place(0x200_0000, [ON_CHIP, 0x280_6000, 0x280_6000, 0x200_0500], of(ONE_MEMORY)),
);
const anyBanks = fc.oneof(
  of(["dataRam.size=49152", "dataRam.blocks=2"], []),
  settings({
    ...{ "dataRam.blocks": of(1, 2, 4), "dataRam.banks": of(1, 2, 4, 8) },
    "dataRam.bankWidth": of(1, 2, 4, 8),
  }),
);
const anyLatencies = fc.oneof(
  of<string[]>([]),
  settings({
    ...{ "core.multiplyLatency": between(1, 4), "core.loadLatency": between(3, 10) },
    "core.branchLatency": between(4, 10),
  }),
);
const anyInterrupts = fc
  .array(fc.record({ cycle: between(0, 5000), context: of(0), id: of(1, 4, 9) }), { maxLength: 4 })
  .map((all) => all.sort((a, b) => a.cycle - b.cycle));

/** It turns the guard on. */
const STACK_LIMIT = { name: "__STACK_LIMIT", address: 0x10_0000, global: true, kind: "constant" };

/** Turns some conditional branches backwards, which makes short loops that may never end. */
function withLoops(image: Image, seed: number): Image {
  const random = seedrandom(String(seed));
  const bytes = image.segments[0].bytes.slice();
  const [view, little] = [new DataView(bytes.buffer), image.endian === "little"];
  for (let at = 0; at < bytes.length - 64; at += 4) {
    const word = view.getInt32(at, little);
    const { form, condition } = decode(word) ?? {};
    if (form?.format !== "branch" || !condition || random() < 0.5) continue;
    view.setInt32(at, withBits(word, "cst21", ((at >> 2) & 7) - ((12 * random()) | 0)), little);
  }
  return { ...image, segments: [{ ...image.segments[0], bytes }] };
}

const anyCase = fc.record({
  ...{ seed: fc.nat(), where: anyPlace, keys: together(anyBanks, anyLatencies) },
  ...{ endian: of("little", "big"), crossPaths: between(1, 3), translateTo: anyLanguage },
  ...{ handlers: fc.boolean(), interrupts: anyInterrupts, loops: fc.boolean() },
  guard: of(false, false, true),
  legs: fc.array(between(1, 3000), { minLength: 3, maxLength: 3 }),
});

test("random programs on variants of the C6201, stopped anywhere", () => {
  let [compiled, all] = [0, 0];
  fc.assert(
    fc.property(anyCase, ({ seed, where, keys, loops, endian, crossPaths, handlers, ...trial }) => {
      const { base, data } = where;
      const set = [...where.set, ...keys, `core.crossPaths=${crossPaths}`];
      const options = { base, data, endian, crossPaths, handlers, rounds: 40 };
      const image = { ...randomC6xProgram(seed, options), symbols: [STACK_LIMIT] };
      const addresses = [...new Set(data)].flatMap((middle) =>
        Array.from({ length: 256 }, (_, word) => middle - 512 + 4 * word),
      );
      const { outcome } = expectAgreement(
        loadMachine(where.machine, { set }),
        loops ? withLoops(image, seed) : image,
        { ...trial, addresses, signals: LIVE_SIGNALS },
      );
      expect(outcome.engine).toBe("compiled");
      compiled += outcome.compiledCycles ?? 0;
      all += outcome.cycles;
    }),
    { ...runs(0.3), endOnFailure: true },
  );
  expect(compiled / all).toBeGreaterThan(0.5);
});
