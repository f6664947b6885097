import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { example, scratch, vliwsim } from "../helpers/command.js";
import { readVcd } from "../helpers/vcd-reader.js";

function saved(program: string, ...options: string[]) {
  const folder = scratch();
  vliwsim(["run", example(program), "--vcd", "out.vcd", "--gtkw", ...options], folder);
  const [save, dump] = ["out.gtkw", "out.vcd"].map((name) =>
    readFileSync(join(folder, name), "utf8"),
  );
  const traces = [
    ...save.matchAll(/^@(\w+)\n(?:\[color.*\n)?\+\{.*\} (\w+)\.([\w.]+)(?:\[(\d+):0\])?$/gm),
  ];
  return {
    save,
    dump,
    traces: traces.map(([, flags, top, path, high]) => ({
      flags,
      top,
      path,
      size: Number(high ?? 0) + 1,
    })),
  };
}

test.each([
  ["rvex", "trap.s", "core.registers.context0.r3"],
  ["vex-2c", "clusters.s", "core.cluster1.registers.general.r2"],
])("on %s, the save file names signals as the dump does", async (machine, program, register) => {
  const { dump, traces } = saved(program, "-m", machine, "--window", "2:5");
  const { title, variables } = await readVcd(dump);
  expect(traces.map(({ path }) => path)).toContain(register);
  for (const { top, path, size } of traces)
    expect([top, variables.get(path)?.size]).toEqual([title, size]);
});

test("it shows the chosen signals in fitting radixes, on the window, and folds what is idle", () => {
  const signals = "core.context?.pipeline.stage3.slot,core.context?.pipeline.stage3.address";
  const { save, traces } = saved("trap.s", "--signals", signals, "--window", "4:14");
  expect(traces.length).toBe(8);
  expect(traces.slice(0, 2).map(({ flags }) => flags)).toEqual(["24", "22"]);
  expect(save).toContain("[timestart] 4000\n");
  expect(save).toContain("@800200\n-context0\n");
  expect(save).toContain("@c00200\n-context3\n");
});

test.each([[[]], [["--vcd", "-"]]])("--gtkw with %j is refused", (options) => {
  const folder = scratch();
  const { status, stderr } = vliwsim(["run", example("trap.s"), "--gtkw", ...options], folder);
  expect([status, readdirSync(folder)]).toEqual([2, []]);
  expect(stderr).toContain("--gtkw needs --vcd");
});
