import { expect, test } from "vitest";
import { loadMachine, printMachine, type LoadMachineOptions } from "../../src/index.js";
import { machineFrom, refusal } from "./files.js";

const section = (config: string, stopBit = "2", icache = "2k", dcache = "2k") =>
  `[core]\nCONFIG = ${config}\nSTOPBIT = ${stopBit}\nICACHE = ${icache} # bytes\nDCACHE = ${dcache}\n`;

function load(text: string, options: LoadMachineOptions = {}) {
  let warnings = "";
  const onWarnings = (own: string) => (warnings += own);
  const machine = loadMachine({ name: "base", text }, { ...options, onWarnings });
  return { machine, warnings };
}

// The expected values are those that the course's generator wrote into config.vhd for these files.
test.each([
  [
    section("1111:1111", "8", "8k", "8k"),
    [8, 2, 8, true],
    [0, 1, 2, 3, 4, 5, 6, 7],
    [0, 4],
    [128, 1024],
  ],
  [section("1100", "4", "8k", "8k"), [4, 1, 4, true], [0, 1], [0], [512, 2048]],
  [section("11000000"), [8, 1, 2, false], [0, 1], [0], [64, 512]],
  [section("1000"), [4, 1, 2, false], [0], [0], [128, 512]],
])("%j gives the course's core", (text, shape, multiplierLanes, memoryLanes, lines) => {
  const { machine, warnings } = load(text);
  const [lanes, laneGroups, bundleAlign, limmhFromPreviousPair] = shape;
  expect(machine).toMatchObject({
    core: { lanes, laneGroups, bundleAlign, limmhFromPreviousPair, multiplierLanes, memoryLanes },
    components: { icache: { linesPerGroup: lines[0] }, dcache: { linesPerGroup: lines[1] } },
  });
  expect(machine.core).toMatchObject({ contexts: laneGroups });
  expect(warnings).toBe("");
  const { core, components } = machineFrom(printMachine(machine));
  expect({ core, components }).toEqual({ core: machine.core, components: machine.components });
});

test("of several cores it takes the first, and says so, or the one that is asked for", () => {
  const text = section("10:10") + section("01");
  expect(load(text).machine.core).toMatchObject({ lanes: 4 });
  expect(load(text).warnings).toContain("--core 1 picks the next");
  expect(load(text, { core: 1 })).toMatchObject({ machine: { core: { lanes: 2 } }, warnings: "" });
  expect(() => load(text, { core: 2 })).toThrow("base: has 2 cores, numbered from 0");
  expect(() => loadMachine("rvex", { core: 0 })).toThrow("--core picks a core of a configuration");
});

test("a misspelt name, a repeated one, and a stop bit beyond the width get warnings", () => {
  const { machine, warnings } = load(`${section("1100", "8")}ICAHCE = 4k\nDCACHE = 4k`);
  expect(machine.core).toMatchObject({ bundleAlign: 4 });
  expect(warnings.trimEnd().split("\n")).toEqual([
    "base:3: warning: STOPBIT 8 acts as 4, since CONFIG has 4 lanes",
    "base:5: warning: DCACHE has no effect: line 7 sets it again",
    'base:6: warning: there is no setting "ICAHCE", so this line is ignored; did you mean "ICACHE"?',
  ]);
});

test.each([
  [section("110"), "base:2: CONFIG must be 2, 4 or 8 digits"],
  [section("10:01"), "base:2: the lane groups of CONFIG must be alike"],
  [section("1:1"), "base:2: the lane groups of CONFIG must be alike, and have two lanes"],
  [section("0000"), "base:2: CONFIG needs a 1"],
  [section("1100", "3"), 'base:3: STOPBIT must be 2, 4 or 8, not "3"'],
  [section("1100", "2", "3k"), "base:4: ICACHE must be a power of two from 32 bytes"],
  [section("1100", "2", "2k", "4"), "base:5: DCACHE must be a power of two from 8 bytes"],
  ["[core]\nCONFIG = 11", "base:1: this [core] lacks STOPBIT"],
  ["CONFIG = 11", "base:1: put [core] above"],
  [`${section("11")}STOPBIT 2`, "base:6: write [core] or a setting"],
])("%j is refused with its line", (text, message) => {
  expect(refusal(() => load(text).machine)).toContain(message);
});
