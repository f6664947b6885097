import { describe, expect, test } from "vitest";
import { AddressNames } from "../../../src/binary/image.js";
import { loadMachine, loadProgram, memoryHost, simulate, Simulation } from "../../../src/index.js";
import { Activity } from "../../../src/simulation/cores/core-view.js";
import { randomC6xProgram } from "../../helpers/c6x-random.js";
import { gccPrograms } from "../../helpers/c6x.js";
import { FULL } from "../../helpers/sampling.js";
import { load, run, start } from "./run.js";

const QUICK = ["asmloops-O2", "structs-O2-be"];

describe("GCC's programs", () => {
  const outcome = async (folder: string, name: string, check: boolean) => {
    const machine = loadMachine(name);
    const image = await loadProgram([`${folder}/prog.elf`], machine);
    return simulate(machine, image, { engine: "clocked", check, profile: check });
  };

  test.each(gccPrograms().filter(({ name }) => FULL || QUICK.includes(name)))(
    "$name gives its checksum and counts, has no hazard, and its profile adds up",
    async ({ folder, expected }) => {
      const { result, cycles, executionCycles, operations, counters, hazards, ...rest } =
        await outcome(folder, "c6201", true);
      const bankStalls = Object.entries(counters).filter(([path]) => path.endsWith(".bankStalls"));

      expect([result, executionCycles, operations]).toEqual([
        expected.a4,
        expected.issueCycles,
        expected.instructions,
      ]);
      expect(bankStalls).toEqual([["dataRam.bankStalls", expected.bankStalls]]);
      expect(counters["core.sequencer.cycles.issue"]).toBe(expected.executePackets);
      expect(cycles).toBe(6 + expected.issueCycles + expected.bankStalls);
      expect(hazards).toEqual([]);
      for (const table of [rest.functions, rest.lines]) {
        const sums = (["cycles", "executionCycles", "operations"] as const).map((key) =>
          Object.values(table!).reduce((sum, cost) => sum + cost[key], 0),
        );
        expect(sums).toEqual([cycles, executionCycles, operations]);
      }
    },
  );

  test("the program cache only adds stalls", async () => {
    const { folder, expected } = gccPrograms().find(({ name }) => name === "asmloops-O2")!;
    const { result, executionCycles, counters } = await outcome(folder, "c6201-cached", false);

    expect([result, executionCycles]).toEqual([expected.a4, expected.issueCycles]);
    expect(counters["programRam.misses"]).toBe(counters["external.reads"]);
    expect(counters["core.sequencer.cycles.programMemory"]).toBeGreaterThan(
      12 * counters["programRam.misses"],
    );
  });
});

describe("dot products of 100 elements in TI's shapes", () => {
  const [xs, ys] = [37, -59].map((step) =>
    Array.from({ length: 100 }, (_, at) => ((at * step) % 401) - 100),
  );
  const product = xs.reduce((sum, x, at) => sum + x * ys[at], 0) >>> 0;
  /** Without the four packets before it, and the IDLE. */
  function kernel(code: string, second: string) {
    const data = `.data; .align 3; xs: .short ${xs.join()}; .skip 4; ys: .short ${ys.join()}; .skip 40`;
    const { result, executionCycles } = run(
      `${load("a4", "xs")} ${load(second, "ys")} ${code}; idle; ${data}`,
    );
    return [result, executionCycles - 5];
  }

  test("the serial loop takes 1602 cycles", () => {
    const code = `mvk .s1 100, a1; zero .l1 a7
      loop: ldh .d1t1 *a4++, a2; ldh .d1t1 *a3++, a5; nop 4; mpy .m1 a2, a5, a6; nop
      add .l1 a6, a7, a7; sub .s1 a1, 1, a1; [a1] b .s2 loop; nop 5; mv a7, a4`;

    expect(kernel(code, "a3")).toEqual([product, 1602 + 1]);
  });

  test("the software-pipelined loop takes 58", () => {
    const loads = "ldw .d1t1 *a4++, a2; || ldw .d2t2 *b4++, b2";
    const count = `${loads}; || [a1] sub .s1 a1, 1, a1`;
    const branch = `${count}; || [a1] b .s2 loop`;
    const multiply = `${branch}; || mpy .m1x a2, b2, a6; || mpyh .m2x b2, a2, b6`;
    const code = `${loads}; || mvk .s1 50, a1; || zero .l1 a7; || zero .l2 b7
      ${count}; ${branch}; ${branch}; ${branch}; ${multiply}; ${multiply}
      loop: ${multiply}; || add .l1 a6, a7, a7; || add .l2 b6, b7, b7
      add .l1x a7, b7, a4`;

    expect(kernel(code, "b4")).toEqual([product, 58]);
  });
});

describe("the pipeline", () => {
  test("a load passes one phase in each cycle, from PG to E5", () => {
    const simulation = start(
      `${load("a3", 0x8000_0000)} b far; nop 5; .align 8; far: ldw *a3, a4; idle`,
    );
    const { view, image } = simulation;
    const seen: string[] = [];
    simulation.circuit.attach({
      sample(cycle) {
        const { stages } = view.contexts[0].pipelineRow(new AddressNames(image))!;
        if (stages.includes("0x100"))
          seen.push(`${cycle} ${view.stageNames[stages.indexOf("0x100")]}`);
      },
    });
    simulation.run(100);

    expect(seen.join()).toBe("8 PG,9 PS,10 PW,11 PR,12 DP,13 DC,14 E1,15 E2,16 E3,17 E4,18 E5");
  });

  test("the context's pc is always that of the next packet to issue", () => {
    for (const branchLatency of [4, 6, 9]) {
      const set = [`core.branchLatency=${branchLatency}`];
      const image = randomC6xProgram(branchLatency, { packets: 200 });
      const simulation = new Simulation(loadMachine("c6201", { set }), image, {
        engine: "clocked",
      });
      const [context] = simulation.view.contexts;
      const announced = new Set<number>();
      const wrong: number[] = [];
      simulation.circuit.attach({
        sample(cycle) {
          announced.add(context.pc);
          if (context.activity !== Activity.commit) return;
          if (announced.size > 1 || !announced.has(context.address)) wrong.push(cycle);
          announced.clear();
        },
      });

      expect([simulation.run(20_000), wrong]).toEqual([true, []]);
    }
  });

  test("a branch ends a NOP or an IDLE, but only if it is taken", () => {
    const cycles = (wait: string, condition: string) =>
      run(`${condition} b there; ${wait}; there: idle`).executionCycles;

    expect([cycles("nop 9", ""), cycles("nop 9", "[b0]")]).toEqual([7, 11]);
    expect(run("b there; idle; mvk 1, a4; there: addk 2, a4; idle").result).toBe(2);
  });

  test("a load that is under way at IDLE still lands", () => {
    expect(run(`${load("a3", "x")} ldw *a3, a4; idle; .data; x: .word 77`).result).toBe(77);
  });

  test("words that are fetched but never reach E1 cause no fault", () => {
    const junk = ".word 0xffffffff, 0xffffffff, 0xffffffff, 0xffffffff, 0xffffffff, 0xffffffff";
    expect(run(`b over; nop 5; ${junk}; over: idle; ${junk}`).status).toBe("exited");
    const atTheEnd = run("b last; nop 5; .align 5; .skip 28; last: idle", {
      set: ["programRam.size=64"],
    });
    expect([atTheEnd.status, atTheEnd.addressOf("last")]).toEqual(["exited", 60]);
  });

  test("SAT shows a cycle after the result, with TI's values of CSR", () => {
    const reads = "mvc csr, b1; mvc csr, b2; mvc csr, b3; idle";
    const single = run(`${load("a2", 0xa190_7321)} sat .l1 a3:a2, a4; ${reads}`);
    const product = run(`mvk -32768, a2; smpy a2, a2, a4; ${reads}`);

    expect([single.result, single.b(1), single.b(2)]).toEqual([0x7fff_ffff, 0x1_0100, 0x1_0300]);
    expect([product.result, product.b(2), product.b(3)]).toEqual([0x7fff_ffff, 0x1_0100, 0x1_0300]);
  });
});

describe("memory", () => {
  const stalls = (first: string, second: string, offsets: number[], set: string[] = []) => {
    const [x, y] = offsets.map((offset) => 0x8000_0000 + offset);
    const code = `${load("a4", x)} ${load("b4", y)} ${first} *a4, a5; || ${second} *b4, b5; idle`;
    const { counters } = run(code, { set });
    expect(counters["core.sequencer.cycles.dataMemory"]).toBe(counters["dataRam.bankStalls"]);
    return counters["dataRam.bankStalls"];
  };

  test.each([
    ["ldb", "ldb", [0, 1], [], 1],
    ["ldh", "ldh", [0, 2], [], 0],
    ["ldw", "ldh", [0, 10], [], 1],
    ["ldw", "ldw", [0, 4], [], 0],
    ["ldw", "ldw", [0, 0x8000], [], 0],
    ["ldw", "ldw", [0, 0x8000], ["dataRam.blocks=1"], 1],
    ["ldw", "ldw", [0, 0x8000], ["dataRam.size=0x20000"], 1],
    ["ldw", "ldw", [0, 8], ["dataRam.banks=8"], 0],
    ["ldh", "ldh", [0, 2], ["dataRam.bankWidth=4"], 1],
    ["ldw", "ldw", [0, 4], ["dataRam.banks=1"], 1],
  ])("%s and %s at %j with %j stall for %i", (first, second, offsets, set, expected) => {
    expect(stalls(first, second, offsets, set)).toBe(expected);
  });

  test.each([0x40_0000, 0x13f_fffc, 0x140_0000, 0x17f_fffc, 0x200_0000, 0x3ff_fffc])(
    "map 1 has external memory at %d",
    (address) => {
      const { b, counters } = run(`${load("a4", address)} stw a4, *a4; ldw *a4, b5; idle`);

      expect([b(5), counters["core.sequencer.cycles.dataMemory"]]).toEqual([address, 2 * 4]);
    },
  );

  test("external accesses and fetches wait for each other", () => {
    const set = ["emif.waitStates=7", "emif.cyclesPerWord=2"];
    const code = `${load("a4", 0x280_0000)} ${load("b4", 0x280_0000)} stw a4, *a4; || ldw *b4, b5; ldw *a4, a4; idle`;
    const data = run(code, { set });
    const both = run(code, { set: [...set, 'core.codeIn=["external"]'] });
    const fetches = both.counters["external.reads"] - 2;

    expect([data.result, data.b(5), both.result]).toEqual([0x280_0000, 0, 0x280_0000]);
    expect(data.counters["core.sequencer.cycles.dataMemory"]).toBe(2 * 9 - 1 + (9 - 1));
    expect(both.cycles - data.cycles).toBeGreaterThanOrEqual(fetches * (7 + 8 * 2 - 1));
    expect(both.cycles - data.cycles).toBeLessThanOrEqual(fetches * (7 + 8 * 2));
  });

  test.each(["little", "big"])("bytes, the UART and the host work in %s-endian order", (endian) => {
    const printed: number[] = [];
    const host = { ...memoryHost(), stdout: (byte: number) => void printed.push(byte) };
    const code = `${load("a3", "x")} ${load("b3", 0xd100_0000)} ${load("b6", 0xd200_0000)}
      ldb *+a3[1], a4; ldb *+b3[4], b4; ldw *+b6[8], b5; nop 4; stb a4, *b3; stb a4, *+b3[3]; idle
      .data; x: .word 0x41424344`;
    const { b, simulation, addressOf } = run(code, { host, set: [`core.endian=${endian}`] });
    const second = endian === "big" ? 0x42 : 0x43;

    expect([printed, b(4), b(5)]).toEqual([[second], 2, 200_000_000]);
    expect(simulation.read(addressOf("x")! + 1, 1)).toBe(second);
  });

  test.each([
    ["dataRam.banks=3", /banks must be a power of two, not 3/],
    ["external.base=0x1000000", /ce0 and external both answer/],
    ["dataRam.blocks=3", /size must divide into 3 blocks/],
    ['core.codeIn=["extern"]', /core.codeIn names "extern", which is no component.*external/],
    ['core.dataIn=["programRam"]', /no request gets there from core.data/],
  ])("%s is refused", (setting, message) => {
    expect(() => start("idle", { set: [setting] })).toThrow(message);
  });
});
