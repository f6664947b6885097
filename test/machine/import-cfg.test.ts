import fc from "fast-check";
import { expect, test } from "vitest";
import { loadMachine, Simulation } from "../../src/index.js";
import { CFG_KEYS, printVexCfg } from "../../src/machine/import/vex-cfg-keys.js";
import { refusal } from "./files.js";

function load(text: string, base = "vex") {
  const warnings: string[] = [];
  const machine = loadMachine(base.includes("=") ? { name: "m.toml", text: base } : base, {
    cfg: { name: "vex.cfg", text },
    onWarnings: (lines) => warnings.push(...[lines].flat()),
  });
  return { machine, warnings: warnings.join("\n") };
}

test.each(["vex", "vex-2c", "vex-4c"])("%s has the defaults of HP's simulator", (name) => {
  const values = printVexCfg(loadMachine(name)).map((line) => line.trim().split(/\s+/)[1]);
  expect(values.join(" ")).toBe(
    "500 200 15 2 5 36 33 9 4 5 36 33 15 0 6 45 1 1 FALSE TRUE FALSE AUTO",
  );
});

test("keys ignore case, and each sets its own key of the machine from its own line", () => {
  const { machine, warnings } = load(
    "\ufeff# a board\r\n\tcoreckfreq 0.1\r\nLG2SETS\t1 # stale: 4\r\n\r\nIcachePenalty 20\r\nBranchStall 2\r\nStreamEnable true\r\nlg2StrSize 10\r\nlg2ICacheLineSize 4",
  );
  expect(warnings).toBe("");
  expect(machine).toMatchObject({
    core: { branchPenalty: 2, fetchWords: 4 },
    components: {
      host: { hertz: 100_000 },
      dcache: { size: 32_768, ways: 2, stream: true, streamSize: 1024 },
      icache: { missPenalty: 20, lineSize: 16 },
    },
  });
  expect(machine.origins.get("components.icache.missPenalty")).toEqual({
    file: "vex.cfg",
    line: 5,
  });
});

test("it finds a machine's caches whatever their names, and keeps what it leaves out", () => {
  const base = `extends = "vex"
    core.data = "l1"
    components.l1 = { type = "cache", size = 1024, next = "dcache" }`;
  expect(load("MissPenalty 5", base).machine.components).toMatchObject({
    l1: { size: 1024, missPenalty: 5 },
    dcache: { missPenalty: 36 },
  });
});

test("whatever it accepts builds, and is printed as a file that reads back the same", () => {
  const lineOf = ({ name, kind, range: [min, max] }: (typeof CFG_KEYS)[number]) => {
    const most = kind === "log2" ? Math.min(max, 14) : Math.min(max, 40);
    const number = fc.integer({ min: Math.ceil(min), max: most });
    return number.map((value) => `${name} ${kind === "megahertz" ? value / 10 : value}`);
  };
  const anyFile = fc.array(fc.oneof(...CFG_KEYS.map(lineOf))).map((lines) => lines.join("\n"));
  const readsBack = fc.property(anyFile, (text) => {
    let machine;
    try {
      machine = load(text, "vex-2c").machine;
    } catch (error) {
      expect(String(error)).toMatch(/vex\.cfg:\d+: the \w+ cache of \d+ bytes cannot hold/);
      return;
    }
    new Simulation(machine);
    const printed = printVexCfg(machine);
    const again = load(printed.join("\n"), "vex-2c").machine;
    expect([again.core, again.components]).toEqual([machine.core, machine.components]);
  });
  fc.assert(readsBack, { numRuns: 25 });
});

test.each([
  ["lg2CachSize 12", 'unknown key "lg2CachSize"; did you mean "lg2CacheSize"?'],
  ["MissPenalty", "write MissPenalty, a blank and a whole number from 0 to 100000"],
  ["MissPenalty = 3", "write MissPenalty, a blank and"],
  ["MissPenalty 3 cycles", "a comment starts with #"],
  ["MissPenalty -3", 'MissPenalty must be a whole number from 0 to 100000, not "-3"'],
  ["MissPenalty 2.5", "must be a whole number"],
  ["lg2CacheSize 32768", "from 2 to 24 (a base-2 logarithm: 24 means 16777216)"],
  ["CoreCkFreq 0", "CoreCkFreq must be a number of MHz"],
  ["CoreCkFreq 0,1", "CoreCkFreq must be a number of MHz"],
  ["LockEnable yes", 'LockEnable must be TRUE or FALSE, not "yes"'],
  ["lg2CacheSize 6", "the data cache of 64 bytes cannot hold 4 ways of 32 bytes"],
  [
    "lg2ICacheSets 10",
    "lg2ICacheSize (15) must be at least lg2ICacheSets + lg2ICacheLineSize (10 + 6)",
  ],
  [
    "lg2StrLineSize 6\nStreamEnable TRUE",
    "the stream cache of 512 bytes cannot hold 16 ways of 64",
  ],
])("%j is refused at its line", (line, problem) => {
  const message = refusal(() => load(`BranchStall 1\n${line}`).machine);
  expect(message).toMatch(/^vex\.cfg:2: /);
  expect(message).toContain(problem);
});

test("a ρ-VEX takes no vex.cfg", () => {
  expect(refusal(() => load("", "rvex").machine)).toMatch(/^vex\.cfg: .* such as -m vex$/);
});

test.each([
  ["lg2StrSize 10", "lg2StrSize has no effect while StreamEnable is FALSE"],
  ["StrMissPenalty 7\nMissPenalty 8", "StrMissPenalty has no effect while StreamEnable is FALSE"],
  ["LockEnable TRUE\nlg2Sets 0", "LockEnable has no effect while lg2Sets is 0"],
  ["NumCaches 2", "NumCaches above 1 has no effect"],
  ["lg2Sets 1\nlg2Sets 3", "lg2Sets has no effect, since line 2 sets it again"],
  ["ICachePenalty 1", "ICachePenalty 1 counts as 3"],
  ["MissPenalty 0", "MissPenalty 0 runs without that cache"],
])("%j is warned of", (text, problem) => {
  expect(load(text).warnings).toContain(`vex.cfg:1: warning: ${problem}`);
});

test("a file that lists every key, as the simulator prints them, gets no warning", () => {
  const text = printVexCfg(loadMachine("vex")).join("\n").replaceAll("36", "14");
  expect(load(text).warnings).toBe("");
});
