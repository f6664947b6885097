import { expect, test } from "vitest";
import { link, loadMachine, loadProgram, programHost, simulate } from "../../src/index.js";
import { projectFile, scratch } from "../helpers/command.js";

const machine = loadMachine("vex");

test("the library has the helpers and the layout that HP's compiler assumes", async () => {
  const image = await loadProgram([projectFile("test/runtime/hp-code.c")], machine);
  const stdin = Uint8Array.from([..."ab12"].map((own) => own.charCodeAt(0)).concat(0xff));
  const host = programHost({ folder: scratch() });
  const outcome = simulate(machine, image, { host, stdin });
  host.close();
  expect(outcome).toMatchObject({
    stdout: `one two three\n${"0123456789".repeat(60)}\nunended`,
    stderr: "at oncea.c:7: Assertion `x > 0' failed.\n",
    result: 134,
  });
});

const procedure = (name: string, code: string): string => `
.section .text
.proc
.entry caller, sp=$r0.1, rl=$l0.0, asize=-32, arg($r0.1 + 16, 8; $r0.3:s32,0:s32,32:[8])
${name}
.stabs "f:F(0,1)=r(0,1);0;127;",0x24,0,0,L0?3;
${code}
.return ret($r0.3:s32)
  c0 return $r0.1 = $r0.1, (0x0), $l0.0 /* the end */
;;
.endp`;

test("files share local names, and a program's functions win, even if named like operations", () => {
  const data = (value: number) => `\n.section .data\n_?1PACKET.1:\n.data4 ${value}:2`;
  const load = "L0?3: c0 ldw $r0.2 = ((_?1PACKET.1 + 0) + 4)[$r0.0]\n xnop 2\n;;";
  const calls = ["max", "abs", "_bcopy", "xnop"].map((name) => `c0 call $l0.0 = ${name}\n;;`);
  const main = `c0 mov $r0.57 = $l0.0\n;;\n${load}\n c0 mov $r0.3 = $r0.2\n${calls.join("\n")}
    c0 mov $l0.0 = $r0.57\n xnop 2\n;;`;
  const adding = (name: string, what: string) => procedure(name, `c0 add $r0.3 = $r0.3, ${what}`);
  const texts = [
    `${procedure("main::", main)}${adding("xnop:", "1000")}${data(1)}\n.type max,@function`,
    `${procedure("max::", `${load}\n c0 add $r0.3 = $r0.3, $r0.2`)}${data(20)}
     ${adding("abs::", "-100")}${adding("_bcopy::", "3")}\n.import abs\n.type abs,@function`,
  ];
  const sources = texts.map((text, index) => ({ name: `${index}.s`, text }));
  const { result, functions } = simulate(machine, link(sources, machine), { profile: true });
  expect(result).toBe(1 + 20 - 100 + 3 + 1000);
  expect(functions).toMatchObject({
    ...{ max: { executionCycles: 4 }, abs: { executionCycles: 1 } },
    ...{ _bcopy: { executionCycles: 1 }, xnop: { executionCycles: 1 } },
  });
});

test("HP's code starts a cache line, and main gets arguments only if it declares them", () => {
  const run = (parameters: string) => {
    const text = `.sversion 3.43\n.entry caller, arg(${parameters})\nmain:: return $l0.0\n;;`;
    const image = link([{ name: "a.s", text }], machine);
    expect(image.symbols.find(({ name }) => name === "main")?.address).toBe(64);
    return simulate(machine, image, { args: ["a.out", "one", "two"] });
  };
  const [given, spared] = [run("$r0.3:s32,$r0.4:u32"), run("")];
  expect(given.result).toBe(3);
  expect(spared.executionCycles).toBeLessThan(given.executionCycles / 2);
});
