import { join } from "node:path";
import { describe, expect, test } from "vitest";
import {
  estimateCost,
  loadCostModel,
  loadMachine,
  simulate,
  type Machine,
  type Outcome,
} from "../../../src/index.js";
import { machineNames } from "../../../src/host/machines.js";
import { sumOf } from "../../../src/support/lists.js";
import { example, scratch, vliwsim } from "../../helpers/command.js";
import { loadAssembly } from "../../helpers/programs.js";

const figure = (value: number, powers = "") =>
  `{ value = ${value}, powers = { ${powers} }, source = "round" }`;

/** Round figures, so that the results can be worked out by hand. */
const ROUND = `
totals = { energy = { unit = "e" }, area = { unit = "a" } }
leakage = ${figure(0)}
[mix]
reads = { value = 2, source = "round" }
writes = { value = 1, source = "round" }
multiplies = { value = 0.25, source = "round" }
accesses = { value = 0.2, source = "round" }
copies = { value = 0.5, source = "round" }
[core]
alu = { area = ${figure(10)}, energy.operation = ${figure(1)} }
multiplier = { area = { value = 5, of = "core.alu.area", proxy = "guess" }, energy.operation = ${figure(10)} }
memoryUnit = { area = ${figure(3)}, energy.operation = ${figure(2)} }
registerFile = { area = ${figure(1, "registers = 1, ports = 2")}, energy = { read = ${figure(1, "ports = 1")}, write = ${figure(3)} } }
bus = { area = ${figure(7, "clusters = 1")}, energy.copy = ${figure(4, "clusters = 1")} }
issueSlot = { area = ${figure(2)}, energy = { operation = ${figure(1)}, cycle = ${figure(0.5)} } }
[components]
cache = { area = ${figure(1, "bytes = 1, ports = 1")}, leakage = ${figure(0.001)}, energy.access = ${figure(1, "ways = 1, words = 1")} }
memory = { area = ${figure(0)}, energy.access = ${figure(100, "words = 1")} }
scratchpad = { area = ${figure(2, "bytes = 1")}, energy.access = ${figure(5)} }
idealMemory = { energy.access = ${figure(1, "words = 1")} }
`;

const modelOf = (text: string) =>
  loadCostModel(join(scratch({ "costs.toml": text }), "costs.toml"));
const machineOf = (text: string) => loadMachine({ name: "own.toml", text });

function costOf(machine: Machine, counters: Record<string, number>, model = modelOf(ROUND)) {
  return estimateCost(machine, { cycles: 100, operations: 200, counters } as Outcome, model);
}

describe("worked by hand", () => {
  test("two clusters behind two caches", () => {
    const { energy, area } = costOf(
      loadMachine("vex-2c", { set: ["icache.size=1024", "dcache.size=512"] }),
      {
        "core.cluster0.registers.operations": 160,
        "core.cluster1.registers.operations": 40,
        "core.cluster0.memoryUnit0.accesses": 15,
        "core.cluster1.memoryUnit0.accesses": 5,
        "core.sequencer.cycles.issue": 80,
        ...{ "icache.accesses": 90, "icache.misses": 2 },
        ...{ "dcache.accesses": 20, "dcache.misses": 3, "dcache.writeBacks": 1 },
        ...{ "memory.reads": 5, "memory.writes": 8 },
      },
    );
    expect(area.parts).toEqual({
      "core.alu": 8 * 10,
      "core.multiplier": 4 * 50,
      "core.memoryUnit": 2 * 3,
      "core.registerFile": 2 * 64 * 12 ** 2,
      "core.issueSlot": 8 * 2,
      "core.bus": 2 * 7 * 2,
      icache: 1024,
      dcache: 512 * 2,
    });
    // Of 200 operations, 20 are accesses and half of cluster 1's are copies, which leaves 160.
    expect(energy.parts).toEqual({
      "core.alu": 120,
      "core.multiplier": 40 * 10,
      "core.memoryUnit": 20 * 2,
      "core.registerFile": 400 * 12 + 200 * 3,
      "core.issueSlot": 200 + 8 * 100 * 0.5,
      "core.bus": 20 * 4 * 2,
      icache: 90 * 8 + 2 * 16,
      dcache: 4 * (20 + 4 * 8),
      memory: 100 * (2 * 16 + 3 * 8 + 8),
      leakage: 204.8,
    });
    expect([area.total, energy.total]).toEqual([20_810, 14_284.8]);
    expect(area.proxyShare).toBeCloseTo(200 / 20_810, 5);
    expect(energy.assumedShare).toBeCloseTo((120 + 400 + 5400 + 160) / 14_284.8, 3);
  });

  test("a ρ-VEX has all contexts in one register file, and fetches a lane group at a time", () => {
    const machine = loadMachine("rvex", { set: ["lanes=4", "multiplierLanes=[]"] });
    const counters = {
      "core.monitor.executionCycles": 80,
      "memory.reads": 200,
      "memory.writes": 7,
    };
    const { energy, area } = costOf(machine, counters);
    expect(area.parts).toMatchObject({ "core.alu": 40, "core.registerFile": 128 * 12 ** 2 });
    expect(energy.parts).toMatchObject({ "core.alu": 160, memory: 160 * 2 + 40 + 7 });
    expect(energy.parts).not.toHaveProperty(["core.multiplier"]);
    expect(area.leftOut).toContain("memory: the cost model has no components.idealMemory.area");
  });

  test("a ρ-VEX's caches are a block for each lane group", () => {
    const { energy, area } = costOf(loadMachine("rvex-cached"), {
      ...{ "icache.router.accesses": 50, "icache.fill0.fills": 1, "icache.fill2.fills": 2 },
      ...{ "dcache.controller0.reads": 9, "dcache.controller3.writes": 4 },
      ...{ "dcache.controller0.readMisses": 2, "memory.reads": 26, "memory.writes": 4 },
    });
    expect(area.parts).toMatchObject({ icache: 4 * 64 * 32, dcache: 4 * 64 * 4 });
    expect(energy.parts).toMatchObject({ icache: 53 * 8, dcache: 15, memory: 3000 });
  });

  test("a second level is read by the line, and a memory in front of the caches is on the chip", () => {
    const machine = machineOf(`extends = "vex"
      core.data = "near"
      [components]
      near = { type = "address-map", targets = ["pad", "dcache"] }
      pad = { type = "memory", base = 0x1000_0000, size = 4096 }
      icache.next = "l2"
      dcache.next = "l2"
      l2 = { type = "cache", size = 65536, ways = 1, lineSize = 128, next = "map" }`);
    const { energy, area } = costOf(machine, {
      ...{ "icache.misses": 1, "dcache.misses": 3, "l2.accesses": 4, "l2.misses": 2 },
      ...{ "memory.reads": 2, "pad.reads": 6, "pad.writes": 4 },
    });
    expect(area.parts).toMatchObject({ l2: 65536 * 2, pad: 8192 });
    expect(energy.parts).toMatchObject({ l2: 16 + 3 * 8 + 2 * 32, memory: 6400, pad: 50 });
  });

  test("banks share the ports, and every access also looks in the stream cache", () => {
    const set = ["dcache.banks=2", "dcache.size=1024", "dcache.stream=true"];
    const counters = {
      "dcache.accesses": 7,
      "dcache.stream.accesses": 3,
      "dcache.stream.misses": 1,
    };
    const { energy, area } = costOf(loadMachine("vex-4c", { set }), counters);
    expect(area.parts.dcache).toBe(2 * 1024 * 2 + 512 * 4);
    expect(energy.parts.dcache).toBe(10 * 4 + 16 * (10 + 8));
  });

  test("copies that take no issue slot need ports of their own", () => {
    const { area } = costOf(loadMachine("vex-2c", { set: ['interconnect.slots="none"'] }), {});
    expect(area.parts["core.registerFile"]).toBe(2 * 64 * 14 ** 2);
  });
});

describe("what the model does not know", () => {
  const plain = loadMachine("vex");
  const machine = {
    ...plain,
    components: { ...plain.components, dma: { type: "dma", channels: 4 } },
  };
  const withDma = (keys: string) => modelOf(`extends = "default"\n[components.dma]\n${keys}`);

  test("is named, and adds nothing", () => {
    const counters = { "dma.moves": 9, "core.custom.operations": 5 };
    const { energy, area } = costOf(machine, counters, loadCostModel());
    expect(area.leftOut).toEqual(["dma: the cost model has no components.dma.area"]);
    expect(energy.leftOut).toEqual([
      "core.customUnit: the cost model has no core.customUnit.energy.operation",
      "dma: the cost model has no components.dma",
    ]);
    expect(area.total).toBe(costOf(plain, {}, loadCostModel()).area.total);
  });

  test("can be priced by its keys and counters", () => {
    const model = withDma(`area = ${figure(500, "channels = 1")}\nenergy.moves = ${figure(20)}`);
    const { energy, area } = costOf(machine, { "dma.moves": 9 }, model);
    expect([area.parts.dma, energy.parts.dma]).toEqual([0.002, 0.18]);
    expect([...area.leftOut, ...energy.leftOut]).toEqual([]);
  });

  test("says so if the key or the counter does not exist", () => {
    const model = withDma(`area = ${figure(500, "lanes = 1")}\nenergy.jumps = ${figure(20)}`);
    const { energy, area } = costOf(machine, { "dma.moves": 9 }, model);
    expect(area.leftOut[0]).toMatch(/^dma: .* depends on lanes/);
    expect(energy.leftOut[0]).toBe("dma: it has no counter jumps");
  });
});

describe("the default model", () => {
  // Runs of CACTI 7, with the settings of docs/energy.md, that were no part of the fit.
  test.each([
    [
      "components.cache",
      "access",
      { bytes: 16384, lineBytes: 32, ways: 2, ports: 1 },
      64_157,
      4.868,
    ],
    [
      "components.cache",
      "access",
      { bytes: 65536, lineBytes: 64, ways: 4, ports: 2 },
      476_788,
      15.022,
    ],
    ["components.cache", "access", { bytes: 4096, lineBytes: 16, ways: 1, ports: 1 }, 18_472, 3.05],
    ["core.registerFile", "read", { registers: 64, ports: 9 }, 22_027, 0.627],
    ["core.registerFile", "write", { registers: 128, ports: 18 }, 139_568, 2.425],
  ])("is within a third of CACTI for %s (%s) at %o", (kind, event, size, area, energy) => {
    const { coefficients } = loadCostModel();
    const variables: Record<string, number> = { ...size, words: 1 };
    for (const [path, expected] of Object.entries({ area, [`energy.${event}`]: energy })) {
      const { value, powers } = coefficients[`${kind}.${path}`]!;
      const estimate = Object.entries(powers).reduce(
        (all, [key, power]) => all * variables[key] ** power,
        value,
      );
      expect(Math.abs(estimate / expected - 1)).toBeLessThan(1 / 3);
    }
  });

  test.each(machineNames())("finds the counters of a real run on %s", (name) => {
    const machine = loadMachine(name);
    const program = example(machine.core.family === "c62x" ? "c6201/banks.s" : "hello.s");
    const outcome = simulate(machine, loadAssembly(program, machine));
    const { energy, area } = estimateCost(machine, outcome, loadCostModel());
    const arrays = Object.keys(machine.components).filter((own) => /cache$|^memory$/.test(own));
    expect(Object.keys(energy.parts)).toEqual(
      expect.arrayContaining(["core.alu", "core.registerFile", "leakage", ...arrays]),
    );
    for (const { parts, total } of [energy, area]) {
      expect(sumOf(Object.values(parts), Number) / total).toBeCloseTo(1, 4);
    }
    expect(area.leftOut.filter((note) => !note.includes("idealMemory"))).toEqual([]);
    expect(area).toEqual(costOf(machine, {}, loadCostModel()).area);
  });
});

describe("a file of coefficients", () => {
  test("changes a figure, and the proxies that are multiples of it", () => {
    const model = modelOf('extends = "default"\ncore.alu.area = { value = 1000, proxy = "ours" }');
    expect(model.coefficients["core.alu.area"]).toEqual({ value: 1000, powers: {}, proxy: "ours" });
    expect(model.coefficients["core.branchUnit.area"]?.value).toBe(500);
    expect(JSON.parse(JSON.stringify(model))).toEqual(model);
  });

  const own = 'value = 1, source = "x"';
  test.each([
    ["core.alu.area.value = 3", /core\.alu\.area needs either source = .* or proxy/],
    [`core.alu.area = { ${own}, proxy = "y" }`, /but not both/],
    ['core.alu.area = { value = 1, source = " " }', /source must say something/],
    ['core.alu.area = { source = "x" }', /value is missing/],
    ["core.alu.area = 3", /must be a table, such as \{ value = 1, source/],
    ['core.alu.area = { value = -1, source = "x" }', /must be a number from 0 to 1e\+15, not -1/],
    ['core.alu.area = { value = nan, source = "x" }', /must be a number/],
    ['mix.multiplies = { value = 11, source = "x" }', /from 0 to 1, not 11/],
    [`core.alus.area = { ${own} }`, /did you mean "alu"/],
    [`core.registerFile.energy.reads = { ${own} }`, /did you mean "read"/],
    [`components.cache.area = { ${own}, powers = { words = 1 } }`, /unknown key .*powers\.words/],
    [`components.cache.area = { ${own}, powers = { ways = 9 } }`, /from -4 to 4/],
    [`core.alu.area = { ${own}, powers = { ways = 1 } }`, /takes none/],
    [`core.bus.area = { ${own}, of = "core.alu.area" }`, /what a proxy is a multiple of/],
    [
      'core.bus.area = { value = 1, proxy = "x", of = "core.alu.are" }',
      /did you mean "core.alu.area"/,
    ],
    ['core.bus.area = { value = 1, proxy = "x", of = "core.bus.area" }', /a multiple itself/],
    ['core.bus.area = { value = 1, proxy = "x", of = "leakage" }', /not the same quantity/],
    ["totals.area = { scale = 2 }", /totals\.area\.unit is missing/],
    ["format = 2", /format must be one of 1/],
  ])("is refused at its line for %s", (line, problem) => {
    const load = () => modelOf(`extends = "default"\n\n${line}\n`);
    expect(load).toThrow(/costs\.toml:3: /);
    expect(load).toThrow(problem);
  });

  test("that is incomplete or absent is told what would be right", () => {
    expect(() => modelOf(`core.alu.area = { ${own} }`)).toThrow('start with extends = "default"');
    expect(() => loadCostModel("defualt")).toThrow('did you mean "default"');
  });
});

test("run prints the cost, as text and as JSON, and refuses a bad model before it runs", () => {
  const folder = scratch({ "round.toml": ROUND, "bad.toml": "core = 1\nleakage" });
  const run = (...args: string[]) =>
    vliwsim(["run", example("hello.s"), "-m", "rvex", ...args], folder);
  const { energy, area } = JSON.parse(run("--cost-model", "round.toml", "--json").stdout);
  expect([area.parts["core.alu"], energy.unit]).toEqual([80, "e"]);
  expect(run("--energy").stderr).toMatch(
    /estimated cost +energy \(nJ\) +area \(mm²\)\n[^]*\n {2}from proxies[^]*left out of the area: memory/,
  );
  const refused = run("--cost-model", "bad.toml");
  expect([refused.status, refused.stdout]).toEqual([2, ""]);
  expect(refused.stderr).toMatch(/^bad\.toml:2: /);
});
