/** What the compiled engine leaves to the clocked one, and how a run is divided between them. */
import { describe, expect, test } from "vitest";
import {
  assemble,
  compile,
  link,
  loadMachine,
  loadProgram,
  simulate,
  Simulation,
  type Machine,
} from "../../dist/index.js";
import { UNCACHED, vexWith } from "../hardware/vex/machines.js";
import { casesIn } from "../helpers/cases.js";
import { example, projectFile } from "../helpers/command.js";
import { loadSrec } from "../helpers/programs.js";
import { isSampled } from "../helpers/sampling.js";
import { expectAgreement, expectSameWindow, visibleState } from "./agreement.js";

const imageOf = (text: string, machine: Machine) => assemble([{ name: "a.s", text }], machine);

/** It counts in `$r0.3`, and stores to a new line in each turn. */
const ENDLESS = `
  loop: add $r0.3 = $r0.3, 1 ; and $r0.4 = $r0.5, 0x7fe0 ;;
        add $r0.5 = $r0.5, 32 ; stw 0x8000[$r0.4] = $r0.3 ;;
        goto loop ;;`;

test("the engines agree on each of the ρ-VEX cases", () => {
  let [tried, compiled] = [0, 0];
  for (const [turn, { path, machine, runs }] of casesIn("rvex/cases").entries()) {
    const image = loadSrec(`${path}/prog.srec`);
    const sample = runs.filter((_, index) => isSampled(index + turn, runs.length));
    for (const { initialConfiguration, interrupts, cycles, stores = [] } of sample) {
      const addresses = stores.map((store: number[]) => store[2] & ~3);
      const trial = { configuration: Number(initialConfiguration), interrupts, addresses };
      // Far enough that the engine does not keep its distance from the end.
      const { share } = expectAgreement(machine, image, { ...trial, legs: [cycles + 600] });
      tried++;
      compiled += Number(share > 0);
    }
  }
  expect(compiled).toBeGreaterThan(0.48 * tried);
});

describe.each(["rvex", "rvex-cached", "vex-4c"])("the guard on %s", async (name) => {
  const machine = loadMachine(name);
  const source = await compile(projectFile("test/simulation/faults.c"), machine);
  const image = link([source], machine, { stackBytes: 8192 });

  test.each(["field", "unmapped", "call", "recursion", "library"])("stops %s alike", (fault) => {
    const { outcome, share } = expectAgreement(machine, image, { args: ["faults", fault] });
    expect(outcome.status).toBe("trapped");
    expect(share).toBeGreaterThan(0);
  });
});

test.each(["contexts.c", "handlers.c"])(
  "%s goes to the clocked engine and comes back",
  async (file) => {
    const machine = loadMachine("rvex-cached");
    const image = await loadProgram([example(file)], machine, { generic: true });
    const interrupts = [{ cycle: 3000, context: 0, id: 7 }];
    const { share } = expectAgreement(machine, image, { interrupts, legs: [60_000] });
    expect(share).toBeGreaterThan(0);
    expect(share).toBeLessThan(1);
  },
);

test("reconfigurations and stalls from outside come in their cycles", async () => {
  const machine = loadMachine("rvex-cached");
  const image = await loadProgram([projectFile("programs/kernels/crc32.c")], machine, {
    generic: true,
  });
  const reconfigurations = [0x8800, 0x0088, 0x8088, 0].map((configuration, index) => ({
    cycle: 4000 * (index + 1),
    configuration,
  }));
  const { outcome, share } = expectAgreement(machine, image, {
    reconfigurations,
    stalls: [{ cycle: 2222, cycles: 9 }],
  });
  expect(outcome.configurations).toHaveLength(4);
  expect(share).toBeGreaterThan(0.7);
});

describe("code that changes itself", () => {
  /** Each turn flips a bit of the immediate at `patch`, and then pushes its line out of both caches. */
  const text = `
    _start:: mov $r0.8 = 20 ;;
    loop:  ldw $r0.2 = patch[$r0.0] ; add $r0.8 = $r0.8, -1 ;; cmpgt $b0.0 = $r0.8, 0 ;; nop ;;
           xor $r0.2 = $r0.2, 4 ;; stw patch[$r0.0] = $r0.2 ;;
           ldw $r0.2 = (patch + 0x400)[$r0.0] ;; goto far ;;
    .balign 256
    patch: add $r0.3 = $r0.3, 2 ;; br $b0.0, loop ;; stop ;;
    .balign 512
    .skip 256
    far:   xnop 40 ;; goto patch ;;`;
  /** Each turn stores the word at `patch`, but only those from the ninth on change it. */
  const late = `
    _start:: mov $r0.8 = 0 ; ldw $r0.9 = patch[$r0.0] ;; nop ;; nop ;;
    loop:  shru $r0.2 = $r0.8, 3 ; add $r0.8 = $r0.8, 1 ;; sh2add $r0.2 = $r0.2, $r0.9 ; cmplt $b0.0 = $r0.8, 16 ;;
           stw patch[$r0.0] = $r0.2 ;; nop ;; nop ;; goto patch ;;
    .balign 1024
    patch: add $r0.3 = $r0.3, 2 ;; br $b0.0, loop ;; stop ;;`;

  test.each([vexWith(...UNCACHED), loadMachine("rvex"), loadMachine("rvex-cached")])(
    "is noticed among blocks that are linked, on $name",
    (machine) => {
      expect(expectAgreement(machine, imageOf(late, machine)).outcome.result).toBe(8 * 2 + 8 * 3);
    },
  );

  const SMALL = ["icache.size=512", "dcache.size=1024", "dcache.ways=1"];

  test.each([
    ["without caches", UNCACHED, 50],
    [
      "behind a write-through buffer",
      [
        ...UNCACHED.filter((own) => !/data|dcache/.test(own)),
        'dcache.writePolicy="write-through"',
        "dcache.writeBackPenalty=0",
      ],
      50,
    ],
    ["once both caches have let go of it", SMALL, 50],
    ["never while the old line stays", ["dcache.size=1024", "dcache.ways=1"], 60],
  ])("runs the new words %s", (_, set, sum) => {
    const machine = vexWith(...set);
    expect(expectAgreement(machine, imageOf(text, machine)).outcome.result).toBe(sum);
  });
});

describe.each(["vex", "rvex", "rvex-cached"])("on %s", (name) => {
  const machine = loadMachine(name);
  const image = imageOf(ENDLESS, machine);

  test("a limit is met to the cycle, wherever it falls", () => {
    const legs = Array.from({ length: 12 }, (_, index) => 1500 + index);
    expect(expectAgreement(machine, image, { legs }).share).toBeGreaterThan(0.3);
  });

  test("a window is reached compiled, and shows what a clocked run does", () => {
    expect(expectSameWindow(machine, image, 20_000, 30_000)).toBeGreaterThan(20_000);
  });

  test("a snapshot takes back what translated code has done", () => {
    const addresses = Array.from({ length: 1024 }, (_, line) => 0x8000 + 32 * line);
    const simulation = new Simulation(machine, image, { engine: "compiled" });
    simulation.run(3000);
    const [snapshot, before] = [simulation.circuit.snapshot(), visibleState(simulation, addresses)];
    simulation.run(90_000);
    const after = visibleState(simulation, addresses);
    simulation.circuit.restore(snapshot);
    expect(visibleState(simulation, addresses)).toEqual(before);
    simulation.run(90_000);
    expect(visibleState(simulation, addresses)).toEqual(after);
  });
});

test.each([
  [
    "vex",
    ["dcache.size=256", "dcache.lineSize=64", "dcache.missPenalty=2", "dcache.writeBackPenalty=1"],
  ],
  ["rvex-cached", ["dcache.linesPerGroup=2", "bus.latency=1"]],
  ["rvex-cached", ["dcache.linesPerGroup=4", "bus.latency=3"]],
])("accesses in every cycle meet the writes that are still under way on %s %j", (name, set) => {
  const machine = loadMachine(name, { set });
  const accesses = Array.from({ length: 200 }, (_, index) => {
    const hash = Math.imul(index + 1, 0x9e3779b1) >>> 20;
    const place = `${0x8000 + (name === "vex" ? 64 : 4) * (hash % 11)}[$r0.0]`;
    return [`stw ${place} = $r0.3`, `stb ${place} = $r0.4`, `ldw $r0.4 = ${place}`][
      (hash >> 6) % 3
    ];
  });
  const text = `loop: ${accesses.join(" ; add $r0.3 = $r0.3, 5 ;; ")} ;; goto loop ;;`;
  expect(
    expectAgreement(machine, imageOf(text, machine), { legs: [30_000] }).share,
  ).toBeGreaterThan(0.9);
});

test.each([1, 2, 4])(
  "stale copies in other blocks are snooped alike at a latency of %i",
  (latency) => {
    const machine = loadMachine("rvex-cached", {
      set: ["dcache.linesPerGroup=8", `bus.latency=${latency}`],
    });
    const accesses = Array.from({ length: 60 }, (_, index) => {
      const hash = Math.imul(index + 1, 0x9e3779b1) >>> 20;
      const place = `${0x8000 + 4 * (hash % 24)}[$r0.0]`;
      return (hash >> 6) % 3 ? `stw ${place} = $r0.3` : `ldw $r0.3 = ${place}`;
    });
    // Each block is filled on its own, and then all work together.
    const words = [0x8880, 0x8808, 0x8088, 0x0888, 0];
    const reconfigurations = Array.from({ length: 20 }, (_, index) => ({
      cycle: 2500 * index,
      configuration: words[index % 5],
    }));
    const image = imageOf(`loop: ${accesses.join(" ;; ")} ;; goto loop ;;`, machine);
    expect(
      expectAgreement(machine, image, { reconfigurations, legs: [50_000] }).share,
    ).toBeGreaterThan(0.5);
  },
);

describe("the choice of engine", () => {
  const machine = loadMachine("vex");
  const image = imageOf(ENDLESS, machine);

  test("auto clocks a short run, and compiles a long one", () => {
    expect(simulate(machine, image, { maxCycles: 50_000 })).toMatchObject({ engine: "clocked" });
    expect(simulate(machine, image, { maxCycles: 2e6 }).compiledCycles).toBeGreaterThan(1.8e6);
  });

  test("pauses of the statistics are counted alike, and leave the rest compiled", () => {
    const text = `mov $r0.2 = 0xd2000000 ;;
      turn: xor $r0.3 = $r0.3, 1 ; mov $r0.4 = 200 ;; stw 36[$r0.2] = $r0.3 ;;
      wait: add $r0.4 = $r0.4, -1 ; cmpgt $b0.0 = $r0.4, 0 ;; nop ;; br $b0.0, wait ;; goto turn ;;`;
    const { outcome, share } = expectAgreement(machine, imageOf(text, machine), { legs: [50_000] });
    expect(outcome.cycles).toBeLessThan(26_000);
    expect(share).toBeGreaterThan(0.9);
  });

  test.each([
    [[], { check: true }, "watches every cycle"],
    [["dcache.stream=true"], {}, "dcache has banks or a stream cache"],
    [["icache.size=64"], {}, "fewer sets"],
  ])("says why it could not compile: %j %j", (set, options, reason) => {
    const outcome = simulate(loadMachine("vex", { set }), image, {
      ...options,
      engine: "compiled",
      maxCycles: 5000,
    });
    expect(outcome).toMatchObject({
      engine: "clocked",
      engineNote: expect.stringContaining(reason),
    });
  });
});
