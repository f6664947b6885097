import { expect, test } from "vitest";
import { fixture } from "../helpers/cases.js";
import { scratch, vliwsim } from "../helpers/command.js";

const storing = (expected: number) => `
init
load add r0.1 = r0.0, 42
load nop ;;
load stw 16[r0.0] = r0.1
load nop ;;
reset
wait 100 write * 16 ${expected}
`;

test("`test` counts the outcomes, and exits with 1 on a failure", () => {
  const folder = scratch({
    "right.test": storing(42),
    "wrong.test": storing(43),
    "narrow.test": "config numLanes 2\n",
    "all.suite": "right.test\nwrong.test\nnarrow.test\n",
  });
  expect(vliwsim(["test", "right.test"], folder).status).toBe(0);
  const { status, stdout } = vliwsim(["test", "all.suite"], folder);
  expect(status).toBe(1);
  expect(stdout).toMatch(/wrong\.test:8: [^]*1 passed, 1 failed, 1 skipped\n$/);
});

test("`disasm` lists an object whose symbols are still undefined, with their names", () => {
  const folder = scratch({ "p.s": "f:: call $l0.0 = helper ;; ldw $r0.3 = table[$r0.0] ;;" });
  vliwsim(["asm", "p.s", "-o", "p.o"], folder);
  const { status, stdout } = vliwsim(["disasm", "p.o"], folder);
  expect(status).toBe(0);
  expect(stdout).toMatch(/^# Undefined.*: helper, table\n[^]*call \$l0\.0 = helper /);
  expect(vliwsim(["run", "p.o"], folder).stderr).toContain('undefined symbol "helper"');
});

test("what `disasm` prints runs as the binary does", () => {
  const binary = fixture("rvex/cases/kernel-crc32/prog.srec");
  const folder = scratch({ "listing.s": vliwsim(["disasm", binary]).stdout });
  const [original, listed] = [binary, "listing.s"].map(
    (file) => vliwsim(["run", file, "--trace", "-"], folder).stdout,
  );
  expect(original).toContain('"event":"store"');
  expect(listed).toBe(original);
});
