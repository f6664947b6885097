import { describe, expect, test } from "vitest";
import { EventProbe, InputError, loadMachine, loadProgram, Simulation } from "../../src/index.js";
import { example, projectFile } from "../helpers/command.js";
import { loadAssembly } from "../helpers/programs.js";
import { build, unhurried } from "../simulation/programs.js";
import { debugging } from "./session.js";

const rvex = loadMachine("rvex");
const open = (name: string, machine = rvex, options = {}) =>
  debugging(machine, loadAssembly(example(name), machine), options);

/** Adds 3, 2 and 1 to `total`. Its first bundle is too wide for two lanes. */
const SUM = `_start::
  mov $r0.2 = 3
  mov $r0.4 = 4
  mov $r0.5 = 5
  mov $r0.6 = 6
;;
;;
again:
  ldw $r0.3 = total[$r0.0]
;;
;;
;;
  add $r0.3 = $r0.3, $r0.2
  add $r0.2 = $r0.2, -1
;;
  stw total[$r0.0] = $r0.3
  cmpgt $b0.1 = $r0.2, 0
;;
;;
  br $b0.1, again
;;
finished:
  stop
;;
;;
.data
total: .word 0
text: .asciz "hi"`;

describe.each(["rvex", "vex-2c"])("on %s", (name) => {
  const machine = loadMachine(name);
  const image = build(SUM, machine);
  const addressOf = (label: string) => image.symbols.find((own) => own.name === label).address;
  const events = [];
  const straight = new Simulation(machine, image);
  straight.circuit.attach(new EventProbe(straight, (event) => events.push(event)));
  straight.run(10_000);
  const cyclesOf = (kind: string, address?: number) =>
    events
      .filter((own) => own.event === kind && own.address === (address ?? own.address))
      .map((own) => own.cycle);
  const loops = cyclesOf("issue", addressOf("again"));
  const { ask, value } = debugging(machine, image, { interval: 8 });

  async function stops(command: string) {
    const cycles = [];
    for (let stop = await ask(command); stop.breakpoints.length > 0; stop = await ask(command))
      cycles.push(stop.cycle);
    return cycles;
  }

  test.each([
    ["break again", loops],
    ["break a.s:8", loops],
    ["b 9", loops],
    [`break *${addressOf("again")}`, loops],
    ["break again if $r0.2 < 3 && total != 5", [loops[1]]],
    ["break cycle 9", [9]],
    ["break store total+2,1", cyclesOf("store")],
    ["rwatch total", cyclesOf("load")],
    ["break again context 0", loops],
  ])(
    "%s stops where the events of a straight run say, in both directions",
    async (command, cycles) => {
      await ask("delete", "goto 0", command);
      expect(await stops("continue")).toEqual(cycles);
      expect(await stops("reverse-continue")).toEqual(cycles.toReversed());
    },
  );

  test.each([
    ["total", ["0 -> 3", "3 -> 5", "5 -> 6"]],
    ["$b0.1", ["0 -> 1", "1 -> 0"]],
    ["r2 == 1", ["$r0.2 = 1"]],
  ])("watch %s tells each change, also backwards", async (watched, changes) => {
    await ask("delete", "goto 0", `watch ${watched}`);
    for (const change of changes) expect((await ask("c")).lines[0]).toContain(change);
    expect((await ask("c")).status).toBe("exited");
    expect((await ask(`rc ${changes.length}`)).lines[0]).toContain(changes[0]);
  });

  test("steps visit every bundle that commits, in both directions", async () => {
    await ask("delete", "goto 0");
    const issues = cyclesOf("issue");
    for (const cycle of issues) expect((await ask("step")).cycle).toBe(cycle);
    for (const cycle of issues.toReversed().slice(1, 8))
      expect((await ask("rs")).cycle).toBe(cycle);
    expect((await ask("rs 5")).cycle).toBe(issues.at(-13));
    expect((await ask("break again", "goto 0", "step 100")).cycle).toBe(loops[0]);
    expect((await ask("goto end", "reverse-step 100")).cycle).toBe(loops[2]);
  });

  test("print and x show registers, memory and counters", async () => {
    await ask("delete", "goto 0", "until finished");
    const names = ["$r0.4", "r3", "b1", "pc", "total", "*total+4/b", "text/h", "&total", "CR_TH"];
    expect(await Promise.all(names.map(value))).toEqual([
      ...[4, 6, 0, addressOf("finished"), 6, 0x68, 0x6869, addressOf("total"), 0],
    ]);
    expect((await ask("x/s text")).string).toBe("hi");
    expect((await ask("x/4b total")).values).toEqual([0, 0, 0, 6]);
    expect((await ask("info registers")).values).toMatchObject({ "$r0.6": 6, "$l0.0": 0 });
    expect((await ask("disassemble")).text).toMatch(/=> 0x\w+ <finished> +a\.s:23 +(c0 )?stop/);
  });

  test("cycles measures between marks and events, and stays where it is", async () => {
    await ask("delete", "goto 0", "until again", "mark first", "until again");
    const round = { from: loops[0], to: loops[1], cycle: loops[1], operations: 6 };
    for (const points of ["", "first", "again", "again again", `now ${loops[0]}`])
      expect(await ask(`cycles ${points}`)).toMatchObject(round);
    expect((await ask("cycles 0 end")).cycles).toBe(straight.cycle);
  });
});

test("a step is a whole bundle, however many issues it takes", async () => {
  const image = build(SUM, rvex);
  const visited = async (configuration: number, bare: boolean) => {
    const stripped = bare ? { ...image, symbols: [], lines: new Map() } : image;
    const { ask } = debugging(rvex, stripped, { configuration });
    const addresses = [];
    while (addresses.length < 9) addresses.push((await ask("step")).address);
    return addresses;
  };
  const wide = await visited(0, false);
  expect(await visited(0x8880, false)).toEqual(wide);
  expect(await visited(0x0888, true)).toEqual(wide);
});

test("contexts have their own registers, breakpoints and steps", async () => {
  const { ask, value } = open("reconfigure.s");
  expect(await ask("break count context 1", "continue")).toMatchObject({ context: 1 });
  expect([await value("CID"), await value("CID@0"), await value("CC")]).toEqual([1, 0, 0x1100]);
  expect((await ask("step")).context).toBe(1);
  expect((await ask("info threads")).text).toMatch(/=> context 1 +running/);
});

test("a register of another cluster, and a signal by the name of its state", async () => {
  const machine = loadMachine("vex-2c");
  const image = build("c1 mov $r1.7 = 9\n;;\nc1 cmpeq $b1.2 = $r1.7, 9\n;;\n;;\nstop\n;;", machine);
  const { ask, value } = debugging(machine, image);
  await ask("until core.sequencer.phase == stopping");
  expect([await value("$r1.7"), await value("b1.2"), await value("$r0.7")]).toEqual([9, 1, 0]);
  expect((await ask("print core.seq*.ph?se")).lines).toEqual([
    "core.sequencer.phase = stopping (0x4)",
  ]);
});

test("a bundle that traps is reached, though it never commits", async () => {
  const { ask } = open("trap.s");
  const trap = await ask("until trap misaligned-access");
  expect(trap.lines[0]).toBe("misaligned access to 0x82");
  expect((await ask("goto 0", "until trap.s:8")).cycle).toBe(trap.cycle);
  expect((await ask("pipeline 2")).lines.slice(1).join()).toMatch(/^ +6 .*, +7 .*\[misaligned/);
});

test("next and finish get over recursion", async () => {
  const text = unhurried(`
    _start:
    mov $r0.1 = 0x8000
    mov $r0.2 = 3
    call $l0.0 = descend
    home:
    stop
    descend:
    add $r0.1 = $r0.1, -8
    stw 0[$r0.1] = $l0.0
    add $r0.2 = $r0.2, -1
    cmpeq $b0.0 = $r0.2, 0
    br $b0.0, back
    deeper:
    call $l0.0 = descend
    back:
    ldw $l0.0 = 0[$r0.1]
    return $r0.1 = $r0.1, 8, $l0.0`);
  const { ask, value } = debugging(rvex, build(text, rvex), { configuration: 0x8880 });
  await ask("until deeper", "mark outer", "next");
  expect([await value("sp"), await value("r2")]).toEqual([0x8000 - 8, 0]);
  expect((await ask("goto outer", "finish")).text).toContain("<_start+");
  expect(await value("sp")).toBe(0x8000);
});

test("a line of C stops once each time, next steps over a call, and the fault is the same twice", async () => {
  const machine = loadMachine("vex");
  const image = await loadProgram([projectFile("test/simulation/faults.c")], machine);
  const { ask } = debugging(machine, image, { interval: 4 });
  expect((await ask("break faults.c:21", "continue")).function).toBe("main");
  const { cycle } = await ask("until strlen", "reverse-continue");
  expect((await ask("reverse-continue", "continue")).cycle).toBe(cycle);
  let stop = await ask("next");
  while (stop.function === "main") stop = await ask("next");
  expect(stop.text).toMatch(/faults\.c:26: null pointer.* in strlen .*called from main/);
  expect((await ask("reverse-tick 5", "continue")).lines).toEqual(stop.lines);
});

test("a run ends at the limit, asleep, and where the user interrupts it", async () => {
  const endless = build("again:\ngoto again\n;;", rvex);
  expect(await debugging(rvex, endless, { maxCycles: 50 }).ask("continue")).toMatchObject({
    cycle: 50,
    status: "cycle-limit",
  });
  let pauses = 0;
  const { ask } = debugging(rvex, endless, { pause: () => ++pauses >= 3 });
  expect(await ask("continue")).toMatchObject({ interrupted: true, cycle: 6144 });
  const back = await ask("reverse-continue");
  expect([back.interrupted, back.cycle]).toEqual([true, 4096]);
  expect(await ask("cycles 0 9000")).toMatchObject({ interrupted: true, cycle: 4096 });
  expect((await ask("reconfigure 8888", "continue")).text).toContain("nothing will wake one");
  expect((await ask("reconfigure 0", "step")).text).toContain("commits 0x0");
});

describe("a wrong command says why, and changes nothing", () => {
  const { ask, session } = open("hello.s");
  test.each([
    ["brek next", 'did you mean "break"?'],
    ["re", "could be reverse-continue"],
    ["break nxet", 'did you mean "next"?'],
    ["break helo.s:3", 'did you mean "hello.s"?'],
    ["break 400", "has no code at or after line 400"],
    ["break greeting", 'give "store greeting"'],
    ["break stor greeting", 'did you mean "store"?'],
    ["break trap interupt", 'did you mean "interrupt"?'],
    ["break next if r3", "is no comparison"],
    ["watch core.context0.sequencr.pc", 'did you mean "core.context0.sequencer.pc"?'],
    ["watch core.context0.pipeline.stage3.slot = isue", 'did you mean "issue"?'],
    ["print r64", "the last is $r0.63"],
    ["print r1@4", "contexts 0 to 3"],
    ["x/2 0x7ffffff0", "no memory at 0x7ffffff0"],
    ["x/z 0", "is no format"],
    ["reconfigure 0x0110", "each context needs 1, 2, 4 or 8 neighbouring lane groups"],
    ["reconfigure wide", "a hex digit for each lane group"],
    ["step -1", "a whole number from 1 up"],
    ["delete 7", "none is set"],
    ["until", "an operand is missing: until EVENT"],
    ["cycles finished next", "does not happen after cycle"],
  ])("%s", async (command, message) => {
    await ask("goto 10");
    const error = await ask(command).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(message);
    expect(await ask("breakpoints")).toMatchObject({ cycle: 10, breakpoints: [] });
  });

  test("nothing can be forced after the end, nor a configuration on a vex core", async () => {
    await expect(ask("goto end", "irq")).rejects.toThrow("go back first");
    await expect(open("hello.s", loadMachine("vex")).ask("reconfigure 0")).rejects.toThrow(
      "only a ρ-VEX",
    );
  });

  test("completion knows commands, labels and signals", () => {
    expect(session.complete("rever")[0]).toContain("reverse-step");
    expect(session.complete("b fini")).toEqual([["finished"], "fini"]);
    expect(session.complete("p core.reconf")[0]).toEqual(["core.reconfiguration."]);
  });
});
