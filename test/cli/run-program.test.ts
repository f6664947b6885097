/** What `run` gives a program, and what it finds out about it. */
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { HostRegister } from "../../src/hardware/devices/host-device.js";
import { HostCommand, OpenFlag } from "../../src/hardware/devices/system-calls.js";
import { loadMachine, simulate } from "../../src/index.js";
import { COMMAND, scratch, vliwsim } from "../helpers/command.js";
import { asIfCompiled, build, unhurried } from "../simulation/programs.js";

const store = (offset: number, value: number) =>
  `mov $r0.4 = ${value}\nstw (__HOST + ${offset})[$r0.0] = $r0.4`;
const send = (text: string) => [...Buffer.from(text)].map((byte) => store(HostRegister.data, byte));
const call = (command: number, ...operands: number[]) => [
  ...operands.map((value, at) => store(HostRegister.argument + 4 * at, value)),
  store(HostRegister.command, command),
];
/** Makes the host's last answer the next request. */
const ECHO = `1:
  ldw $r0.4 = __HOST[$r0.0]
  cmplt $b0.0 = $r0.4, 0
  br $b0.0, 2f
  stw __HOST[$r0.0] = $r0.4
  goto 1b
  2:`;
const program = (...parts: string[]) => unhurried([...parts, "stop"].join("\n"));

const ARGUMENTS_THEN_INPUT = program(
  ...[...call(HostCommand.arguments), ECHO, ...call(HostCommand.write, 2)],
  ...[...call(HostCommand.read, 0, 100), ECHO, ...call(HostCommand.write, 1)],
);

const runWith = (input: string, args: string[], cwd: string) =>
  spawnSync(process.execPath, [COMMAND, "run", ...args], { cwd, input, encoding: "utf8" });

test("a program gets what follows --, and the three streams", () => {
  const folder = scratch({ "p.s": ARGUMENTS_THEN_INPUT });
  const args = ["--", "-q", "b c", "--", ""];
  const streams = { stdout: "typed\n", stderr: "p.s\0-q\0b c\0--\0\0" };
  expect(runWith("typed\n", ["p.s", "-q", ...args], folder)).toMatchObject(streams);
  const json = runWith("typed\n", ["--json", "p.s", ...args], folder);
  expect([JSON.parse(json.stdout), json.stderr]).toMatchObject([streams, ""]);
});

test("the library gives it the same", () => {
  const machine = loadMachine("rvex");
  const image = build(ARGUMENTS_THEN_INPUT, machine);
  expect(simulate(machine, image, { args: ["p", "é"], stdin: "ü" })).toMatchObject({
    ...{ stdout: "ü", stderr: "p\0é\0" },
  });
});

test("arguments without a program, and a folder that is missing, are refused", () => {
  const folder = scratch({ "p.s": program() });
  expect(vliwsim(["run", "--", "p.s"], folder)).toMatchObject({
    ...{ status: 2, stderr: expect.stringContaining('name the program before "--"') },
  });
  expect(vliwsim(["run", "p.s", "--dir", "gone"], folder)).toMatchObject({
    ...{ status: 2, stderr: expect.stringMatching(/^gone: /) },
  });
});

test("a program writes a file only with --dir", () => {
  const flags = OpenFlag.writable | OpenFlag.create;
  const text = program(
    ...send("f"),
    ...call(HostCommand.open, flags),
    ...send("ok"),
    ...call(HostCommand.write, 3),
  );
  const folder = scratch({ "p.s": text });
  vliwsim(["run", "p.s"], folder);
  expect(() => readFileSync(join(folder, "f"))).toThrow("ENOENT");
  vliwsim(["run", "p.s", "--dir", "."], folder);
  expect(readFileSync(join(folder, "f"), "utf8")).toBe("ok");
});

test("a prompt shows before the program waits for input, and Ctrl-C ends the wait", async () => {
  const text = program(
    ...send("?"),
    ...call(HostCommand.write, 1),
    ...call(HostCommand.read, 0, 1),
  );
  const child = spawn(process.execPath, [COMMAND, "run", "p.s"], { cwd: scratch({ "p.s": text }) });
  expect(String(await once(child.stdout, "data"))).toBe("?");
  // The first may still reach the handler, which cannot run during the read.
  const pressing = setInterval(() => child.kill("SIGINT"), 50);
  expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
  clearInterval(pressing);
});

test("--check and --profile report, and leave the exit status to the program", () => {
  const folder = scratch({
    "p.s": "f: mpyll $r0.4 = $r0.4, 3 ;;\nadd $r0.3 = $r0.4, 7 ;; stop ;; ;;",
  });
  const { status, stderr } = vliwsim(["run", "p.s", "--check", "--profile"], folder);
  expect(status).toBe(7);
  expect(stderr).toMatch(/^by function .*\n {2}f +\d+ +100\.0% +3 +3 /m);
  expect(stderr).toMatch(/^p\.s:2: "add .* \[early-read in cycle 5\]$/m);
  expect(
    JSON.parse(vliwsim(["run", "p.s", "--check", "--profile", "--json"], folder).stdout),
  ).toMatchObject({
    hazards: [
      { rule: "early-read", cycle: 5, address: 8, message: expect.stringMatching(/^p\.s:2/) },
    ],
    functions: { f: { executionCycles: 3, operations: 3 } },
    lines: { "p.s:1": { operations: 1 }, "p.s:2": { operations: 2 } },
  });
});

test("the guard exits with 125, unless it is turned off", () => {
  const main = "main:\nldw $r0.4 = 0[$r0.0] ## line 6\nreturn $l0.0";
  const folder = scratch({ "p.s": asIfCompiled(main) });
  expect(vliwsim(["run", "p.s", "-q"], folder)).toMatchObject({
    ...{ status: 125, stderr: expect.stringMatching(/^user\.c:6: null pointer: .* in main\n$/) },
  });
  expect(vliwsim(["run", "p.s", "--no-guard"], folder).status).toBe(0);
});
