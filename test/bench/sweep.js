// How a sweep scales: with cores, and with its number of points.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { performance } from "node:perf_hooks";
import { here, median, report } from "./measure.js";

const ROUNDS = 5;
const folder = mkdtempSync(join(tmpdir(), "vliwsim-"));
const programs = ["fir", "dct"].map((name) => here(`../../programs/kernels/${name}.c`));

/** 200 points for each number of registers: 2 programs, on 10 cores that each have 10 caches. */
function sweepFile(name, registers) {
  const file = join(folder, `${name}.toml`);
  writeFileSync(
    file,
    `programs = ${JSON.stringify(programs)}
[vary]
machine = "vex"
cluster.registers = ${JSON.stringify(registers)}
cluster.mul = [1, 2]
cluster.latency.load = { from = 1, to = 5 }
dcache.size = { from = 1024, to = 16384, times = 2 }
dcache.ways = [1, 4]
`,
  );
  return file;
}

/** The first cores that this process may use; undefined where it cannot be held to some. */
function coresFor(count) {
  if (spawnSync("taskset", ["--version"]).status !== 0) return undefined;
  const list = /^Cpus_allowed_list:\s*(.*)$/m.exec(readFileSync("/proc/self/status", "utf8"))[1];
  const cores = list.split(",").flatMap((range) => {
    const [from, to = from] = range.split("-").map(Number);
    return Array.from({ length: to - from + 1 }, (_, at) => from + at);
  });
  return cores.slice(0, count).join();
}

/** One worker alone would still compile and collect its garbage on a second core. */
function run(file, output, jobs, ...more) {
  const cores = coresFor(jobs);
  const [command, ...args] = [
    ...(cores ? ["taskset", "--cpu-list", cores] : []),
    ...[process.execPath, here("../../dist/vliwsim.cjs"), "sweep", file, "--json"],
    ...["-o", join(folder, output), "--jobs", String(jobs), ...more],
  ];
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(command, args, { maxBuffer: 1 << 28 });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`the sweep failed: ${stderr}`);
  const results = JSON.parse(stdout);
  const failed = results.points.find(({ reason }) => reason);
  if (failed) throw new Error(`a point failed: ${failed.reason}`);
  return { ...results.statistics, seconds };
}

function compare(name, a, b, unit, remark) {
  report(name, (a / b).toFixed(2), `(${a.toFixed(1)} and ${b.toFixed(1)} ${unit}; ${remark})`);
}

try {
  if (availableParallelism() < 2) throw new Error("this benchmark needs two cores");
  const tens = Array.from({ length: 10 }, (_, at) => 55 + at);
  const [small, large] = [sweepFile("small", [64]), sweepFile("large", tens)];
  // Clang's output comes from its cache in all that follows.
  run(small, "none", 1, "--dry-run");

  const rounds = Array.from({ length: ROUNDS }, (_, round) => [
    run(small, `one${round}`, 1),
    run(small, `two${round}`, 2),
  ]);
  const gainOf = ([slow, fast]) => slow.seconds / fast.seconds;
  const gains = rounds.map(gainOf);
  const [one, two] = rounds[gains.indexOf(median(gains))];
  const table = (output) => readFileSync(join(folder, output, "results.csv"), "utf8");
  if (table("one0") !== table("two0")) throw new Error("the number of workers changed the table");
  const spread = `the median of ${gains.map((gain) => gain.toFixed(2)).join(", ")}`;
  compare("200 points: one core / two", one.seconds, two.seconds, "s", `${spread}; target 1.7`);
  report("200 points: binaries built", String(two.builds), `(${one.builds} with one worker)`);
  compare("200 points: resumed / run", run(small, "two0", 2).seconds, two.seconds, "s", "none new");

  const many = run(large, "many", 2);
  compare("2,000 points / 200", many.seconds, two.seconds, "s", "target 10 or less");
  const [most, few] = [many, two].map(({ workerBytes }) => workerBytes / 2 ** 20);
  compare("2,000 points / 200: memory of a worker", most, few, "MiB", "at its peak");
} finally {
  rmSync(folder, { recursive: true });
}
