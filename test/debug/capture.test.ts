import { expect, test } from "vitest";
import {
  Capture,
  EventProbe,
  loadMachine,
  memoryHost,
  outcomeOf,
  PipelineProbe,
  signalsOf,
  Simulation,
  VcdProbe,
} from "../../src/index.js";
import { asIfCompiled, build } from "../simulation/programs.js";

/** Prints and stores a, b and c, and then does what `ending` says. */
const program = (ending: string) =>
  asIfCompiled(`main:
    mov $r0.5 = 0xd1000000 ## line 1
    mov $r0.6 = 97 ## line 2
    again:
    stb 0[$r0.5] = $r0.6 ## line 3
    stw variable[$r0.0] = $r0.6 ## line 4
    ldw $r0.7 = variable[$r0.0] ## line 5
    add $r0.6 = $r0.6, 1 ## line 6
    cmplt $b0.0 = $r0.6, 100 ## line 7
    br $b0.0, again ## line 8
    ${ending} ## line 9`);

function traces(simulation: Simulation, window) {
  const { circuit } = simulation;
  const texts = { vcd: "", events: "", pipeline: "" };
  const into = (key: string) => (text: string) => void (texts[key] += text);
  circuit.attach(new VcdProbe(signalsOf(circuit.netlist), into("vcd"), { title: "t", window }));
  circuit.attach(
    new EventProbe(simulation, (event) => into("events")(JSON.stringify(event)), { window }),
  );
  circuit.attach(new PipelineProbe(simulation, into("pipeline"), window));
  return () => (circuit.finish(), texts);
}

test.each([
  ["rvex-cached", "again", 2, "stop", "<again>"],
  ["vex", "user.c:5", 1, "stop", "<again+"],
  ["vex", "store:variable", 3, "stop", "store of 0x63"],
  ["rvex", "$r0.6=98", 1, "stop", "$r0.6 = 0x62"],
  ["vex", "cycle 0", 1, "stop", "cycle 0"],
  ["vex", "trap", 1, "ldw $r0.3 = variable+1[$r0.0]", "misaligned access"],
  ["vex", "fault", 1, "stw 0[$r0.0] = $r0.0", "null-pointer"],
  ["rvex", "trap", 1, "stw 0[$r0.0] = $r0.0", "null-pointer"],
])(
  "on %s, around %s (%d, then %s) equals a window, and disturbs nothing",
  (name, event, occurrence, ending, text) => {
    const machine = loadMachine(name);
    const image = build(program(ending), machine);
    const start = () => {
      const printed: number[] = [];
      const host = memoryHost({ stdout: (byte) => printed.push(byte) });
      return {
        printed,
        simulation: new Simulation(machine, image, { host, profile: true, check: true }),
      };
    };
    const watched = start();
    const capture = new Capture(watched.simulation, {
      event,
      occurrence,
      before: 9,
      after: 4,
      watch: traces,
    });
    while (!capture.run(7));
    const { cycle, window, watcher, text: found } = capture.finish();
    expect(found).toContain(text);
    expect(window).toEqual({
      from: Math.max(0, cycle - 9),
      to: Math.min(cycle + 4, watched.simulation.cycle),
    });

    const plain = start();
    const expected = traces(plain.simulation, window);
    plain.simulation.run();
    expect(watcher()).toEqual(expected());
    expect(outcomeOf(watched.simulation)).toEqual(outcomeOf(plain.simulation));
    expect(watched.printed).toEqual([97, 98, 99]);
  },
);

test("late in a run it replays from a recent snapshot, and then keeps no journal", () => {
  const machine = loadMachine("vex");
  const loop = "again:\nadd $r0.4 = $r0.4, 1\n;;\nstw 16[$r0.2] = $r0.5\n;;\ngoto again\n;;";
  const simulation = new Simulation(
    machine,
    build(`mov $r0.2 = 0xd2000000\nmov $r0.5 = 8\n;;\n${loop}`, machine),
  );
  const watch = (replica: Simulation) => replica.register(4);
  const capture = new Capture(simulation, { event: "r4 == 12000", before: 40, after: 0, watch });
  capture.run(70_000);
  expect(simulation.channel.journalled).toBeLessThan(10_000);
  capture.run(10_000);
  expect(simulation.channel.journalled).toBe(0);
  expect(capture.finish().watcher).toBe(11_993);
});
