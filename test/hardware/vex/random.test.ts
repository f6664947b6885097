/** Random programs on random shapes, against a reference that has no clock, caches or ports. */
import fc from "fast-check";
import { expect, test } from "vitest";
import type { Vex } from "../../../src/hardware/cores/vex.js";
import { disassemble, outcomeOf, signalsOf, type Simulation } from "../../../src/index.js";
import { bytesOf } from "../../assembler/helpers.js";
import { shuffledBy } from "../../kernel/parts.js";
import { anyMemory, cyclesOf, machineOf, MEMORY_BYTES, start, UNCACHED } from "./machines.js";
import { DATA_AREAS, DATA_BYTES, LINK } from "./operations.js";
import { anyProgram } from "./programs.js";
import { interpret, type Instruction } from "./reference.js";

const MAX_CYCLES = 200_000;
const careless = anyProgram({ earlyReads: true });
const careful = anyProgram({ earlyReads: false });
const runs = (share: number) => ({ numRuns: Math.ceil(share * fc.readConfigureGlobal().numRuns!) });
const DATA = DATA_AREAS.flatMap((base) => Array.from({ length: DATA_BYTES }, (_, at) => base + at));

/** The registers that are not zero, and the data. */
function resultsOf(simulation: Simulation) {
  const registers = (simulation.core as Vex).cluster.flatMap(({ registers: own }, cluster) => [
    ...[...own.general.words].map((value, index) => [`$r${cluster}.${index}`, value] as const),
    ...[...own.link.words].map((value) => [LINK, value] as const),
    ...Array.from({ length: 8 * own.flags.words.length }, (_, index) => {
      return [`$b${cluster}.${index}`, (own.flags.words[index >> 3] >> (index & 7)) & 1] as const;
    }),
  ]);
  return {
    registers: Object.fromEntries(registers.filter(([, value]) => value !== 0)),
    data: DATA.map((address) => simulation.read(address, 1)).join(),
  };
}

function referenceFor(program: readonly Instruction[], { image }: Simulation) {
  const memory = Buffer.alloc(MEMORY_BYTES);
  bytesOf(image).copy(memory);
  const { registers, ...counts } = interpret(program, memory);
  const visible = [...registers].filter(([name, value]) => value !== 0 && !name.includes(" "));
  const data = DATA.map((address) => memory[address]).join();
  return { results: { registers: Object.fromEntries(visible), data }, ...counts };
}

function finish(simulation: Simulation): Simulation {
  simulation.run(MAX_CYCLES);
  expect(outcomeOf(simulation).status).toBe("exited");
  return simulation;
}

test("results and counts are the reference's, whatever the memory and the stall policy", () => {
  fc.assert(
    fc.property(careless, anyMemory, ({ shape, program, text }, memory) => {
      const simulation = finish(start(text, machineOf(shape, memory)));
      const { results, jumps, ...counts } = referenceFor(program, simulation);
      expect(resultsOf(simulation)).toEqual(results);
      expect(outcomeOf(simulation)).toMatchObject(counts);
      const { branch = 0 } = cyclesOf(simulation);
      expect(branch).toBe(jumps * shape.core.branchPenalty);
    }),
    runs(1),
  );
});

test("with ideal memory only an oversubscribed instruction stalls, and the monitor names it", () => {
  fc.assert(
    fc.property(careful, ({ shape, text }) => {
      const simulation = finish(start(text, machineOf(shape, UNCACHED), { check: true }));
      const { oversubscribed, instructionMemory, dataMemory } = cyclesOf(simulation);
      const rules = new Set(outcomeOf(simulation).hazards!.map(({ rule }) => rule));
      expect([...rules]).toEqual(oversubscribed ? ["oversubscribed"] : []);
      expect(dataMemory).toBeUndefined();
      if (!oversubscribed) expect(instructionMemory).toBeUndefined();
    }),
    runs(0.3),
  );
});

test("an interrupt in any cycle changes no result", () => {
  fc.assert(
    fc.property(anyProgram({ earlyReads: false }, 12), anyMemory, (sample, memory) => {
      const machine = machineOf(sample.shape, memory);
      const simulation = start(sample.text, machine, { specialiseAfter: Infinity });
      const { circuit, view } = simulation;
      const { request, acknowledge } = view.contexts[0].interruptPins;
      const { results } = referenceFor(sample.program, simulation);
      let taken = 0;
      for (; !simulation.over; simulation.run(1)) {
        const undisturbed = circuit.snapshot();
        circuit.drive(request, 1);
        // A request that has to wait comes to the same as one that is raised later.
        if (acknowledge.value) {
          circuit.run(1);
          circuit.drive(request, 0);
          expect(resultsOf(finish(simulation))).toEqual(results);
          expect((simulation.core as Vex).control.scratch[1].value).toBe(1);
          taken++;
        }
        circuit.restore(undisturbed);
      }
      expect(taken).toBeGreaterThan(9);
    }),
    runs(0.15),
  );
});

test("a stream of interrupts changes no result", () => {
  const anyGaps = fc.array(fc.nat(90), { minLength: 30, maxLength: 30 });
  fc.assert(
    fc.property(careful, anyMemory, anyGaps, ({ shape, program, text }, memory, gaps) => {
      let cycle = 0;
      const interrupts = gaps.map((gap, id) => ({ cycle: (cycle += gap), context: 0, id }));
      const simulation = finish(start(text, machineOf(shape, memory), { interrupts }));
      expect(resultsOf(simulation)).toEqual(referenceFor(program, simulation).results);
    }),
    runs(0.2),
  );
});

const stateOf = (simulation: Simulation) => ({
  outcome: outcomeOf(simulation),
  results: resultsOf(simulation),
  signals: Object.fromEntries(
    signalsOf(simulation.circuit.netlist).map(({ path, source }) => [path, source.value]),
  ),
});

test("shuffled components, specialised code and snapshots change nothing", () => {
  fc.assert(
    fc.property(careless, anyMemory, fc.nat(), ({ shape, text }, memory, seed) => {
      const machine = machineOf(shape, memory);
      const interrupts = [{ cycle: 40 + (seed % 50), context: 0, id: 1 }];
      const straight = finish(start(text, machine, { interrupts, specialiseAfter: Infinity }));
      const relay = [{ specialiseAfter: 0 }, { shuffle: shuffledBy(seed) }].map((options) =>
        start(text, machine, { interrupts, ...options }),
      );
      for (let leg = 0; !relay[0].run(1 + (leg % 7)) && leg < straight.cycle; leg++) {
        relay[1].circuit.restore(relay[0].circuit.snapshot());
        relay.reverse();
      }
      expect(stateOf(relay[0])).toEqual(stateOf(straight));
    }),
    runs(0.1),
  );
});

test("no signal ever holds more bits than it declares", () => {
  fc.assert(
    fc.property(careless, anyMemory, ({ shape, text }, memory) => {
      const interrupts = [{ cycle: 50, context: 0, id: -1 }];
      const simulation = start(text, machineOf(shape, memory), { interrupts });
      const signals = signalsOf(simulation.circuit.netlist).filter(({ kind }) => kind !== "input");
      const tooWide = new Set<string>();
      while (!simulation.run(1) && simulation.cycle < 300) {
        for (const { path, width, source } of signals) {
          if (source.value !== (source.value & (2 ** width - 1))) tooWide.add(path);
        }
      }
      expect([...tooWide]).toEqual([]);
    }),
    runs(0.1),
  );
});

test("the listing of a program shows its operations, and assembles back", () => {
  fc.assert(
    fc.property(careless, ({ shape, program, text }) => {
      const machine = machineOf(shape, UNCACHED);
      const { image } = start(text, machine);
      const listing = disassemble(image, machine);
      expect(bytesOf(start(listing, machine).image)).toEqual(bytesOf(image));
      const code = listing.slice(listing.indexOf("_start:"), listing.indexOf("handler:"));
      expect(code.match(/^\s+c\d/gm)).toHaveLength(program.flatMap((own) => own.operations).length);
    }),
    runs(0.2),
  );
});
