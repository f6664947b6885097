import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { complete, Timeline } from "../../src/debug/timeline.js";
import { loadMachine, memoryHost, outcomeOf, signalsOf, Simulation } from "../../src/index.js";
import { example } from "../helpers/command.js";
import { loadAssembly } from "../helpers/programs.js";
import { asIfCompiled, build, EVERY_KIND, unhurried } from "../simulation/programs.js";
import { debugging } from "./session.js";

const rvex = loadMachine("rvex");

/** Every port, register and word of a register file, and every counter. */
function stateReader(simulation: Simulation) {
  const signals = signalsOf(simulation.circuit.netlist);
  const counters = [...simulation.circuit.netlist.counters.values()];
  const read = () => {
    const state = new Int32Array(signals.length + counters.length);
    signals.forEach(({ source }, index) => (state[index] = source.value));
    counters.forEach(({ count }, index) => (state[signals.length + index] = count));
    return state;
  };
  const differences = (state: Int32Array) =>
    [...read()].flatMap((value, index) =>
      value === state[index] ? [] : (signals[index]?.path ?? "a counter"),
    );
  return { read, differences };
}

/** Prints and stores in a loop that calls the library, takes interrupts, and ends at the guard. */
const PROGRAM = asIfCompiled(
  `main:
   mov $r0.2 = handler ## line 1
   stw CR_TH_ADDR[$r0.0] = $r0.2 ## line 2
   mov $r0.2 = 0b0101 ## line 3
   stw CR_CCR_ADDR[$r0.0] = $r0.2 ## line 4
   mov $r0.5 = 0xd1000000 ## line 5
   mov $r0.6 = 97 ## line 6
   mov $r0.7 = variable ## line 7
   again:
   call $l0.0 = emit ## line 8
   cmplt $b0.0 = $r0.6, 100 ## line 9
   br $b0.0, again ## line 10
   mov $r0.7 = 0 ## line 11
   call $l0.0 = emit ## line 12
   handler:
   rfi $r0.1 = $r0.1, 0 ## line 13`,
  `emit:
   stw 0[$r0.7] = $r0.6 ## line 1
   stb 0[$r0.5] = $r0.6 ## line 2
   add $r0.6 = $r0.6, 1 ## line 3
   return $r0.1 = $r0.1, 0, $l0.0 ## line 4`,
);

const counted = (names: string[], most: number) =>
  fc
    .tuple(fc.constantFrom(...names), fc.integer({ min: 1, max: most }))
    .map((own) => own.join(" "));
const anyMove = fc.oneof(
  counted(["tick", "reverse-tick"], 60),
  counted(["step", "reverse-step"], 20),
  counted(["goto"], 900),
  fc.constantFrom("continue", "reverse-continue", "next", "goto end", "cycles 3 end", "pipeline 3"),
);
const FORCED = [
  "irq 7",
  "reconfigure 8800",
  "reconfigure 0888",
  "reconfigure 0",
  "stall 3",
  "unforce",
];

describe.each([1, 5].map((index) => EVERY_KIND[index]))("on $title", ({ machine }) => {
  const image = build(PROGRAM, machine);
  const start = () => debugging(machine, image, { interval: 16, maxCycles: 5000 });

  function straightRun(stimuli = {}) {
    const simulation = new Simulation(machine, image, { ...stimuli, steerable: true });
    const { read } = stateReader(simulation);
    const states = [read()];
    while (!simulation.over) {
      simulation.run(1);
      states.push(read());
    }
    return { states, outcome: outcomeOf(simulation) };
  }

  test("any walk shows the signals of a straight run, and prints everything once", async () => {
    const { states, outcome } = straightRun();
    expect(outcome.trap).toMatchObject({
      kind: "null-pointer",
      caller: { location: { line: 12 } },
    });
    const walks = fc.asyncProperty(
      fc.array(anyMove, { minLength: 15, maxLength: 30 }),
      async (moves) => {
        const { ask, simulation, output } = start();
        const { differences } = stateReader(simulation);
        await ask("watch variable");
        for (const move of moves) expect(differences(states[(await ask(move)).cycle])).toEqual([]);
        await ask("goto end");
        expect(outcomeOf(simulation)).toEqual(outcome);
        expect(output()).toBe("abc");
      },
    );
    await fc.assert(walks, { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 50) });
  });

  test("a forced interrupt is taken, and is gone once it is taken back", async () => {
    const { ask } = start();
    await ask("until again", "mark before", "goto end", "goto before", "interrupt 9");
    expect((await ask("until trap")).lines[0]).toBe("interrupt 9");
    expect((await ask("step")).text).toContain("<handler>");
    expect((await ask("goto before", "unforce", "until trap interrupt")).status).toBe("trapped");
  });

  test("after forcing, the past and the future are those of a run with these stimuli", async () => {
    const forced = machine.core.family === "rvex" ? FORCED : ["irq 7", "unforce"];
    const anyTurn = fc.tuple(fc.nat(200), fc.constantFrom(...forced), anyMove);
    const turns = fc.array(anyTurn, { minLength: 4, maxLength: 8 });
    const walks = fc.asyncProperty(
      turns,
      fc.array(anyMove, { minLength: 8 }),
      async (all, moves) => {
        const { ask, simulation } = start();
        for (const [cycle, force, move] of all) {
          if ((await ask(`goto ${cycle}`)).status === "paused") await ask(force, move);
        }
        const { states, outcome } = straightRun(simulation.stimuli);
        const { differences } = stateReader(simulation);
        for (const move of ["where", ...moves])
          expect(differences(states[(await ask(move)).cycle])).toEqual([]);
        await ask("goto end");
        expect(outcomeOf(simulation)).toEqual(outcome);
      },
    );
    await fc.assert(walks, { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 50) });
  });
});

test("a wild jump is found again from a snapshot of any cycle", async () => {
  const image = build(
    asIfCompiled("main:\nmov $l0.0 = 0 ## line 1\nicall $l0.0 = $l0.0 ## line 2"),
    rvex,
  );
  const { ask } = debugging(rvex, image, { interval: 1, maxCycles: 200 });
  const end = await ask("continue");
  expect(end.text).toContain("wild call to 0x0");
  for (let back = 1; back < 10; back++)
    expect(await ask(`reverse-tick ${back}`, "continue")).toEqual(end);
});

test("specialised code goes back as well", async () => {
  const image = loadAssembly(example("hello.s"), rvex);
  const plain = debugging(rvex, image);
  const special = debugging(rvex, image, { specialiseAfter: 0, interval: 32 });
  await plain.ask("goto 70");
  await special.ask("goto 150", "reverse-tick 80");
  expect(stateReader(special.simulation).differences(stateReader(plain.simulation).read())).toEqual(
    [],
  );
});

/** Copies standard input to standard output, a byte at a time, through the host device. */
const CAT = unhurried(`
  mov $r0.2 = 0xd2000000
  mov $r0.4 = 1
  mov $r0.5 = 3
  mov $r0.6 = 4
  stw 8[$r0.2] = $r0.4
  again:
  stw 4[$r0.2] = $r0.0
  stw 16[$r0.2] = $r0.5
  ldw $r0.7 = 0[$r0.2]
  cmplt $b0.0 = $r0.7, 0
  br $b0.0, finished
  stw 0[$r0.2] = $r0.7
  stw 4[$r0.2] = $r0.4
  stw 16[$r0.2] = $r0.6
  goto again
  finished:
  stop`);

test("a new future prints anew, and reads the input that the old one has used up", async () => {
  const { ask, output } = debugging(rvex, build(CAT, rvex), { stdin: "abcd" });
  await ask("break again", "continue 3", "mark third", "delete", "continue", "goto 0", "continue");
  expect(output()).toBe("abcd");
  await ask("goto third", "reconfigure 8880", "step 50", "goto third", "stall 2", "continue");
  expect(output()).toBe("abcd" + "c" + "cd");
  expect((await ask("goto 0", "continue")).status).toBe("exited");
  expect(output()).toBe("abcdccd");
});

test("forcing drops what was forced later, and keeps the stimuli of the start", async () => {
  const reconfigurations = [{ cycle: 90, configuration: 0x8800 }];
  const { ask } = debugging(rvex, loadAssembly(example("hello.s"), rvex), { reconfigurations });
  const { lines } = await ask("goto 50", "stall 4", "goto 20", "reconfigure 8880", "stimuli");
  expect(lines).toEqual(["--reconfigure 20:0x8880  (forced)", "--reconfigure 90:0x8800"]);
});

describe("memory stays bounded", () => {
  const vex = loadMachine("vex");
  const endless = () => {
    const host = { ...memoryHost(), stdin: () => Uint8Array.of(120) };
    return new Simulation(vex, build(CAT, vex), { host });
  };

  test("snapshots thin out with distance, wherever the run stands", () => {
    const timeline = new Timeline(endless(), { interval: 10 });
    for (const now of [8000, 3000]) {
      complete(timeline.seek(now));
      expect(timeline.snapshots).toBeLessThanOrEqual(64);
      for (const back of now === 8000 ? [10, 100, 1000, 5000] : [10])
        expect(now - back - timeline.footholdAt(now - back)).toBeLessThanOrEqual(10 + back / 3);
    }
  });

  test("with a short reach, old snapshots and answers of the host go", () => {
    const simulation = endless();
    const timeline = new Timeline(simulation, { interval: 50, reach: 100 });
    timeline.run(8000);
    expect(timeline.snapshots).toBeLessThanOrEqual(4);
    expect(simulation.channel.journalled).toBeLessThan(12);
  });
});
