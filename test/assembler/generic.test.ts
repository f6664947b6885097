import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { assembleObject, genericCost, link, loadMachine, proveGeneric } from "../../src/index.js";
import { widthsOf } from "../../src/verify/lockstep/scenarios.js";
import { benchMachine, fixture } from "../helpers/cases.js";
import { loadAssembly } from "../helpers/programs.js";
import { readText } from "../../src/host/files.js";
import {
  anyBundles,
  built,
  END,
  finalState,
  programOf,
  rvex,
  rvexWith,
  spelt,
} from "../verify/sources.js";
import { bytesOf, refusal } from "./helpers.js";

const { numRuns = 100 } = fc.readConfigureGlobal();

/** What the bundles mean, from an evaluator that knows nothing of lanes: all read, then all write. */
function meaningOf(bundles) {
  const state = new Map<string, number>(
    [3, 4, 5, 6, 7, 8, 9].map((own) => [`r${own}`, own * own * 37]),
  );
  const key = (operand: string) => operand.replace(/\[.*/, "@");
  for (let index = 0; index < bundles.length; index++) {
    const old = new Map(state);
    const read = (operand: string) =>
      isNaN(Number(operand)) ? (old.get(key(operand)) ?? 0) : Number(operand);
    for (const operation of bundles[index].operations) {
      const [name, target, ...operands] = operation.split(/[ =,]+/);
      const [x, y, z] = operands.map(read);
      const results = {
        add: x + y,
        xor: x ^ y,
        mpyl: Math.imul(x, (y << 16) >> 16),
        cmplt: +(x < y),
        slct: x ? y : z,
      };
      state.set(key(target), (results[name] ?? x) | 0);
    }
    if (old.get(bundles[index].branch)) index++;
  }
  const valueOf = (name: string) => (state.get(name) ?? 0) >>> 0;
  return [[3, 4, 5, 6, 7, 8, 9].map((own) => valueOf(`r${own}`)), ["0@", "4@", "8@"].map(valueOf)];
}

describe.each([
  ["rvex", rvex],
  ["align8", benchMachine("align8")],
  ["lean", benchMachine("lean")],
  ["cached", benchMachine("cached")],
  ["groups of four", rvexWith("laneGroups=2")],
])("on %s", (_, machine) => {
  test.each([
    ["reorder", 3, 3],
    ["split", 7, 3],
    ["reschedule", 5, 0],
  ] as const)("random bundles keep their meaning at every width after %s", (generic, most, gap) => {
    let accepted = 0;
    fc.assert(
      fc.property(anyBundles(most), (bundles) => {
        let [image, assumes] = [undefined, false];
        const onWarnings = (text: string) => (assumes ||= text.includes("only if"));
        const problem = refusal(
          () => (image = built(programOf(bundles, gap), machine, { generic, onWarnings })),
        );
        if (assumes) return;
        if (problem)
          return void expect(problem).toMatch(
            generic === "reorder" ? /cannot be made generic|same bytes/ : /each need an old value/,
          );
        accepted++;
        const { violations, unproved } = proveGeneric(machine, image);
        expect([violations, unproved]).toEqual([[], []]);
        for (const { configurations } of widthsOf(machine.core)) {
          const [stopped, registers, memory] = finalState(machine, image, {
            configuration: configurations.at(-1),
          });
          expect([stopped, registers.slice(3, 10), memory]).toEqual([true, ...meaningOf(bundles)]);
        }
      }),
      { numRuns: Math.ceil(numRuns / 10) },
    );
    expect(accepted).toBeGreaterThan(0);
  });
});

test("a store that waits in the cache's buffer at the stop is read back", () => {
  const cached = loadMachine("rvex-cached", { set: ["bus.latency=40"] });
  const image = built(`mov r3 = 7 | stw 0x8000[r0] = r3; ${END}`, cached);
  expect(finalState(cached, image)[2]).toEqual([7, 0, 0]);
});

test("a program that is generic as it is placed stays the same", () => {
  const file = fixture("rvex/cases/random-generic-1000/prog.s");
  const generic = link([readText(file)], rvex, { generic: "reorder" });
  expect(bytesOf(generic)).toEqual(bytesOf(loadAssembly(file, rvex)));
});

const CHAIN = "add r3 = r3, 1; add r4 = r3, 1; add r5 = r4, 1; add r6 = r5, 1 |";
const FLAG = "cmpeq b0 = r3, 0; add r3 = r3, 1; br b0, 1f | 1: ";
const CROWDED =
  "mov r3 = 1000; add r4 = r3, 1000; add r5 = r4, 1; add r6 = r5, 1000; add r7 = r6, 1 |";

test.each([
  ["reorder", CHAIN, 0],
  ["split", CHAIN, 0],
  ["split", CROWDED, 1],
  ["reschedule", "mov r3 = 1 | mov r4 = 2 ||| add r5 = r3, r4 |", -4],
  ["reschedule", "ldw r3 = 0[r4] | add r5 = r3, 1 | add r5 = r5, 1 |", 0],
] as const)("%s of %s costs %d bundles", (generic, brief, more) => {
  const { bundles } = genericCost(built(brief + END), built(brief + END, rvex, { generic }));
  expect(bundles.generic - bundles.plain).toBe(more);
});

test.each([
  ["reorder", CROWDED, /^p\.s:1: the bundle cannot be made generic: no order .*--generic=split/],
  [
    "split",
    "ldw r3 = 0[r4] | add r5 = r3, 1 |",
    /^p\.s:3: .*add reads \$r0\.3 1 bundle after the ldw of line 1.*--generic=reschedule/,
  ],
  [
    "reschedule",
    "mov r3 = r4; mov r4 = r5; mov r5 = r3 |",
    /^p\.s:1: .*\(\$r0\.3, \$r0\.4, \$r0\.5\).*copy one of the values/,
  ],
  ["reschedule", FLAG, /3 operations each need an old value/],
  ["reschedule", "mov r3 = 1; mov r3 = 2 |", /both write \$r0\.3/],
  ["reschedule", "goto . + 24 ||| mov r3 = 1 |", /^p\.s:1: .*moves its code.*put a label/],
  [
    "reschedule",
    "mov r4 = 64; mov r6 = 64 | stw 0[r4] = r5; ldw r5 = 0[r6] |",
    /reach the same bytes/,
  ],
  ["split", "mov r3 = 1; x: |", /stands inside the bundle/],
  [
    "split",
    ".word 0x62860004, 0x60000000, 0x62881804, 0x60000002 ;",
    /p\.s:1: the bundle at 0x0 is not generic: .* reads \$r0\.3/,
  ],
] as const)("%s refuses %s", (generic, brief, message) => {
  expect(refusal(() => built(brief + END, rvex, { generic }))).toMatch(message);
});

test("each read that rescheduling makes wait is named", () => {
  const notes: string[] = [];
  built(`mpyl r3 = r4, r4 | stw 0x800[r0] = r3 | ${END}`, rvex, {
    generic: "reschedule",
    onWarnings: (own) => notes.push(own),
  });
  expect(notes).toEqual([
    expect.stringMatching(/^p\.s:3: note: stw reads \$r0\.3 1 bundle after the mpyl of line 1/),
  ]);
});

test("a load and a store that can only be ordered one way are taken to be apart, with a warning", () => {
  const notes: string[] = [];
  const options = { generic: true, onWarnings: (own) => notes.push(own) };
  const image = built(`ldw r3 = 0[r4]; stw 0[r9] = r3 | ${END}`, rvex, options);
  expect(notes).toEqual([
    expect.stringContaining("only if the ldw of line 1 and the stw of line 2 never"),
  ]);
  expect(proveGeneric(rvex, image).unproved).toMatchObject([{ rule: "may-alias" }]);
});

test("rescheduling keeps rfi two cycles behind a store, which may be to TP", () => {
  const image = built(`stw CR_TP_ADDR[r0] = r0 || rfi r1 = r1, 0 |`, rvex, {
    generic: "reschedule",
  });
  expect(genericCost(image, image).bundles.generic).toBe(3);
});

test("a unit that only some lane groups have is refused, and so is a core without groups", () => {
  const source = { name: "p.s", text: spelt("mpyl r3 = r4, r4 |") };
  const lopsided = rvexWith("multiplierLanes=[0, 3]");
  expect(refusal(() => assembleObject(source, lopsided, { generic: true }))).toMatch(
    /multiplier, and the lane groups have none in common/,
  );
  expect(refusal(() => assembleObject(source, loadMachine("vex"), { generic: true }))).toMatch(
    /^p\.s: vex is not reconfigurable/,
  );
});
