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

/** The same for INT4, with a handler that also overwrites what is free on the stack. */
const C62X_HANDLER = `
         .section .vectors, "ax"
         .rept 32
         NOP
         .endr
         STW B15, *B15 @ B IRP @ STW B15, *-B15[1] @ STW B15, *-B15[2] @ NOP 3
         .text
install: MVK 0x12, B0 @ B B3 @ MVC B0, IER @ MVK 1, B0 @ MVC B0, CSR @ NOP 2
         .section .init_array
         .word install`;

// An interrupt completes every result at once, which code that reads an old value would notice.
test.each([
  { name: "rvex", set: [] },
  { name: "vex", set: ["clusters=16", "cluster.width=1", "cluster.latency.load=6"] },
  { name: "c6201", set: ["core.endian=big"], handler: C62X_HANDLER, id: 4, period: 31 },
])("compiled code computes the same under interrupts on $name", (given) => {
  const { name, set, handler = HANDLER, id = 1, period = 13 } = given;
  const [machine, program] = [loadMachine(name, { set }), randomProgram(8, 150)];
  const sources = [
    { name: "test.c", text: assemblyOf(program, machine) },
    { name: "handler.s", text: handler },
  ];
  const image = link(sources, machine);
  const quiet = simulate(machine, image);
  const interrupts = Array.from({ length: quiet.cycles / 8 }, (_, at) => ({
    cycle: period * at,
    context: 0,
    id,
  }));
  const { status, result, operations } = simulate(machine, image, { interrupts });
  expect({ status, result }).toEqual({
    status: "exited",
    result: interpret([moduleOf(program)]).result,
  });
  expect(operations - quiet.operations).toBeGreaterThan(50);
});
