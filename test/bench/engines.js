// The compiled engine: against the speed limit of translated code, and against the clocked engine.
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { loadMachine, loadProgram, memoryHost, Simulation, writeElf } from "../../dist/index.js";
import { here, median, nodeTime, report, stopwatch } from "./measure.js";

/** A script that prints the cycles a second of a bare translated pipeline. It is not in this project. */
const CEILING = process.env.VLIWSIM_CEILING ?? here("../../../shared/bench/ceiling.mjs");
const COMMAND = here("../../dist/vliwsim.cjs");
const ROUNDS = 5;
/** All whose `main` can run again; the others keep state from the run before. */
// prettier-ignore
const KERNELS = [
  "adpcm", "aes", "colour", "crc32", "dct", "fft", "fir", "gauss", "interpreter", "jacobi", "matmul",
  "mergesort", "motion", "quicksort", "sha256", "sobel", "viterbi",
];

const endless = (kernel, machine) =>
  loadProgram([here("again.c"), here(`../../programs/kernels/${kernel}.c`)], machine);

/** What runs each kernel for so many cycles, and tells the cycles and operations of a CPU second. */
async function mixOf(name, options, cycles) {
  const machine = loadMachine(name);
  const simulations = [];
  let printed = "";
  const stdout = (byte) => void (printed += String.fromCharCode(byte));
  for (const kernel of KERNELS) {
    const settings = { host: memoryHost({ stdout }), ...options };
    simulations.push(new Simulation(machine, await endless(kernel, machine), settings));
  }
  const operations = () => simulations.reduce((sum, { view }) => sum + view.operations, 0);
  return () => {
    const [before, elapsed] = [operations(), stopwatch()];
    for (const simulation of simulations) simulation.run(cycles);
    const seconds = elapsed();
    if (printed.includes("WRONG") || KERNELS.some((kernel) => !printed.includes(kernel)))
      throw new Error("a kernel has gone wrong");
    printed = "";
    return {
      cycles: (KERNELS.length * cycles) / seconds,
      operations: (operations() - before) / seconds,
    };
  };
}

const millions = (rate) => (rate / 1e6).toFixed(1);

/** `model` picks the ceiling. */
async function compareMix(label, name, options, cycles, model = "compiled") {
  const mix = await mixOf(name, options, cycles);
  const ceiling = () =>
    existsSync(CEILING) ? Number(execFileSync(process.execPath, [CEILING, model])) : NaN;
  const first = mix();
  const rounds = Array.from({ length: ROUNDS }, () => ({ ...mix(), limit: ceiling() }));
  const [rate, operations] = ["cycles", "operations"].map((key) =>
    median(rounds.map((own) => own[key])),
  );
  const ratio = median(rounds.map((own) => own.cycles / own.limit));
  report(
    `${label} / ${model} ceiling`,
    Number.isNaN(ratio) ? "-" : ratio.toFixed(3),
    `(${millions(rate)} million cycles/s, ${millions(operations)} million operations/s; first round ${millions(first.cycles)})`,
  );
}

/** Whole commands, since a short run is mostly the warming up of a process. */
async function compareShortRuns(name, folder) {
  const file = join(folder, `${name}.elf`);
  writeFileSync(file, writeElf(await endless("gauss", loadMachine(name))));
  for (const cycles of [1e4, 1e5, 1.2e5, 3e5, 1e6]) {
    const time = (engine) =>
      nodeTime(
        [COMMAND, "run", file, "-m", name, "--engine", engine, "--max-cycles", `${cycles}`],
        {},
        124,
      );
    const rounds = Array.from({ length: 7 }, () => [time("auto"), time("clocked")]);
    const [auto, clocked] = [0, 1].map((side) => median(rounds.map((round) => round[side])));
    report(
      `${name}, ${cycles} cycles: auto / clocked`,
      (auto / clocked).toFixed(2),
      `(${auto | 0} to ${clocked | 0} ms)`,
    );
  }
  const window = ["--window", "1e9:1000000100", "--max-cycles", "1000000100"];
  const time = nodeTime(
    [COMMAND, "run", file, "-m", name, "--vcd", join(folder, "a.vcd"), ...window],
    {},
    124,
  );
  report(`${name}, a VCD at cycle 1e9`, "", `(${(time / 1000).toFixed(1)} s)`);
}

if (!existsSync(CEILING))
  console.log("For the ratios, name the ceiling's script in VLIWSIM_CEILING.");
await compareMix("vex, WebAssembly", "vex", {}, 2e7);
await compareMix("vex, JavaScript", "vex", { translateTo: "javascript" }, 2e7);
await compareMix("vex, clocked", "vex", { engine: "clocked" }, 5e5);
await compareMix("vex-4c", "vex-4c", {}, 1e7);
await compareMix("rvex", "rvex", {}, 1e7);
await compareMix("rvex-cached", "rvex-cached", {}, 3e6);
await compareMix("c6201, clocked", "c6201", { engine: "clocked" }, 5e5, "clocked");
await compareMix("c6201", "c6201", {}, 2e7);
await compareMix("c6201-cached", "c6201-cached", {}, 2e7);
const folder = mkdtempSync(join(tmpdir(), "vliwsim-"));
try {
  for (const name of ["vex", "rvex", "c6201"]) await compareShortRuns(name, folder);
} finally {
  rmSync(folder, { recursive: true });
}
