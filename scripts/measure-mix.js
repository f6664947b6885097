// Prints the `[mix]` of configs/costs/default.toml, as the mean of what the kernels really run,
// and how far the energy is off because each is taken to have the file's mix instead of its own.
import { readdirSync } from "node:fs";
import * as vliwsim from "../dist/index.js";

const KERNELS = "programs/kernels";
const model = vliwsim.loadCostModel();
const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const general = (registers) => registers.filter((name) => name.startsWith("$r")).length;

async function measure(file, machine) {
  const image = await vliwsim.loadProgram([`${KERNELS}/${file}`], machine);
  const simulation = new vliwsim.Simulation(machine, image, { profile: true });
  simulation.run(Infinity);
  const outcome = vliwsim.outcomeOf(simulation);
  const total = (countOf) =>
    simulation.profiler.account.tallies
      .flatMap(({ instruction, commits }) =>
        instruction.operations.map((own) => commits * countOf(own)),
      )
      .reduce((a, b) => a + b);
  const matching = (pattern) => total(({ text }) => Number(pattern.test(text)));
  const all = total(() => 1);
  const accesses = matching(/^(c\d+ +)?(ld|st[bhw]|pft)/);
  const copies = matching(/^c\d+=c\d+/);
  const byCluster = machine.core.clusters.map(
    (_, cluster) => outcome.counters[`core.cluster${cluster}.registers.operations`],
  );
  const mix = {
    reads: total(({ reads }) => general(reads)) / all,
    writes: total(({ writes }) => general(writes.map(({ register }) => register))) / all,
    multiplies: matching(/^(c\d+ +)?mpy/) / (all - accesses - copies),
    accesses: accesses / all,
    copies: copies / (all - Math.max(...byCluster)),
  };
  const energy = (own) => vliwsim.estimateCost(machine, outcome, own).energy.total;
  return {
    ...mix,
    error: Math.abs(
      energy(model) / energy({ ...model, mix: { ...mix, copies: mix.copies || 0 } }) - 1,
    ),
  };
}

for (const name of ["vex", "vex-2c", "vex-4c"]) {
  const runs = [];
  for (const file of readdirSync(KERNELS).filter((own) => own.endsWith(".c"))) {
    runs.push(await measure(file, vliwsim.loadMachine(name)));
  }
  console.log(`${name}, ${runs.length} kernels: mean (least to most)`);
  for (const key of Object.keys(runs[0])) {
    const values = runs.map((run) => run[key]).filter(Number.isFinite);
    if (values.length === 0) continue;
    const figures = [mean(values), Math.min(...values), Math.max(...values)];
    const [middle, least, most] = figures.map((value) => value.toFixed(3));
    console.log(`  ${key} ${middle} (${least} to ${most})`);
  }
}
