import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { drive } from "../../src/cli/vex-cc/driver.js";
import { loadMachine, loadProgram, simulate } from "../../src/index.js";
import { projectFile, scratch } from "../helpers/command.js";

/** Runs `vex-cc` in this process, where Clang is warm, and loads what it has linked. */
async function built(folder: string, ...lines: string[]) {
  const previous = process.cwd();
  process.chdir(folder);
  try {
    for (const line of lines) await drive(["-w", ...line.split(" ")]);
  } finally {
    process.chdir(previous);
  }
  return async () => {
    const machine = loadMachine(join(folder, "a.out"));
    const image = await loadProgram([join(folder, "a.out")], machine);
    rmSync(join(folder, "a.out"));
    return { core: machine.core, ...simulate(machine, image, { check: true, profile: true }) };
  };
}

const RETURN = "return $r0.1 = $r0.1, 0, $l0.0\n;;\n";
const jump = (from: string, to: string) => `${from}::\ngoto ${to}\n;;\n`;
const constant = (name: string, value: number) => `${name}::\nmov $r0.3 = ${value}\n${RETURN}`;
/** Gives 42 only where a load's result can be read in the next instruction. */
const HASTY = `main::\nldw $r0.4 = word[$r0.0]\n;;\nadd $r0.3 = $r0.4, 1\n${RETURN}.data\nword: .data4 41\n`;
const FAST = "DEL: Load.0 0\nDEL: Restore.0 0";

test("an object remembers its machine, so linking needs no flags", async () => {
  const folder = scratch({ "main.s": HASTY, fast: FAST });
  const run = await built(folder, "-c -fmm=fast -width 2 main.s", "main.o");
  expect(await run()).toMatchObject({ result: 42, hazards: [], core: { width: 8 } });
});

test("HP's assembly names its machine, and runs without latencies if that file is gone", async () => {
  const header = ' ## Target: VEX 2 clusters (big endian)\n.comment "-O3 -fmm=fast.mm -width 2"\n';
  const folder = scratch({ "main.s": header + HASTY, "fast.mm": FAST });
  expect(await (await built(folder, "main.s"))()).toMatchObject({ result: 42, core: { width: 8 } });
  rmSync(join(folder, "fast.mm"));
  expect(await (await built(folder, "main.s"))()).toMatchObject({ result: 42, hazards: [] });
});

const elsewhere = '.comment "-O3 -fmm=/home/student/models/fast.mm"\n';

test("a model from another computer is found by its name", async () => {
  const folder = scratch({ "main.s": elsewhere + HASTY, "fast.mm": FAST });
  const run = await built(folder, "main.s");
  expect(await run()).toMatchObject({ result: 42, core: { width: 4 } });
});

test("beside assembly whose model is gone, C keeps the cycles of the default machine", async () => {
  const folder = scratch({
    "main.c": `int rows[64]; int other(void);
      int total(void) { int sum = 0; for (int i = 0; i < 64; i++) sum += rows[i]; return sum; }
      int main(void) { rows[1] = other(); return total(); }`,
    "plain.s": constant("other", 7),
    "hp.s": elsewhere + constant("other", 7),
  });
  const alone = await (await built(folder, "-c main.c", "main.o plain.s"))();
  const mixed = await (await built(folder, "main.o hp.s"))();
  expect(mixed).toMatchObject({ result: 7, hazards: [] });
  expect(mixed.functions!.total.executionCycles).toBe(alone.functions!.total.executionCycles);
});

test("a user's model is not taken for one without limits, whatever its name", async () => {
  const folder = scratch({
    "next.c": "volatile int word = 41; int next(void) { return word + 1; }",
    "main.s": jump("main", "next"),
    "unconstrained.mm": "DEL: Load.0 6\nDEL: Restore.0 6",
  });
  const run = await built(folder, "-c next.c", "-fmm=unconstrained.mm main.s next.o");
  expect(await run()).toMatchObject({ result: 42, hazards: [] });
});

test("custom operations are found in an archive", async () => {
  const folder = scratch({
    "main.s": `main::\nasm,1 $r0.3 = $r0.0\n;;\n${RETURN}`,
    "meaning.s": constant("sim_asm_op1", 9),
  });
  await built(folder, "-c meaning.s");
  spawnSync("ar", ["rcs", "libmeaning.a", "meaning.o"], { cwd: folder });
  expect(await (await built(folder, "main.s -L. -lmeaning"))()).toMatchObject({ result: 9 });
});

test("old C may overflow, mix the types of pointers and, if asked, change its strings", async () => {
  const folder = scratch({
    "old.c": `bits() { int i, n = 0; for (i = 1; i > 0; i += i) n++; return n; }
      mixed(word, half) int *word; short *half; { *word = 1; *half = 2; return *word; }
      main() { int x; char *s = "a"; s[0] = 'b'; printf("%d %x %s", bits(), mixed(&x, &x), s); return 0; }`,
  });
  const run = await built(folder, "-O3 -fwritable-strings old.c");
  expect(await run()).toMatchObject({ stdout: "31 20001 b" });
});

test("only the members of an archive that are needed are linked, in any order", async () => {
  const folder = scratch({
    ...{ "main.s": jump("main", "first"), "first.s": jump("first", "second") },
    ...{
      "a_member_with_a_long_name.s": constant("second", 7),
      "unused.s": jump("other", "nowhere"),
    },
  });
  const members = ["a_member_with_a_long_name", "unused", "first"];
  await built(folder, `-c ${members.map((name) => `${name}.s`).join(" ")}`);
  spawnSync("ar", ["rcs", "libmine.a", ...members.map((name) => `${name}.o`)], { cwd: folder });
  expect(await (await built(folder, "-L. -lmine main.s -lm"))()).toMatchObject({ result: 7 });
  await expect(built(folder, "main.s -lmine")).rejects.toThrow('there is no "libmine.a"');
});

test("C: kept assembly knows its machine, an object for another is compiled again, and nothing is inlined unasked", async () => {
  const folder = scratch({
    "walk.c": `volatile int next[3] = { 2, 0, 1 };
      int step(int at) { return next[at]; }
      int walk(void) { return 10 * step(next[0]) + step(0); }`,
    "main.s": jump("main", "walk"),
    "slow.mm": "DEL: Load.0 6\nDEL: Restore.0 6\nREG: $r0 24",
  });
  const walks = { result: 12, hazards: [], core: { clusters: [{ registers: 25 }] } };
  const again = await (await built(folder, "-c walk.c", "-fmm=slow.mm main.s walk.o"))();
  expect(again).toMatchObject(walks);
  expect(again.functions).toHaveProperty("step");
  const kept = await built(folder, "-S -fno-xnop -fmm=slow.mm walk.c", "main.s walk.s");
  expect(await kept()).toMatchObject({ ...walks, executionCycles: again.executionCycles });
  expect(readFileSync(join(folder, "walk.s"), "utf8")).not.toContain("xnop");
});

const hostObject = (strings: string) => Buffer.from(`\x7fELF\x02\x01\0${strings}\0`, "latin1");

test.each([
  ["main.s host.o", "host.o: was built for the host, not for VEX"],
  ["main.s hp.o", "hp.o: was built by HP's cc; remove it (make clean)"],
  [
    "main.s ops.o",
    "ops.o: holds sim_asm_op functions for the host, and vliwsim needs their source; put asmlib.c beside it",
  ],
  ["main.s bad.mm", "bad.mm: unknown kind of file"],
  ["-fmm=bad.mm main.s", "bad.mm:2: RES: needs a name and a whole number"],
  ["-fmm=rvex main.s", "rvex is no machine of the family vex"],
  ["other.s", "no file defines main"],
  ["-c main.s other.s -o both.o", "-o names the output of one source"],
  ["main.s -o main.s", "main.s: is an input too"],
])("%s is refused, and writes nothing", async (line, message) => {
  const folder = scratch({
    ...{ "main.s": constant("main", 0), "other.s": constant("other", 0), "bad.mm": "\nRES: Alu.0" },
    ...{ "host.o": hostObject("f"), "hp.o": hostObject("sim_cycle_counter\0sim_asm_op1") },
    "ops.o": hostObject("asmlib.c\0sim_asm_op1"),
  });
  const before = readdirSync(folder);
  await expect(built(folder, line)).rejects.toThrow(message);
  expect(readdirSync(folder)).toEqual(before);
});

test("the script can be moved and oddly named, passes arguments and status, and keeps earlier logs", () => {
  const odd = "it's $(touch x) `touch y`\n.mm";
  const echo = `main::\nldw $r0.3 = 4[$r0.4]\nxnop 2\n;;\ncall $l0.0 = puts\n;;\nmov $r0.3 = 3\ncall $l0.0 = exit\n;;\n`;
  const folder = scratch({ "main.s": echo, [odd]: "RES: IssueWidth 2", "ta.log.000": "mine" });
  const vexCc = [projectFile("dist/vex-cc.cjs"), `-fmm=${odd}`, "-mas_g", "main.s"];
  expect(spawnSync(process.execPath, vexCc, { cwd: folder, encoding: "utf8" })).toMatchObject({
    ...{ status: 0, stdout: "" },
    stderr: expect.stringMatching(/^vex-cc: note: -mas_g .*\n$/) as string,
  });
  mkdirSync(join(folder, "a b"));
  const script = join(folder, "a b", "-$x *");
  renameSync(join(folder, "a.out"), script);
  for (const name of [odd, "main.s"]) rmSync(join(folder, name));
  const run = spawnSync(script, ["--json  *"], { cwd: folder, encoding: "utf8" });
  expect(run).toMatchObject({ status: 3, stdout: "--json  *\n", stderr: "" });
  expect(readdirSync(folder).sort()).toEqual(["a b", "ta.log.000", "ta.log.001"]);
  expect(readFileSync(join(folder, "ta.log.000"), "utf8")).toBe("mine");
});
