/** Runs one program on both engines, and compares all that a user can see. */
import { expect } from "vitest";
import {
  memoryHost,
  outcomeOf,
  PipelineProbe,
  signalsOf,
  Simulation,
  type Image,
  type Machine,
  type SimulationOptions,
} from "../../dist/index.js";
import { withoutEngine } from "../helpers/outcomes.js";

export interface Trial extends SimulationOptions {
  /** The cycles of each leg; the engines are compared behind each. */
  readonly legs?: readonly number[];
  /** The words of memory to compare. */
  readonly addresses?: readonly number[];
  /** The signals to compare: those that have a meaning in every cycle. */
  readonly signals?: RegExp;
  readonly args?: readonly string[];
}

const FILES = ["general", "branch", "link"] as const;

export function visibleState(simulation: Simulation, addresses: readonly number[] = []) {
  const outcome = withoutEngine(outcomeOf(simulation));
  const clusters =
    "clusters" in simulation.machine.core ? simulation.machine.core.clusters.length : 1;
  const registers = simulation.view.contexts.map((context) =>
    Array.from({ length: clusters }, (_, cluster) =>
      FILES.map((file) =>
        Array.from({ length: 64 }, (_, index) => context.register(index, file, cluster)).join(),
      ),
    ),
  );
  const memory = addresses.map((address) => simulation.read(address)).join();
  return { outcome, registers, memory };
}

const valuesOf = ({ circuit }: Simulation, signals: RegExp) =>
  signalsOf(circuit.netlist)
    .filter(({ path }) => signals.test(path))
    .map(({ path, source }) => `${path} ${source.value}`);

/** Returns the outcome, and the share of the cycles that were compiled. */
export function expectAgreement(machine: Machine, image: Image, trial: Trial = {}) {
  const { legs = [10_000_000], addresses, signals, args, ...options } = trial;
  const [clocked, compiled] = (["clocked", "compiled"] as const).map((engine) => {
    const printed: number[] = [];
    const host = memoryHost({ args, stdout: (byte) => void printed.push(byte) });
    return { printed, simulation: new Simulation(machine, image, { ...options, host, engine }) };
  });
  for (const cycles of legs) {
    for (const { simulation } of [clocked, compiled]) simulation.run(cycles);
    expect(visibleState(compiled.simulation, addresses)).toEqual(
      visibleState(clocked.simulation, addresses),
    );
    if (signals)
      expect(valuesOf(compiled.simulation, signals)).toEqual(valuesOf(clocked.simulation, signals));
    expect(compiled.printed).toEqual(clocked.printed);
  }
  const outcome = outcomeOf(compiled.simulation);
  return { outcome, share: (outcome.compiledCycles ?? 0) / compiled.simulation.cycle };
}

/** Compares the pipeline view of some cycles, and returns how many of the run were compiled. */
export function expectSameWindow(machine: Machine, image: Image, from: number, cycles: number) {
  const window = { from, to: from + 60 };
  const [clocked, compiled] = (["clocked", "compiled"] as const).map((engine) => {
    const simulation = new Simulation(machine, image, { engine });
    let text = "";
    simulation.circuit.attach(new PipelineProbe(simulation, (line) => (text += line), window));
    simulation.run(cycles);
    return { text, ...outcomeOf(simulation) };
  });
  expect(compiled.text).toBe(clocked.text);
  expect(compiled.text).toContain(String(window.to));
  return compiled.compiledCycles;
}
