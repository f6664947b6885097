/** Cycles counted by hand. Every run also has one cycle of fill and the one that issues `stop`. */
import { describe, expect, test } from "vitest";
import { Command, Hint } from "../../../src/hardware/port.js";
import { outcomeOf } from "../../../src/index.js";
import { cyclesOf, start, UNCACHED, vexWith } from "./machines.js";

function run(code: string, ...set: string[]) {
  const text = `_start:: ${code} ;; stop ;;\n.data\n.align 64\nseven: .word 7\n.skip 60\nnine: .word 9`;
  const simulation = start(text, vexWith(...set), { check: true });
  simulation.run(10_000);
  const { result, hazards, counters, status } = outcomeOf(simulation);
  expect(status).toBe("exited");
  return { result, counters, rules: hazards!.map(({ rule }) => rule), ...cyclesOf(simulation) };
}

const ideal = (code: string, ...set: string[]) => run(code, ...UNCACHED, ...set);
const gap = (instructions: number) => " ;;".repeat(instructions);

const SEVEN_IF_TAKEN = (flag: string) => `br ${flag}, 1f ;; stop ;; 1: mov $r0.3 = 7`;

// prettier-ignore
test.each([
  ["cluster.latency.alu", 1, "mov $r0.2 = 7", "mov $r0.3 = $r0.2"],
  ["cluster.latency.multiply", 2, "mov $r0.4 = 1 ;; mpyll $r0.2 = $r0.4, 7", "mov $r0.3 = $r0.2"],
  ["cluster.latency.load", 3, "ldw $r0.2 = seven[$r0.0]", "mov $r0.3 = $r0.2"],
  ["cluster.latency.compareToSelect", 1, "mtb $b0.1 = 1", "slctf $r0.3 = $b0.1, $r0.0, 7"],
  ["cluster.latency.compareToBranch", 2, "mtb $b0.1 = 1", SEVEN_IF_TAKEN("$b0.1")],
  ["cluster.latency.compareToBranch", 2, "c1 mtb $b1.1 = 1", SEVEN_IF_TAKEN("$b1.1")],
  ["cluster.latency.moveToLink", 3, "mov $l0.0 = 7", "mov $r0.3 = $l0.0"],
  ["cluster.latency.loadLink", 4, "ldw $l0.0 = seven[$r0.0]", "mov $r0.3 = $l0.0"],
  ["cluster.latency.subtractFromImmediate", 1, "sub $r0.2 = 7, $r0.0", "mov $r0.3 = $r0.2"],
  ["cluster.latency.compare", 1, "cmpeq $r0.2 = $r0.0, 0", "mpyll $r0.3 = $r0.2, 7"],
  ["cluster.latency.select", 1, "slct $r0.2 = $b0.0, $r0.0, 7", "mov $r0.3 = $r0.2"],
  ["cluster.latency.moveToBranch", 2, "mtb $b0.1 = 1", SEVEN_IF_TAKEN("$b0.1")],
  ["cluster.latency.moveFromBranch", 1, "mtb $b0.5 = 2 ;; mfb $r0.2 = $b0.5", "mpyll $r0.3 = $r0.2, 7"],
  ["cluster.latency.moveFromLink", 1, "mov $l0.0 = 7 | xnop 2 ;; mov $r0.2 = $l0.0", "mov $r0.3 = $r0.2"],
  ["clusters.0.latency.copy", 2, "c1 mov $r1.2 = 7 ;; c0=c1 mov $r0.2 = $r1.2", "mov $r0.3 = $r0.2"],
  ["interconnect.latency", 2, "c1 mov $r1.2 = 7 ;; c0=c1 mov $r0.2 = $r1.2", "mov $r0.3 = $r0.2"],
])("%s is %i by default, and an earlier read gets the old value: %s", (key, usual, write, read) => {
  for (const [latency, ...set] of [[usual], [6, `${key}=6`]] as [number, ...string[]][]) {
    const after = (distance: number) =>
      ideal(`${write} ${distance ? gap(distance) : "|"} ${read}`, "clusters=2", ...set);
    expect(after(latency)).toMatchObject({ result: 7, rules: [] });
    expect(after(latency - 1)).toMatchObject({ result: 0, rules: latency > 1 ? ["early-read"] : [] });
  }
});

test("a finer latency leaves alone the operations that compute the same", () => {
  const slow = ["subtractFromImmediate", "moveToBranch", "moveFromBranch"].map(
    (key) => `cluster.latency.${key}=9`,
  );
  const code = `mov $r0.4 = 5 ;; sub $r0.2 = $r0.4, $r0.0 ;; cmpne $b0.1 = $r0.2, $r0.0 ;;
    slctf $r0.5 = $b0.1, $r0.0, 1 ;; add $r0.3 = $r0.2, $r0.5 | br $b0.1, 1f ;; mov $r0.3 = 0 ;; 1:`;
  expect(ideal(code, ...slow)).toMatchObject({ result: 6, rules: [] });
});

test("each cluster has its own latencies", () => {
  const code =
    "c1 mov $r1.2 = 7 | mov $r0.2 = 1 ;; c0=c1 mov $r0.4 = $r1.2 ;; ;; add $r0.3 = $r0.4, $r0.2";
  expect(ideal(code, "clusters=[{}, {}]").result).toBe(8);
  expect(ideal(code, "clusters=[{}, { latency = { alu = 2 } }]").result).toBe(1);
});

test("of two writes, the one that lands last stays", () => {
  expect(ideal("ldw $r0.3 = seven[$r0.0] ;; mov $r0.3 = 1")).toMatchObject({
    ...{ result: 7, rules: ["write-order"] },
  });
});

test("xnop adds execution cycles, which latencies count", () => {
  expect(ideal("ldw $r0.2 = seven[$r0.0] | xnop 2 ;; mov $r0.3 = $r0.2")).toMatchObject({
    ...{ result: 7, fill: 1, issue: 3, xnop: 2 },
  });
});

test("a taken branch costs its penalty, which latencies do not count, and drops its xnop", () => {
  const code = "ldw $r0.2 = seven[$r0.0] | goto 1f | xnop 5 ;; 1: mov $r0.3 = $r0.2";
  const jumped = ideal(code, "branchPenalty=4");
  expect(jumped).toMatchObject({ result: 0, issue: 3, branch: 4 });
  expect(jumped).not.toHaveProperty("xnop");
  expect(ideal(code, "branchPenalty=0")).not.toHaveProperty("branch");
  expect(ideal("br $b0.0, 1f | xnop 5 ;; 1:")).toMatchObject({ issue: 3, xnop: 5 });
});

test("a call's neighbours see the old link, and a return adjusts the stack", () => {
  const code = `mov $l0.0 = 7 | xnop 2 ;; call $l0.0 = f | mov $r0.2 = $l0.0 ;;
    add $r0.3 = $r0.1, $r0.2 | stop ;; f: return $r0.1 = $r0.1, 1000, $l0.0`;
  expect(ideal(code)).toMatchObject({ result: 1007, rules: [], issue: 4, branch: 2 });
});

test("stop waits for the results that are under way", () => {
  expect(ideal("ldw $r0.3 = seven[$r0.0] | stop")).toMatchObject({ result: 7, issue: 1, drain: 2 });
});

test("a load beside a store gets the old word", () => {
  const code = "stw seven[$r0.0] = $r0.0 | ldw $r0.3 = seven[$r0.0]";
  for (const units of [1, 2]) expect(ideal(code, `cluster.memory=${units}`).result).toBe(7);
});

test("an arbiter keeps the order of one instruction's accesses to a word", () => {
  const shared = ['core.data="shared"', 'components.shared={ type = "arbiter", next = "map" }'];
  for (const lastWinner of [0, 1, 2]) {
    const code = `c${lastWinner} ldw $r${lastWinner}.2 = 0[$r${lastWinner}.0] | c2 mov $r2.4 = 80 ;;
      stw seven[$r0.0] = $r0.0 | c1 ldw $r1.4 = seven[$r1.0] | c2 stw seven[$r2.0] = $r2.4 ;;
      ldw $r0.4 = seven[$r0.0] | xnop 1 ;; c0=c1 mov $r0.5 = $r1.4 | xnop 1 ;; add $r0.3 = $r0.4, $r0.5`;
    expect(ideal(code, "clusters=3", ...shared)).toMatchObject({ result: 87, dataMemory: 2 });
  }
});

test("an oversubscribed instruction takes more cycles, and still reads before it writes", () => {
  const code =
    "mov $r0.2 = 5 | mov $r0.4 = 6 ;; mov $r0.2 = $r0.4 | mov $r0.4 = $r0.2 | mov $r0.5 = 4 ;; shl $r0.2 = $r0.2, $r0.5 ;; or $r0.3 = $r0.2, $r0.4";
  expect(ideal(code, "cluster.alu=1")).toMatchObject({
    ...{ result: 0x65, issue: 5, oversubscribed: 3 },
    rules: ["oversubscribed", "oversubscribed"],
  });
});

test("a long immediate takes a slot, except at width 1", () => {
  const code = "mov $r0.3 = 1000 | mov $r0.2 = 1";
  expect(ideal(code, "cluster.width=3").rules).toEqual([]);
  expect(ideal(code, "cluster.width=2").rules).toEqual(["oversubscribed"]);
  expect(ideal("mov $r0.3 = 1000", "cluster.width=1")).toMatchObject({ result: 1000, rules: [] });
});

test("where syllables are counted, a long immediate takes one of those and no slot", () => {
  const code = "mov $r0.3 = 1000 | mov $r0.2 = 1000";
  expect(ideal(code, "cluster.width=2", "cluster.syllables=4").rules).toEqual([]);
  expect(ideal(code, "cluster.width=8", "cluster.syllables=3").rules).toEqual(["oversubscribed"]);
});

test("a prefetch takes a memory unit and a prefetch port, but no load port", () => {
  const rules = (code: string, ...set: string[]) => ideal(code, "cluster.memory=2", ...set).rules;
  const [load, prefetch] = ["ldw $r0.2 = seven[$r0.0]", "pft 0[$r0.0]"];
  expect(rules(`${load} | ${prefetch}`, "loads=1")).toEqual([]);
  expect(rules(`${load} | ${prefetch}`, "cluster.memory=1")).toEqual(["oversubscribed"]);
  expect(rules(`${prefetch} | ${prefetch}`)).toEqual(["oversubscribed"]);
  expect(rules(`${prefetch} | ${prefetch}`, "prefetches=2")).toEqual([]);
});

test("only a prefetch of memory leaves the core, with its hint, and none traps", () => {
  const addresses = ["0x1001", "0x7000000", "0xd1000000", "0xfffffc00"];
  const code = addresses.map((address) => `pft.s ${address}[$r0.0] ;;`).join("");
  const text = `_start:: ${code} ldw.l.d $r0.2 = 0x2000[$r0.0] ;; stb 0x2000[$r0.0] = $r0.0 ;; stop ;;`;
  const simulation = start(text, vexWith(...UNCACHED));
  const { command, hint, address } = simulation.core.dataPorts()[0].request;
  const requests: number[][] = [];
  while (outcomeOf(simulation).status !== "exited") {
    if (command.value) requests.push([command.value, hint.value, address.value]);
    simulation.run(1);
    expect(simulation.cycle).toBeLessThan(20);
  }
  expect(requests).toEqual([
    [Command.prefetch, Hint.stream, 0x1001],
    [Command.read, Hint.lock, 0x2000],
    [Command.write, Hint.none, 0x2000],
  ]);
});

test("an instruction that is longer than the fetch window comes in pieces", () => {
  const moves = Array.from({ length: 40 }, (_, n) => `mov $r0.${n + 2} = ${n}`).join("|");
  // The window has 6 words, and the cluster takes 4 operations at a time.
  expect(ideal(moves)).toMatchObject({ result: 1, instructionMemory: 6, oversubscribed: 9 });
});

test("code that is overwritten is fetched again", () => {
  const code =
    "ldw $r0.2 = new[$r0.0] | xnop 2 ;; stw old[$r0.0] = $r0.2 ;; ;; old: mov $r0.3 = 1 ;; stop ;; new: mov $r0.3 = 2";
  expect(ideal(code).result).toBe(2);
});

describe("behind HP's caches", () => {
  const MISS = "ldw $r0.2 = seven[$r0.0] | xnop 9 ;;";
  const USE = "stallOn=use";

  test("an instruction miss costs 45 cycles, and a data miss 36", () => {
    expect(run(`${MISS} ldw $r0.3 = seven[$r0.0]`)).toMatchObject({
      ...{ result: 7, instructionMemory: 45, dataMemory: 36 },
      counters: { "dcache.accesses": 2, "dcache.misses": 1 },
    });
  });

  test("stalling on use hides the instructions between the load's latency and its use", () => {
    // The word is there in cycle 1 + 36 after the load, and is wanted in cycle 10.
    expect(run(`${MISS} mov $r0.3 = $r0.2`, USE)).toMatchObject({ result: 7, dataMemory: 27 });
  });

  test("a read before the latency is over does not wait, under either policy", () => {
    const code = "ldw $r0.2 = seven[$r0.0] ;; add $r0.3 = $r0.2, 1";
    expect(run(code)).toMatchObject({ result: 1, dataMemory: 36 });
    expect(run(code, USE)).toMatchObject({ result: 1, drain: 35 });
  });

  test("a write to a pending register waits, so the load cannot overwrite it", () => {
    const code = "ldw $r0.3 = seven[$r0.0] | xnop 9 ;; mov $r0.3 = 1";
    expect(run(code, USE)).toMatchObject({ result: 1, dataMemory: 27 });
  });

  test("with a second port, a hit overtakes a miss", () => {
    const code = `${MISS} mov $r0.4 = $r0.2 | ldw $r0.5 = nine[$r0.0] ;;
      ldw $r0.6 = seven[$r0.0] | xnop 9 ;; add $r0.3 = $r0.5, $r0.6`;
    expect(run(code, USE)).toMatchObject({ result: 16, dataMemory: 27 + 36 });
    expect(run(code, USE, "accessesInFlight=2")).toMatchObject({ result: 16, dataMemory: 27 + 26 });
  });
});
