import fc from "fast-check";
import { describe, expect, test } from "vitest";
import type { RegionDependence, ScheduledRegion } from "../../src/compiler/schedule/region-view.js";
import {
  link,
  loadMachine,
  loadProgram,
  Simulation,
  type Image,
  type Machine,
} from "../../src/index.js";
import { callGraphDot } from "../../src/pictures/call-graph.js";
import { controlFlowDot } from "../../src/pictures/control-flow.js";
import { criticalPath, dependenceDot } from "../../src/pictures/dependences.js";
import { codeReader } from "../../src/pictures/instructions.js";
import { routinesOf } from "../../src/pictures/routines.js";
import { scheduleDot } from "../../src/pictures/schedule-grid.js";
import { CallRecorder } from "../../src/simulation/call-recorder.js";
import { Activity } from "../../src/simulation/cores/core-view.js";
import { outcomeOf } from "../../src/simulation/outcome.js";
import { dotToSvg } from "../../src/trace/block-diagram.js";
import { projectFile } from "../helpers/command.js";

const CALLS = projectFile("test/pictures/calls.c");

const textsIn = async (dot: string) =>
  [...(await dotToSvg(dot)).matchAll(/>([^<]*)<\/text>/g)].map(([, text]) =>
    text.replaceAll("&#160;", " ").trim(),
  );

/** The steps from one instruction to the next that a run takes, other than calls and returns. */
function stepsOfRun(machine: Machine, image: Image) {
  const simulation = new Simulation(machine, image);
  const [context] = simulation.view.contexts;
  const addresses: number[] = [];
  const sample = () =>
    void (context.activity === Activity.commit && addresses.push(context.address));
  simulation.circuit.attach({ sample });
  simulation.run(1e6);
  const steps = new Map(
    addresses.slice(1).map((to, at) => [`${addresses[at]} ${to}`, addresses[at]]),
  );
  const leaves = (from: number) =>
    context.decode(from).operations.some(({ branch }) => branch === "call" || branch === "return");
  return [...steps].filter(([, from]) => !leaves(from));
}

test.each([
  ["vex", projectFile("test/fixtures/vex/switch_table.s")],
  ["vex-2c", CALLS],
  ["rvex", CALLS],
])("the control-flow graph on %s has each step that a run takes", async (name, file) => {
  const machine = loadMachine(name);
  const image = await loadProgram([file], machine);
  const blocks = routinesOf(codeReader(machine, image), {}).flatMap((own) => own.blocks);
  const drawn = blocks.flatMap(({ instructions, edges }) =>
    instructions.flatMap(({ address, bytes }, at) =>
      (at < instructions.length - 1 ? [{ to: address + bytes }] : edges).map(
        ({ to }) => `${address} ${to}`,
      ),
    ),
  );
  const own = new Set(
    blocks.flatMap(({ instructions }) => instructions.map(({ address }) => address)),
  );
  const taken = stepsOfRun(machine, image).filter(([, from]) => own.has(from));
  expect(taken.length).toBeGreaterThan(15);
  expect(drawn).toEqual(expect.arrayContaining(taken.map(([step]) => step)));
  expect(
    blocks.flatMap(({ edges }) => edges).filter(({ kind }) => kind === "table").length,
  ).toBeGreaterThan(3);
});

const LOOP = `_start::
  c0 add $r0.2 = $r0.0, 0x12345
  c1=c0 mov $r1.2 = $r0.3
;;
again:
  c1 mpyll $r1.2 = $r1.2, 3
  c0 cmpne $b0.0 = $r0.2, 0
  xnop 2
;;
  c0 br $b0.0, again
;;
  c0 stop
;;`;

describe("pictures of assembly", () => {
  const machine = loadMachine("vex-2c");
  const imageOf = (text: string) => link([{ name: "a.s", text }], machine);

  test("the schedule has a row for each cycle, and a cell for each slot", async () => {
    const dot = scheduleDot(machine, imageOf(LOOP));
    const rows = dot.split("\n").filter((row) => row.includes("Courier"));
    const slotsOf = (row: string) =>
      [...row.matchAll(/<td bgcolor[^>]*?(?:colspan="(\d)")?>(?:<font[^>]*>(\w+))?/g)].flatMap(
        ([, span = "1", word = "-"]) => Array<string>(Number(span)).fill(word),
      );
    expect(rows.map((row) => slotsOf(row).join(" "))).toEqual([
      "add add to - mov - - -",
      "cmpne - - - mpyll - - -",
      "br - - - - - - -",
      "stop - - - - - - -",
    ]);
    expect(await textsIn(dot)).toEqual(
      expect.arrayContaining([
        "Schedule of _start",
        "1–2",
        "xnop 2",
        "br b0, again",
        "4 cycles · 3 operations · lines 6–10",
      ]),
    );
  });

  test("the graph marks the edge that closes a loop", () => {
    const edges = controlFlowDot(machine, imageOf(LOOP))
      .split("\n")
      .filter((row) => row.includes("->"));
    expect(
      edges.map((row) => [row.split(" ")[0] === row.split(" ")[2], row.includes("penwidth")]),
    ).toEqual([
      [false, false],
      [false, false],
      [true, true],
    ]);
  });

  test("a name stays text, whatever it holds", async () => {
    const [image, name] = [imageOf(LOOP), '</td>"]]>&amp;\\N\n'];
    const symbols = image.symbols.map((own) => (own.name === "_start" ? { ...own, name } : own));
    for (const draw of [controlFlowDot, scheduleDot]) {
      const texts = await textsIn(draw(machine, { ...image, symbols }));
      const decoded = texts.map((text) =>
        text.replace(/&(#\d+|\w+);/g, (_, code: string) =>
          code.startsWith("#")
            ? String.fromCharCode(Number(code.slice(1)))
            : String({ lt: "<", gt: ">", amp: "&", quot: '"' }[code]),
        ),
      );
      expect(decoded).toContain(name.trim());
    }
  });

  test("an unknown function, and too large a picture, are refused", () => {
    expect(() => scheduleDot(machine, imageOf(LOOP), { functions: ["start"] })).toThrow(
      'did you mean "_start"?',
    );
    const long = imageOf(`_start::\n${"c0 br $b0.0, _start\n;;\n".repeat(1001)}`);
    expect(() => controlFlowDot(machine, long)).toThrow("limit of 1,000 blocks; choose fewer");
  });
});

test.each(["vex", "rvex"])(
  "calls are counted on %s, through recursion and longjmp",
  async (name) => {
    const machine = loadMachine(name);
    const simulation = new Simulation(machine, await loadProgram([CALLS], machine), {
      profile: true,
    });
    const recorder = new CallRecorder(simulation);
    simulation.circuit.attach(recorder);
    simulation.run(1e6);
    const [{ graph }, outcome] = [recorder, outcomeOf(simulation)];
    const named = Object.fromEntries(graph.functions.map((own) => [own.name, own]));
    const calls = graph.calls.map(
      ({ caller, callee, count }) => `${caller.name} ${callee.name} ${count}`,
    );
    // A tree of depth 4 has 31 nodes, of which 16 are leaves.
    const expected = ["main tree 1", "tree tree 30", "tree pick 16", "main leave 1", "main pick 1"];
    expect(calls).toEqual(expect.arrayContaining(expected));
    expect(calls.filter((own) => / main /.test(own))).toHaveLength(1);
    expect(named.tree).toMatchObject({ calls: 31, recursive: 30 });

    for (const { name: own, self } of graph.functions)
      expect([own, self.executionCycles]).toEqual([own, outcome.functions?.[own].executionCycles]);
    expect(named._start.total).toEqual({
      cycles: outcome.cycles,
      executionCycles: outcome.executionCycles,
    });
    const below = graph.calls.find(
      ({ caller, callee }) => caller === named.tree && callee === named.pick,
    );
    expect(named.tree.total.cycles).toBe(named.tree.self.cycles + Number(below?.total.cycles));

    const texts = await textsIn(callGraphDot(graph, { threshold: 20, stalls: false }));
    expect(texts).toContain("31 calls, 30 recursive");
    expect(texts).not.toContain("leave");
  },
);

describe("the dependence graph", () => {
  const regionOf = (count: number, dependences: RegionDependence[]): ScheduledRegion => ({
    ...{ function: "f", trace: 1, dependences },
    operations: Array.from({ length: count }, (_, cycle) => ({
      text: `op${cycle}`,
      cycle,
      cluster: 0,
      unit: "alu",
    })),
  });

  test("has a critical path that no other chain outweighs", () => {
    const edge = fc
      .record({
        from: fc.nat(5),
        step: fc.integer({ min: 1, max: 3 }),
        latency: fc.integer({ min: -1, max: 4 }),
      })
      .map(({ from, step, latency }) => ({
        from,
        to: from + step,
        latency,
        kind: "flow" as const,
      }));
    fc.assert(
      fc.property(fc.array(edge, { maxLength: 12 }), (edges) => {
        const longest = (at: number): number =>
          Math.max(
            0,
            ...edges
              .filter(({ from }) => from === at)
              .map(({ to, latency }) => latency + longest(to)),
          );
        const path = criticalPath(regionOf(9, edges));
        expect(path.slice(1).map(({ from }) => from)).toEqual(
          path.slice(0, -1).map(({ to }) => to),
        );
        expect(path.reduce((sum, { latency }) => sum + latency, 0)).toBe(
          Math.max(0, ...edges.map(({ from }) => longest(from))),
        );
      }),
    );
  });

  test("leaves out an order that others imply, but no value", async () => {
    const dot = dependenceDot(
      regionOf(4, [
        { from: 0, to: 1, kind: "flow", latency: 3 },
        { from: 1, to: 2, kind: "flow", latency: 1 },
        { from: 0, to: 2, kind: "anti", latency: 0 },
        { from: 2, to: 3, kind: "memory", latency: 1 },
        { from: 0, to: 3, kind: "flow", latency: 3 },
      ]),
    );
    expect(dot.match(/n\d -> n\d/g)?.sort()).toEqual([
      "n0 -> n1",
      "n0 -> n3",
      "n1 -> n2",
      "n2 -> n3",
    ]);
    expect((await textsIn(dot)).join()).toContain("the critical path takes 6");
  });
});
