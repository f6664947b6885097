import { expect, test } from "vitest";
import { interpret } from "../../src/compiler/ir/interpreter.js";
import { link, loadMachine, simulate } from "../../src/index.js";
import { assemblyOf, moduleOf } from "./helpers.js";
import { randomProgram } from "./random-program.js";

/** A constructor that installs a handler which only returns. */
const HANDLER = `
install: mov $r0.3 = handler
         mov $r0.4 = 5 ;;
         stw CR_TH_ADDR[$r0.0] = $r0.3 ;;
         stw CR_CCR_ADDR[$r0.0] = $r0.4 ;;
         return $l0.0 ;;
handler: rfi $r0.1 = $r0.1, 0 ;;
         .section .init_array
         .word install`;

// An interrupt completes every result at once, which code that reads an old value would notice.
test.each([
  { name: "rvex", set: [] },
  { name: "vex", set: ["clusters=16", "cluster.width=1", "cluster.latency.load=6"] },
])("compiled code computes the same under interrupts on $name", ({ name, set }) => {
  const [machine, program] = [loadMachine(name, { set }), randomProgram(8, 150)];
  const sources = [
    { name: "test.c", text: assemblyOf(program, machine) },
    { name: "handler.s", text: HANDLER },
  ];
  const image = link(sources, machine);
  const quiet = simulate(machine, image);
  const interrupts = Array.from({ length: quiet.cycles / 8 }, (_, at) => ({
    cycle: 13 * at,
    context: 0,
    id: 1,
  }));
  const { status, result, operations } = simulate(machine, image, { interrupts });
  expect({ status, result }).toEqual({
    status: "exited",
    result: interpret([moduleOf(program)]).result,
  });
  expect(operations - quiet.operations).toBeGreaterThan(50);
});
