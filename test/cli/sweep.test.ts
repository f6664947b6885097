import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { effectOf, OPTION_KEYS } from "../../src/host/sweep/options.js";
import { runSweep, type SweepPoint } from "../../src/index.js";
import { COMMAND, projectFile, scratch, vliwsim } from "../helpers/command.js";
import { ENDLESS, penalties, PRODUCT, savedIn, sweepIn, tableIn } from "../helpers/sweeps.js";

/** Runs a row's command in a shell, as a user would. */
function rerun({ rerun: command }: SweepPoint, cwd: string) {
  const bin = scratch();
  const script = `#!/bin/sh\nshift\nexec "${process.execPath}" "${COMMAND}" run --json "$@"\n`;
  fs.writeFileSync(join(bin, "vliwsim"), script, { mode: 0o755 });
  const env = { ...process.env, PATH: bin + delimiter + process.env.PATH };
  const { stdout } = spawnSync("sh", ["-c", command], { cwd, env, encoding: "utf8" });
  const { status, result, cycles, operations, counters, stdout: printed } = JSON.parse(stdout);
  return { status, result, cycles, operations, counters, stdout: printed };
}

const ODD = `=a "b" 'c' $(touch x) <script> 100%\n`;

test("C is built for each machine, and each row's command repeats it, whatever the names", async () => {
  const root = scratch();
  const folder = join(root, ODD);
  const files = {
    "sweep.toml": `[[programs]]
      name = ${JSON.stringify(ODD)}
      files = ["-m $(touch x).c"]
      args = [${JSON.stringify(ODD)}, "--"]
      stdin = "in put"
      defines = ['WORD="it\\x27s $HOME"']
      include = ["inc"]
      dir = "data"
      [vary]
      machine = ["vex-2c", "my machine.toml"]
      dcache.missPenalty = [10, 30]`,
    "-m $(touch x).c": `#include <fcntl.h>\n#include <unistd.h>\n#include <string.h>\n#include <n.h>
      static void say(const char *text) { write(1, text, strlen(text)); }
      int main(int argc, char **argv) {
        static char text[9];
        int file = open("log", O_RDWR | O_APPEND);
        read(0, text, 2), read(file, text + 2, 6), write(file, "!", 1);
        say(argv[1]), say(text), say(WORD), say(__FILE__);
        return argc + N;
      }`,
    "my machine.toml": 'extends = "vex"\ncluster.alu = 1',
    ...{ "in put": "in", "inc/n.h": "#define N 4", "data/log": "old" },
  };
  for (const name of ["inc", "data"]) fs.mkdirSync(join(folder, name), { recursive: true });
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(join(folder, name), text);
  const sweep = () => runSweep(join(folder, "sweep.toml"), { output: join(root, "out"), jobs: 1 });

  const { points, statistics } = await sweep();
  expect(statistics).toMatchObject({ ran: 4, builds: 2, failed: 0, disagreeing: 0 });
  const stdout = `${ODD}inoldit's $HOME./-m $(touch x).c`;
  for (const point of points) expect(point).toMatchObject({ program: ODD, result: 7, stdout });
  expect(new Set(points.map(({ cycles }) => cycles)).size).toBe(4);
  expect(points[3]).toMatchObject(rerun(points[3], folder));
  expect([...fs.readdirSync(root), ...fs.readdirSync(folder)]).not.toContain("x");

  // That command has written to the folder, which is an input, as the header is.
  fs.writeFileSync(join(folder, "data/log"), "old");
  fs.writeFileSync(join(folder, "inc/n.h"), "#define N 5");
  expect((await sweep()).points.map(({ result }) => result)).toEqual([8, 8, 8, 8]);
});

test("graphs sweep over the compiler's options, as their commands do", () => {
  const folder = scratch({
    "sweep.toml": `programs = [${JSON.stringify(projectFile("programs/graphs/butterfly.dot"))}]
      link = ["machine", "O", "H", "generic", "scheduler", "configuration", "clusters", "stallOn"]
      [fixed]
      seed = 3
      check = true
      [vary]
      machine = ["rvex", "vex"]
      O = [4, 1]
      H = [1, "default"]
      generic = [true, false]
      scheduler = ["list", "in-order"]
      configuration = ["0x8800", "default"]
      clusters = ["default", 2]
      stallOn = ["default", "use"]`,
  });
  const { points, status } = sweepIn(folder);
  expect([status, ...points.map(({ reason, hazards }) => reason ?? hazards)]).toEqual([0, [], []]);
  for (const point of points) expect(point).toMatchObject(rerun(point, folder));
});

test("each option of a sweep is one that run has", () => {
  const help = vliwsim(["run", "--help"]).stdout;
  const profile =
    'vliwsim-profile 1\nsource "a.c" flags ""\nfunction "f" checksum 00000000 calls 1';
  const values = [true, false, 1, "list", "c99", "auto"];
  for (const key of OPTION_KEYS) {
    const flags = values.flatMap((value) => {
      try {
        return effectOf(key, value, (name) => ({ name, text: profile })).flags[0] ?? [];
      } catch {
        return [];
      }
    });
    expect(help).toContain(flags[0].replace(/^(-[OH])\d$/, "$1 "));
  }
});

test("points that fail, run away or disagree are rows with a reason, and idle keys a warning", () => {
  const folder = scratch({
    ...{ "product.s": PRODUCT, "endless.s": ENDLESS, "wrong.s": "frobnicate\n;;" },
    "wild.s": "mov $r0.4 = 0x70000000\n;;\nstw 0[$r0.4] = $r0.4\n;;\n;;\nstop\n;;\n;;",
    "sweep.toml": `programs = ["product.s", "endless.s", "wrong.s", "wild.s"]
      maxCycles = 500
      fixed = { machine = "vex" }
      vary = { cluster.latency.multiply = [4, 1, 2], seed = [1, 2] }
      exclude = [{ program = ["endless.s", "wrong.s", "wild.s"], cluster.latency.multiply = [4, 1] }]`,
  });
  const { status, points, warnings, stderr } = sweepIn(folder);
  const rows = points.filter(({ settings }) => settings.seed === 1);
  expect(rows.map((row) => [row.program, row.status, row.reason])).toEqual([
    ["product.s", "exited", "disagrees with 4 of the program's 6 points: its result is 0, not 42"],
    ["product.s", "exited", undefined],
    ["product.s", "exited", undefined],
    ["endless.s", "cycle-limit", "stopped at the limit of 500 cycles (maxCycles)"],
    ["wrong.s", "failed", expect.stringMatching(/^wrong.s:1: .*frobnicate/)],
    ["wild.s", "trapped", expect.stringMatching(/0x70000000/)],
  ]);
  expect(rows[3]).toMatchObject(rerun(rows[3], folder));
  expect(warnings).toEqual([
    expect.stringMatching(/^varying seed changed nothing/),
    expect.stringMatching(/^the output of 2 points disagrees/),
  ]);
  expect([status, stderr]).toEqual([1, expect.stringContaining("warning: varying seed")]);
  const stored = JSON.parse(fs.readFileSync(join(folder, "out/results.json"), "utf8"));
  expect([stored.format, stored.points]).toEqual([1, points]);
});

/** It is called for each point, and `DO` says at which calls it does what. */
const SABOTEUR = `import { appendFileSync, readFileSync } from "node:fs";
import { isMainThread } from "node:worker_threads";
export default () => {
  if (isMainThread || !process.env.DO) return [];
  appendFileSync("calls", ".");
  const action = JSON.parse(process.env.DO)[readFileSync("calls").length];
  if (action === "kill") process.kill(process.pid, "SIGKILL");
  if (action === "die") process.exit(3);
  while (action === "hang");
  return [];
};`;

function sabotaged(values: number[]) {
  const files = { "product.s": PRODUCT, "sweep.toml": penalties(values), "p.mjs": SABOTEUR };
  const folder = scratch(files);
  const run = (actions: object, ...args: string[]) =>
    sweepIn(folder, ["--plugin", "p.mjs", "-j", "1", ...args], { DO: JSON.stringify(actions) });
  return { folder, run };
}

test("a killed sweep goes on, and later runs repeat only what is damaged, new or changed", () => {
  const { folder, run } = sabotaged([10, 20, 30, 40]);
  expect([run({ 3: "kill" }).signal, savedIn(folder).length]).toEqual(["SIGKILL", 2]);
  const resumed = run({});
  expect([resumed.status, resumed.statistics]).toMatchObject([0, { reused: 2, ran: 2 }]);
  const table = tableIn(folder);

  for (const file of [savedIn(folder)[0], join(folder, "out/.sweep/owner.json")]) {
    fs.truncateSync(file, 20);
  }
  fs.writeFileSync(join(folder, "sweep.toml"), penalties([10, 20, 30, 40, 50]));
  expect(run({}, "-j", "2").statistics).toMatchObject({ reused: 3, ran: 2, damaged: 1 });
  expect(tableIn(folder).slice(0, table.length)).toBe(table);

  const finished = () =>
    vliwsim(["sweep", "sweep.toml", "-no", "out", "--plugin", "p.mjs"], folder);
  expect(finished().stdout).toMatch(/=50 --plugin p.mjs {2}# finished\n# 5 points, 5 of them/);
  fs.appendFileSync(join(folder, "p.mjs"), "// changed");
  expect(finished().stdout).toMatch("# 5 points, 0 of them finished");
});

test("a worker that dies or hangs is replaced, and costs no other point", () => {
  const { run } = sabotaged([10, 20, 30]);
  const first = run({ 1: "die", 3: "die", 4: "die" });
  expect([first.status, ...first.points.map(({ reason }) => reason)]).toEqual([
    ...[1, undefined, "its worker died twice: worker exited with code: 3", undefined],
  ]);
  const second = run({ 6: "hang" }, "--timeout", "2");
  expect(second.statistics).toMatchObject({ reused: 2, ran: 1, lost: 0 });
  expect(second.points[1].reason).toBe("stopped at the limit of 2 seconds (timeout)");
});

test("a search gives the same table with any number of workers", () => {
  const folder = scratch({
    "product.s": PRODUCT,
    "sweep.toml": `programs = "product.s"
      search = { budget = 14, batch = 4, objective = "cycles * area" }
      [vary]
      machine = "vex"
      icache.missPenalty = { from = 99, to = 199 }
      cluster.registers = { from = 16, to = 200 }
      dcache.size = { from = 1024, to = 65536, times = 2 }`,
  });
  const { points, search } = sweepIn(folder, ["-j", "1"]);
  const products = points.map(({ cycles, area }) => cycles! * area!.total);
  expect(search).toMatchObject({ space: 101 * 185 * 7, tried: 14 });
  expect(search?.best?.value).toBeCloseTo(Math.min(...products));
  sweepIn(folder, ["-j", "3", "-o", "three"]);
  expect(tableIn(folder, "three")).toBe(tableIn(folder));
});

test("an executable of vex-cc brings its machine", () => {
  const folder = scratch({
    "main.s": "main:: c0 return $r0.1 = $r0.1, 0, $l0.0 ;;",
    "sweep.toml": 'programs = ["a.out"]\n[vary]\nicache.missPenalty = [10, 20]',
  });
  spawnSync(process.execPath, [projectFile("dist/vex-cc.cjs"), "main.s"], { cwd: folder });
  expect(sweepIn(folder).status).toBe(0);
  expect(tableIn(folder)).toContain("-m ./a.out");
});

test("bad input is refused before a folder is made or touched", () => {
  const folder = scratch({ "product.s": PRODUCT, "sweep.toml": 'programs = [\n"gone.c"]' });
  expect(sweepIn(folder)).toMatchObject({
    status: 2,
    stderr: 'sweep.toml:2: "gone.c": cannot read it: no such file or folder\n',
  });
  fs.writeFileSync(join(folder, "sweep.toml"), penalties([10]));
  expect(sweepIn(folder, ["-o", "."]).stderr).toMatch(/^\.: holds files that are no results/);
  expect(sweepIn(folder, ["--time", "5"]).stderr).toMatch("--time is for Slurm");
  expect(fs.readdirSync(folder).sort()).toEqual(["product.s", "sweep.toml"]);
});
