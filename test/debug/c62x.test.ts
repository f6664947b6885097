import { describe, expect, test } from "vitest";
import { link, loadMachine, loadProgram, Simulation } from "../../src/index.js";
import { Activity } from "../../src/simulation/cores/core-view.js";
import { gccPrograms } from "../helpers/c6x.js";
import { FULL } from "../helpers/sampling.js";
import { debugging } from "./session.js";

const CALLS = `
        .text
        .global _start
        .type _start, @function
        .type outer, @function
        .type middle, @function
        .type leaf, @function
_start: MVKL .S2 back, B3       ; long before its call
        MVKH .S2 back, B3
        MVKL .S1 table, A6
        MVKH .S1 table, A6
call:   B .S1 outer
slots:  NOP 5
back:   LDH .D1T1 *+A6[1], A5
        MPY .M1 A4, A4, A8
waits:  NOP 4
        STB .D1T1 A4, *+A6[3]
        MVK .S1 -1, A3
        MVK .S1 -2, A2
last:   IDLE
outer:  MV .L2 B3, B10
        B .S1 middle
        MVKL .S2 again, B3
        MVKH .S2 again, B3
        NOP 3
again:  B .S1 leaf              ; a tail call
        MV .L2 B10, B3
        NOP 4
middle: LDW .D1T1 *A6, A9
inside: B .S2 B3
        NOP 5
leaf:   B .S2 B3
        MVK .S1 7, A4
        NOP 4
        .data
table:  .short 0x1122, 0x3344
`;

function sessionOf(text: string, name = "c6201", set: string[] = []) {
  const machine = loadMachine(name, { set });
  const session = debugging(machine, link([{ name: "calls.s", text }], machine));
  const addressOf = (label: string) =>
    session.simulation.image.symbols.find((own) => own.name === label)!.address;
  const callers = async () => (await session.ask("bt")).frames.map((own) => own.function);
  return { ...session, addressOf, callers };
}

describe.each([
  ["c6201", "little"],
  ["c6201-cached", "big"],
])("on %s, %s-endian", (name, endian) => {
  const start = () => sessionOf(CALLS, name, [`endian=${endian}`]);

  test("next steps through the delay slots, and then over the call", async () => {
    const { ask, value, addressOf } = start();
    expect((await ask("until call", "next")).address).toBe(addressOf("slots"));
    expect((await ask("next")).address).toBe(addressOf("back"));
    expect(await value("A4")).toBe(7);
    expect((await ask("rs")).function).toBe("leaf");
  });

  test("finish and backtrace know a tail call from a call", async () => {
    const { ask, addressOf, callers } = start();
    await ask("until inside");
    expect(await callers()).toEqual(["middle", "outer", "_start"]);
    expect((await ask("finish")).address).toBe(addressOf("again"));
    await ask("until leaf");
    expect(await callers()).toEqual(["leaf", "_start"]);
    expect((await ask("ru again", "finish")).address).toBe(addressOf("back"));
  });

  test("a backtrace is a path of calls in every cycle", async () => {
    const { ask, callers } = start();
    const seen: string[] = [];
    await ask("until slots");
    for (
      let at;
      (at = (await callers()).join(" ")) !== "_start" || seen.length < 2;
      await ask("tick")
    )
      if (seen.at(-1) !== at) seen.push(at);
    expect(seen).toEqual([
      "_start",
      "outer _start",
      "middle outer _start",
      "outer _start",
      "leaf _start",
    ]);
  });

  test("results are listed until they can be read", async () => {
    const { ask, value } = start();
    expect((await ask("until waits", "registers")).pending).toEqual([
      { register: "A8", cycles: 1 },
      { register: "A5", cycles: 3 },
    ]);
    await ask("until A8 == 49");
    expect((await ask("registers")).text).toContain("under way: A5 in 2 cycles");
    expect(await value("A5")).toBe(0);
    await ask("until change a5");
    expect([await value("A5"), (await ask("registers")).pending]).toEqual([0x3344, []]);
  });

  test("memory and watchpoints follow the byte order", async () => {
    const { ask, value } = start();
    const little = endian === "little";
    expect((await ask("x/4b table")).values).toEqual(
      little ? [0x22, 0x11, 0x44, 0x33] : [0x11, 0x22, 0x33, 0x44],
    );
    const { text, breakpoints } = await ask("break store table,3", "break store table+3,1", "c");
    expect(breakpoints).toEqual([2]);
    expect(text).toMatch(/store of 0x7 to .*<table\+0x3>, by .*<waits\+0x4>/);
    await ask("until last");
    expect(await value("table")).toBe(little ? 0x07441122 : 0x11223307);
    expect(((await value("CSR")) >> 8) & 1).toBe(+little);
  });
});

test("a pair is a signed long of 40 bits", async () => {
  const { ask, addressOf } = sessionOf(CALLS);
  expect((await ask("until A3:A2 < 0")).text).toContain("A3:A2 = 0xff00000000 (-4294967296)");
  expect((await ask("until a3:a2 == -2")).address).toBe(addressOf("last"));
  expect((await ask("print A3:A2")).text).toContain("as 64 bits 0xfffffffffffffffe (-2)");
});

test.each([
  ["print A16", /the last is A15/],
  ["print A4:A3", /no pair/],
  ["print $r0.3", /register of VEX/],
  ["print ISR", /only be written/],
  ["print CRS", /did you mean "CSR"/],
  ["until A1:A0 == 0x10000000000", /40 bits/],
])("%s is refused", async (command, message) => {
  await expect(sessionOf(CALLS).ask(command)).rejects.toThrow(message);
});

test("a backtrace shows who made an access that faults behind a return", async () => {
  const text = CALLS.replace(
    "inside: B .S2 B3\n        NOP 5",
    "inside: B .S2 B3\n NOP 4\n LDW .D1T1 *A0, A9",
  );
  const { ask, callers } = sessionOf(text);
  expect((await ask("continue")).status).toBe("trapped");
  expect(await callers()).toEqual(["middle", "outer", "_start"]);
});

test("a handler is stepped over, and shows in a backtrace", async () => {
  const { ask, value, addressOf } = sessionOf(`
        .global _start
_start: B .S1 main
        NOP 5
        .align 7
handler: B .S2 IRP
        ADD .L1 1, A7, A7
        NOP 4
main:   MVK .S2 0x12, B0
        MVC .S2 B0, IER
        MVK .S2 1, B0
        MVC .S2 B0, CSR
work:   ${"ADD .L1 1, A4, A4\n".repeat(8)}
        IDLE
`);
  await ask("until work", "interrupt 4", "until handler");
  const { frames } = await ask("bt");
  expect(frames.map(({ trapped }) => trapped)).toEqual([false, true]);
  expect(frames[1].address).toBe(await value("IRP"));
  expect((await ask("finish")).address).toBe(frames[1].address);
  await ask("ru work");
  for (let step = 1; step < 8; step++)
    expect((await ask("next")).address).toBe(addressOf("work") + 4 * step);
  expect(await value("A7")).toBe(1);
});

const CHECKED = gccPrograms().filter(({ name }) => FULL || /^(recurse-O2|fft-O2-be)$/.test(name));

test.each(CHECKED)("in GCC's $name, each return goes back to the last call", async ({ folder }) => {
  const machine = loadMachine("c6201");
  const simulation = new Simulation(machine, await loadProgram([`${folder}/prog.elf`], machine));
  const [context] = simulation.view.contexts;
  const links: number[] = [];
  const wrong: number[] = [];
  let returns = 0;
  simulation.circuit.attach({
    sample(cycle) {
      const kind = context.activity === Activity.commit && context.landedBy!();
      if (kind === "call") links.push(context.register(19)!);
      if (kind === "return" && (returns++, links.pop() !== context.address)) wrong.push(cycle);
    },
  });
  simulation.run();
  expect(wrong).toEqual([]);
  expect(returns).toBeGreaterThan(0);
  if (simulation.over) expect(links).toEqual([]);
});
