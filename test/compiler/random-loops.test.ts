import fc from "fast-check";
import { expect, test } from "vitest";
import { targetFor } from "../../src/compiler/back-end.js";
import { interpret } from "../../src/compiler/ir/interpreter.js";
import type { IrFunction, LoopHints } from "../../src/compiler/ir/ir.js";
import { Loops } from "../../src/compiler/ir/loops.js";
import { passesFor } from "../../src/compiler/passes/pipeline.js";
import { loadMachine } from "../../src/index.js";
import { moduleOf, runIr } from "./helpers.js";
import { randomLoops } from "./random-loops.js";
import { anyShape } from "./random-machine.js";

const anySeed = fc.noShrink(fc.noBias(fc.nat()));
const anyOptions = fc.noBias(
  fc.record({
    optimisation: fc.constantFrom(3 as const, 3 as const, 2 as const),
    unrolling: fc.constantFrom(1 as const, 2 as const, 3 as const, 4 as const),
    prefetch: fc.boolean(),
  }),
);
const { numRuns = 100 } = fc.readConfigureGlobal();

test("the passes keep what loops compute, whatever a pragma asks", () => {
  const anyHints = fc.noBias(
    fc.constantFrom<LoopHints | undefined>(
      undefined,
      undefined,
      { unroll: 3 },
      { unroll: 2, precondition: 6 },
      { trips: 5 },
    ),
  );
  fc.assert(
    fc.property(
      anySeed,
      fc.constantFrom("vex", "vex-4c", "rvex"),
      anyOptions,
      anyHints,
      (seed, name, options, hints) => {
        const module = moduleOf(randomLoops(seed));
        const prepare = (body: IrFunction) => {
          for (const { header } of new Loops(body).all) header.loop = hints;
          for (const pass of passesFor(targetFor(loadMachine(name)), options)) pass.run(body);
        };
        expect(interpret([module], { prepare })).toEqual(interpret([module]));
      },
    ),
    { endOnFailure: true },
  );
});

test("unrolled loops on random machines agree with the interpreter, without a hazard", () => {
  fc.assert(
    fc.property(anySeed, fc.noBias(anyShape), anyOptions, (seed, { name, set }, options) => {
      const program = randomLoops(seed);
      expect(runIr(program, loadMachine(name, { set }), options)).toMatchObject({
        status: "exited",
        result: interpret([moduleOf(program)]).result,
        hazards: [],
      });
    }),
    { endOnFailure: true, numRuns: Math.ceil(numRuns / 4) },
  );
});
