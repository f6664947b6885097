import { expect, test } from "vitest";
import { staticCounts } from "../../src/cli/vex-cc/static-counts.js";

test("HP's traces keep their numbers, and an empty instruction or an xnop is idle", () => {
  const assembly = `.entry caller
f::
.trace 2
  ## auto_size == 0
;;
  c0 ldw $r0.2 = 0[$r0.3]
  c1=c0 mov $r1.2 = $r0.3
  xnop 2
;;
;;
.trace 1
L0?3:
  c0 return $r0.1 = $r0.1, (0x0), $l0.0
;;
.section .data
table::
  .data4 1`;
  expect(staticCounts(assembly)).toBe(`Procedure: f::
 Trace    IPC Cycles   Oper   Copy    Nop
-----------------------------------------
     2   0.40      5      2      1      3
     1   1.00      1      1      0      0
Operations   = 3
Instructions = 6
Reg. moves   = 1
Nops         = 3
Avg ILP = 0.5
`);
});

test("in our assembly, each label starts a trace", () => {
  const assembly = ".global g\n.type g, @function\ng:\nc0 nop\n;;\n.Lg.0:\nc0 goto .Lg.0\n;;";
  expect(staticCounts(assembly)).toMatch(/^Procedure: g::\n[^]* 1 {3}1\.00 .*\n +2 {3}1\.00 /);
});
