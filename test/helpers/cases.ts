import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import {
  EventProbe,
  loadMachine,
  Simulation,
  type SimulationOptions,
  type TraceEvent,
} from "../../src/index.js";
import { loadSrec } from "./programs.js";

export const fixture = (path: string) =>
  fileURLToPath(new URL(`../fixtures/${path}`, import.meta.url));

export const benchMachine = (name: string, set: string[] = []) =>
  loadMachine(fixture(`rvex/machines/${name}.toml`), { set });

/** The programs of a folder with what the RTL did when it ran them. */
export function casesIn(folder: string) {
  return readdirSync(fixture(folder)).map((name) => {
    const path = fixture(`${folder}/${name}`);
    const { core, runs } = JSON.parse(readFileSync(`${path}/expect.json`, "utf8"));
    return { name, path, core, runs, machine: benchMachine(core.name, core.set) };
  });
}

export type Case = ReturnType<typeof casesIn>[number];
export type Run = Case["runs"][number];

export function startRun({ path, machine }: Case, run: Run, options: SimulationOptions = {}) {
  return new Simulation(machine, loadSrec(`${path}/prog.srec`), {
    configuration: Number(run.initialConfiguration),
    interrupts: run.interrupts,
    ...options,
  });
}

export function recordEvents(simulation: Simulation) {
  const events: TraceEvent[] = [];
  simulation.circuit.attach(new EventProbe(simulation, (event) => events.push(event)));
  return events;
}

/** Events in the shape of expect.json. */
export function observed(events: TraceEvent[], contexts: number) {
  const of = <Kind extends TraceEvent["event"]>(kind: Kind) =>
    events.filter((event): event is TraceEvent & { event: Kind } => event.event === kind);
  return {
    stores: of("store").map((e) => [e.cycle, e.context, e.address, e.bytes, e.value]),
    done: Array.from(
      { length: contexts },
      (_, context) => of("done").findLast((e) => e.context === context)?.cycle ?? null,
    ),
    configurations: of("configuration").map((e) => [e.cycle, e.word]),
    interruptAcks: of("interrupt").map((e) => [e.cycle, e.context]),
    bus: of("bus")
      .filter((e) => e.bus === "busArbiter")
      .map((e) => [e.cycle, e.master, Number(e.write), e.address]),
  };
}

export function expected(run: Run) {
  const { stores = [], done, configurations = [], interruptAcks = [], bus = [] } = run;
  const words = configurations.map(([cycle, word]: [number, string]) => [cycle, Number(word)]);
  return { stores, done, configurations: words, interruptAcks, bus };
}

/** Runs for as long as the RTL did, whether or not the contexts stop. */
export function replay(testCase: Case, run: Run, options: SimulationOptions = {}) {
  const simulation = startRun(testCase, run, options);
  const events = recordEvents(simulation);
  simulation.circuit.run(run.cycles);
  simulation.circuit.finish();
  return { simulation, events, ...observed(events, testCase.machine.core.contexts) };
}
