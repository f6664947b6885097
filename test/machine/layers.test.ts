import { symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { loadMachine } from "../../src/index.js";
import { folderWith, refusal, rvexWith } from "./files.js";

describe("extends", () => {
  test("follows paths from the file that names them, and the nearest file wins", () => {
    const path = folderWith({
      "top.toml": 'extends = "lib/middle"\ncore.breakpoints = 1',
      "lib/middle.toml": 'extends = "base.toml"\ncore = { breakpoints = 2, lanes = 4 }',
      "lib/base.toml": 'extends = "rvex"\nname = "base"\ncore = { lanes = 2, forwarding = false }',
    });
    expect(loadMachine(path("top.toml"))).toMatchObject({
      name: "top",
      description: "",
      core: { breakpoints: 1, lanes: 4, forwarding: false, data: "map" },
    });
  });

  test("prefers a shipped machine to a file of that name", () => {
    const path = folderWith({ "rvex.toml": 'extends = "rvex"\ncore.lanes = 4' });
    expect(loadMachine(path("rvex.toml")).core).toMatchObject({ lanes: 4, data: "map" });
  });

  test("merges a component, and replaces a list", () => {
    const { components } = rvexWith("[components]\nmemory.base = 64\nuart.bases = [0x2000_0000]");
    expect(components.memory).toEqual({ type: "memory", base: 64, size: 0x10_0000 });
    expect(components.uart.bases).toEqual([0x2000_0000]);
  });

  test("drops the keys of a component whose type changes", () => {
    const { components } = rvexWith(
      'components.map = { type = "delay", latency = 2, next = "memory" }',
    );
    expect(components.map).toEqual({ type: "delay", latency: 2, next: "memory" });
  });

  test('keeps the others when a component is called "type"', () => {
    const { components } = rvexWith('components.type = { type = "memory", size = 64 }');
    expect(Object.keys(components)).toEqual(["map", "memory", "uart", "host", "type"]);
  });

  test("names the files of a circle, even through a link", () => {
    const path = folderWith({ "a.toml": 'extends = "b"', "b.toml": '\nextends = "link"' });
    symlinkSync(path("a.toml"), path("link.toml"));
    const circle = ["a.toml", "b.toml", "link.toml"].map(path).join(" -> ");
    expect(refusal(() => loadMachine(path("a.toml")))).toBe(
      `${path("b.toml")}:2: extends goes in a circle: ${circle}`,
    );
  });

  test("goes through 32 files at most", () => {
    const chain = Array.from({ length: 32 }, (_, n) => [
      `${n}.toml`,
      `extends = "${n ? n - 1 : "rvex"}"`,
    ]);
    const path = folderWith(Object.fromEntries(chain));
    expect(loadMachine(path("30.toml")).core.lanes).toBe(8);
    expect(refusal(() => loadMachine(path("31.toml")))).toContain("more than 32 files");
  });

  test("blames the file that set the bad value", () => {
    const path = folderWith({
      "top.toml": 'extends = "base"\n[core]\nlanes = 4',
      "base.toml": 'extends = "rvex"\n[core]\n\nbreakpoints = 9',
    });
    expect(refusal(() => loadMachine(path("top.toml")))).toBe(
      `${path("base.toml")}:4: core.breakpoints must be a whole number from 0 to 4, not 9`,
    );
  });
});

describe("false", () => {
  test("removes a component or a wire, also one that is gone already", () => {
    const wire = '"core.control0.irq" = "core.control1.debug.done"';
    const set = ["uart=false", "components.uart=false", "wires.core.control0.irq=false"];
    const { components, wires } = rvexWith(`[wires]\n${wire}`, set);
    expect([Object.keys(components), wires]).toEqual([["map", "memory", "host"], {}]);
  });

  test.each([
    ["components.uatr = false", 'there is no "components.uatr" to remove; did you mean "uart"?'],
    ['wires."core.reset" = false', 'there is no "wires.core.reset" to remove'],
  ])("is refused where there is nothing to remove: %s", (text, problem) => {
    expect(refusal(() => rvexWith(text))).toBe(`m.toml:2: ${problem}`);
  });
});

describe("--set", () => {
  test.each([
    ["core.lanes=4", { core: { lanes: 4, laneGroups: 2, contexts: 2, memoryLanes: [0, 2] } }],
    [" lanes = 0x10 ", { core: { lanes: 16, genericBundleSize: 16 } }],
    ["forwarding=false", { core: { forwarding: false } }],
    ["multiplierLanes=[3, 1]", { core: { multiplierLanes: [1, 3] } }],
    ["data=memory", { core: { data: "memory" } }],
    ["memory.size=4_096", { components: { memory: { type: "memory", size: 4096 } } }],
    ["components.memory={ base = 64 }", { components: { memory: { base: 64, size: 1 << 20 } } }],
    ["description=a = b", { description: "a = b" }],
    ["wires.a.b=c.d", { wires: { "a.b": "c.d" } }],
  ])("takes %s", (assignment, wanted) => {
    expect(loadMachine("rvex", { set: [assignment] })).toMatchObject(wanted);
  });

  test("wins over the file, and the last one wins", () => {
    expect(rvexWith("core.lanes = 2", ["lanes=16", "lanes=4"]).core.lanes).toBe(4);
  });

  test.each([
    ["lanes", "write key=value"],
    ["lanes=", "write key=value"],
    ["lames=4", 'unknown key "core.lames"; did you mean "lanes"?'],
    ["lanes=four", "core.lanes must be one of 2, 4, 8, 16"],
    ["memory.sise=64", 'unknown key "components.memory.sise"; did you mean "size"?'],
    ["memroy.size=64", 'unknown key "memroy"; did you mean "memory"?'],
    ["laneGroups=8", "8 lanes cannot form 8 lane groups"],
    ["__proto__.lanes=2", 'unknown key "__proto__"'],
    ["core.constructor.prototype.lanes=2", 'unknown key "core.constructor"'],
  ])("is blamed for %s", (assignment, problem) => {
    expect(refusal(() => rvexWith("", [assignment]))).toContain(
      `--set "${assignment}": ${problem}`,
    );
    expect({}).not.toHaveProperty("lanes");
  });

  test("refuses a path that is 100,000 deep", () => {
    expect(refusal(() => rvexWith("", [`core.${"a.".repeat(1e5)}a=1`]))).toContain(
      "more than 32 deep",
    );
  });
});

test("a machine cannot be changed", () => {
  expect(() => loadMachine("rvex").core.memoryLanes.push(1)).toThrow(TypeError);
});
