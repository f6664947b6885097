import { compileModule, type CompileOptions } from "../../src/compiler/compile.js";
import { readModule } from "../../src/compiler/frontend/module-reader.js";
import { link, simulate, type Machine } from "../../src/index.js";

export const moduleOf = (text: string) => readModule({ name: "test.c", text });

export const assemblyOf = (ir: string, machine: Machine, options?: CompileOptions) =>
  compileModule(moduleOf(ir), machine, options);

/** Compiles LLVM IR, and runs it under the hazard monitor. */
export function runIr(ir: string, machine: Machine, options?: CompileOptions) {
  const image = link([{ name: "test.c", text: assemblyOf(ir, machine, options) }], machine);
  return simulate(machine, image, { check: true, maxCycles: 5_000_000 });
}
