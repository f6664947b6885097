import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { COMMAND, example, scratch, vliwsim } from "../helpers/command.js";

const HELLO = example("hello.s");
const GREETING = "Hello from the ρ-VEX!\n";

const piped = (args: string[], input: string | Buffer, cwd?: string) =>
  spawnSync(process.execPath, [COMMAND, "debug", ...args], { input, cwd, encoding: "utf8" });

test("a script from Windows gives one JSON object, with the output once", () => {
  const text =
    "\ufeff# twice\r\nbreak\tfinished # the end\r\n\r\nc\r\ngoto 0\r\nc\r\nprint r4\r\nquit\r\nnonsense";
  const folder = scratch({ "a.txt": Buffer.from(text, "utf16le") });
  const { status, stdout } = vliwsim(["debug", HELLO, "--script", "a.txt", "--json"], folder);
  const { commands, ...outcome } = JSON.parse(stdout);
  expect(status).toBe(0);
  expect(outcome).toMatchObject({ status: "paused", stdout: GREETING, cycles: 195 });
  expect(commands.map(({ cycle }) => cycle)).toEqual([0, 195, 0, 195, 195, 195]);
  expect(commands[4]).toMatchObject({ command: "print", values: { "$r0.4": 0xc0 + 24 } });
});

test("a wrong command ends a script with its line, and leaves no file behind", () => {
  const folder = scratch({ "a.txt": "goto end\n\nwave a.svg 20 core.nothing\necho more\n" });
  const { status, stdout, stderr } = vliwsim(["debug", HELLO, "-x", "a.txt"], folder);
  expect([status, readdirSync(folder)]).toEqual([2, ["a.txt"]]);
  expect(stderr).toMatch(/^a\.txt:3: no signal matches "core.nothing"[^\n]*\n$/);
  expect(stdout).toContain(`(vliwsim) goto end\n${GREETING}cycle 198: the program has stopped`);
});

test("wave writes what run writes for those cycles, a forced configuration included", () => {
  const folder = scratch();
  const commands = "t 20\nreconfigure 8800\ngoto 45\nwave a.vcd 30 core\nwave a.json 30\nlist";
  expect(piped([HELLO], commands, folder).stdout).toMatch(/=> +\d+ +\w+ \$/);
  const options = ["run", HELLO, "--reconfigure", "20:8800", "--window", "16:45"];
  vliwsim([...options, "--vcd", "b.vcd", "--signals", "core"], folder);
  vliwsim([...options, "--wave", "b.json"], folder);
  const read = (name: string) => readFileSync(join(folder, name), "utf8");
  expect(read("a.vcd")).toBe(read("b.vcd"));
  expect(read("a.json")).toBe(read("b.json"));
});

test("the program reads --input, or standard input under --script, but never the commands", () => {
  const read = ["mov $r0.2 = 0xd2000000", "mov $r0.4 = 9", "stw 8[$r0.2] = $r0.4", "mov $r0.4 = 3"];
  const rest = ["stw 16[$r0.2] = $r0.4", "ldw $r0.3 = 20[$r0.2]", "nop", "stop", ""];
  const folder = scratch({ "a.s": [...read, ...rest].join("\n;;\n"), in: "abc", go: "c" });
  const starved = piped(["a.s"], "continue\necho still here\n", folder);
  expect(starved.stdout).toMatch(/with result 0\n.*\nstill here\n$/);
  expect(starved.stderr).toContain("give it one with --input");
  expect(piped(["a.s", "--input", "in"], "c", folder).stdout).toContain("with result 3");
  expect(piped(["a.s", "-x", "go"], "12345", folder).stdout).toContain("with result 5");
});
