// Every figure is a ratio of two measurements that take turns in this one run.
import { readFileSync } from "node:fs";
import {
  assemble,
  loadMachine,
  loadProgram,
  signalsOf,
  Simulation,
  VcdProbe,
} from "../../dist/index.js";
import { bareLanes } from "./baseline.js";
import { here, median, nodeTime, report, stopwatch } from "./measure.js";

const ROUNDS = 9;

/** Cycles for each CPU second. */
function rateOf(run, cycles) {
  const elapsed = stopwatch();
  run(cycles);
  return cycles / elapsed();
}

function busyLoop(name, { vcd = false } = {}) {
  const machine = loadMachine(name);
  const source = readFileSync(here("busy-loop.s"), "utf8");
  // The data cache takes one access in an issue.
  const text = machine.components.dcache ? source.replace(/.* 4\[.*/g, "") : source;
  const image = assemble([{ name: "busy-loop.s", text }], machine);
  const simulation = new Simulation(machine, image, { engine: "clocked", specialiseAfter: 0 });
  const { circuit } = simulation;
  if (vcd) circuit.attach(new VcdProbe(signalsOf(circuit.netlist), () => {}, { title: name }));
  return (cycles) => {
    if (simulation.run(cycles)) throw new Error("the busy loop has stopped");
  };
}

const baseline = bareLanes();
baseline(1e6);

function compareSpeed(name, run, cycles) {
  run(2 * cycles);
  const rounds = Array.from({ length: ROUNDS }, () => [rateOf(run, cycles), rateOf(baseline, 2e6)]);
  const [own, bare] = [0, 1].map((side) => median(rounds.map((round) => round[side])) / 1e6);
  const ratio = median(rounds.map(([ours, theirs]) => ours / theirs));
  report(name, ratio.toFixed(3), `(${own.toFixed(2)} to ${bare.toFixed(2)} million cycles/s)`);
}

function heapAfter(run, cycles) {
  run(cycles);
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

function compareGrowth(name, run, cycles) {
  const [short, long] = [heapAfter(run, cycles), heapAfter(run, 9 * cycles)];
  report(name, (long / short).toFixed(2), `(${(long / 2 ** 20).toFixed(0)} MiB)`);
}

function compareStartUp() {
  const hello = [here("../../dist/vliwsim.cjs"), "run", here("../../programs/examples/hello.s")];
  const rounds = Array.from({ length: 21 }, () => [nodeTime(hello), nodeTime(["-e", ""])]);
  const [own, bare] = [0, 1].map((side) => median(rounds.map((round) => round[side])));
  report("hello.s / bare node", (own / bare).toFixed(2), `(${own | 0} to ${bare | 0} ms)`);
}

/** A kernel that starts again whenever it ends. */
async function endlessKernel(name, options) {
  const machine = loadMachine(name);
  const files = [here("again.c"), here("../../programs/kernels/quicksort.c")];
  const image = await loadProgram(files, machine);
  const simulation = new Simulation(machine, image, { engine: "clocked", ...options });
  return (cycles) => {
    if (simulation.run(cycles)) throw new Error("the kernel has stopped");
  };
}

compareStartUp();
const plain = busyLoop("rvex");
compareSpeed("rvex / baseline", plain, 5e5);
const [short, long] = [rateOf(plain, 1e6), rateOf(plain, 1e7)];
report("time, 10 times the cycles", ((10 * short) / long).toFixed(1), "");
compareGrowth("memory, 10 times the cycles", busyLoop("rvex"), 5e5);
compareSpeed("rvex-cached / baseline", busyLoop("rvex-cached"), 2e5);
compareSpeed("rvex with a full VCD / baseline", busyLoop("rvex", { vcd: true }), 1e4);
compareGrowth("memory, 10 times the VCD", busyLoop("rvex", { vcd: true }), 1e4);
for (const name of ["vex", "vex-4c", "c6201"]) {
  compareSpeed(`${name}, C / baseline`, await endlessKernel(name, {}), 5e5);
}
const watchers = {
  "--no-guard": { guard: false },
  "--profile": { profile: true },
  "--check": { check: true },
};
for (const [flag, options] of Object.entries(watchers)) {
  compareSpeed(`vex, C, ${flag} / baseline`, await endlessKernel("vex", options), 5e5);
}
