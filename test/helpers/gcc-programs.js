// Our compiler against GCC 12 on the C6201, both at -O2. A test and a benchmark share this.
import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { loadMachine, loadProgram, simulate } from "../../dist/index.js";

const FOLDER = fileURLToPath(new URL("../fixtures/c6x/programs/", import.meta.url));

/** The others hold inline assembly. */
const isPlainC = (name) => /-O2(-be)?$/.test(name) && !name.startsWith("asm");

export async function runGccPrograms(options = {}) {
  const results = [];
  for (const name of readdirSync(FOLDER).filter(isPlainC)) {
    const expected = JSON.parse(readFileSync(`${FOLDER}${name}/expect.json`, "utf8"));
    const machine = loadMachine("c6201", { set: [`core.endian=${expected.endian}`] });
    const image = await loadProgram([`${FOLDER}${name}/prog.c`], machine, options);
    const ours = simulate(machine, image, { maxCycles: 20_000_000 });
    results.push({
      ...{ name, checksum: expected.a4, ours },
      execution: ours.executionCycles / expected.issueCycles,
      codeBytes: image.segments.reduce((sum, own) => sum + (own.code ? own.bytes.length : 0), 0),
    });
  }
  return results;
}
