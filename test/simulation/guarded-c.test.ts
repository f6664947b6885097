/** The guard and the profile on what the compiler really makes. */
import { describe, expect, test } from "vitest";
import { compile, link, loadMachine, simulate } from "../../src/index.js";
import { projectFile } from "../helpers/command.js";

const SOURCE = projectFile("test/simulation/faults.c");

describe.each(["rvex", "vex-4c", "c6201"])("on %s", async (name) => {
  const machine = loadMachine(name);
  const image = link([await compile(SOURCE, machine)], machine, { stackBytes: 8192 });
  const run = (fault: string) =>
    simulate(machine, image, {
      args: ["faults", fault],
      check: true,
      profile: true,
      maxCycles: 1e6,
    });

  test.each([
    ["field", "null-pointer", "main", 21],
    ["inlined", "null-pointer", "main", 13],
    ["unmapped", "unmapped", "main", 23],
    ["call", "wild-jump", "main", 24],
    ["recursion", "stack-overflow", "descend", expect.any(Number)],
  ])("%s is stopped as %s in %s", (fault, kind, where, line) => {
    expect(run(fault).trap).toMatchObject({ kind, function: where, location: { line } });
  });

  test("a fault in the library names the user's call", () => {
    expect(run("library").trap).toMatchObject({
      ...{ kind: "null-pointer", function: "strlen" },
      caller: { function: "main", location: { line: 26 } },
    });
  });

  test("a sound run has no hazard, and its profile holds the library", () => {
    const { status, result, hazards, functions, cycles } = run("sound");
    expect([status, result, hazards]).toEqual(["exited", 5, []]);
    expect(Object.keys(functions!)).toEqual(expect.arrayContaining(["_start", "main", "strlen"]));
    expect(Object.values(functions!).reduce((sum, own) => sum + own.cycles, 0)).toBe(cycles);
  });
});

test("a hand-written main may use $r0.1 and address 0 as it likes", () => {
  const machine = loadMachine("rvex");
  const text = "main:: mov $r0.1 = 4 ;; ldw $r0.4 = 0[$r0.1] ;; stop ;; ;;";
  expect(simulate(machine, link([{ name: "a.s", text }], machine)).status).toBe("exited");
});
