import { describe, expect, test } from "vitest";
import { loadMachine, outcomeOf, Simulation } from "../../src/index.js";
import { CallRecorder } from "../../src/simulation/call-recorder.js";
import { checkpointOf, readCheckpoint, resume } from "../../src/simulation/checkpoint.js";
import { formatReport } from "../../src/trace/report.js";
import { randomC6xProgram } from "../helpers/c6x-random.js";
import { illegal } from "../helpers/c6x.js";
import { load, run, start } from "../hardware/c62x/run.js";

const words = (list: readonly string[]) => `.word ${list.join()}`;

describe("--check", () => {
  const pointers = ["a4", "b4", "a9"].map((name) => load(name, 0x8000_0000)).join("");
  const rulesOf = (source: string) => run(source, { check: true }).hazards!.map(({ rule }) => rule);

  test.each(illegal().filter((own) => own.words))(
    "finds $rule: $reason",
    ({ rule, words: list }) => {
      const source = `${pointers} ${load("b3", "end")} .align 5; ${words(list)}; nop 9; end: idle`;

      expect(rulesOf(source)).toEqual([rule]);
    },
  );

  test("conditions decide whether writes and branches conflict", () => {
    const source = (b0: number) =>
      `mvk ${b0}, b0; ${load("b3", "end")} mpy a1, a2, a3; [b0] mvk 1, a3
       [b0] b .s1 end; || [!b1] b .s2 b3; nop 5; end: idle`;

    expect([0, 1].map((b0) => rulesOf(source(b0)))).toEqual([
      [],
      ["write-conflict", "two-branches"],
    ]);
  });

  test("an old value may be read in a delay slot", () => {
    expect(
      rulesOf(`${pointers} ldw *a4, a5; add a5, a5, a6; mpy a6, a6, a7; mv a7, a8; idle`),
    ).toEqual([]);
  });

  test("it names misaligned addresses and stores that meet, with their lines", () => {
    const source = `${pointers} addk 2, a4; ldh *a4, a5; ldw *a4, a6
      sth a1, *a4; || sth b1, *b4; sth a1, *a4; || stw b1, *b4
      ${load("b3", "end + 2")} b b3; nop 5; end: idle`;

    expect(run(source, { check: true }).hazards!.map(({ message }) => message)).toEqual([
      expect.stringMatching(/^test.s:9: "LDW .D1T1 \*A4, A6" .* misaligned address 0x80000002/),
      expect.stringMatching(/^test.s:13: "STH .*" and "STW .*" both store to 0x80000002/),
      expect.stringMatching(/"B .S2 B3" goes to .* no multiple of 4/),
    ]);
  });
});

describe("faults", () => {
  test.each([
    [words(["0xffffffff"]), /the word 0xffffffff is no instruction of the C62x/],
    [words(["0x01040330"]), /is DOTP2, an instruction of the C64x.*-march=c62x/],
    [words(["0xe000e100"]), /integer division by zero \(cause 225\)/],
    [words(["0x00840079", "0x00840078"]), /\.L1 is used twice in one packet/],
    [`.align 5; ${words(Array<string>(8).fill("1"))}`, /crosses the end of its fetch packet/],
    [
      "ldw *a0, a1",
      /test.s:2: .*load of 4 bytes from 0x0, in programRam, which loads and stores cannot reach/,
    ],
    [
      `${load("b0", 0x7000_0000)} stb a1, *b0`,
      /store of 1 byte to 0x70000000, where there is no memory/,
    ],
    [`${load("b0", 0x8000_0000)} b b0; nop 5`, /no instruction can be fetched from 0x80000000/],
  ])("%s", (code, message) => {
    const { status, trap, result } = run(`mvk 1, a4; ${code}; nop; mvk 2, a4; idle`);

    expect([status, result]).toEqual(["trapped", 1]);
    expect(trap!.message).toMatch(message);
  });

  test("a store before an illegal word is still made", () => {
    const { simulation } = run(`${load("a3", 0x8000_0000)} stw a3, *a3; .word -1`);

    expect(simulation.read(0x8000_0000)).toBe(0x8000_0000);
  });

  test("a second cross path makes a packet legal", () => {
    const source = `mvk 3, b1; mvk 5, b4; mvk 7, a4; ${words(["0x00841079", "0x02909c80"])}; nop; idle`;
    const { a } = run(source, { set: ["core.crossPaths=2"] });

    expect(run(source).trap!.message).toMatch(/the cross path 1X carries 1 a cycle/);
    expect([a(1), a(5)]).toEqual([3, 35]);
  });
});

describe("the guard", () => {
  const guarded = (code: string, machine?: string) =>
    run(
      `.global _start, __STACK_LIMIT; .data; .word __STACK_LIMIT; .text
       _start: ${load("b15", "__STACK_START - 8")} b main; nop 5
       .align 13; main: ${code}; nop 5; idle`,
      { machine },
    ).trap;

  test.each([
    [
      "stw a1, *b15--[2]; b main; || addk -2048, b15",
      "stack-overflow",
      /the stack of .* bytes ends at .*dataRam.size/,
    ],
    ["ldw *+a0[1], a1", "null-pointer", /load of 4 bytes from 0x4/],
    [`${load("a3", "main")} stw a1, *a3`, "code-store", /that is the code at main/],
    [`${load("a3", 0x7000_0000)} ldb *a3, a1`, "unmapped", /no memory at that address/],
    [
      `${load("b3", 0x8000_0000)} b b3; mvk 1, a1`,
      "wild-jump",
      /^test.s:12: wild return to 0x80000000/,
    ],
    [`${load("b3", "back")} b b5; nop 5; back:`, "wild-jump", /wild call to 0x0/],
    ["b b5", "wild-jump", /wild jump to 0x0/],
    ["b b5; mvk 1, b3", "wild-jump", /^test.s:10: wild call to 0x0.*the function pointer is null/],
  ])("%s", (code, kind, message) => {
    for (const machine of ["c6201", "c6201-cached"]) {
      expect(guarded(code, machine)).toMatchObject({
        kind,
        message: expect.stringMatching(message),
      });
    }
  });
});

test("a profile gives a stall to the access that causes it, and counts no skipped operation", () => {
  const { lines } = run(
    `${load("a3", 0x280_0000)} ldw *a3, a4; [b0] mvk 1, a1; mvk 1, a2; mvk 1, a5; nop 3; idle`,
    {
      profile: true,
    },
  );

  expect([3, 4, 5].map((line) => lines![`test.s:${line}`])).toEqual([
    { cycles: 5, executionCycles: 1, operations: 1 },
    { cycles: 1, executionCycles: 1, operations: 0 },
    { cycles: 1, executionCycles: 1, operations: 1 },
  ]);
});

test("the report has the use of each unit, and cycles by cause", () => {
  const outcome = run("mpy .m2 b1, b2, b3; nop 2; idle");
  const report = formatReport(outcome.simulation.machine, outcome);

  expect(report).toMatch(/unit +\.L1 .*\.M2 +\.D2\nuse +(0\.0% +){6}10\.0% +0\.0%/);
  expect(report).toMatch(/issuing +3 .*\n +multi-cycle NOP +1 .*\n +pipeline fill +6 /);
});

test("loads and stores show in E2, with their values", () => {
  const simulation = start(`${load("b3", 0x8000_0002)} mvk -2, a1; sth a1, *b3; idle`);
  simulation.run(10);

  expect(
    simulation.view
      .accesses()
      .map(({ store, address, bytes, value, operation }) => [
        store,
        address,
        bytes,
        value,
        operation,
      ]),
  ).toEqual([[true, 0x8000_0002, 2, 0xfffe, 12]]);
});

test("a call counts when its branch lands, also a recursive one", () => {
  const call = (back: string) => `[a1] b f; mvkl ${back}, b3; mvkh ${back}, b3; nop 3; ${back}:`;
  const simulation = start(`.type main, @function; .type f, @function
    main: ${load("b15", 0x8000_1000)} mvk 4, a1; ${call("end")} idle
    f: stw b3, *b15--; addk -1, a1; ${call("back")} ldw *++b15, b3; nop 4; b b3; nop 5`);
  const recorder = new CallRecorder(simulation);
  simulation.circuit.attach(recorder);
  simulation.run(1000);
  const calls = recorder.graph.calls.map(({ caller, callee, count }) => [
    caller.name,
    callee.name,
    count,
  ]);

  expect(calls).toEqual([
    ["main", "f", 1],
    ["f", "f", 3],
  ]);
});

test("a checkpoint keeps the byte order, a stall and the interrupts to come", () => {
  const machine = loadMachine("c6201-cached");
  const image = randomC6xProgram(1, {
    endian: "big",
    handlers: true,
    data: [0x80_0000, 0x8000_6000],
  });
  const interrupts = [400, 900].map((cycle) => ({ cycle, context: 0, id: 4 }));
  const whole = new Simulation(machine, image, { engine: "clocked", interrupts });
  const saved = [5, 402, 333].map((cycles) => {
    whole.run(cycles);
    return JSON.stringify(checkpointOf(whole));
  });
  whole.run(20_000);

  expect(outcomeOf(whole)).toMatchObject({
    status: "exited",
    counters: { "core.control.interrupts": 2 },
  });
  for (const text of saved) {
    const resumed = resume(readCheckpoint(JSON.parse(text)), machine, { engine: "clocked" });
    resumed.run(20_000);
    expect(outcomeOf(resumed)).toEqual(outcomeOf(whole));
  }
});
