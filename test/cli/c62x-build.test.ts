import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fixture } from "../helpers/cases.js";
import { scratch, vliwsim } from "../helpers/command.js";

const CODE = "mvk .s1 5, a4\nidle\n";
const c6201 = (line: string, folder: string) =>
  vliwsim([...line.split(" "), "-m", "c6201"], folder);

test("an object and GCC's start-up code link into an ELF file that gives the checksum", () => {
  const read = (path: string) => readFileSync(fixture(`c6x/${path}`), "utf8");
  const folder = scratch({
    "prog.s": read("programs/switchvm-O2/prog.s"),
    "divide.s": read("runtime/divide.s"),
    "start.s": read("runtime/start.s"),
  });
  c6201("asm prog.s -o prog.o", folder);
  expect(c6201("asm prog.o divide.s start.s -o prog.elf", folder).stderr).toBe("");
  const { result } = JSON.parse(c6201("run prog.elf --json", folder).stdout);
  expect(result).toBe(JSON.parse(read("programs/switchvm-O2/expect.json")).a4);
});

test("a raw binary holds the code, and warns of data that it leaves out", () => {
  const folder = scratch({ "code.s": CODE, "data.s": `${CODE}.data\n.word 1\n` });
  c6201("asm code.s -o code.bin", folder);
  expect(readFileSync(join(folder, "code.bin")).toString("hex", 0, 8)).toBe("a802000200e00100");
  const { status, stderr } = c6201("asm data.s -o data.bin", folder);
  expect([status, stderr]).toEqual([
    0,
    expect.stringMatching(/warning: .* data in dataRam.* left out/),
  ]);
  expect(readFileSync(join(folder, "data.bin"))).toEqual(readFileSync(join(folder, "code.bin")));
});

test("what leaves the chip gets one note, but none with --quiet", () => {
  const folder = scratch({ "big.s": `${CODE}.section .far\n.skip 70000\n` });
  expect(c6201("asm big.s -o big.elf", folder).stderr).toBe(
    'big.s: note: 70,000 bytes of data went to "external", where accesses may wait\n',
  );
  expect(c6201("run big.s --quiet", folder)).toMatchObject({ status: 5, stdout: "", stderr: "" });
});

test("assembly that is compiled big-endian stays so", () => {
  const folder = scratch({
    "a.c":
      "volatile union { int word; char first; } u = { 0x01020304 };\nint main() { return u.first; }\n",
  });
  c6201("cc a.c --set core.endian=big -o a.s", folder);
  expect(c6201("run a.s --quiet", folder).status).toBe(1);
});

test("--generic is refused", () => {
  const { status, stderr } = c6201("asm a.s --generic -o a.o", scratch({ "a.s": CODE }));
  expect([status, stderr]).toEqual([2, expect.stringContaining("c6201 is not reconfigurable")]);
});
