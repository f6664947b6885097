import { expect, test } from "vitest";
import { scratch, vliwsim } from "../helpers/command.js";

const LATE_START = "c0 nop\n;;\n_start::\nc0 stop\n;;\n";

test.each(["-O2", "-w", "--generic"])(
  "with %s, a raw binary warns once of a late _start",
  (flag) => {
    const folder = scratch({ "p.s": LATE_START });
    const { status, stderr } = vliwsim(["asm", "p.s", "-o", "p.bin", flag], folder);
    expect(status).toBe(0);
    expect(stderr.match(/a raw binary starts at its first byte/g)).toHaveLength(1);
  },
);
