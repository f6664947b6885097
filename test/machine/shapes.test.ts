import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { assemble, loadMachine, simulate } from "../../src/index.js";
import { anyMachine } from "./any-machine.js";

const HELLO = readFileSync(new URL("../../programs/examples/hello.s", import.meta.url), "utf8");
/** For bundles of two, and for a core whose only memory lane is the last, which a branch needs. */
const NARROW_HELLO = HELLO.replace(/^ +(mov|stb) .*\n/gm, "$&;;\n");

test("a core of any shape, with or without caches, prints the greeting", () => {
  fc.assert(
    fc.property(anyMachine, ({ base, set }) => {
      const machine = loadMachine(base, { set });
      const { genericBundleSize, memoryLanes, lanes } = machine.core;
      const text = genericBundleSize > 2 && memoryLanes[0] < lanes - 1 ? HELLO : NARROW_HELLO;
      const program = assemble([{ name: "hello.s", text }], machine);
      expect(simulate(machine, program, { maxCycles: 20_000 })).toMatchObject({
        status: "exited",
        result: 0,
        stdout: "Hello from the ρ-VEX!\n",
      });
    }),
    // Each run builds a whole machine.
    { numRuns: Math.ceil((fc.readConfigureGlobal().numRuns ?? 100) / 5) },
  );
});
