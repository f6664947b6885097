/** What a C62x's compiled engine runs by itself, and what it leaves to the clocked one. */
import { describe, expect, test } from "vitest";
import {
  assemble,
  compile,
  link,
  loadMachine,
  loadProgram,
  simulate,
  Simulation,
} from "../../../dist/index.js";
import { gccPrograms } from "../../helpers/c6x.js";
import { projectFile } from "../../helpers/command.js";
import { FULL } from "../../helpers/sampling.js";
import { expectAgreement, expectSameWindow, visibleState, type Trial } from "../agreement.js";
import { LIVE_SIGNALS } from "./signals.js";

const c6201 = loadMachine("c6201");
/** Both have external memory at address 0, where assembly starts. */
const cached = loadMachine("c6201-cached", { set: ["programRam.size=256"] });
const fromExternal = loadMachine("c6201", {
  set: [
    "programRam.base=0x8000000",
    "external.base=0",
    "external.size=0x400000",
    'core.codeIn=["external"]',
  ],
});

/** Lines may also end at a semicolon. */
const imageOf = (source: string, machine = c6201) =>
  assemble([{ name: "a.s", text: source.replaceAll(";", "\n") }], machine);
const load = (register: string, value: number | string) =>
  `mvkl ${value}, ${register}; mvkh ${value}, ${register};`;
const agree = (source: string, machine = c6201, trial: Trial = {}) =>
  expectAgreement(machine, imageOf(source, machine), { signals: LIVE_SIGNALS, ...trial });

const HANDED_OVER = "mvc b0, icr;";

/** One packet in a loop, with two circular buffers, bank conflicts and products that saturate. */
const ENDLESS = `
  ${load("b5", 0x0007_0101)} mvc b5, amr; ${load("a4", 0x8000_0000)} ${load("b4", 0x8000_0040)}
  ${load("a3", 0x8000)} mvk 1, b0; ${"b loop;".repeat(5)}
  loop: [b0] b .s1 loop; || sth .d1t1 a3, *a4++[3]; || [!a1] ldh .d2t2 *b4++, b6
  || smpy .m2 b6, b6, b7; || sadd .l2 b7, b8, b8; || xor .l1 1, a1, a1; idle`;

test.each(gccPrograms())("$name gives GCC's result and counts", async ({ folder, expected }) => {
  const image = await loadProgram([`${folder}/prog.elf`], c6201);
  const outcome = simulate(c6201, image, { engine: "compiled" });
  expect(outcome).toMatchObject({
    ...{ result: expected.a4, executionCycles: expected.issueCycles },
    operations: expected.instructions,
    counters: { "dataRam.bankStalls": expected.bankStalls },
  });
  expect(outcome.compiledCycles).toBeGreaterThan(0.999 * outcome.cycles);
});

describe.each([c6201, loadMachine("c6201-cached")])("on $name", (machine) => {
  const image = imageOf(ENDLESS, machine);

  test("a limit is met to the cycle, wherever it falls", () => {
    const legs = Array.from({ length: 12 }, (_, index) => 1500 + index);
    const { outcome, share } = agree(ENDLESS, machine, { legs });
    expect(outcome.counters["dataRam.bankStalls"]).toBeGreaterThan(100);
    expect(share).toBeGreaterThan(0.7);
  });

  test("a window is reached compiled, and shows what a clocked run does", () => {
    expect(expectSameWindow(machine, image, 5000, 8000)).toBeGreaterThan(3500);
  });

  test("a snapshot takes back what translated code has done, and suits the clocked engine", () => {
    const addresses = Array.from({ length: 64 }, (_, word) => 0x8000_0000 + 4 * word);
    const simulation = new Simulation(machine, image, { engine: "compiled" });
    simulation.run(450);
    const snapshot = simulation.circuit.snapshot();
    const replica = simulation.replica(snapshot);
    for (const own of [simulation, replica]) own.run(3000);
    expect(visibleState(simulation, addresses)).toEqual(visibleState(replica, addresses));
    simulation.circuit.restore(snapshot);
    simulation.run(3000);
    expect(visibleState(simulation, addresses)).toEqual(visibleState(replica, addresses));
  });
});

test.each(FULL ? ["c6201", "c6201-cached"] : ["c6201"])(
  "on %s, C prints and recurses on a stack in external memory without leaving the engine",
  async (name) => {
    const machine = loadMachine(name);
    const program = await loadProgram([projectFile("programs/kernels/quicksort.c")], machine);
    const { outcome, share } = expectAgreement(machine, program, { legs: [400_000] });
    expect(outcome).toMatchObject({ status: "exited", result: 0 });
    expect(outcome.counters["external.writes"]).toBeGreaterThan(100);
    expect(share).toBeGreaterThan(0.998);
  },
);

test("a bank conflict can hide behind a fetch from external memory", () => {
  const pair = "ldw .d1t1 *a4, a6; || ldw .d2t2 *b4, b6;";
  const source = `${load("a4", 0x8000_0000)} mv a4, b4; loop: ${pair.repeat(9)} b loop; nop 5`;
  const { outcome, share } = agree(source, fromExternal, { legs: [3000] });
  expect(outcome.counters["dataRam.bankStalls"]).toBeGreaterThan(100);
  expect(share).toBeGreaterThan(0.8);
});

test.each(["sadd a3, a3, a6", "[!b0] smpyh a3, a3, a6"])(
  "SAT is set across a hand-over: %s",
  (clamp) => {
    const { outcome } = agree(
      `${load("a3", 0x8000_0000)} ${clamp}; ${HANDED_OVER} nop 2; mvc csr, b4; extu b4, 22, 31, b4; mv b4, a4; idle`,
    );
    expect(outcome.result).toBe(1);
    expect(outcome.compiledCycles).toBeGreaterThan(5);
  },
);

describe("the guard", async () => {
  const source = await compile(projectFile("test/simulation/faults.c"), c6201);
  const image = link([source], c6201, { stackBytes: 8192 });

  test.each(["field", "unmapped", "call", "recursion", "library"])("stops %s alike", (fault) => {
    const { outcome, share } = expectAgreement(c6201, image, { args: ["faults", fault] });
    expect(outcome.status).toBe("trapped");
    expect(share).toBeGreaterThan(0.3);
  });
});

describe("code that changes itself", () => {
  /** Each turn stores the word at `patch`, but only those from the ninth on add 1 to its constant. */
  const changing = (detour: string) => `
    ${load("a5", "patch")} ldw *a5, a6; zero a7; zero a4; nop 3
    loop: shru a7, 3, a8; shl a8, 7, a8; add a8, a6, a8; stw a8, *a5; add 1, a7, a7; b detour; nop 5
    .align 9; patch: addk 2, a4; cmpgtu 15, a7, a1; [a1] b loop; nop 5; idle
    .align 9; detour: ${detour} b patch; nop 5`;

  test.each([
    ["without a cache", fromExternal, "", 8 * 2 + 7 * 3],
    ["once the cache has let go of it", cached, "nop;".repeat(64), 8 * 2 + 7 * 3],
    ["never while the old line stays", loadMachine("c6201-cached"), "", 15 * 2],
  ])("runs the new words %s", (_, machine, detour, sum) => {
    expect(agree(changing(detour), machine).outcome.result).toBe(sum);
  });

  test("runs the old word if that has been fetched, though not yet translated", () => {
    const source = `${load("a5", "patch")} stw a0, *a5; nop; ${HANDED_OVER} ${"nop;".repeat(8)}
      patch: mvk 7, a4; idle`;
    expect(agree(source, fromExternal).outcome.result).toBe(7);
  });

  test.each([fromExternal, cached])("data that fetches run ahead into may change", (machine) => {
    const source = `${load("a5", "count")} mvk 200, a1
      loop: ldw *a5, a4; nop 4; add 1, a4, a4; stw a4, *a5; ${"nop;".repeat(48)}
      add -1, a1, a1; [a1] b loop; nop 5; idle; .align 5; count: .word 0`;
    const { outcome, share } = agree(source, machine);
    expect(outcome.result).toBe(200);
    expect(share).toBeGreaterThan(0.99);
  });
});

test.each([[[]], [['core.instructions="programRam"', "components.programMap=false"]]])(
  "fetches may run past the end of program RAM: %j",
  (more) => {
    const set = ["programRam.size=64", 'core.codeIn=["programRam"]', ...more];
    const source =
      "loop: [!a1] b loop; add 1, a4, a4; cmpeq a4, a5, a1; mvk 900, a5; nop 2; mvk 64, b3; b b3; nop 5";
    const { outcome, share } = agree(source, loadMachine("c6201", { set }), {
      legs: [1001, 10_000],
    });
    expect(outcome.status).toBe("trapped");
    expect(share).toBeGreaterThan(0.9);
  },
);

test("an interrupt that is not enabled waits in compiled code, until CSR enables it", () => {
  const source = `b start; nop 5; .align 7; mv a1, a4; idle
    start: mvk 0x12, b5; mvc b5, ier; mvk 500, a1; mvk 1, b5
    loop: add -1, a1, a1; [a1] b loop; nop 5; mvc b5, csr; ${"add 1, a1, a1;".repeat(20)} idle`;
  const { outcome, share } = agree(source, c6201, {
    interrupts: [{ cycle: 400, context: 0, id: 4 }],
  });
  expect(outcome.counters["core.control.interrupts"]).toBe(1);
  expect(share).toBeGreaterThan(0.85);
});

test("a machine without a model runs clocked, and says so", () => {
  const machine = loadMachine("c6201-cached", { set: ["programRam.lineSize=16"] });
  const outcome = simulate(machine, imageOf(ENDLESS), { engine: "compiled", maxCycles: 1000 });
  expect(outcome).toMatchObject({
    engine: "clocked",
    engineNote: expect.stringContaining("core.instructions"),
  });
});
