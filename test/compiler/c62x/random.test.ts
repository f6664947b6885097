import fc from "fast-check";
import { expect, test } from "vitest";
import { interpret } from "../../../src/compiler/ir/interpreter.js";
import { loadMachine } from "../../../src/index.js";
import { moduleOf, runIr } from "../helpers.js";
import { randomLoops } from "../random-loops.js";
import { randomProgram } from "../random-program.js";

const { numRuns = 100 } = fc.readConfigureGlobal();
const sometimes = (usual: number, min: number, max: number) =>
  fc.oneof(fc.constant(usual), fc.integer({ min, max }));

const anyCase = fc.noShrink(
  fc.noBias(
    fc.record({
      seed: fc.nat(),
      core: fc.record({
        endian: fc.constantFrom("little", "big"),
        multiplyLatency: sometimes(2, 1, 4),
        loadLatency: sometimes(5, 3, 10),
        branchLatency: sometimes(6, 4, 10),
        crossPaths: sometimes(1, 1, 3),
      }),
      options: fc.record({
        optimisation: fc.constantFrom(3 as const, 2 as const, 2 as const, 0 as const),
        scheduler: fc.constantFrom("list", "list", "list", "in-order"),
      }),
    }),
  ),
);

// The assembler and the hazard monitor each check the packets again, by rules of their own.
test.each([
  ["programs", randomProgram],
  ["loops", randomLoops],
])("random %s on random C62x cores agree with the interpreter, without a hazard", (_, generate) => {
  fc.assert(
    fc.property(anyCase, ({ seed, core, options }) => {
      const set = Object.entries(core).map(([key, value]) => `core.${key}=${value}`);
      const program = `target datalayout = "${core.endian === "little" ? "e" : "E"}"\n${generate(seed)}`;
      expect(runIr(program, loadMachine("c6201", { set }), options)).toMatchObject({
        status: "exited",
        result: interpret([moduleOf(program)]).result,
        hazards: [],
      });
    }),
    { endOnFailure: true, numRuns: Math.ceil(numRuns / 8) },
  );
});
