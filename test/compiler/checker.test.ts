import { expect, test } from "vitest";
import type { Graph } from "../../src/compiler/graph/graph.js";
import { checkSchedule } from "../../src/compiler/schedule/checker.js";
import { listScheduler } from "../../src/compiler/schedule/list/list.js";
import type { Schedule, Scheduler } from "../../src/compiler/schedule/schedule.js";
import type { Datapath } from "../../src/compiler/targets/target.js";
import { loadMachine } from "../../src/index.js";
import { assemblyOf, runIr } from "./helpers.js";
import { randomProgram } from "./random-program.js";

const machine = loadMachine("vex-2c", { set: ["cluster.width=2"] });
const program = randomProgram(5);

const blocks: { graph: Graph; schedule: Schedule; faults(other: Schedule): string }[] = [];
const withScheduler = (schedule: Scheduler["schedule"]) => ({
  scheduler: { ...listScheduler, name: "mine", schedule },
});

assemblyOf(
  program,
  machine,
  withScheduler((graph, datapath: Datapath, options) => {
    const schedule = listScheduler.schedule(graph, datapath, options);
    blocks.push({
      graph,
      schedule,
      faults: (other) => checkSchedule(graph, other, datapath).join("\n"),
    });
    return schedule;
  }),
);

const { graph, schedule, faults } = blocks
  .filter((block) => block.schedule.copies.length > 0 && block.graph.nodes.at(-1)?.closes)
  .reduce((a, b) => (a.graph.nodes.length > b.graph.nodes.length ? a : b));
const { placements, copies, length } = schedule;

const moved = (index: number, change: object) => ({
  ...schedule,
  placements: placements.with(index, { ...placements[index], ...change }),
});

test("the scheduler's own schedule has no fault", () => {
  expect(faults(schedule)).toBe("");
});

test("every edge is checked to the cycle", () => {
  const edges = graph.nodes.flatMap(({ successors }) => successors);
  expect(edges.length).toBeGreaterThan(20);
  for (const { from, to, kind, latencies } of edges) {
    const { cycle, alternative } = placements[from.index];
    const early = moved(to.index, { cycle: cycle + latencies[alternative.cluster] - 1 });
    expect(faults(early)).toContain(`follows operation ${from.index} too soon for their ${kind}`);
  }
});

test("every copy is missed, and may be neither late nor early", () => {
  copies.forEach((copy, index) => {
    const at = (cycle: number) => ({ ...schedule, copies: copies.with(index, { ...copy, cycle }) });
    expect(faults({ ...schedule, copies: copies.toSpliced(index, 1) })).toContain("does not reach");
    expect(faults(at(length))).toContain("outlasts the block");
    expect(faults(at(-1))).toContain("too early");
  });
});

test.each([
  ["needs more issue slots", { placements: placements.map((own) => ({ ...own, cycle: 0 })) }],
  ["is not in the last cycle", { length: length + 1 }],
  ["outlasts the block", { length: length - 1 }],
  ["has no place", { placements: placements.slice(1) }],
  ["unit that cannot run it", moved(0, { alternative: { ...placements[0].alternative } })],
])("it finds: %s", (fault, change) => {
  expect(faults({ ...schedule, ...change })).toContain(fault);
});

test("a scheduler of one's own is run, and stopped where it is wrong", () => {
  const hasty = withScheduler((...args) => {
    const right = listScheduler.schedule(...args);
    return { ...right, placements: right.placements.map((own) => ({ ...own, cycle: 0 })) };
  });
  expect(() => runIr(program, machine, hasty)).toThrow(/schedule of \w+ by mine is wrong/);
});
