import fc from "fast-check";
import { expect, test } from "vitest";
import { assemble, loadMachine, Simulation } from "../../src/index.js";

const machine = loadMachine("rvex");
const REGISTERS = [10, 11, 12, 13, 14];

/** The operation at `position` writes its own register, and reads none that an earlier one wrote. */
const operationAt = (position: number) => {
  const target = `$r0.${REGISTERS[position]}`;
  return fc
    .tuple(fc.constantFrom(...REGISTERS.slice(position)), fc.nat(3))
    .map(([source, kind]) =>
      [
        `add ${target} = $r0.${source}, 1`,
        `add ${target} = $r0.${source}, 1024`,
        `mov ${target} = 7`,
        `stw ${0x400 + 4 * position}[$r0.0] = $r0.${source}`,
      ].at(kind),
    );
};

function stateAfter(bundle: string, configuration: number) {
  const setUp = REGISTERS.map((number) => `mov $r0.${number} = ${10 * number}\n`).join("");
  const text = `${setUp};;\n${bundle}\n;;\nstop\n;;\n;;\n`;
  const image = assemble([{ name: "p.s", text }], machine);
  const simulation = new Simulation(machine, image, { configuration });
  expect(simulation.run(100)).toBe(true);
  return REGISTERS.map((number, at) => [
    simulation.register(number),
    simulation.read(0x400 + 4 * at),
  ]);
}

test("a bundle that reads before it writes is placed to mean the same on two lanes", () => {
  fc.assert(
    fc.property(fc.tuple(...[0, 1, 2, 3].map(operationAt)), (operations) => {
      const bundle = operations.join("\n");
      expect(stateAfter(bundle, 0x8880)).toEqual(stateAfter(bundle, 0));
    }),
    {
      numRuns: 40,
      examples: [[["add $r0.10 = $r0.0, 1", "add $r0.11 = $r0.12, 1024", "mov $r0.12 = 7", ""]]],
    },
  );
});
