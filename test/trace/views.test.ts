import { expect, test } from "vitest";
import {
  blockDiagram,
  dotToSvg,
  formatReport,
  loadMachine,
  outcomeOf,
  PipelineProbe,
  selectSignals,
  signalsOf,
  Simulation,
  WaveProbe,
  waveToJson,
  waveToSvg,
} from "../../src/index.js";
import { casesIn, recordEvents, startRun } from "../helpers/cases.js";
import { example } from "../helpers/command.js";
import { loadAssembly } from "../helpers/programs.js";

function start(program: string, name = "rvex", set: string[] = []) {
  const machine = loadMachine(name, { set });
  return new Simulation(machine, loadAssembly(example(program), machine));
}

function finish(simulation: Simulation) {
  expect(simulation.run(10_000)).toBe(true);
  simulation.circuit.finish();
}

function draw(simulation: Simulation, globs: string[], window = { from: 0, to: 47 }) {
  const signals = selectSignals(signalsOf(simulation.circuit.netlist), globs);
  const probe = new WaveProbe(simulation, { signals, window });
  simulation.circuit.attach(probe);
  return () => probe.diagram()!;
}

test("events, the pipeline view, the drawing and the report count cycles alike", () => {
  const simulation = start("trap.s");
  const events = recordEvents(simulation);
  const lines: string[] = [];
  simulation.circuit.attach(new PipelineProbe(simulation, (line) => lines.push(line)));
  const diagram = draw(simulation, ["core.lane0.stage3.syllable", "core.control0.debug.done"]);
  finish(simulation);

  const cycleOf = (kind: string) => events.find(({ event }) => event === kind)!.cycle;
  const lineOf = (cycle: number) => lines.find((line) => parseInt(line) === cycle);
  const [, lane, done] = JSON.parse(waveToJson(diagram())).signal;
  expect(lineOf(0)).toMatch(/^ +0 +0 +0x0 /);
  expect(lineOf(cycleOf("trap"))).toContain("misaligned access to 0x82");
  // A load reaches memory one stage after it executes.
  expect(lineOf(cycleOf("load") - 1)).toContain("ldw r3=0[r4]");
  expect(lane.data).toContain("ldw r3=0[r4]");
  expect(done.wave.indexOf("1")).toBe(cycleOf("done"));
  expect(outcomeOf(simulation).cycles).toBe(cycleOf("done"));
});

test("issue events add up to the core's own count of bundles", () => {
  const simulation = start("hello.s");
  const events = recordEvents(simulation);
  finish(simulation);
  const issues = events.filter(({ event }) => event === "issue");
  // Two bundles to start, six for each of 23 bytes, four for the terminator, and the stop.
  expect(issues.length).toBe(2 + 6 * 23 + 4 + 1);
  expect(outcomeOf(simulation).executionCycles).toBe(issues.length);
});

test("the report names its machine, and gives each cycle one cause", () => {
  const names = ["cache-kernel-sort", "trap-retry", "irq-nested", "reconfigure-widths"];
  for (const testCase of casesIn("rvex/cases").filter(({ name }) => names.includes(name))) {
    const simulation = startRun(testCase, testCase.runs[0]);
    finish(simulation);
    const report = formatReport(testCase.machine, outcomeOf(simulation));
    expect(report).toMatch(new RegExp(`^machine +${testCase.core.name} `));
    const counts = [...report.matchAll(/^ {2}[a-z][a-z :]+ ([\d,]+) /gm)];
    const total = counts.reduce((sum, [, count]) => sum + Number(count.replace(",", "")), 0);
    expect(total).toBe(testCase.runs[0].done[0]);
  }
});

test("a cycle is drawn wide enough for its longest label", () => {
  const scaleOf = (glob: string) => {
    const simulation = start("reconfigure.s");
    const diagram = draw(simulation, [glob]);
    finish(simulation);
    return diagram().config.hscale;
  };
  expect(scaleOf("core.control0.debug.done")).toBe(1);
  expect(40 * scaleOf("core.lane0.stage3.syllable")).toBeGreaterThan(
    7 * "ldbu r2=0xfffffe04[r0]".length,
  );
});

test("a machine's name stays text in both kinds of picture", async () => {
  const name = '<script>alert("&")</script><b>\\N';
  const simulation = start("trap.s", "rvex", [`name='${name}'`]);
  const diagram = draw(simulation, ["core.control0.debug.done"]);
  finish(simulation);
  const dot = blockDiagram(simulation.circuit.netlist, { title: name });
  for (const svg of [await waveToSvg(diagram()), await dotToSvg(dot)]) {
    expect(svg).not.toMatch(/<\W?(script|b)>|"&"/);
    const text = svg.replaceAll("\u200b", "").replaceAll("&quot;", '"');
    expect(text).toContain('&lt;script&gt;alert("&amp;")&lt;/script&gt;&lt;b&gt;\\N');
  }
});
