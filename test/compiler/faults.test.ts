import { describe, expect, test } from "vitest";
import { loadMachine, loadProgram, simulate } from "../../src/index.js";
import { projectFile } from "../helpers/command.js";

describe.each(["rvex", "vex-2c"])("on %s", async (name) => {
  const machine = loadMachine(name);
  const file = projectFile("test/compiler/faults.c");
  const image = await loadProgram([file], machine, { stackBytes: 4096 });

  test.each([
    ["division", /^:11: .*integer division by zero.* called from main$/],
    ["free twice", /^:12: .*memory that is not allocated.* called from main$/],
    ["local freed", /^:13: .*memory that is not allocated.* called from main$/],
    ["trap", /^:14: .*__builtin_trap.* called from main$/],
    ["stack", /^:7: stack overflow: .* in endless;/],
    ["null", /^:17: null pointer: load of 4 bytes from 0x0, at 0x\w+ in main$/],
    ["wild", /^:17: wild pointer: .* 0x70000000, at 0x\w+ in main;/],
  ])("%s stops at its line", (kind, message) => {
    const { trap } = simulate(machine, image, { args: ["faults", kind] });
    expect(trap?.message.replace(file, "")).toMatch(message);
  });
});
