import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { beforeAll, expect, test, vi } from "vitest";
import { projectFile, scratch } from "../helpers/command.js";
import { ENDLESS, penalties, PRODUCT, startSweep, sweepIn, tableIn } from "../helpers/sweeps.js";

const SLURM = ["--executor", "slurm"];
const HELD = [...SLURM, "--sbatch=--hold"];

const slurm = (command: string, ...args: string[]) =>
  execFileSync(command, args, { encoding: "utf8" }).trim();
const queue = () => slurm("squeue", "--noheader", "--array", "--format=%i %T");
const waitForQueue = (pattern: RegExp) =>
  vi.waitFor(() => expect(queue()).toMatch(pattern), { timeout: 60_000, interval: 200 });

async function submitted(folder: string, args: string[]) {
  const sweep = await startSweep(folder, args, {}, /submitted job \d+ with/);
  return { ...sweep, job: /\d+/.exec(queue())![0] };
}

// These tests cancel jobs, so they must never meet a cluster that people use.
beforeAll(() => expect(process.env.SLURM_CONF).toMatch(/vliwsim-slurm/));

test.each([`a 'b' "c" $(touch x) %j\n<script>`, "back\\slash %a"])(
  "arrays within MaxArraySize write the local table to %j",
  (output) => {
    const programs = ["kernels/fir.c", "graphs/fir.dot"].map((name) =>
      projectFile(`programs/${name}`),
    );
    const folder = scratch({
      "sweep.toml": `programs = ${JSON.stringify(programs)}
        vary = { machine = ["vex", "vex-2c"], dcache.size = [1024, 32768] }`,
    });
    const options = [
      "--points-per-task",
      "2",
      "--partition",
      "main",
      "--time",
      "5",
      "--account",
      "a",
    ];
    const { status, stderr } = sweepIn(folder, [...SLURM, ...options, "-o", output]);
    expect([status, stderr.match(/with \d tasks?/g)]).toEqual([0, ["with 3 tasks", "with 1 task"]]);
    sweepIn(folder);
    expect(tableIn(folder, output)).toBe(tableIn(folder));
    expect(readdirSync(folder).sort()).toEqual([output, "out", "sweep.toml"]);
  },
);

test("a task that somebody cancels is submitted again", async () => {
  const folder = scratch({ "endless.s": ENDLESS, "sweep.toml": penalties([10], "endless.s") });
  const limits = ["--timeout", "5", "--max-cycles", "1e15"];
  const { job, ended } = await submitted(folder, [...SLURM, ...limits]);
  await waitForQueue(/RUNNING/);
  slurm("scancel", job);
  expect((await ended).stderr).toMatch("submitting 1 lost point again");
  expect(tableIn(folder)).toMatch("stopped at the limit of 5 seconds");
});

test("Ctrl-C cancels tasks that run and tasks that wait", async () => {
  const folder = scratch({
    "endless.s": ENDLESS,
    "sweep.toml": penalties([10, 20, 30], "endless.s"),
  });
  const options = ["--points-per-task", "1", "--jobs", "1", "--max-cycles", "1e15"];
  const { child, ended } = await submitted(folder, [...SLURM, ...options]);
  await waitForQueue(/RUNNING/);
  child.kill("SIGINT");
  expect(await ended).toEqual({ status: 130, stderr: expect.stringMatching("cancelled job") });
  await waitForQueue(/^$/);
});

test("the jobs of a submitter that was killed are not submitted twice", async () => {
  const folder = scratch({ "product.s": PRODUCT, "sweep.toml": penalties([10, 20]) });
  const { child, ended, job } = await submitted(folder, HELD);
  child.kill("SIGKILL");
  await ended;
  const next = await startSweep(folder, HELD, {}, /waits: JobHeld/);
  slurm("scontrol", "release", job);
  const { status, stderr } = await next.ended;
  expect([status, stderr]).toEqual([0, expect.not.stringMatching("submitted job")]);
  expect(tableIn(folder).match(/exited/g)).toHaveLength(2);
});

test("a partition that is not there is Slurm's own message", () => {
  const folder = scratch({ "product.s": PRODUCT, "sweep.toml": penalties([10]) });
  const { status, stderr } = sweepIn(folder, [...SLURM, "--partition", "none"]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/invalid partition/i)]);
});
