import { expect, test } from "vitest";
import { assemble, loadMachine, simulate } from "../../src/index.js";

const STEPPED = `
_start::
        mov $r0.2 = 0x02000000
        mov $r0.4 = 1 << 4
;;
        stw CR_DCR_ADDR[$r0.0] = $r0.2
;;
        stw CR_CCR_ADDR[$r0.0] = $r0.4
;;
short:  add $r0.3 = $r0.0, 1
;;
long:   stw 0x80[$r0.0] = $r0.3
;;
        stop
;;
;;
`;

// As in the RTL, where the breakpoint unit sits in lane 2 of a group of four.
test.each([
  ["laneGroups=4", "short"],
  ["laneGroups=2", "long"],
])("with %s, a step traps the first issue that reaches a memory lane", (groups, label) => {
  const machine = loadMachine("rvex", { set: [groups] });
  const image = assemble([{ name: "p.s", text: STEPPED }], machine);
  expect(simulate(machine, image).trap?.message).toMatch(new RegExp(`step.* in ${label}$`));
});
