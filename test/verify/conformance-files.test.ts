import { basename } from "node:path";
import { expect, test } from "vitest";
import { runTestFile } from "../../src/index.js";
import { benchMachine } from "../helpers/cases.js";
import { folderWith } from "../machine/files.js";

const machine = benchMachine("lean");

/** Runs the first file. Each result reads "file outcome place: message", without the folder. */
function run(files: Record<string, string>) {
  const path = folderWith(files);
  return [...runTestFile(path(Object.keys(files)[0]), machine)].map(
    ({ file, outcome, location: at, message }) => {
      const place = at ? ` ${basename(at.file)}:${at.line ?? ""}: ${message}` : "";
      return `${basename(file)} ${outcome}${place}`.replaceAll(`${path("")}/`, "");
    },
  );
}

test("a suite goes on after every kind of result, with a fresh bench for each test", () => {
  const results = run({
    "all.suite": "-- All of them\r\nfails.test\r\nsub/more.SUITE\r\ngone.test\r\npasses.test\r\n",
    "fails.test": "write dmem word 0 1\nread dmem word 0 2",
    "sub/more.SUITE": "skips.test\n../broken.test",
    "sub/skips.test": "config numLanes 16\nrctrl 7 run",
    "broken.test": "\nat",
    "passes.test": "read dmem word 0 0",
  });
  expect(results).toEqual([
    "fails.test failed fails.test:2: dmem at 0x0 holds 0x1, not 0x2",
    "skips.test skipped skips.test:1: needs numLanes = 16, and the core has 4",
    "broken.test error broken.test:2: the address is missing",
    "gone.test missing all.suite:4: there is no file gone.test",
    "passes.test passed",
  ]);
});

test("a suite goes on after a file that cannot be read", () => {
  const results = run({
    "all.suite": "sub\nbinary.test\nsub/a.test",
    "binary.test": "\0",
    "sub/a.test": "",
  });
  expect(results).toEqual([
    "sub error sub:: cannot read it: it is a folder",
    expect.stringContaining("binary.test error binary.test:: holds NUL bytes"),
    "a.test passed",
  ]);
});

test("a fault in an included file is laid at that file's line", () => {
  const outer = { "a.test": "inc sub/b.inc", "sub/b.inc": "inc c.inc" };
  expect(run({ ...outer, "sub/c.inc": "\nread imem byte 0 1" })).toEqual([
    "a.test failed c.inc:2: imem at 0x0 holds 0x0, not 0x1",
  ]);
  expect(run({ "a.test": "\n\nloadsrec b.srec", "b.srec": "S1070010DEADBEEF00\n" })).toEqual([
    expect.stringMatching(/^a\.test error b\.srec:1: .*checksum/),
  ]);
});

test("files that include each other are named", () => {
  expect(run({ "a.test": "inc b.inc", "b.inc": "\ninc a.test" })).toEqual([
    "a.test error b.inc:2: the files include each other: a.test -> b.inc -> a.test",
  ]);
  expect(() => run({ "a.suite": "b.suite", "b.suite": "\na.suite" })).toThrow(
    /b\.suite:2: the files include each other: .*a\.suite -> .*b\.suite -> .*a\.suite$/,
  );
});

test("includes nest at most 32 deep", () => {
  const chain = Array.from({ length: 40 }, (_, n) => [`${n}.test`, `inc ${n + 1}.test`]);
  expect(run(Object.fromEntries(chain))).toEqual([
    "0.test error 31.test:1: files are nested more than 32 deep",
  ]);
});

test("suites list at most 10,000 files", () => {
  expect(() => run({ "a.suite": "gone.test\n".repeat(10_001) })).toThrow(
    "a.suite:10001: the suites list more than 10000 files",
  );
});
