import { expect, test } from "vitest";
import { loadMachine, verify, type Scenario } from "../../src/index.js";
import { Bench, loaderFor } from "../../src/verify/lockstep/bench.js";
import { Campaign } from "../../src/verify/lockstep/campaign.js";
import { Run } from "../../src/verify/lockstep/run.js";
import { shrink } from "../../src/verify/lockstep/shrink.js";
import { addressesOf, align8, refusal } from "../assembler/helpers.js";
import { benchMachine, fixture, observed, recordEvents } from "../helpers/cases.js";
import { loadAssembly, loadSrec } from "../helpers/programs.js";
import { built, END, finalState, rvex, rvexWith } from "./sources.js";

const QUICK = { pauses: 60, sequences: 4 };
const caseFile = (name: string, file = "prog.s") => fixture(`rvex/cases/${name}/${file}`);

/** Only a pause between its two pairs lets the add see the product. */
const LATE = "x: mpyl r3 = r4, r4; nop; add r5 = r3, 1; nop ||";
const filler = (count: number) => "add r9 = r9, 1; nop; add r8 = r8, 1; nop |".repeat(count);

test.each([
  ["nongeneric-swap", align8, [0x60, 0x100], { address: 0x100, location: { line: 81 } }],
  ["nongeneric-branch", rvex, [0x40, 0x60, 0x80, 0xb8], { address: 0x60 }],
])("%s is refused at the right bundles", (name, machine, bundles, divergence) => {
  const { generic, violations, lockstep } = verify(machine, loadAssembly(caseFile(name), machine));
  expect([generic, [...new Set(violations.map(({ address }) => address))]]).toEqual([
    false,
    bundles,
  ]);
  expect(lockstep.divergence).toMatchObject({
    ...divergence,
    rule: "register-hazard",
    scenario: { configuration: 0x8800 },
  });
});

test.each(["align2", "cached"])(
  "a generic case agrees on %s, in every way that is tried",
  (name) => {
    const { generic, lockstep } = verify(
      benchMachine(name),
      loadSrec(caseFile("stopbit-mixed", "prog.srec")),
      { sequences: 8 },
    );
    expect([generic, lockstep.sampled, lockstep.limits]).toEqual([true, false, []]);
    expect(lockstep.configurations).toEqual([
      0x0000, 0x8800, 0x0088, 0x8880, 0x8808, 0x8088, 0x0888,
    ]);
    expect(lockstep.pauses.tried).toBe(lockstep.pauses.possible);
    for (const count of Object.values(lockstep.sequences)) expect(count).toBeGreaterThan(0);
  },
);

test.each([0, 1, 2, 3, 6])(
  "a fault that needs one pause is found, %d bundles into a program",
  (before) => {
    const image = built(`${filler(before)} mov r4 = 3 | ${LATE} ${filler(2)} ${END}`);
    const { divergence } = verify(rvex, image, { sequences: 0 }).lockstep;
    expect(divergence).toMatchObject({
      address: addressesOf(image).x,
      effect: "$r0.5 gets 0xa, but 0x1 at full width",
    });
    expect(divergence.scenario.reconfigurations).toHaveLength(1);
    const { configuration } = divergence.scenario;
    expect(finalState(rvex, image, { configuration })).toEqual(finalState(rvex, image));
    expect(finalState(rvex, image, divergence.scenario)).not.toEqual(finalState(rvex, image));
  },
);

test("a failing storm is cut down to one reconfiguration", () => {
  const image = built(
    `mov r4 = 3; mov r6 = 60 | ${LATE} add r7 = r7, r5; add r6 = r6, -1; mov r3 = 0; nop | cmpne b0 = r6, 0 | br b0, x | ${END}`,
  );
  const bench = new Bench(rvex, image, loaderFor(rvex), 10_000);
  const failure = new Campaign(bench, rvex.core, { seed: 1, pauses: 0, sequences: 16 }).run();
  expect(failure.scenario.reconfigurations.length).toBeGreaterThan(5);
  const {
    reconfigurations,
    interrupts = [],
    stalls = [],
  } = shrink(bench, rvex.core, failure, []).scenario;
  expect([reconfigurations.length, interrupts, stalls]).toEqual([1, [], []]);
});

test("lockstep's handler takes interrupts, and its loop runs on the other contexts", () => {
  const bench = new Bench(rvex, built(`${filler(30)} ${END}`), loaderFor(rvex), 1000);
  const scenario: Scenario = {
    configuration: 0x1120,
    interrupts: [10, 30].map((cycle) => ({ cycle, context: 0, id: 1 })),
  };
  const run = new Run(bench, scenario);
  const events = recordEvents(run.simulation);
  expect(run.finish()).toBeUndefined();
  const { interruptAcks, stores } = observed(events, 4);
  expect([interruptAcks.length, new Set(stores.map(([, context]) => context))]).toEqual([
    2,
    new Set([1, 2]),
  ]);
});

const ALIASING =
  "ldw r4 = p[r0]; ldw r6 = q[r0] | mov r3 = 7 | x: stw 0[r4] = r3; nop; ldw r5 = 0[r6]; nop |";

test.each([
  [
    "two pointers that do meet",
    `${ALIASING} ${END} p: .word 0x800; q: .word 0x800`,
    ["memory-hazard"],
    [],
  ],
  [
    "two pointers that do not",
    `${ALIASING} ${END} p: .word 0x800; q: .word 0x804`,
    [],
    ["may-alias"],
  ],
  [
    "a result from the cycle counter",
    `${filler(2)} ldw r3 = CR_CNT_ADDR[r0] | ${END}`,
    ["timing"],
    [],
  ],
  [
    "a count that is left in a register",
    `${filler(2)} ldw r63 = CR_CNT_ADDR[r0] | ${END}`,
    [],
    ["timing"],
  ],
  [
    "a handler that only the run shows",
    `mov r6 = CR_TH_ADDR; mov r2 = h | call lr = f | ${END} f: stw 0[r6] = r2 | return r1 = r1, 0, lr | h: mov r3 = 1; nop; mov r4 = r3; nop | rfi r1 = r1, 0 |`,
    ["register-hazard"],
    ["unresolved-jump"],
  ],
  [
    "a wait for the cycle counter",
    `1: ldw r3 = CR_CNT_ADDR[r0] || cmplt b0 = r3, 40 | br b0, 1b | mov r3 = 0 | ${END}`,
    [],
    ["timing"],
  ],
  ["a fault behind a store", `stw 0x800[r0] = r3; ldw r4 = 0x901[r0] | ${END}`, [], ["fault"]],
  [
    "a jump that only the run resolves",
    `ldw r3 = p[r0] || xor r3 = r3, 1 | mov lr = r3 | goto lr | x: mov r3 = 1; nop; mov r0 = r3; nop | ${END} p: .word x + 1`,
    ["register-hazard"],
    ["unresolved-jump"],
  ],
  [
    "a program with contexts of its own",
    `mov r3 = 0x1100 | stw CR_CRR_ADDR[r0] = r3 | ${END}`,
    [],
    ["own-contexts"],
  ],
])("%s", (_, brief, violated, doubted) => {
  const { generic, violations, unproved } = verify(rvex, built(brief), QUICK);
  const rules = [violations, unproved].map((list) => list.map(({ rule }) => rule));
  expect([generic, ...rules]).toEqual([violated.length === 0, violated, doubted]);
});

test("a program that forgets its stop is judged up to the end of the memory", () => {
  const small = rvexWith("memory.size=0x4000");
  const { generic, unproved } = verify(small, built("mov r3 = 1 |", small), QUICK);
  expect([generic, unproved.map(({ rule }) => rule)]).toEqual([
    true,
    expect.arrayContaining(["outside-program", "fault"]),
  ]);
});

test("a program that never stops is judged up to the limit, and a long run is sampled", () => {
  const image = built("1: add r3 = r3, 1 | stw 0x800[r0] = r3 | goto 1b |");
  const { generic, lockstep } = verify(rvex, image, { ...QUICK, maxCycles: 3000 });
  expect([generic, lockstep.reference.ending, lockstep.sampled]).toEqual([
    true,
    "cycle-limit",
    true,
  ]);
  expect(lockstep.limits).toEqual([
    expect.stringContaining("judged only up to there (--max-cycles)"),
  ]);
});

test.each([
  [loadMachine("vex"), {}, /vex is not reconfigurable.*-m rvex/],
  [rvexWith("lanes=2"), {}, /one lane group/],
  [rvex, { scenario: { configuration: 0x0112 } }, /0x0112 is no configuration/],
  [rvex, { scenario: { configuration: 0x1111 } }, /leaves context 0 without lanes/],
  [rvex, { maxCycles: 1e9 }, /at most 10,000,000 cycles/],
])("bad input is refused (%#)", (machine, options, message) => {
  expect(refusal(() => verify(machine, built(END), options))).toMatch(message);
});
