import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { runConformance } from "../../src/verify/conformance/runner.js";
import { benchMachine } from "../helpers/cases.js";

const machine = benchMachine("lean");

function run(text: string) {
  const [result] = runConformance({ name: "t.test", text }, machine, {
    open: (name) => ({ name }),
  });
  return result;
}

function expectVerdict(text: string, outcome: string, message: string) {
  expect(run(text)).toMatchObject({
    outcome,
    message: expect.stringContaining(message),
    location: { file: "t.test", line: text.split("\n").length },
  });
}

/** Loads from 0x20, stores a byte at 0x30 and the word 7 at 0x40, and stops. */
const PROGRAM = `load ldw r0.2 = 0x20[r0.0]
  load add r0.1 = r0.0, 7 ;;
  load stb 0x30[r0.0] = r0.0
  load nop ;;
  loadnops 3
  load nop ;;
  loadnops 3
  load nop ;;
  load stw 0x40[r0.0] = r0.1
  load stop ;;
  loadnops 16
  reset`;

describe("a check that does not hold fails the test at its line", () => {
  test.each([
    ["read dmem half 0x42 1", "dmem at 0x42 holds 0x0, not 0x1"],
    ["read imem word 0x10 0", "imem at 0x10 holds 0x60000000, not 0x0"],
    ["read dbg word CR_SCRP1 1", "dbg at 0x250 holds 0x0, not 0x1"],
    ["wait 80 write * 0x30", "a write at 0x30 did not come within 80 cycles"],
    ["wait 80 write 1", "a write did not come within 80 cycles"],
    ["wait 80 write * 0x40 exclusive 8", "a write of 0x8 at 0x40 did not come within 80 cycles"],
    ["wait 80 write * 0x44 exclusive", "expected a write at 0x44, but saw a write of 0x7 at 0x40"],
    ["wait 80 write * 0x40 8 exclusive", "expected a write of 0x8 at 0x40, but saw a write of 0x7"],
    ["wait 80 write * 0x44 7 exclusive", "but saw a write of 0x7 at 0x40"],
    ["wait 80 read 0 0x24 exclusive", "expected a read at 0x24, but saw a read at 0x20"],
    ["wait 80 write *\nwait 80 write *", "a write did not come"],
    ["wait 3 done 0", 'context 0 did not reach "done" within 3 cycles'],
    ["wait 80 read *\nwait 2 idle 0", 'context 0 did not reach "idle"'],
    ["rctrl 0 irq\nwait 9 irqHandled 0", 'context 0 did not reach "irqHandled"'],
    ["rctrl 1 check irq high", "irq of context 1 is not high"],
    ["wait 80\nrctrl 0 check done low", "done of context 0 is not low"],
  ])("%j", (check, message) => expectVerdict(`${PROGRAM}\n${check}`, "failed", message));
});

test("cycles pass only in the commands that say so", () => {
  const free = "init\nloadnops 64\nwrite dmem word 0 1\nrctrl 0 halt\nrctrl 0 irq 1";
  const timed = "reset\nrctrl 0 reset\nwrite dbg word 0x104 1\nread dbg word 0x104 1\nwait 10";
  expect(run(`name Two  words -- no more\n${free}\n${timed}`)).toMatchObject({
    name: "Two  words",
    outcome: "passed",
    cycles: 14,
  });
});

describe("config", () => {
  const LEAN = Object.entries({
    ...{ numLanes: 4, numLaneGroups: 2, numContexts: 2, genBundleSize: 4, bundleAlign: 2 },
    ...{ multiplierLanes: 0b101, memLaneRevIndex: 1, branchLaneRevIndex: 0, numBreakpoints: 2 },
    ...{ forwarding: 0, limmhFromNeighbor: 1, limmhFromPreviousPair: 0, reg63isLink: 1 },
    cregStartAddress: 0xffff_fc00,
  });

  test("lets a test run on the core that it asks for", () => {
    const text = LEAN.map(([key, value]) => `config ${key} ${value}`).join("\n");
    expect(run(`${text}\nconfig multiplierLanes 0xF1 3`).outcome).toBe("passed");
  });

  test.each(LEAN)("skips a test that needs another %s", (key, value) => {
    const message = `needs ${key} = ${value + 1}, and the core has ${value}`;
    expectVerdict(`config ${key} ${value + 1}`, "skipped", message);
  });
});

test.each(["inc gone", "loadsrec gone", "srec dmem 0 gone"])("%s is missing", (command) => {
  expectVerdict(`init\n${command}`, "missing", "there is no file gone");
});

describe("a malformed command is an error at its line, before any cycle", () => {
  test.each([
    ["wiat 5", 'unknown command "wiat"; did you mean "wait"?'],
    ["name", "the name is missing"],
    ["reset now", 'unexpected "now" at the end of the command'],
    ["config numLames 4", 'did you mean "numLanes"?'],
    ["write dmem word 0", "the value is missing"],
    ["write dmem long 0 0", 'unknown size "long"'],
    ["write dmem half 1 0", "the address 0x1 is no multiple of 2"],
    ["read dbg word CR_SCPR1 0", 'did you mean "CR_SCRP1"?'],
    ["at 2", "the address 0x2 is no multiple of 4"],
    ["loadhex 0x100000000", "can be at most 0xffffffff"],
    ["loadhex -0x80000001", "must be at least -2147483648"],
    ["loadnops 5000000", "can be at most 4194304"],
    ["wait -1", "the number of cycles is -1, but must be at least 0"],
    ["wait 5 write 2", "the lane group is 2, but can be at most 1"],
    ["wait 5 read * 0 exclusive exclusive", 'unexpected "exclusive"'],
    ["rctrl 2 run", "the context is 2, but can be at most 1"],
    ["rctrl 0 check idle", "level (low, high) is missing"],
    ["load", "the syllable is missing"],
    ["load addd r0.1 = r0.1, 1", '"addd"'],
    ["load add r0.64 = r0.1, 1", "r0.64"],
    ["load add r0.1 = r0.1, nowhere", '"nowhere" is no number and no CR_ name'],
    ["load nop ;; nop", "the end of the line"],
  ])("%s", (command, message) => {
    const text = `wait 5\r\n-- a comment\r\n\r\n${command}`;
    expectVerdict(text, "error", message);
    expect(run(text).cycles).toBe(0);
  });
});

test("fillnops refuses to fill the whole address space", () => {
  expectVerdict("fillnops 0xFFFFFFFC", "error", "more than 4194304 syllables");
});

test("any line of known words has a verdict, and a location unless it passes", () => {
  const words = (text: string) => fc.constantFrom(...text.split(" "));
  const command = words("config wait rctrl read write at load loadhex fillnops srec");
  const rest = words('0 1 -1 * dbg word write irq done add goto limmh r0.1 b0.1 = , ( . / ;; "');
  fc.assert(
    fc.property(command, fc.array(rest, { maxLength: 5 }), (first, others) => {
      const { outcome, location } = run([first, ...others].join(" "));
      expect(location).toEqual(outcome === "passed" ? undefined : { file: "t.test", line: 1 });
    }),
  );
});
