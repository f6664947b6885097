import { expect, test } from "vitest";
import { assemble, Simulation } from "../../src/index.js";
import { refusal, rvexWith } from "./files.js";

test("a wire carries its signal", () => {
  const machine = rvexWith('[wires]\n"core.control1.irq" = "core.control0.debug.done"');
  const program = assemble([{ name: "stop.s", text: "stop\n;;\n;;\n" }], machine);
  const simulation = new Simulation(machine, program);
  const irq = () => simulation.core.control[1].irq.value;
  expect([irq(), simulation.run(100), irq()]).toEqual([0, true, 1]);
});

test.each([
  ['core.control0.irq = "core.reset"', 'write a wire as "path.of.input" = "path.of.signal"'],
  [
    '"core.control0.iqr" = "core.reset"',
    'there is no signal "core.control0.iqr"; did you mean "core.control0.irq"?',
  ],
  ['"core.control0.irq" = "zz"', 'there is no signal "zz"; "vliwsim machine --signals" lists them'],
  [
    '"core.control0.irq" = "core.debugPort.readData"',
    "core.control0.irq has width 1, but its driver core.debugPort.readData has width 32",
  ],
  ['"core.debugPort.claim" = "core.reset"', "core.debugPort.claim is no input"],
  ['"core.debugPort.reallocated" = "core.reset"', "core.debugPort.reallocated is driven twice"],
  ['"core.control0.irq" = "core.control0.irq"', "these inputs only drive each other"],
])("%s is refused at its line", (wire, problem) => {
  expect(refusal(() => rvexWith(`[wires]\n${wire}`))).toContain(`m.toml:3: ${problem}`);
});

test("a wire that closes a combinational loop is refused with the loop", () => {
  const wire = '"core.debugPort.request.data" = "core.debugPort.readData"';
  expect(refusal(() => rvexWith(`[wires]\n${wire}`))).toMatch(
    /^m\.toml(:3)?: combinational loop: .*core\.debugPort\.readData/,
  );
});
