import { join } from "node:path";
import { expect, test } from "vitest";
import { InputError, loadMachine, loadProgram } from "../../src/index.js";
import { scratch } from "../helpers/command.js";

async function refusal(source: string, set: string[] = []) {
  const folder = scratch({ "bad.c": source });
  const error = await loadProgram([join(folder, "bad.c")], loadMachine("vex", { set })).then(
    () => new Error("it was accepted"),
    (thrown: Error) => thrown,
  );
  expect(error).toBeInstanceOf(InputError);
  return error.message.replaceAll(`${folder}/`, "");
}

const inMain = (statement: string) => `volatile int x;\nint main(void) {\n  ${statement}\n}\n`;

// prettier-ignore
test.each([
  [inMain("return x +;"), /^bad\.c:3:13: error: expected expression/],
  ['\n#include "none.h"', /^bad\.c:2:10: fatal error: 'none\.h' file not found/],
  [`int missing(void);${inMain("return missing();")}`, /^bad\.c:3: .*missing.*main/],
  [inMain('__asm__("nop");'), /^bad\.c:3: inline assembly is not supported; put the code in a \.s/],
  [inMain('int y; __asm__("" : "=r"(y)); return y;'), /^bad\.c:3: inline assembly/],
  [inMain('__asm__ goto("" :::: on); on:;'), /^bad\.c:3: inline assembly/],
  ['int x;\n__asm__(".word 1");', /^bad\.c:2:\d+: error: GNU-style inline assembly is disabled/],
  [inMain("static volatile int v __attribute__((vector_size(16))); v += x;"), /^bad\.c:3: a vector type/],
  [inMain("return (int)__builtin_return_address(0);"), /^bad\.c:3: the builtin behind .*returnaddress/],
  [inMain("volatile _BitInt(100) a = x; return a / (a + 1);"), /^bad\.c:3: dividing integers of 100 bits/],
  [`\nchar huge[100 << 20];${inMain("return huge[x];")}`, /^bad\.c:2: .*huge/],
  [inMain("volatile char a[1200 << 20]; a[x] = 1;"), /^bad\.c:2: the local variables of main/],
  [`\nint huge[30 << 20] = {1};${inMain("return huge[x];")}`, /^bad\.c:2: /],
  [`register int sp __asm__("r1");${inMain("return sp;")}`, /^bad\.c:3: a variable in a named register/],
  ["int Main(void) { return 0; }", /^bad\.c: no file defines main/],
  ["#include <math.h>\nint round;", /^bad\.c:2:5: error: redefinition of 'round'/],
])("%j is refused", async (source, message) => {
  expect(await refusal(source)).toMatch(message);
});

test.each([
  ["cluster.mul=0", /^bad\.c:3: this needs a multiplier, which vex lacks; set cluster\.mul/],
  ["cluster.memory=0", /^bad\.c:3: this needs a memory unit/],
  ["core.loads=0", /^bad\.c:3: this needs a memory unit, which vex lacks; set core\.loads/],
  ["cluster.alu=0", /^bad\.c:2: this needs an ALU in cluster 0/],
  ["cluster.branchRegisters=0", /^bad\.c:3: this needs a branch register/],
  ["cluster.registers=8", /^bad\.c:2: too few registers: compiled code needs 16 in cluster 0/],
])("a machine with %s is refused at the line that needs more", async (setting, message) => {
  expect(await refusal(inMain("return x ? x * x : 1;"), [setting])).toMatch(message);
});

test("what the library lacks on a machine is blamed on the line that calls it", async () => {
  expect(await refusal(inMain("return 1000 / x;"), ["cluster.mul=0"])).toMatch(
    /^bad\.c:3: in the library's __u?divsi3: this needs a multiplier/,
  );
});
