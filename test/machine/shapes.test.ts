import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { assemble, loadMachine, simulate } from "../../src/index.js";
import { anyMachine } from "./any-machine.js";

const HELLO = readFileSync(new URL("../../programs/examples/hello.s", import.meta.url), "utf8");
/** A `mov` with a long immediate fills a bundle of two. */
const NARROW_HELLO = HELLO.replace(/^ +mov .*\n/gm, "$&;;\n");

test("a core of any shape, with or without caches, prints the greeting", () => {
  fc.assert(
    fc.property(anyMachine, ({ base, set }) => {
      const machine = loadMachine(base, { set });
      const text = machine.core.genericBundleSize > 2 ? HELLO : NARROW_HELLO;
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
