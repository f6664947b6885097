import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { casesIn, expected, fixture, observed } from "../helpers/cases.js";
import { COMMAND, example, scratch, vliwsim } from "../helpers/command.js";
import { readVcd } from "../helpers/vcd-reader.js";

const GREETING = "Hello from the ρ-VEX!\n";
const FOREVER = "_start::\n goto _start\n;;\n";

test("prints the program's text, reports beside it, and writes a waveform", async () => {
  const folder = scratch();
  const run = vliwsim(["run", example("hello.s"), "-m", "rvex", "--vcd", "out.vcd"], folder);
  expect(run).toMatchObject({ status: 0, stdout: GREETING });
  const vcd = await readVcd(readFileSync(join(folder, "out.vcd"), "utf8"));
  expect(run.stderr).toMatch(new RegExp(`^cycles +${vcd.changesOf("cycle").at(-1)![1]} `, "m"));
  expect(readdirSync(folder)).toEqual(["out.vcd"]);
});

test("--json is one object, and the exit code is what main returns", () => {
  const folder = scratch({ "main.s": "main::\n mov $r0.3 = -2\n return $l0.0\n;;\n" });
  const run = vliwsim(["run", "main.s", "--json"], folder);
  expect(run).toMatchObject({ status: 254, stderr: "" });
  expect(JSON.parse(run.stdout)).toMatchObject({
    ...{ machine: "rvex", engine: "clocked", status: "exited", result: 0xffff_fffe },
    ...{
      stdout: "",
      stderr: "",
      operations: expect.any(Number),
      counters: { "memory.reads": expect.any(Number) },
    },
    ...{ cycles: expect.any(Number), simulationSeconds: expect.any(Number) },
  });
});

const chosen = ["irq-four-contexts", "cache-two-contexts", "lean-traps", "kernel-fir-align8"];

test.each(casesIn("rvex/cases").filter(({ name }) => chosen.includes(name)))(
  "the events of $name are the RTL's",
  ({ path, core, machine, runs }) => {
    const run = runs.at(-1);
    const { stdout } = vliwsim([
      ...["run", `${path}/prog.s`, "-m", fixture(`rvex/machines/${core.name}.toml`)],
      ...["--configuration", run.initialConfiguration, "--trace", "-"],
      ...["--events", "store,done,configuration,interrupt"],
      ...(run.interrupts ?? []).flatMap((i) => ["--irq", `${i.cycle}:${i.context}:${i.id}`]),
    ]);
    const events = stdout.match(/.+/g)!.map((line) => JSON.parse(line));
    expect(observed(events, machine.core.contexts)).toEqual({ ...expected(run), bus: [] });
  },
);

test("a runaway program stops at --max-cycles", () => {
  const run = vliwsim(["run", "p.s", "--max-cycles", "500", "--json"], scratch({ "p.s": FOREVER }));
  expect(run.status).toBe(124);
  expect(JSON.parse(run.stdout)).toMatchObject({ status: "cycle-limit", cycles: 500 });
});

test("Ctrl-C leaves a report and a whole VCD", async () => {
  const folder = scratch({ "p.s": `stb 0xd1000000[$r0.0] = $r0.0\n;;\nl: goto l\n;;\n` });
  const args = ["run", "p.s", "--vcd", "p.vcd", "--signals", "uart.sent"];
  const child = spawn(process.execPath, [COMMAND, ...args], { cwd: folder });
  let report = "";
  child.stderr.on("data", (text) => (report += text));
  await once(child.stdout, "data");
  child.kill("SIGINT");
  expect(await once(child, "close")).toEqual([130, null]);
  const cycles = Number(/^cycles +([\d,]+)/m.exec(report)![1].replaceAll(",", ""));
  const vcd = await readVcd(readFileSync(join(folder, "p.vcd"), "utf8"));
  expect(vcd.changesOf("cycle").at(-1)).toEqual([10 * cycles, cycles]);
});

test.each([
  ["stdout", 141],
  ["stderr", 125],
] as const)("with %s closed, a run that traps exits with %i", async (stream, code) => {
  const cwd = scratch({ "p.s": "ldw $r0.3 = 2[$r0.0]\n;;\n;;\n;;\n" });
  const child = spawn(process.execPath, [COMMAND, "run", "p.s", "--pipeline", "-"], { cwd });
  child[stream].destroy();
  expect(await once(child, "exit")).toEqual([code, null]);
});

test("the report names what --set changed", () => {
  const { stderr } = vliwsim(["run", example("hello.s"), "--set", "lanes=2"]);
  expect(stderr).toMatch(/^machine +rvex --set "lanes=2" /);
});

test("a trap without a handler names its cause, address and line", () => {
  const source = "_start::\n nop\n;;\n add $r0.4 = $r0.0, 1\n ldw $r0.3 = 2[$r0.0]\n;;\n;;\n;;\n";
  const run = vliwsim(["run", "p.s", "-q"], scratch({ "p.s": source }));
  expect(run.status).toBe(125);
  expect(run.stderr).toMatch(
    /^p\.s:5: trap without a handler: misaligned access.* at 0x00000008 in _start/,
  );
});

test.each([".elf", ".srec", ".bin", ".o", ".s"])("a program saved as %s runs the same", (kind) => {
  const folder = scratch();
  expect(vliwsim(["asm", example("hello.s"), "-o", `hello${kind}`], folder).status).toBe(0);
  const [direct, saved] = [example("hello.s"), `hello${kind}`].map((file) => {
    const { cycles, stdout } = JSON.parse(vliwsim(["run", file, "--json"], folder).stdout);
    return { cycles, stdout };
  });
  expect(saved).toEqual({ cycles: direct.cycles, stdout: GREETING });
});
