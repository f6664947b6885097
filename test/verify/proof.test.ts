import fc from "fast-check";
import { expect, test } from "vitest";
import { proveGeneric, readSrec, simulate, writeSrec, type Image } from "../../src/index.js";
import { widthsOf } from "../../src/verify/lockstep/scenarios.js";
import { addressesOf, align8, lean } from "../assembler/helpers.js";
import { benchMachine, casesIn } from "../helpers/cases.js";
import { loadSrec } from "../helpers/programs.js";
import { anyBundles, built, END, programOf, rvex, rvexWith } from "./sources.js";

const slow = rvexWith("forwarding=false");
const bare = (image: Image) => readSrec({ name: "p.srec", text: writeSrec(image) });

/** The findings on the bare binary as "rule label", with "?" before those that are unproved. */
function findings(brief: string, machine = rvex, builtFor = machine) {
  const image = built(brief, builtFor);
  const labels = Object.entries(addressesOf(image));
  const labelAt = (address: number) => labels.find(([, own]) => own === address)?.[0] ?? address;
  const { violations, unproved } = proveGeneric(machine, bare(image));
  return [
    ...violations.map(({ rule, address }) => `${rule} ${labelAt(address)}`),
    ...unproved.map(({ rule, address }) => `?${rule} ${labelAt(address)}`),
  ];
}

const BAD = "mov r3 = 1; nop; mov r4 = r3; nop |";
const NEVER = "cmpeq b0 = r0, 1 | br b0, x |";
const SAVE = "add r1 = r1, -32 | stw 16[r1] = lr |";
const RETURN = "ldw lr = 16[r1] || return r1 = r1, 32, lr |";

test.each([
  ["a reader behind its writer", `x: ${BAD}`, ["register-hazard x"]],
  ["a reader in the pair of its writer", "mov r3 = 1; mov r4 = r3 |", []],
  ["a reader before its writer", "mov r4 = r3; nop; mov r3 = 1; nop |", []],
  [
    "a load, whose result is late",
    "x: ldw r3 = 0[r0]; nop; mov r4 = r3; nop ||",
    ["register-hazard x"],
  ],
  ["a write to r0", "mov r0 = 1; mov r0 = 2; mov r4 = r0; nop |", []],
  ["a store's data", "x: mov r3 = 1; nop; stw 0[r4] = r3; nop |", ["register-hazard x"]],
  ["a store's data, where a result would be", "stw 0[r4] = r3; nop; mov r5 = r3; nop |", []],
  ["an immediate, where a register would be", "mov r3 = 1; nop; add r5 = r0, 24; nop |", []],
  ["a flag, where a general register would be", "cmpeq b3 = r0, 0; nop; mov r5 = r3; nop |", []],
  [
    "a carry",
    "x: addcg r3, b1 = b0, r4, r4; nop; slct r5 = b1, r6, 0; nop |",
    ["register-hazard x"],
  ],
  ["all flags at once", "x: cmpeq b7 = r0, 0; nop; stbr 0[r4]; nop |", ["register-hazard x"]],
  ["the link register", "x: mov lr = r3; nop; mov r4 = lr; nop |", ["register-hazard x"]],
  [
    "the stack pointer of a return",
    `call lr = x | ${END} x: add r1 = r1, 4; return r1 = r1, 0, lr |`,
    ["double-write x"],
  ],
  ["two writes in a pair", "x: mov r3 = 1; mov r3 = 2 |", ["double-write x"]],
  [
    "a trap behind an effect",
    `${NEVER} ${END} x: mov r3 = 1; nop; trap r0, 32; nop |`,
    ["trap-placement x"],
  ],

  [
    "a load behind a store to its word",
    "x: stw 4[r4] = r3; nop; ldb r5 = 7[r4]; nop |",
    ["memory-hazard x"],
  ],
  ["a load behind a store to the next", "stw 4[r4] = r3; nop; ldb r5 = 8[r4]; nop |", []],
  ["a load before a store", "ldw r5 = 0[r6]; nop; stw 0[r4] = r3; nop |", []],
  ["two unknown pointers", "x: stw 0[r4] = r3; nop; ldw r5 = 0[r6]; nop |", ["?may-alias x"]],
  [
    "pointers that are known to meet",
    "ldw r4 = 0[r9] || add r6 = r4, 8 | x: stw 8[r4] = r3; nop; stw 0[r6] = r3; nop |",
    ["memory-hazard x"],
  ],
  [
    "constants across a call",
    `mov r4 = 0x800; mov r6 = 0x900 | call lr = f | stw 0[r4] = r3; nop; ldw r5 = 0[r6]; nop | ${END} f: return r1 = r1, 0, lr |`,
    [],
  ],
  [
    "a pointer that a callee changes",
    `mov r4 = 0x800; mov r6 = 0x900 | call lr = f | x: stw 0[r4] = r3; nop; ldw r5 = 0[r6]; nop | ${END} f: add r4 = r4, 0x100 | return r1 = r1, 0, lr |`,
    ["memory-hazard x"],
  ],
  [
    "pointers that meet in a later round",
    "mov r4 = 0x800; mov r6 = 0x900 | x: stw 0[r4] = r3; nop; ldw r5 = 0[r6]; add r4 = r4, 4 | br b0, x |",
    ["?may-alias x"],
  ],
  [
    "two control registers",
    "x: ldw r3 = CR_SCRP1_ADDR[r0]; stw CR_SCRP2_ADDR[r0] = r4 |",
    ["missing-unit x"],
  ],
  ["a counter", "x: ldw r3 = CR_CNT_ADDR[r0] |", ["?timing x"]],
  ["a store into code", "stw x[r0] = r3 | x: |", ["?code-store x"]],

  ["an early read", "mpyl r3 = r4, r4 | x: mov r5 = r3 |", ["early-read x"]],
  [
    "an early read past a branch",
    "ldw r3 = 0[r4]; br b0, y | x: mov r5 = r3 | y: mov r6 = r3 |",
    ["early-read x"],
  ],
  ["a read behind a taken branch", "y: mov r5 = r3 | ldw r3 = 0[r4]; br b0, y |", []],
  ["a result that is replaced in time", "ldw r3 = 0[r4] | mov r3 = 1 | mov r5 = r3 |", []],
  [
    "TP, right before rfi",
    `mov r3 = y | stw CR_TP_ADDR[r0] = r3 | x: rfi r1 = r1, 0 | y:`,
    ["early-read x"],
  ],

  ["a path that is never taken", `${NEVER} ${END} x: ${BAD}`, ["register-hazard x"]],
  [
    "code behind a nested call",
    `call lr = f | x: ${BAD} ${END} f: ${SAVE} call lr = g | ${RETURN} g: return r1 = r1, 0, lr |`,
    ["register-hazard x"],
  ],
  ["recursion", `call lr = f | ${END} f: ${SAVE} br b0, y | call lr = f | y: ${RETURN}`, []],
  [
    "a return address from the wrong slot",
    `call lr = f | ${END} f: ${SAVE} ldw lr = 20[r1] || x: return r1 = r1, 32, lr |`,
    ["?unresolved-jump x"],
  ],
  [
    "a return address that a callee overwrites",
    `call lr = f | ${END} f: ${SAVE} call lr = g | ldw lr = 16[r1] || x: return r1 = r1, 32, lr | g: stw 16[r1] = r3 | return r1 = r1, 0, lr |`,
    ["?unresolved-jump x"],
  ],
  ["the flags, by way of CCR", "x: ldw r3 = CR_CCR_ADDR[r0] |", ["?timing x"]],
  [
    "data behind a trap with a handler",
    `mov r3 = h | x: stw CR_TH_ADDR[r0] = r3 | trap r0, 32; nop | .word -1, -1; h:`,
    ["?mid-bundle-trap x"],
  ],
  ["a constant jump", `mov lr = x | goto lr | ${BAD} x: ${BAD}`, ["register-hazard x"]],
  [
    "a jump table",
    `sh2add r4 = r3, t | ldw lr = 0[r4] || j: goto lr | y: ${END} x: ${BAD} ${END} .data; t: .word y, x; .text;`,
    ["register-hazard x", "?unresolved-jump j"],
  ],
  ["a jump to nowhere known", "mov lr = r3 | x: goto lr |", ["?unresolved-jump x"]],
  [
    "what such a jump may reach",
    `mov r4 = y | xor r3 = r3, r4 | mov lr = r3 | x: goto lr | y: ${BAD}`,
    ["?unresolved-jump x", "?register-hazard y"],
  ],
  [
    "a trap handler",
    `mov r3 = x | y: stw CR_TH_ADDR[r0] = r3 | ${END} x: ${BAD} rfi r1 = r1, 0 |`,
    ["register-hazard x", "?mid-bundle-trap y"],
  ],
  ["data that a jump skips", `goto x | ${BAD} .word -1, -1; x:`, []],
  ["data behind a call that does not return", `call lr = f | ${BAD} f:`, []],
  ["data behind a trap without a handler", `${NEVER} ${END} x: trap r0, 32; nop | ${BAD}`, []],
  ["data whose address is taken", `ldw r3 = d[r0] | ${END} d: ${BAD}`, []],
  ["no operation behind a stop", "x: stop | .word -1, -1;", ["?behind-stop x"]],

  [
    "a branch in the middle",
    "x: .word 0x60000000, 0x20000000, 0x60000000, 0x60000002;",
    ["branch-placement x"],
  ],
  ["a stop bit in an even lane", "x: .word 0x60000002, 0x60000002;", ["stop-bit x"]],
  ["no stop bit", `x: .word ${"0x60000000, ".repeat(9)}0x60000002;`, ["stop-bit x"]],
  ["a load in an odd lane", "x: .word 0x60000000, 0x10860002;", ["missing-unit x"]],
  ["a limmh for a nop", "x: .word 0x82000000, 0x60000002;", ["long-immediate x"]],
  [
    "a limmh by a route that is not there",
    "x: .word 0x84000000, 0x60000000, 0x62860004, 0x60000002;",
    ["long-immediate x"],
  ],
  ["no operation", "x: .word 0xff000000, 0x60000002;", ["invalid-operation x"]],
])("%s", (_, brief, expected) => {
  expect(findings(`${brief} ${END}`)).toEqual(expected);
});

test.each([
  ["a loop's back edge", "x: mov r5 = r3 |||| mov r3 = 1; br b0, x |", ["early-read x"]],
  [
    "a call",
    `mov r3 = 1; call lr = x | ${END} x: mov r5 = r3 || return r1 = r1, 0, lr |`,
    ["early-read x"],
  ],
  [
    "a return",
    `call lr = f | x: mov r5 = r3 | ${END} f: || mov r3 = 1; return r1 = r1, 0, lr |`,
    ["early-read x"],
  ],
  ["a jump that is long enough", "mov r3 = 1 || goto x | x: mov r5 = r3 |", []],
])("without forwarding, %s", (_, brief, expected) => {
  expect(findings(`${brief} ${END}`, slow)).toEqual(expected);
});

test.each([
  [
    "a multiplier in only some groups",
    "x: mpyl r3 = r4, r4; nop |",
    rvexWith("multiplierLanes=[0, 1, 2, 3]"),
    rvex,
    ["missing-unit x"],
  ],
  [
    "two loads behind a cache",
    "x: ldw r3 = 0[r4]; ldw r5 = 0[r4] |",
    benchMachine("cached"),
    rvex,
    ["missing-unit x"],
  ],
  [
    "r63 as the link register",
    "x: mov r63 = 8; nop; mov r4 = lr; nop |",
    lean,
    lean,
    ["register-hazard x"],
  ],
  ["a hazard inside a group of four", BAD, rvexWith("laneGroups=2"), rvex, []],
  [
    "a limmh for the next bundle",
    `x: .word ${"0x60000000, ".repeat(6)}0x80000000, 0x60000002;`,
    align8,
    align8,
    ["long-immediate x"],
  ],
])("%s", (_, brief, machine, builtFor, expected) => {
  expect(findings(`${brief} ${END}`, machine, builtFor)).toEqual(expected);
});

test("the reference cases that are named generic are proved so, and those named otherwise are refused", () => {
  const named = casesIn("rvex/cases").filter(({ name }) =>
    /generic|^kernel|^op-|^stopbit|^lean-kernel/.test(name),
  );
  for (const { name, path, machine } of named) {
    const { violations, unproved } = proveGeneric(machine, loadSrec(`${path}/prog.srec`));
    expect([name, violations.length > 0, unproved]).toEqual([
      name,
      name.includes("nongeneric"),
      [],
    ]);
  }
  expect(named.length).toBeGreaterThan(35);
});

test.each([rvex, slow, align8, lean])(
  "in straight code, it finds the early reads that the hazard monitor sees (%#)",
  (machine) => {
    const early = (list, key: string) =>
      list.filter(({ rule }) => rule === "early-read").map((own) => own[key]);
    fc.assert(
      fc.property(anyBundles(2), (bundles) => {
        const image = built(
          programOf(
            bundles.map((own) => ({ ...own, branch: null })),
            0,
          ),
          machine,
        );
        const { violations } = proveGeneric(machine, image);
        // The monitor counts a late result within a bundle as an early read, and the proof as a hazard.
        fc.pre(violations.every(({ rule }) => rule !== "register-hazard"));
        const seen = widthsOf(machine.core).flatMap(({ configurations: [configuration] }) =>
          early(simulate(machine, image, { configuration, check: true }).hazards, "address"),
        );
        expect(new Set(early(violations, "syllable"))).toEqual(new Set(seen));
      }),
      { numRuns: 12 },
    );
  },
);
