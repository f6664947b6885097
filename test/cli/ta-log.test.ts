import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { COMMAND, example, scratch, vliwsim } from "../helpers/command.js";

const RUN = ["run", example("hello.s"), "-m", "vex", "--ta-log"];

test("--ta-log reads ./vex.cfg, and its figures are those of --json", () => {
  const folder = scratch({ "vex.cfg": "ICachePenalty 20\n" });
  const json = JSON.parse(vliwsim([...RUN, "--json", "--profile"], folder).stdout);
  const text = readFileSync(join(folder, json.taLogFile), "utf8");
  const figure = (label: string) => Number(new RegExp(`${label}: +(\\d+)`).exec(text)?.[1]);
  expect(["Total Cycles", "Execution Cycles", "Executed operations"].map(figure)).toEqual([
    json.cycles,
    json.executionCycles,
    json.operations,
  ]);
  expect(figure("Due to Misses")).toBe(20 * json.taLog.instructionCache.misses);
  expect(text).toContain("Flat profile (cycles)");
  expect(text).toContain("ta_init using <run_dir>/vex.cfg\n");
});

test("runs at the same time each take a free number, and overwrite nothing", async () => {
  const folder = scratch({ "ta.log.000": "mine", "ta.log.002": "" });
  symlinkSync("nowhere", join(folder, "ta.log.003"));
  const start = () => spawn(process.execPath, [COMMAND, ...RUN], { cwd: folder, stdio: "ignore" });
  await Promise.all([start(), start(), start()].map((child) => once(child, "exit")));
  expect(readdirSync(folder)).toEqual([0, 1, 2, 3, 4, 5].map((own) => `ta.log.00${own}`));
  const starts = [0, 1, 2, 4, 5].map((own) =>
    readFileSync(join(folder, `ta.log.00${own}`), "utf8").slice(0, 5),
  );
  expect(starts).toEqual(["mine", "Total", "", "Total", "Total"]);
});

test("a ρ-VEX is refused before it runs", () => {
  const folder = scratch();
  const run = vliwsim(["run", example("hello.s"), "-m", "rvex", "--ta-log"], folder);
  expect(run).toMatchObject({ status: 2, stdout: "" });
  expect(run.stderr).toContain("a ta.log needs a vex machine");
  expect(readdirSync(folder)).toEqual([]);
});
