import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { example, scratch, vliwsim } from "../helpers/command.js";

const HELLO = example("hello.s");
const FORMATS = { "--vcd": "vcd", "--wave": "svg", "--trace": "jsonl", "--pipeline": "txt" };
const outputs = (name: string) =>
  Object.entries(FORMATS).flatMap(([option, extension]) => [option, `${name}.${extension}`]);

test("every format holds the cycles around a fatal trap, and the run is as without", () => {
  const source = `${"add $r0.2 = $r0.2, 1\n;;\n".repeat(21)}ldw $r0.3 = 0[$r0.2]\n;;\nstop\n;;\n`;
  const folder = scratch({ "a.s": source });
  const run = (...args: string[]) => vliwsim(["run", "a.s", "--profile", ...args], folder);
  const around = run("--around", "trap", "--cycles", "6:3", ...outputs("a"));
  const plain = run("--window", "20:26", ...outputs("b"));
  const note = "--around: misaligned access to 0x15 in cycle 26; traced cycles 20 to 26\n";
  expect(around.stderr).toContain(note);
  expect([around.status, around.stderr.replace(note, "")]).toEqual([125, plain.stderr]);
  const read = (name: string) => readFileSync(join(folder, name), "utf8");
  for (const extension of Object.values(FORMATS))
    expect(read(`a.${extension}`)).toBe(read(`b.${extension}`));
});

test("an event that does not happen often enough is reported, and nothing is written", () => {
  const folder = scratch();
  const options = ["--around", "next", "--occurrence", "99", "--vcd", "a.vcd", "--json"];
  const { status, stdout, stderr } = vliwsim(["run", HELLO, ...options], folder);
  expect(stderr).toContain("happened only 24 times, so no trace is written");
  expect(JSON.parse(stdout).capture).toEqual({ happened: false, occurrences: 24 });
  expect([status, readdirSync(folder)]).toEqual([0, []]);
});

test.each([
  ["--around nxet --vcd a.vcd", '--around: there is no label "nxet"; did you mean "next"?'],
  ["--around next --vcd missing/a.vcd", "cannot write it"],
  ["--around next --cycles 200 --wave a.svg", "narrow --cycles"],
  ["--cycles 5", "--cycles needs --around"],
])("%s is refused before the program runs", (options, message) => {
  const { status, stdout, stderr } = vliwsim(["run", HELLO, ...options.split(" ")], scratch());
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toContain(message);
});
