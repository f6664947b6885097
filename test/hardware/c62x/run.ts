import { assemble, loadMachine, outcomeOf, Simulation } from "../../../src/index.js";
import type { SimulationOptions } from "../../../src/index.js";
import { valueOfSymbol } from "../../../src/binary/image.js";
import { Activity } from "../../../src/simulation/cores/core-view.js";

export interface RunOptions extends SimulationOptions {
  readonly machine?: string;
  readonly set?: readonly string[];
}

/** Lines may also end at a semicolon. */
export function start(
  source: string,
  { machine: name = "c6201", set, ...options }: RunOptions = {},
) {
  const machine = loadMachine(name, { set });
  const text = source.replaceAll(";", "\n");
  const image = assemble([{ name: "test.s", text }], machine);
  return new Simulation(machine, image, { engine: "clocked", ...options });
}

export function run(source: string, options: RunOptions = {}) {
  const simulation = start(source, options);
  simulation.run(20_000);
  return {
    ...outcomeOf(simulation),
    simulation,
    a: (number: number) => simulation.register(number),
    b: (number: number) => simulation.register(16 + number),
    addressOf: (name: string) => valueOfSymbol(simulation.image, name),
  };
}

export const load = (register: string, value: number | string) =>
  `mvkl ${value}, ${register}; mvkh ${value}, ${register};`;

/** The packet's address in each cycle in which one issues. */
export function issues(simulation: Simulation): Map<number, number> {
  const found = new Map<number, number>();
  const [context] = simulation.view.contexts;
  simulation.circuit.attach({
    sample: (cycle) =>
      void (context.activity === Activity.commit && found.set(cycle, context.address)),
  });
  simulation.run(20_000);
  return found;
}
