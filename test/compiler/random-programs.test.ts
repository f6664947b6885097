import fc from "fast-check";
import { expect, test } from "vitest";
import { targetFor } from "../../src/compiler/back-end.js";
import { interpret } from "../../src/compiler/ir/interpreter.js";
import { passesFor } from "../../src/compiler/passes/pipeline.js";
import { SCHEDULERS } from "../../src/compiler/schedule/registry.js";
import { VEX_TARGET } from "../../src/host/clang/target.js";
import { runtimeLibraryFor } from "../../src/host/runtime-library.js";
import { link, loadMachine, proveGeneric, simulate } from "../../src/index.js";
import { widthsOf } from "../../src/verify/lockstep/scenarios.js";
import { FULL } from "../helpers/sampling.js";
import { assemblyOf, moduleOf, runIr } from "./helpers.js";
import { anyReconfigurable, anyShape } from "./random-machine.js";
import { randomProgram } from "./random-program.js";

const anySeed = fc.noShrink(fc.noBias(fc.nat()));
const { numRuns = 100 } = fc.readConfigureGlobal();

test("no pass changes what the interpreter computes", () => {
  const passes = passesFor(targetFor(loadMachine("vex-2c")), { optimisation: 3, prefetch: false });
  fc.assert(
    fc.property(anySeed, fc.noBias(fc.nat(passes.length - 1)), (seed, last) => {
      const module = moduleOf(randomProgram(seed));
      const after = interpret([module], {
        library: runtimeLibraryFor(VEX_TARGET),
        prepare: (body) => passes.slice(0, last + 1).forEach((pass) => pass.run(body)),
      });
      expect(after, `after ${passes[last].name}`).toEqual(interpret([module]));
    }),
  );
});

test("a branch on a far condition leaves a slot free in that cluster", () => {
  const machine = loadMachine("vex-4c", { set: ["cluster.width=1"] });
  const programs = [1, 2, 3].map((seed) => randomProgram(seed));
  expect(programs.map((own) => assemblyOf(own, machine)).join()).toMatch(/brf? \$b[1-3]/);
  for (const program of programs) expect(runIr(program, machine).hazards).toEqual([]);
});

test("random programs on random machines agree with the interpreter, without a hazard", () => {
  const anyOptions = fc.record({
    optimisation: fc.constantFrom(3 as const, 2 as const, 0 as const),
    scheduler: fc.constantFrom(SCHEDULERS[0], ...SCHEDULERS).map(({ name }) => name),
  });
  fc.assert(
    fc.property(anySeed, fc.noBias(anyShape), anyOptions, (seed, { name, set }, options) => {
      const program = randomProgram(seed);
      expect(runIr(program, loadMachine(name, { set }), options)).toMatchObject({
        status: "exited",
        result: interpret([moduleOf(program)]).result,
        hazards: [],
      });
    }),
    { endOnFailure: true, numRuns: Math.ceil(numRuns / (FULL ? 2 : 4)) },
  );
});

test("random programs built generic are proved so, and agree with the interpreter at every width", () => {
  // For the example, in which a result is computed beside a jump through one of several tables.
  const unforwarded = { name: "rvex", set: ["lanes=4", "genericBundleSize=8", "forwarding=false"] };
  const anyScheduler = fc.constantFrom(SCHEDULERS[0], ...SCHEDULERS).map(({ name }) => name);
  fc.assert(
    fc.property(
      anySeed,
      fc.noBias(anyReconfigurable),
      anyScheduler,
      (seed, { name, set }, scheduler) => {
        const [program, machine] = [randomProgram(seed), loadMachine(name, { set })];
        const text = assemblyOf(program, machine, { generic: true, scheduler });
        const image = link([{ name: "test.c", text }], machine);
        const { violations, unproved } = proveGeneric(machine, image);
        // A random constant can look like the address of a label, and so blur what a function returns to.
        expect([violations, unproved.filter(({ rule }) => rule !== "unresolved-jump")]).toEqual([
          [],
          [],
        ]);
        const { result } = interpret([moduleOf(program)]);
        for (const { configurations } of widthsOf(machine.core)) {
          const configuration = configurations.at(-1);
          expect(simulate(machine, image, { configuration })).toMatchObject({
            status: "exited",
            result,
          });
        }
      },
    ),
    {
      endOnFailure: true,
      numRuns: 1 + Math.ceil(numRuns / 6),
      examples: [[1425044515, unforwarded, "list"]],
    },
  );
});
