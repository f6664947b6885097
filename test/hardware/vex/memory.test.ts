/** The shipped caches and their bus, with cycles counted by hand. */
import { expect, test } from "vitest";
import { outcomeOf } from "../../../src/index.js";
import { refusal } from "../../machine/files.js";
import { cyclesOf, start, vexWith } from "./machines.js";

function run(code: string, ...set: string[]) {
  const simulation = start(`.align 64\n_start:: ${code} ;;`, vexWith(...set));
  simulation.run(100_000);
  const { status, counters, result } = outcomeOf(simulation);
  expect(status).toBe("exited");
  return { counters, result, ...cyclesOf(simulation) };
}

/** Instructions of one word each. */
const words = (count: number) => " ;;".repeat(count);

test("a line that follows the last instruction to run is not fetched", () => {
  const { counters, instructionMemory } = run(`${words(15)} stop ;; ${words(20)}`);
  expect([counters["icache.misses"], instructionMemory]).toEqual([1, 45]);
});

test("an instruction is one access for each line that it touches, each time that it runs", () => {
  // The loop's first instruction has words 15 and 16; then come one of one word, the branch and `stop`.
  const loop = "1: add $r0.2 = $r0.2, 1 | cmplt $b0.0 = $r0.2, 9 ;; ;; br $b0.0, 1b ;; stop";
  const { counters } = run(`${words(15)} ${loop}`);
  expect(counters).toMatchObject({ "icache.accesses": 15 + 10 * 4 + 1, "icache.misses": 2 });
});

test.each([
  ["a branch's penalty", "goto 1f ;;\n.align 64\n1:"],
  ["an xnop", `${words(15)} xnop 9 ;;`],
  ["a data miss", `mov $r0.2 = 0x4000 ;; ${words(13)} ldw $r0.3 = 0[$r0.2] ;;`],
])("an instruction miss takes its whole penalty behind %s", (_, before) => {
  expect(run(`${before} stop`).instructionMemory).toBe(2 * 45);
});

test("an associative instruction cache keeps the line that ran last", () => {
  // Lines 0, 1, 0, 2, 0 in one set of two ways: the third line replaces line 1.
  const code = `goto 1f ;; 2: goto 3f ;; 4: stop ;;\n.align 64\n1: goto 2b ;;\n.align 64\n3: goto 4b`;
  expect(run(code, "icache.size=128", "icache.ways=2").counters["icache.misses"]).toBe(3);
});

test("under HP's timing the second missing line of an instruction waits again for the first", () => {
  const jump = `goto 1f ;;\n.align 64\n${words(15)} 1: mov $r0.2 = 1 | stop`;
  expect(run(jump).instructionMemory).toBe(4 * 45);
  expect(run(jump, "icache.timing=textbook").instructionMemory).toBe(3 * 45);
});

test("an instruction miss waits for a write-back, and for a prefetch, on the bus", () => {
  const ending = (last: string) => `mov $r0.2 = 0x4000 ;; ${last} ;; stop`;
  // The second store misses in the same set, in word 15; its write-back has run for one cycle.
  const stores = ending(`stw 0[$r0.2] = $r0.0 ;; ${words(11)} stw 0x2000[$r0.2] = $r0.0`);
  expect(run(stores)).toMatchObject({ dataMemory: 2 * 36, instructionMemory: 2 * 45 + 33 - 1 });
  const prefetch = ending(`${words(13)} pft 0[$r0.2]`);
  expect(run(prefetch)).toMatchObject({ instructionMemory: 2 * 45 + 36 - 1 });
  const apart = ["components.own={type='bus'}", "icache.bus=own"];
  expect(run(stores, ...apart).instructionMemory).toBe(2 * 45);
});

test("each cluster misses in its own bank, and sees what the other has stored", () => {
  const code = `c0 mov $r0.2 = 0x4000 | c1 mov $r1.2 = 0x4000 | c1 mov $r1.3 = 7 ;;
    c0 ldw $r0.3 = 0[$r0.2] ;; c1 stw 0[$r1.2] = $r1.3 ;; c0 ldw $r0.3 = 0[$r0.2] ;; stop`;
  expect(run(code, "clusters=2", "dcache.banks=2")).toMatchObject({ result: 7, dataMemory: 72 });
  expect(run(code, "clusters=2")).toMatchObject({ result: 7, dataMemory: 36 });
});

test.each([
  [["dcache.bus=map"], 'bus must name a component with type = "bus", not "map"'],
  [["icache.banks=2"], "only the cache that core.data of a vex core names can have banks"],
  [
    ["dcache.stream=true", "dcache.streamSize=256"],
    "streamSize must be streamWays × streamLineSize (512)",
  ],
])("%s is refused", (set, problem) => {
  const message = refusal(() => vexWith(...set));
  expect(message).toContain(`--set "${set.at(-1)}"`);
  expect(message).toContain(problem);
});
