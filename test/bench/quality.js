// Simulated cycles, which are the same on any host: ours over those of HP's compiler, and of GCC.
import { runGccPrograms } from "../helpers/gcc-programs.js";
import { geometricMean, MACHINES, runKernels } from "../helpers/hp-kernels.js";
import { report } from "./measure.js";

for (const name of Object.keys(MACHINES)) {
  const results = await runKernels(name);
  const mean = (key) => geometricMean(results.map((own) => own[key])).toFixed(3);
  const bytes = results.reduce((sum, { codeBytes }) => sum + codeBytes, 0);
  report(
    `execution cycles to HP's, ${name}`,
    mean("execution"),
    `(total cycles ${mean("total")}, operations ${mean("operations")}, ${bytes} bytes of code)`,
  );
  console.log(" ", results.map((own) => `${own.kernel} ${own.execution.toFixed(2)}`).join(", "));
}

const programs = await runGccPrograms();
report(
  "execution cycles to GCC's, c6201",
  geometricMean(programs.map(({ execution }) => execution)).toFixed(3),
  `(${programs.reduce((sum, { codeBytes }) => sum + codeBytes, 0)} bytes of code)`,
);
console.log(" ", programs.map((own) => `${own.name} ${own.execution.toFixed(2)}`).join(", "));
