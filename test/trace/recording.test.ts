import fc from "fast-check";
import { expect, test } from "vitest";
import { loadMachine, signalsOf, Simulation } from "../../src/index.js";
import { lowBits } from "../../src/support/numbers.js";
import { Labels } from "../../src/trace/labels.js";
import { ChangeList, ChangeWriter } from "../../src/trace/recording/change-list.js";
import { Playback } from "../../src/trace/recording/playback.js";
import { Recorder, type RecorderOptions } from "../../src/trace/recording/recorder.js";
import { example, projectFile } from "../helpers/command.js";
import { loadAssembly } from "../helpers/programs.js";

function start(file: string, name = "rvex") {
  const machine = loadMachine(name);
  return new Simulation(machine, loadAssembly(file, machine));
}

function record(simulation: Simulation, options: RecorderOptions = {}, cycles = 10_000) {
  const recorder = new Recorder(simulation, options);
  simulation.circuit.attach(recorder);
  simulation.run(cycles);
  simulation.circuit.finish();
  const { recording, tracks } = recorder.recorded()!;
  return new Playback(recording, (track) => tracks[track]);
}

test("a change list gives back any values at any distances", () => {
  const changes = fc.array(fc.tuple(fc.integer({ min: 1, max: 250_000 }), fc.integer()));
  fc.assert(
    fc.property(
      fc.integer(),
      changes,
      fc.maxSafeNat().map((n) => n % 2 ** 40),
      (initial, steps, first) => {
        const writer = new ChangeWriter();
        let time = 0;
        const expected = [[0, initial], ...steps.map(([gap, value]) => [(time += gap), value])];
        for (const [at, value] of expected) writer.add(at, value);
        const list = new ChangeList(writer.bytes, first);
        expected.forEach(([at, value], index) => {
          expect(list.valueAt(first + at)).toBe(value);
          expect(list.changeAfter(first + at)).toBe(
            expected[index + 1] && first + expected[index + 1][0],
          );
          expect(list.changeBefore(first + at + 1)).toBe(index > 0 ? first + at : undefined);
        });
      },
    ),
  );
});

test.each([
  ["rvex", "reconfigure.s"],
  ["rvex", "trap.s"],
  ["vex-2c", "clusters.s"],
])(
  "on %s, a recording of %s has every signal's value, and the drawing's label",
  (machine, program) => {
    const playback = record(start(example(program), machine));
    const { first, last, signals: channels } = playback.recording;
    const live = start(example(program), machine);
    const [signals, labels] = [signalsOf(live.circuit.netlist), new Labels(live)];
    expect(channels.map(({ name }) => name)).toEqual(signals.map(({ path }) => path));
    for (let cycle = first; cycle <= last; cycle++, live.run(1)) {
      const recorded = channels.map(
        (own) => `${playback.track(own.values).valueAt(cycle)} ${playback.labelAt(own, cycle)}`,
      );
      expect(recorded.join("\n")).toBe(
        signals
          .map((own) => `${own.source.value & lowBits(own.width)} ${labels.of(own)}`)
          .join("\n"),
      );
    }
    expect([live.over, live.cycle]).toEqual([true, last]);
  },
);

test("lanes change hands with the configuration, and clusters count their slots", () => {
  const rvex = record(start(example("reconfigure.s")));
  const ownersAt = (cycle: number) =>
    rvex.recording.lanes.map(({ owner }) => rvex.track(owner).valueAt(cycle));
  expect(ownersAt(17)).toEqual([0, 0, 0, 0, 0, 0, 0, 0]);
  expect(ownersAt(18)).toEqual([0, 0, 0, 0, 1, 1, 1, 1]);

  const vex = record(start(example("clusters.s"), "vex-2c"));
  const totals = vex.recording.lanes.map(({ used }) => {
    const list = vex.track(used);
    return Array.from({ length: vex.recording.last + 1 }, (_, cycle) => list.valueAt(cycle)).reduce(
      (a, b) => a + b,
    );
  });
  // Load, multiply, receive, add, branch and stop; load, multiply, send and compare.
  expect(totals).toEqual([6, 4]);
});

test("a recording of a restored run keeps the numbers of its cycles", () => {
  const [ahead, restored] = [start(example("trap.s")), start(example("trap.s"))];
  ahead.run(3);
  restored.circuit.restore(ahead.circuit.snapshot());
  const playback = record(restored, { window: { from: 0, to: 9 } });
  expect(playback.recording).toMatchObject({ first: 3, last: 9, cut: false });
  expect(playback.labelAt(playback.recording.contexts[0].executing, 4)).toBe("ldw r3=0[r4]");
});

test("a recording is cut when it is full, and only then", () => {
  const busy = () => start(projectFile("test/bench/busy-loop.s"));
  expect(record(busy(), { maxCycles: 50 }, 49).recording).toMatchObject({ last: 49, cut: false });
  expect(record(busy(), { maxCycles: 50 }, 50).recording).toMatchObject({ last: 49, cut: true });
  expect(record(busy(), { maxBytes: 9000 }, 1100).recording).toMatchObject({
    last: 1023,
    cut: true,
  });
});
