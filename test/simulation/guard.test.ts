import { describe, expect, test } from "vitest";
import { outcomeOf, simulate, Simulation } from "../../src/index.js";
import { asIfCompiled, build, EVERY_KIND } from "./programs.js";

const LIBRARY = `
  strlen:
  ldb $r0.3 = 0[$r0.3]      ## line 40
  return $l0.0              ## line 41
  qsort:
  nop                       ## line 50
  mov $r0.20 = $l0.0        ## line 50
  call $l0.0 = compare      ## line 51
  stw 0[$r0.4] = $r0.0      ## line 52
  mov $l0.0 = $r0.20        ## line 53
  return $l0.0              ## line 54`;

const COMPARE = `
  compare:
  nop                       ## line 20
  mov $r0.21 = $l0.0        ## line 20
  mov $r0.3 = variable      ## line 21
  call $l0.0 = strlen       ## line 22
  mov $l0.0 = $r0.21        ## line 23
  return $l0.0              ## line 24`;

/** The operations are lines 1, 2 and so on of main. */
const program = (operations: string[]) =>
  asIfCompiled(
    `main:\n${operations.map((text, at) => `${text} ## line ${at + 1}`).join("\n")}\n${COMPARE}`,
    LIBRARY,
  );

describe.each(EVERY_KIND)("on $title", ({ machine }) => {
  const run = (operations: string[], options = {}) =>
    simulate(machine, build(program(operations), machine), { maxCycles: 200_000, ...options });

  // prettier-ignore
  test.each<[string, string[], RegExp]>([
    ["null-pointer", ["nop", "ldw $r0.3 = 8[$r0.0]"], /^user\.c:2: null pointer: load of 4 bytes from 0x8, at 0x\w{8} in main$/],
    ["null-pointer", ["stb 0[$r0.0] = $r0.0"], /^user\.c:1: null pointer: store of 1 byte to 0x0, at \w+ in main$/],
    ["stack-overflow", ["add $r0.1 = $r0.1, -8192", "stw 16[$r0.1] = $l0.0", "call $l0.0 = main"], /^user\.c:2: stack overflow: the stack pointer is 0x\w+, .* in main; .*--stack BYTES or --set memory\.size=BYTES$/],
    ["stack-overflow", ["add $r0.1 = $r0.1, -0x40000000", "ldw $r0.3 = 0[$r0.1]"], /^user\.c:2: stack overflow/],
    ["stack-overflow", ["add $r0.1 = $r0.1, -0x90000000", "ldw $r0.3 = 0[$r0.1]"], /^user\.c:2: stack overflow/],
    ["wild-jump", ["mov $r0.3 = 0x7001", "mov $l0.0 = $r0.3", "call $l0.0 = $l0.0"], /^user\.c:3: wild call to 0x7001, at \w+ in main; there is no code/],
    ["wild-jump", ["mov $l0.0 = $r0.0", "call $l0.0 = $l0.0"], /^user\.c:2: wild call to 0x0, at \w+ in main; the function pointer is null$/],
    ["wild-jump", ["mov $r0.3 = 0x40000000", "mov $l0.0 = $r0.3", "return $l0.0"], /^user\.c:3: wild return to 0x40000000, at \w+ in main; the return address/],
    ["wild-jump", ["mov $r0.3 = 0x80000", "mov $l0.0 = $r0.3", "goto $l0.0"], /^user\.c:3: wild jump to 0x80000, at \w+ in main; there is no code/],
    ["trap", ["mov $r0.4 = variable", "ldw $r0.3 = 2[$r0.4]"], /^user\.c:2: trap without a handler: misaligned access to 0x\w+2 .* in main$/],
    ["unmapped", ["mov $r0.3 = 0x70000000", "call $l0.0 = strlen"], /^user\.c:2: wild pointer: access to 0x70000000, .* in strlen \(runtime\/string\.c:40\), called from main; there is no memory/],
    ["null-pointer", ["mov $r0.3 = 0", "call $l0.0 = strlen"], /^user\.c:2: .* in strlen \(runtime\/string\.c:40\), called from main$/],
    ["null-pointer", ["mov $r0.3 = variable", "call $l0.0 = strlen", "mov $r0.4 = 0", "call $l0.0 = qsort"], /^user\.c:4: .* in qsort \(runtime\/string\.c:52\), called from main$/],
  ])("%s: %j", (kind, operations, message) => {
    const { status, trap } = run(operations);
    expect(trap?.message).toMatch(message);
    expect([status, trap?.kind]).toEqual(["trapped", kind]);
  });

  test("code beyond the first 4 KiB may be read, but not written", () => {
    const text = (access: string) =>
      asIfCompiled(`main:\n${access} ## line 1\nreturn $l0.0\n.align 8192\nfar:\nnop`);
    const outcome = (access: string) => simulate(machine, build(text(access), machine));
    expect(outcome("ldw $r0.3 = far[$r0.0]").status).toBe("exited");
    expect(outcome("stw far[$r0.0] = $r0.0").trap).toMatchObject({
      ...{ kind: "code-store", argument: 0x2000, function: "main" },
      message: expect.stringMatching(/^user\.c:1: wild pointer: .* the code at far$/),
    });
  });

  test("a sound program runs as it does without the guard", () => {
    const sound = [
      ...["nop", "mov $r0.22 = $l0.0", "mov $r0.4 = variable", "call $l0.0 = qsort"],
      ...[
        "mov $r0.1 = __STACK_LIMIT",
        "stw 0[$r0.1] = $r0.1",
        "mov $l0.0 = $r0.22",
        "return $l0.0",
      ],
    ];
    expect(run(sound)).toMatchObject({ status: "exited", result: 0 });
    expect(run(sound)).toEqual(run(sound, { guard: false }));
  });

  test("going back to a snapshot forgets the fault, and is no jump to address 0", () => {
    const simulation = new Simulation(machine, build(program(["stw 4[$r0.0] = $r0.0"]), machine));
    const start = simulation.circuit.snapshot();
    simulation.run(1000);
    const first = outcomeOf(simulation);
    simulation.circuit.restore(start);
    expect(simulation.over).toBe(false);
    simulation.run(1000);
    expect(outcomeOf(simulation)).toEqual(first);
  });
});

test("an overflow is seen in the instruction right behind the one that makes the frame", () => {
  const [{ machine }] = EVERY_KIND;
  const main = "main:\nadd $r0.1 = $r0.1, -0x90000 ;; stw 0[$r0.1] = $r0.0 ;; stop ## line 1";
  expect(simulate(machine, build(asIfCompiled(main), machine)).trap?.kind).toBe("stack-overflow");
});

test("a program without a stack limit may use address 0", () => {
  const [{ machine }] = EVERY_KIND;
  expect(simulate(machine, build("ldw $r0.3 = 0[$r0.0];; stop;; ;;", machine)).status).toBe(
    "exited",
  );
});

test("a context that gets its lanes later is watched too", () => {
  const [{ machine }] = EVERY_KIND;
  const main = `main:
    ldbu $r0.4 = CR_CID_ADDR[$r0.0]
    cmpeq $b0.0 = $r0.4, 1
    br $b0.0, late
    mov $r0.4 = 0x1100
    stw CR_CRR_ADDR[$r0.0] = $r0.4
    1:
    goto 1b
    late:
    mov $l0.0 = $r0.0
    goto $l0.0 ## line 9`;
  const { trap } = simulate(machine, build(asIfCompiled(main), machine), { maxCycles: 1000 });
  expect(trap).toMatchObject({ kind: "wild-jump", context: 1, location: { line: 9 } });
});
