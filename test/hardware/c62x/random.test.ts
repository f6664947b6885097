import fc from "fast-check";
import seedrandom from "seedrandom";
import { expect, test } from "vitest";
import { loadMachine, outcomeOf, signalsOf, Simulation } from "../../../src/index.js";
import type { SimulationOptions } from "../../../src/index.js";
import type { C62xCore } from "../../../src/machine/c62x-core.js";
import { randomC6xProgram } from "../../helpers/c6x-random.js";
import { Interpreter } from "./interpreter.js";

const PLACES = {
  onChip: { machine: "c6201", base: 0, data: undefined },
  external: { machine: "c6201", base: 0x200_0000, data: [0x8000_6000, 0x280_6000] },
  cached: { machine: "c6201-cached", base: 0x400, data: [0x8000_6000, 0x80_6000] },
};

const runs = (share: number) => Math.ceil(share * fc.readConfigureGlobal().numRuns!);

const anyCase = fc
  .record({
    seed: fc.nat(),
    place: fc.constantFrom(PLACES.onChip, ...Object.values(PLACES)),
    endian: fc.constantFrom("little" as const, "big" as const),
    keys: fc.oneof(
      fc.constant({ crossPaths: 1 }),
      fc.record({
        multiplyLatency: fc.integer({ min: 1, max: 4 }),
        loadLatency: fc.integer({ min: 3, max: 10 }),
        branchLatency: fc.integer({ min: 4, max: 10 }),
        crossPaths: fc.integer({ min: 1, max: 3 }),
      }),
    ),
  })
  .map(({ seed, place, endian, keys }) => ({
    ...{ seed, endian, crossPaths: keys.crossPaths, ...place },
    set: Object.entries(keys).map(([key, value]) => `core.${key}=${value}`),
  }));

test("random programs give the registers, memory and counts of an interpreter", () => {
  fc.assert(
    fc.property(anyCase, ({ seed, machine: name, set, ...options }) => {
      const machine = loadMachine(name, { set });
      const image = randomC6xProgram(seed, { ...options, packets: 120 });
      const expected = new Interpreter(image, machine.core as C62xCore).run();
      const simulation = new Simulation(machine, image, { engine: "clocked" });
      simulation.run(100_000);

      const { status, executionCycles, operations, counters } = outcomeOf(simulation);
      expect([status, executionCycles, operations, counters["dataRam.bankStalls"]]).toEqual([
        ...["exited", expected.cycles, expected.operations, expected.bankStalls],
      ]);
      expect(expected.registers.map((_, number) => simulation.register(number) | 0)).toEqual(
        expected.registers,
      );
      expect(simulation.view.contexts[0].controlRegister(1)).toBe(expected.controls.CSR);
      const wrong = [...expected.memory].filter(
        ([address, byte]) => simulation.read(address, 1) !== byte,
      );
      expect(wrong).toEqual([]);
    }),
    { numRuns: runs(0.4) },
  );
});

test("no signal depends on the order of the components, on specialising or on a snapshot", () => {
  fc.assert(
    fc.property(anyCase, ({ seed, machine: name, set, ...options }) => {
      const machine = loadMachine(name, { set });
      const image = randomC6xProgram(seed, { ...options, handlers: true });
      const random = seedrandom(String(seed));
      const shuffle = <T>(items: readonly T[]) =>
        items
          .map((item) => [random(), item] as const)
          .sort(([a], [b]) => a - b)
          .map(([, item]) => item);
      const interrupts = [4, 1, 15, 9].map((id, at) => ({ cycle: 150 + 90 * at, context: 0, id }));
      const start = (more: SimulationOptions) =>
        new Simulation(machine, image, { engine: "clocked", interrupts, ...more });
      const [plain, other] = [
        start({ specialiseAfter: Infinity }),
        start({ specialiseAfter: 0, shuffle }),
      ];
      const signals = signalsOf(plain.circuit.netlist).filter(({ width }) => width < 32);
      let resumed = plain;

      for (let over = false; !over;) {
        if (plain.cycle === 217) resumed = plain.replica(plain.circuit.snapshot());
        for (const own of new Set([other, resumed, plain])) over = own.run(31);
        const { signals: values, counters } = plain.circuit.snapshot();
        for (const own of [other, resumed]) {
          const snapshot = own.circuit.snapshot();
          expect(`${snapshot.signals.join()} ${snapshot.counters.join()}`).toBe(
            `${values.join()} ${counters.join()}`,
          );
        }
        const tooWide = signals.filter(({ source, width }) => source.value >>> width !== 0);
        expect(tooWide.map(({ path }) => path)).toEqual([]);
      }
      expect(outcomeOf(plain).status).toBe("exited");
    }),
    { numRuns: runs(0.04) },
  );
});
