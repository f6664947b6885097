import { expect, test } from "vitest";
import { issues, load, run, start } from "./run.js";

/** Each handler appends its number to A4, as a hexadecimal digit. */
const HANDLERS = Array.from({ length: 15 }, (_, index) => index + 1).map(
  (id) =>
    `.align 5; shl a4, 4, a4; b ${id === 1 ? "nrp" : "irp"}; addk ${id}, a4; mvc csr, b10; nop 3`,
);
const program = (main: string, ier = 0xfff2, csr = 1) =>
  `b main; nop 5; ${HANDLERS.join(";")}; .align 5
   main: ${load("b0", ier)} mvc b0, ier; mvk ${csr}, b0; mvc b0, csr; ${main}`;
const at = (...pairs: [cycle: number, id: number][]) => ({
  interrupts: pairs.map(([cycle, id]) => ({ cycle, context: 0, id })),
});
const COUNTING = `${"addk 1, a5;".repeat(40)} idle`;

test("a handler starts 11 cycles after the pin, behind 7 cycles in which nothing issues", () => {
  const simulation = start(program(COUNTING), at([25, 7]));
  const found = issues(simulation);
  const gap = [29, 30, 31, 32, 33, 34, 35].filter((cycle) => found.has(cycle));

  expect([gap, found.get(36)]).toEqual([[], 7 * 32]);
  expect(found.get(36 + 7)).toBe(found.get(28)! + 4);
  expect([simulation.register(4), simulation.register(5)]).toEqual([7, 40]);
});

test("at whatever cycle it comes, it loses no packet and repeats none", () => {
  const loop = `mvk 5, a1; ${load("a3", "x")}
    loop: ldw *a3, a6; nop 4; mpy a6, a1, a7; addk -1, a1; [a1] b loop; add a5, a7, a5; nop 4
    idle; idle; .data; x: .word 3`;
  const plain = run(program(loop));
  const simulation = start(program(loop), { steerable: true });
  const reset = simulation.circuit.snapshot();
  for (let cycle = 0; cycle < plain.cycles + 5; cycle++) {
    simulation.circuit.restore(reset);
    simulation.steer(at([cycle, 4]));
    simulation.run(1000);
    const { result, operations } = simulation.view;

    expect([result, simulation.register(5), operations]).toEqual([4, 45, plain.operations + 4]);
  }
});

test("none is taken in delay slots, even of a branch that is not taken", () => {
  const tight = run(program(`${"[b2] b main;".repeat(30)} done: idle; idle`), at([22, 5]));
  const irp = tight.simulation.view.contexts[0].controlRegister(6);

  expect([tight.result, irp]).toEqual([5, tight.addressOf("done")! + 4]);
});

test("the most urgent comes first, and an NMI breaks into a handler", () => {
  expect(run(program(COUNTING), at([5, 12], [6, 4], [7, 9])).result).toBe(0x49c);
  const nested = run(program(COUNTING), at([25, 6], [33, 1]));
  const context = nested.simulation.view.contexts[0];

  expect([context.controlRegister(7), nested.result, nested.a(5)]).toEqual([6 * 32 + 4, 0x07, 40]);
  expect([context.controlRegister(1) & 3, context.controlRegister(4)]).toEqual([3, 0xfff3]);
});

test.each([
  ["all enabled", 0xfff2, 1, 8, 8],
  ["no GIE", 0xfff2, 0, 8, 0],
  ["no GIE, but an NMI", 0x0002, 0, 1, 1],
  ["no NMIE", 0xfff0, 1, 8, 0],
  ["another one enabled", 0x0012, 1, 8, 0],
])("IDLE waits only for an interrupt that can end it: %s", (_, ier, csr, id, result) => {
  const outcome = run(program("idle; idle", ier, csr), at([500, id]));

  expect([outcome.status, outcome.result, outcome.cycles > 500]).toEqual([
    "exited",
    result,
    result > 0,
  ]);
});

test("ISR and ICR reach IFR a cycle late, and ISTP names the most urgent", () => {
  const { b } = run(`${load("b0", 0x0a23)} mvc b0, ier; mvk 0x7ff, b1; mvc b1, istp
    mvc b0, isr; mvc ifr, b1; mvc ifr, b2; mvc istp, b3
    mvk 0x20, b0; mvc b0, icr; mvc ifr, b4; mvc ifr, b5; mvc istp, b6; mvc b9, ier; mvc ier, b7; idle`);

  expect([1, 2, 3, 4, 5, 6, 7].map(b)).toEqual([
    0,
    0xa20,
    0x400 + 5 * 32,
    0xa20,
    0xa00,
    0x400 + 9 * 32,
    3,
  ]);
});

test("a program can interrupt itself, also just before IDLE", () => {
  expect(run(program("mvk 0x400, b0; mvc b0, isr; idle; idle")).result).toBe(10);
});

test("an interrupt that the core does not have is refused", () => {
  expect(() => start("idle", at([1, 3]))).toThrow(/no interrupt 3; .* 1 \(NMI\) and 4 to 15/);
});
