/** <rvex.h> as programs use it. */
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { compile, link, loadMachine, loadProgram, simulate } from "../../src/index.js";
import type { BuildOptions, Image, SimulateOptions } from "../../src/index.js";
import { example, projectFile, scratch } from "../helpers/command.js";

const SOURCE = projectFile("test/runtime/contexts.c");

async function stage(name: string, set: string[] = []) {
  const machine = loadMachine(name, { set });
  const source = await compile(SOURCE, machine, { generic: machine.core.family === "rvex" });
  const player =
    (image: Image) =>
    (scene: string, more: SimulateOptions = {}) =>
      simulate(machine, image, {
        ...{ args: ["contexts", ...scene.split(" ")], check: true, maxCycles: 300_000 },
        ...more,
      });
  const linked = (options: BuildOptions) => player(link([source], machine, options));
  const image = link([source], machine);
  return { machine, image, linked, play: player(image) };
}

const WELL = { status: "exited", result: 0, hazards: [] };
const ELSEWHERE = ["core.controlRegisterBase=0x80000400"];
const plain = await stage("rvex");
const cached = await stage("rvex-cached", ELSEWHERE);

test.each(["arbitration", "handover", "refusals", "traps"])("the scene %s ends well", (scene) => {
  expect(plain.play(scene)).toMatchObject(WELL);
});

// Only there can a store be late, or overtake another.
test("a load overtakes a store, unless a fence is between them", () => {
  const slow = loadMachine("rvex-cached", { set: [...ELSEWHERE, "bus.latency=8"] });
  const { status, result } = simulate(slow, cached.image, {
    args: ["contexts", "fence"],
    maxCycles: 300_000,
  });
  expect([status, (result | 0) > 0]).toEqual(["exited", true]);
});

test.each(["locks", "barriers"])("the scene %s ends well behind the caches", (scene) => {
  expect(cached.play(scene)).toMatchObject(WELL);
});

test("printf, malloc and errno serve all contexts at once", () => {
  const run = plain.play("library");
  const lines = [0, 1, 2, 3].flatMap((own) => [0, 1].map((n) => `context ${own} says ${n}`));
  expect(run).toMatchObject(WELL);
  expect(run.stdout.trimEnd().split("\n").sort()).toEqual(lines);
});

test("every context enters main after the constructors, and has its output flushed", () => {
  const run = plain.play("plain", { configuration: 0x3210 });
  expect(run).toMatchObject(WELL);
  expect(run.stdout.match(/\d/g)?.sort()).toEqual(["0", "1", "2", "3"]);
});

test("context 0 sleeps without lanes while context 1 waits for its own interrupt", () => {
  const interrupts = [
    { cycle: 9000, context: 1, id: 5 },
    { cycle: 18_000, context: 0, id: 6 },
  ];
  const run = plain.play("sleeps", { interrupts });
  expect(run).toMatchObject({ ...WELL, stdout: "5 on 1\n6 on 0\n" });
  expect(run.configurations?.map(({ word }) => word)).toEqual([0, 0x1100, 0x1188]);
});

test("exit and abort in a job end the program, as they would with one context", () => {
  expect(plain.play("exits")).toMatchObject({ ...WELL, result: 7, stdout: "goodbye from 0" });
  expect(plain.play("aborts")).toMatchObject({
    ...{ ...WELL, result: 134, stdout: "" },
    stderr: expect.stringContaining("Assertion `index != 2' failed"),
  });
});

test("what no handler deals with is reported as if there were none", () => {
  expect(plain.play("misaligned").trap).toMatchObject({ cause: 4, function: "misaligned" });
  expect(plain.play("division").trap?.message).toContain("integer division by zero");
  const interrupts = [{ cycle: 100, context: 0, id: 9 }];
  expect(plain.play("unexpected", { interrupts }).trap?.message).toContain("interrupt 9");
});

describe("stacks", () => {
  const shares = plain.linked({ stackBytes: 16_384 });
  const stated = plain.linked({ stackBytes: 4096, contextStackBytes: 8192 });

  test.each([1, 3])("context %i has its share, and is named when that overflows", (context) => {
    expect(shares(`stack ${context} 1536`)).toMatchObject(WELL);
    expect(shares(`stack ${context} 2048`).trap).toMatchObject({
      ...{ kind: "stack-overflow", context },
      message: expect.stringMatching(`on context ${context}.* 2,048 bytes .* --context-stack`),
    });
  });

  test("context 0 has the room of the others until they start", () => {
    expect(shares("stack -1 15360")).toMatchObject(WELL);
    expect(shares("stack 0 9216")).toMatchObject(WELL);
    expect(shares("stack 0 10240").trap).toMatchObject({
      ...{ kind: "stack-overflow", context: 0 },
      message: expect.stringMatching("10,240 bytes .* --stack"),
    });
  });

  test("stated sizes add up", () => {
    expect(stated("stack 3 7680")).toMatchObject(WELL);
    expect(stated("stack 0 3072")).toMatchObject(WELL);
    expect(stated("stack 0 4096").trap?.kind).toBe("stack-overflow");
    expect(() => plain.linked({ contextStackBytes: 400_000 })).toThrow(
      "give less to --context-stack",
    );
  });
});

test("a vex core is one context with handlers", async () => {
  const { play } = await stage("vex-2c");
  const interrupts = [{ cycle: 9000, context: 0, id: 6 }];
  expect(play("traps")).toMatchObject(WELL);
  expect(play("sleeps", { interrupts })).toMatchObject({ ...WELL, stdout: "6 on 0\n" });
});

describe("without --generic", () => {
  const { machine } = plain;

  test("a call that reconfigures is refused with its line", async () => {
    await expect(loadProgram([example("contexts.c")], machine)).rejects.toThrow(
      /contexts\.c:\d+: rvex_run can leave a context fewer than the 8 lanes .* --generic/,
    );
  });

  test("C that uses CR_CRR itself gets a warning", () => {
    const warnings: string[] = [];
    const text = "main:: stw CR_CRR_ADDR[$r0.0] = $r0.0 ;; return $l0.0 ;;";
    const onWarnings = (warning: string) => void warnings.push(warning);
    for (const name of ["a.c", "a.s"]) link([{ name, text }], machine, { onWarnings });
    link([{ name: "b.c", text }], machine, { onWarnings, generic: true });
    expect(warnings).toEqual([expect.stringMatching(/^a\.c: warning: .* CR_CRR .* --generic/)]);
  });
});

test("assembly can include the header", async () => {
  const text = `#include "rvex.h"
    _start:: ldw $r0.3 = CR_DCFG_ADDR[$r0.0] ;; ;;
    and $r0.3 = $r0.3, CR_DCFG_NC_MASK ;; add $r0.3 = $r0.3, TRAP_EXT_INTERRUPT ;; stop ;; ;;`;
  const image = await loadProgram([join(scratch({ "a.S": text }), "a.S")], cached.machine);
  expect(simulate(cached.machine, image).result).toBe(0x307);
});

test("a program without the header links no lock", () => {
  const text = "main:: call $l0.0 = malloc ;; call $l0.0 = puts ;; call $l0.0 = abort ;;";
  const { symbols } = link([{ name: "a.s", text }], plain.machine);
  expect(symbols.filter(({ name }) => /rvex_|lock_library|__before/.test(name))).toEqual([]);
});

describe.each([plain, cached])("the examples on $machine.name", ({ machine }) => {
  test("contexts.c is fastest wide for one job, and narrow for the other", async () => {
    const image = await loadProgram([example("contexts.c")], machine, { generic: true });
    const run = simulate(machine, image, { maxCycles: 1e6 });
    const row = (name: string) =>
      new RegExp(`${name} +(\\d+) +(\\d+)`).exec(run.stdout)!.slice(1).map(Number);
    const [wide, narrow] = [row("1 x 8"), row("4 x 2")];
    expect(run).toMatchObject({ status: "exited", result: 0 });
    expect(narrow[0]).toBeLessThan(wide[0]);
    expect(wide[1]).toBeLessThan(narrow[1]);
  });

  test("handlers.c takes each kind of trap", async () => {
    const image = await loadProgram([example("handlers.c")], machine);
    const interrupts = [8000, 9000, 60_000].map((cycle, id) => ({ cycle, context: 0, id }));
    expect(simulate(machine, image, { interrupts, maxCycles: 1e6 })).toMatchObject({
      ...{ status: "exited", result: 0 },
      stdout: expect.stringMatching(
        /^system call: hello\nsurvived .*\n(interrupt .*\n){2}25 primes .*\nasleep\ninterrupt 2 /,
      ),
    });
  });
});
