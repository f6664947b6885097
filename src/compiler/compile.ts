import { NEEDS_DEEP_STACK } from "../binary/object-file.js";
import type { Machine } from "../machine/machine.js";
import { BackEnd, type BackEndOptions } from "./back-end.js";
import type { Module } from "./ir/module.js";
import { NearVariables } from "./near-data.js";
import { INTEGER_PRINTF, isPrintf, mayPrintFloats, NO_ARGUMENTS } from "./notes.js";
import { AssemblyFile, type SourceLookup } from "./output/assembly-file.js";
import type { BranchProfile } from "./profile/branch-profile.js";
import { guided, type GuideOptions } from "./profile/guide.js";
import { instrumented } from "./profile/instrument.js";
import { StackDepth } from "./stack-depth.js";

export interface CompileOptions extends BackEndOptions, Omit<GuideOptions, keyof BackEndOptions> {
  /** Makes the program count its branches, for `collectProfile`. */
  readonly instrument?: boolean;
  /** Such counts, to optimise for. */
  readonly branchProfile?: BranchProfile;
  /** With it, the assembly quotes the lines of C. */
  readonly sourceAt?: SourceLookup;
}

function withProfiling(module: Module, options: CompileOptions): Module {
  const known = options.branchProfile ? guided(module, options.branchProfile, options) : module;
  return options.instrument ? instrumented(known, options) : known;
}

/** The assembly for all that a module defines. */
export function compileModule(
  source: Module,
  machine: Machine,
  options: CompileOptions = {},
): string {
  const module = withProfiling(source, options);
  const backEnd = new BackEnd(machine, options);
  const file = new AssemblyFile(module.name, backEnd.target, options.sourceAt);
  const { nearBytes, shallowStack } = backEnd.target;
  const [near, stack] = [new NearVariables(module, nearBytes), new StackDepth()];
  const printing = { integers: false, floats: false };
  for (const name of module.optional) file.declareOptional(name);
  for (const definition of module.definitions.values()) {
    const contents = definition.read();
    const body = contents.kind === "function" ? contents.body : undefined;
    const risky = !body || mayPrintFloats(body);
    if (definition.name === "main" && body?.parameters.length === 0) file.note(NO_ARGUMENTS.symbol);
    const compiled = backEnd.compile(contents, near);
    file.define(definition, compiled, { near: near.includes(definition.name, contents) });
    const references = file.takeReferences();
    if (references.some(isPrintf)) printing[risky ? "floats" : "integers"] = true;
    stack.add(
      definition.name,
      "code" in compiled ? compiled.code.frameBytes : undefined,
      references,
    );
  }
  if (shallowStack !== undefined && stack.deepest() > shallowStack) file.note(NEEDS_DEEP_STACK);
  for (const hook of module.hooks) file.hook(hook);
  if (printing.integers && !printing.floats) file.note(INTEGER_PRINTF.symbol);
  return file.text;
}
