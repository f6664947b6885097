import fc from "fast-check";
import { expect, test } from "vitest";
import { loadMachine, printMachine, type Machine } from "../../src/index.js";
import { anyMachine } from "./any-machine.js";
import { machineFrom } from "./files.js";

/** The order of components counts: it decides who wins at an arbiter. */
const meaning = (machine: Machine) => ({ ...machine, origins: Object.keys(machine.components) });

const inToml = (text: string) =>
  `"${Array.from(text, (one) => `\\U${one.codePointAt(0)?.toString(16).padStart(8, "0")}`).join("")}"`;
const anyText = fc
  .oneof(fc.string({ unit: "binary" }), fc.string({ unit: "binary-ascii" }))
  .map(inToml);

test("a printed machine loads back as the same machine", () => {
  fc.assert(
    fc.property(anyMachine, anyText, anyText, ({ base, set }, one, other) => {
      const text = `extends = "${base}"\nname = ${one}\ndescription = ${other}\nwires.${one} = ${other}`;
      const machine = machineFrom(text, set);
      expect(meaning(machineFrom(printMachine(machine)))).toEqual(meaning(machine));
    }),
  );
});

test("it stands alone, with defaults written out and addresses in hexadecimal", () => {
  const text = printMachine(loadMachine("rvex-2018", { set: ["lanes=4"] }));
  expect(text).not.toContain("extends");
  expect(text).toContain("\nfloatLanes = [0, 1, 2, 3]\n");
  expect(text).toContain("\nbases = [0xD1000000, 0xF0000000]\n");
});
