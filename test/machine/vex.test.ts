import fc from "fast-check";
import { expect, test } from "vitest";
import { loadMachine, printMachine } from "../../src/index.js";
import { anyVexSettings } from "./any-machine.js";
import { machineFrom, refusal } from "./files.js";

test("the totals of HP's machines follow from their clusters", () => {
  expect(loadMachine("vex-4c").core).toMatchObject({
    ...{ width: 16, loads: 4, stores: 4, interconnect: { buses: 4, latency: 2 } },
    clusters: Array(4).fill({ alu: 4, mul: 2, registers: 64, latency: { load: 3, loadLink: 4 } }),
  });
});

test("a cluster takes what it leaves out from [cluster], and --set reaches both", () => {
  const text = `extends = "vex"
    clusters = [{ alu = 2, latency = { load = 7 } }, { mul = 0 }]
    [cluster]
    alu = 3
    [interconnect]
    buses = 1`;
  const set = ["cluster.latency.multiply=5", "clusters.1.width=2", "interconnect.latency=1"];
  expect(machineFrom(text, set).core).toMatchObject({
    width: 6,
    clusters: [
      { alu: 2, mul: 2, width: 4, latency: { load: 7, multiply: 5 } },
      { alu: 3, mul: 0, width: 2, latency: { load: 3, multiply: 5 } },
    ],
    interconnect: { buses: 1, latency: 1 },
  });
});

test("--set can make one of several equal clusters differ", () => {
  const { core } = loadMachine("vex", { set: ["clusters=3", "clusters.2.mul=0"] });
  expect(core).toMatchObject({ clusters: [{ mul: 2 }, { mul: 2 }, { mul: 0 }] });
});

test("a printed machine loads back with the same core", () => {
  fc.assert(
    fc.property(anyVexSettings, (set) => {
      const machine = loadMachine("vex", { set });
      expect(machineFrom(printMachine(machine)).core).toEqual(machine.core);
    }),
  );
});

test.each([
  ["clusters = 17", /:2: clusters must be a whole number from 1 to 16, not 17/],
  ["clusters = []", /:2: clusters must be a number from 1 to 16, or a list/],
  ["clusters = [\n{ alu = 1 },\n{ alus = 1 },\n]", /:4: unknown key "clusters.1.alus".*"alu"/],
  ["clusters = [2]", /:2: clusters.0 must be a table/],
  ["[[clusters]]\nalu = 1\n[[clusters]]\n\nalu = -1", /:6: clusters.1.alu must be/],
  ["[[clusters]]\n[[clusters]]\n[clusters.latency]\nload = 0", /:5: clusters.1.latency.load must/],
  ["[cluster]\nregisters = 257", /:3: cluster.registers must be a whole number from 2 to 256/],
  ["[core]\nclusters = 2", /:3: .*it belongs at the top of the file/],
  ["[core]\nalu = 2", /:3: .*write cluster.alu/],
  ['[core]\nfamily = "vax"', /:3: core.family must be one of "rvex", "vex"/],
])("%j is refused at its line", (text, message) => {
  expect(() => machineFrom(`extends = "vex"\n${text}`)).toThrow(message);
});

test.each([
  ["vex", "clusters.1.alu=1", /name one of the machine's clusters/],
  ["rvex", "clusters=2", /only a core of the family "vex" has it/],
])("%s refuses --set %s", (name, assignment, message) => {
  expect(() => loadMachine(name, { set: [assignment] })).toThrow(message);
});

test("the ρ-VEX's caches refuse a vex core", () => {
  const text = `extends = "vex"
    [components.dcache]
    type = "rvex-data-cache"
    next = "map"
    snoop = "map"`;
  expect(refusal(() => machineFrom(text))).toMatch(/^m\.toml:\d: .*use type = "cache"/);
});
