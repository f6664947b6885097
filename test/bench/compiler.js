// The speed of everything after Clang, whose output comes from the cache.
import { readdirSync, mkdirSync, writeFileSync } from "node:fs";
import { assembleObject, compile, loadMachine, translateC } from "../../dist/index.js";
import { LARGE_FUNCTIONS } from "./large-functions.js";
import { here, median, report, stopwatch } from "./measure.js";

const cacheFolder = here("../../node_modules/.cache/vliwsim-bench");
const WARMING_ROUNDS = 3;
const [SMALL, LARGE] = [150, 1500];

async function instructionsIn(files) {
  let count = 0;
  for (const file of files) {
    const { text } = await translateC(file, { cacheFolder });
    count += text.match(/^ {2}[%a-z]/gm).length;
  }
  return count;
}

async function secondsFor(files, machine, finish = () => {}) {
  const elapsed = stopwatch();
  for (const file of files) finish(await compile(file, machine, { cacheFolder }), machine);
  return elapsed();
}

async function medianOf(rounds, measure) {
  const results = [];
  while (results.length < rounds) results.push(await measure());
  return median(results);
}

const folder = here("../../programs/kernels/");
const kernels = readdirSync(folder).flatMap((name) => (name.endsWith(".c") ? folder + name : []));
const instructions = await instructionsIn(kernels);
for (const name of ["rvex", "vex", "vex-4c", "c6201"]) {
  const machine = loadMachine(name);
  const rate = async (finish) =>
    (instructions / (await medianOf(5, () => secondsFor(kernels, machine, finish)))).toFixed(0);
  const first = (instructions / (await secondsFor(kernels, machine))).toFixed(0);
  await medianOf(WARMING_ROUNDS, () => secondsFor(kernels, machine, assembleObject));
  const [compiled, assembled] = [await rate(), await rate(assembleObject)];
  report(
    `IR instructions a second, ${name}`,
    compiled,
    `(${assembled} with the assembler; ${first} in the first round)`,
  );
}

mkdirSync(cacheFolder, { recursive: true });
const machine = loadMachine("vex-4c");
for (const [shape, write] of Object.entries(LARGE_FUNCTIONS)) {
  const [small, large] = [SMALL, LARGE].map((count) => {
    writeFileSync(`${cacheFolder}/${count}.c`, write(count));
    return [`${cacheFolder}/${count}.c`];
  });
  const [few, many] = [await instructionsIn(small), await instructionsIn(large)];
  const ratio = await medianOf(
    3,
    async () =>
      (await secondsFor(large, machine)) / (await medianOf(3, () => secondsFor(small, machine))),
  );
  report(`time, 10 times: ${shape}`, ratio.toFixed(1), `(${many} to ${few} instructions)`);
}
