import { expect, test } from "vitest";
import { memoryHost } from "../../../src/hardware/devices/memory-host.js";
import { outcomeOf, Simulation, type SimulationOptions } from "../../../src/index.js";
import { cyclesOf, start, UNCACHED, vexWith } from "./machines.js";

const machine = vexWith(...UNCACHED, "clusters=2");

function run(code: string, options?: SimulationOptions) {
  const simulation = start(`_start:: ${code}`, machine, options);
  simulation.run(1000);
  return simulation;
}

const INSTALL = "mov $r0.2 = handler ;; stw CR_PH_ADDR[$r0.0] = $r0.2 ;;";
const REPORT = `handler: ldbu $r0.10 = CR_TC_ADDR[$r0.0] ;; ldw $r0.11 = CR_TA_ADDR[$r0.0] ;;
  ldw $r0.12 = CR_TP_ADDR[$r0.0] | stop ;;`;
const BEFORE = "mov $l0.0 = 0x81 | mov $r0.6 = 9 | xnop 2 ;; mpyll $r0.7 = $r0.6, 2 ;;";

const FAULTS = [
  ["c1 ldw $r1.5 = 0x102[$r1.0]", 4, 0x102, "misaligned access to 0x102"],
  ["c1 sth 0x101[$r1.0] = $r1.0", 4, 0x101, "misaligned access to 0x101"],
  ["c1 ldb $r1.5 = 0x20000[$r1.0]", 5, 0x2_0000, "data bus fault on 0x20000"],
  ["goto $l0.0", 2, 0x81, "misaligned branch to 0x81"],
  ["trap $r0.6, 0x40", 0x40, 9, "trap 0x40 with argument 0x9"],
] as const;

test.each(FAULTS)("%s traps after all before it, and undoes its neighbours", (text, ...trap) => {
  const simulation = run(`${INSTALL} ${BEFORE}
    here: mov $r0.3 = 1 | stb 0xf0[$r0.0] = $r0.6 | ${text} ;; ${REPORT}`);
  const here = simulation.image.symbols.find(({ name }) => name === "here")!.address;
  const registers = [10, 11, 12, 7, 3].map((number) => simulation.register(number));
  expect(registers).toEqual([trap[0], trap[1], here, 18, 0]);
  expect(simulation.read(0xf0)).toBe(0);
});

test.each(FAULTS)("without a handler, %s ends the run and is named", (text, cause, _, message) => {
  const { status, trap } = outcomeOf(run(`${BEFORE}\nmov $r0.3 = 1\n${text}\n;;`));
  expect(status).toBe("trapped");
  expect(trap).toMatchObject({ cause, location: { line: 3 } });
  expect(trap!.message).toContain(message);
});

test.each([
  ["a word that is no operation", ".word 0xffffffff", "invalid operation at 0x0"],
  ["a jump out of memory", "mov $l0.0 = 0x20000 | xnop 2 ;; goto $l0.0 ;;", "fetch fault"],
  ["running into empty memory", "nop ;;", "invalid operation"],
])("%s ends the run", (_, code, message) => {
  const simulation = start(`_start:: ${code}`, machine);
  simulation.run(1000);
  expect(outcomeOf(simulation).trap!.message).toContain(message);
});

test("code for a larger machine is recognised as such", () => {
  const { image } = start("_start:: c1 mov $r1.2 = 1 ;;", machine);
  const simulation = new Simulation(vexWith(), image);
  simulation.run(1000);
  expect(JSON.stringify(outcomeOf(simulation).trap)).toContain(
    "there is no cluster c1; the machine has only c0; was the program built for another machine?",
  );
});

test("the last instruction in memory runs, although the words behind it cannot be fetched", () => {
  const simulation = run("goto last ;; .org 0xfff8 | last: mov $r0.3 = 7 | stop ;;");
  expect(outcomeOf(simulation)).toMatchObject({ status: "exited", result: 7 });
});

test.each(["0x102", "0x20000", "0xD1000004", "CR_CNT_ADDR"])(
  "a dismissible load from %s gives 0, and reaches no device",
  (address) => {
    const simulation = run(`mov $r0.3 = 1 ;; ldw.d $r0.3 = ${address}[$r0.0] | stop ;;`);
    expect(outcomeOf(simulation)).toMatchObject({
      ...{ status: "exited", result: 0 },
      counters: { "uart.reads": 0 },
    });
  },
);

test("a handler can mend a fault, and the instruction then runs once", () => {
  const printed: number[] = [];
  const simulation = run(
    `${INSTALL} mov $r0.4 = 2 | c1 mov $r1.2 = 33 ;;
     ldw $r0.5 = 0[$r0.4] | add $r0.3 = $r0.3, 1 | c1 stb 0xD1000000[$r1.0] = $r1.2 | stop ;;
     handler: mov $r0.4 = 0 | rfi ;;`,
    { host: memoryHost({ stdout: (byte) => printed.push(byte) }) },
  );
  expect(outcomeOf(simulation)).toMatchObject({ status: "exited", result: 1 });
  expect(printed).toEqual([33]);
  // Two cycles to enter the handler and one to leave it, each with a branch penalty.
  expect(cyclesOf(simulation)).toEqual({ fill: 1, issue: 5, trap: 3, branch: 2, drain: 2 });
});

test("an interrupt waits until it is enabled, and passes its identifier", () => {
  const simulation = run(
    `${INSTALL} mov $r0.2 = 1 | xnop 20 ;; stw CR_CCR_ADDR[$r0.0] = $r0.2 ;; here: goto here ;; ${REPORT}`,
    { interrupts: [{ cycle: 0, context: 0, id: 42 }] },
  );
  const here = simulation.image.symbols.find(({ name }) => name === "here")!.address;
  expect([10, 11, 12].map((number) => simulation.register(number))).toEqual([7, 42, here]);
});

test("CNT counts every cycle", () => {
  const read = (register: number) => `ldw $r0.${register} = CR_CNT_ADDR[$r0.0]`;
  const code = `${read(4)} | goto 1f ;; 1: xnop 4 ;; ${read(5)} | xnop 2 ;; sub $r0.3 = $r0.5, $r0.4 | stop ;;`;
  expect(outcomeOf(run(code)).result).toBe(7);
});
