import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { assemble, loadMachine, simulate } from "../../src/index.js";
import { anyMachine } from "./any-machine.js";

const HELLO = readFileSync(new URL("../../programs/examples/hello.s", import.meta.url), "utf8");

test("a core of any shape, with or without caches, prints the greeting", () => {
  fc.assert(
    fc.property(anyMachine, ({ base, set }) => {
      const machine = loadMachine(base, { set });
      const program = assemble([{ name: "hello.s", text: HELLO }], machine);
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
