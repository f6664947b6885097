import { execFile } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { COMMAND, projectFile, scratch, vliwsim } from "../helpers/command.js";

const SOURCES = {
  "main.c": `#include <stdio.h>
#include <shared.h>
int twice(int), add_step(int);
static int own(void) { return 1; }
int main(void) { printf("%d\\n", add_step(twice(START)) + own() + STEP); return 7; }`,
  "twice.c": "static int own(int x) { return 2 * x; }\nint twice(int x) { return own(x); }",
  "step.S": `#include <shared.h>
#define RESULT $r0.3
add_step:: c0 add RESULT = RESULT, STEP /* a comment */
;;
  c0 return $l0.0
;;`,
};

test("C, an object and preprocessed assembly link together", () => {
  const folder = scratch(SOURCES);
  mkdirSync(join(folder, "include"));
  writeFileSync(join(folder, "include/shared.h"), "#define STEP 100");
  const options = ["-m", "vex-2c", "-I", "include", "-DSTART=20", "-O1"];
  expect(vliwsim(["cc", "twice.c", "-o", "twice.o", ...options], folder).status).toBe(0);
  expect(vliwsim(["run", "main.c", "twice.o", "step.S", ...options], folder)).toMatchObject({
    status: 7,
    stdout: "241\n",
  });
});

test.each(["rvex", "vex-4c"])("on %s, the assembly quotes C and gives the same binary", (name) => {
  const [folder, source] = [scratch(), projectFile("test/compiler/programs/control.c")];
  const build = (from: string, to: string) => {
    expect(vliwsim(["cc", from, "-m", name, "-o", to], folder).status).toBe(0);
    return readFileSync(join(folder, to), "utf8");
  };
  expect(build(source, "control.s")).toMatch(/^## \d+: case 1: return x \^ 9;$/m);
  expect(build("control.s", "second.srec")).toBe(build(source, "first.srec"));
});

test.each(["o", "elf"])("an .%s is refused on the other family of cores", (extension) => {
  const [folder, file] = [scratch({ "a.s": "_start: stop ;;" }), `a.${extension}`];
  vliwsim(["cc", "a.s", "-m", "vex-2c", "-o", file], folder);
  expect(vliwsim(["run", file, "-m", "vex-4c"], folder).status).toBe(0);
  expect(vliwsim(["run", file], folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`${file}: was built for vex-2c, whose encoding rvex does not`),
  });
});

test("an error in C shows Clang's message, exits 2 and writes nothing", () => {
  const folder = scratch({ "bad.c": "int main(void) {\n  return y;\n}\n" });
  const { status, stderr } = vliwsim(["cc", "bad.c", "-o", "bad.elf"], folder);
  expect(status).toBe(2);
  expect(stderr).toMatch(/^bad\.c:2:10: error: use of undeclared identifier 'y'\n.*return y;/);
  expect(readdirSync(folder)).toEqual(["bad.c"]);
});

test("two runs at once fill one cache", async () => {
  const cwd = scratch({ "main.c": '#include <stdio.h>\nint main(void) { puts("both"); }' });
  const env = { ...process.env, VLIWSIM_CACHE: join(cwd, "cache") };
  const run = () => promisify(execFile)(process.execPath, [COMMAND, "run", "main.c"], { cwd, env });
  const runs = [...(await Promise.all([run(), run()])), await run()];
  expect(runs.map(({ stdout }) => stdout)).toEqual(["both\n", "both\n", "both\n"]);
  expect(readdirSync(env.VLIWSIM_CACHE)).toEqual([expect.stringMatching(/\.entry$/)]);
});

test("the flags that other compilers take are understood", () => {
  const folder = scratch({ "a.c": "int main(void) { int idle; return __STDC_VERSION__ % 100; }" });
  const { status, stderr } = vliwsim(["run", "a.c", "-Wall", "-g", "-std=c11", "-lm"], folder);
  expect(status).toBe(12);
  expect(stderr).toContain("unused variable 'idle'");
});

test.each([
  [["--configuration", "0x1100"], "a.c: C is scheduled for all 8 lanes"],
  [["12"], `12: is no file; the program's own arguments go behind "--"`],
])("run a.c %j is refused", (more, message) => {
  const { status, stderr } = vliwsim(["run", "a.c", ...more], scratch({ "a.c": "" }));
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});
