import { expect, test } from "vitest";
import { sideBySide } from "../../src/trace/side-by-side.js";
import type { WaveLane } from "../../src/trace/wave.js";
import { readVcd } from "../helpers/vcd-reader.js";
import { divergingRuns } from "./diverging.js";

const options = { title: "swap", before: 6, after: 5 };

/** The label of each cycle. */
function cellsOf({ wave = "", data = [] }: WaveLane) {
  let [next, label] = [0, ""];
  return [...wave].map((mark) => (label = mark === "." ? label : mark === "z" ? "" : data[next++]));
}

test("a drawing aligns the runs at their marks, and each keeps its cycle numbers", async () => {
  const json = await sideBySide(divergingRuns(), { ...options, format: ".json" });
  const { signal, head } = JSON.parse(json) as { signal: WaveLane[]; head: { tock: number } };
  const row = (name: string) => cellsOf(signal.find((lane) => lane.name === name)!);
  expect(head.tock).toBe(-6);
  expect(row("8 lanes: cycle").slice(0, 7)).toEqual(["", "0", "1", "2", "3", "4", "5"]);
  expect(row("2 lanes: cycle").slice(0, 7)).toEqual(["1", "2", "3", "4", "5", "6", "7"]);
  expect(row("2 lanes: the runs part").indexOf("here")).toBe(6);
  expect(row("8 lanes: stores")[6]).toBe("[0x80]=0x5");
  expect(row("2 lanes: stores")[6]).toBe("[0x80]=0x7");
  expect(row("8 lanes: lane 1")).toContain("add r4=r0,1");
  expect(row("8 lanes: core.registers.context0.r3").at(-1)).toBe("5");
  expect(row("2 lanes: core.registers.context0.r3").at(-1)).toBe("7");
  // The others are written in other cycles, but with the same values.
  expect(signal.filter(({ name }) => name.includes("core.")).length).toBe(2);
});

test("a drawing that would be too wide is refused before anything runs", async () => {
  const runs = divergingRuns();
  await expect(sideBySide(runs, { ...options, after: 900, format: ".svg" })).rejects.toThrow(/256/);
  expect(runs[0].simulation.cycle).toBe(0);
});

test("a dump has a scope for each run, and both marks at one time", async () => {
  const { valueAt } = await readVcd(
    await sideBySide(divergingRuns(), { ...options, format: ".vcd" }),
  );
  const both = (path: string, time: number) =>
    ["run1_8_lanes", "run2_2_lanes"].map((scope) => valueAt(`${scope}.${path}`, time));
  expect(both("mark", 7)).toEqual([1, 1]);
  expect(both("cycle", 7)).toEqual([5, 7]);
  expect(both("recorded", 1)).toEqual([0, 1]);
  expect(both("core.registers.context0.r3", 12)).toEqual([5, 7]);
});

test("a run that ends long before its mark does not widen the drawing", async () => {
  const [wide, narrow] = divergingRuns();
  const json = await sideBySide([wide, { ...narrow, mark: 5000 }], { ...options, format: ".json" });
  const { signal } = JSON.parse(json) as { signal: WaveLane[] };
  expect(signal[0].wave.length).toBe(11);
  expect(signal.find(({ name }) => name === "2 lanes: cycle")!.data).toEqual(["12"]);
});
