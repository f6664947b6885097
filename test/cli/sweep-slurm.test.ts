import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../helpers/command.js";
import { fakeSlurm } from "../helpers/fake-slurm.js";
import { penalties, PRODUCT, startSweep, sweepIn, tableIn } from "../helpers/sweeps.js";

const SLURM = ["--executor", "slurm"];

const project = (values: number[]) =>
  scratch({ "product.s": PRODUCT, "sweep.toml": penalties(values) });

const arraysOf = (submitted: string[][]) =>
  submitted.map((args) => args.find((arg) => arg.startsWith("--array=")));

test("arrays keep to the site's limits, and give the table of a local run", () => {
  const [folder, slurm] = [project([10, 20, 30, 40, 50]), fakeSlurm(2)];
  const output = `'a' "b" $(touch x) %j\n#SBATCH`;
  slurm.set("one-at-a-time");
  const options = ["--partition", "p q", "--time", "5", "--account", "$a", "--sbatch=--mem=1G"];
  const more = ["--points-per-task", "2", "--jobs", "7", "-o", output];
  const run = sweepIn(folder, [...SLURM, ...options, ...more], slurm.env);
  expect([run.status, run.statistics.ran]).toEqual([0, 5]);
  expect(arraysOf(slurm.submitted())).toEqual(["--array=0-1%7", "--array=0-0%7"]);
  expect(slurm.submitted()[0]).toEqual(
    expect.arrayContaining(["--partition=p q", "--time=5", "--account=$a", "--mem=1G"]),
  );
  sweepIn(folder);
  expect(tableIn(folder, output)).toBe(tableIn(folder));
  expect(readdirSync(folder, { recursive: true }).filter((name) => /\bx$/.test(`${name}`))).toEqual(
    [],
  );
});

test("lost tasks go in again, each point on its own, but not for ever", () => {
  const [folder, slurm] = [project([10, 20]), fakeSlurm(100)];
  slurm.set("stuck", "1_0");
  slurm.set("lost", "2_1", "3_0");
  const { status, points } = sweepIn(folder, SLURM, slurm.env);
  expect(arraysOf(slurm.submitted())).toEqual(["--array=0-0", "--array=0-1", "--array=0-0"]);
  expect([status, slurm.cancelled(), ...points.map(({ reason }) => reason)]).toEqual([
    ...[1, ["1_0"], undefined],
    "its Slurm task was lost 3 times: CANCELLED DUE TO TIME LIMIT",
  ]);
});

test("Ctrl-C cancels the jobs, and after a SIGKILL the next run waits for them", async () => {
  const [folder, slurm] = [project([10, 20]), fakeSlurm(100)];
  slurm.set("hold");
  const first = await startSweep(folder, SLURM, slurm.env, /submitted job 1/);
  expect(sweepIn(folder).stderr).toMatch(`a sweep is running in it (process ${first.child.pid})`);
  first.child.kill("SIGINT");
  expect([(await first.ended).status, slurm.cancelled()]).toEqual([130, ["1"]]);

  const second = await startSweep(folder, SLURM, slurm.env, /submitted job 2/);
  second.child.kill("SIGKILL");
  await second.ended;
  const third = await startSweep(folder, SLURM, slurm.env, /an earlier run submitted: job 2/);
  slurm.set("outage");
  slurm.release();
  expect(await third.ended).toEqual({ status: 0, stderr: expect.stringMatching("trying again") });
  expect([slurm.submitted().length, tableIn(folder).match(/exited/g)?.length]).toEqual([2, 2]);
  expect(existsSync(join(folder, "out/.sweep/slurm"))).toBe(false);
});

test("a machine without Slurm is told so", () => {
  const { status, stderr } = sweepIn(project([10]), SLURM, { PATH: scratch() });
  expect([status, stderr]).toEqual([2, expect.stringMatching("scontrol is not on the PATH")]);
});
