import fc from "fast-check";
import { expect, test } from "vitest";
import { disassemble } from "../../src/assembler/disassemble.js";
import { EMPTY_IMAGE } from "../../src/binary/image.js";
import { CLUSTERED_FORMS } from "../../src/isa/vex/clustered.js";
import { insert } from "../../src/isa/vex/encoding.js";
import { vexWith } from "../hardware/vex/machines.js";
import { build, bytesOf, refusal, wordsOf } from "./helpers.js";

const large = vexWith("clusters=16", "cluster.registers=256", "cluster.branchRegisters=64");
const uneven = vexWith(
  "clusters=[{}, { mul = 0, memory = 0, registers = 16, copiesOut = 0, custom = 0 }]",
);

test.each([
  ["add $r0.1 = $r0.2, 3", "6282100e"],
  [";;", "60000002"],
  ["add $r0.1 = $r0.2, 3; xnop 2", "6282100c 6100000a"],
  ["add $r0.1 = $r0.2, 0x1234", "80000024 628210d2"],
  ["add.long $r0.1 = $r0.2, 3", "80000000 6282100e"],
  ["ldw $r0.1 = 0[$r0.2]; ldw.d $r0.1 = 0[$r0.2]", "10821000 10021002"],
  ["ldw.s.d $r0.1 = 0[$r0.2]; stw.l 0[$r0.2] = $r0.1", "b0021000 f5821002"],
  ["pft 128[$r0.2]; pft.s 128[$r0.2]", "0f801200 af801202"],
  ["mtb $b0.1 = $r0.2; mfb $r0.1 = $b0.2", "29021000 2b02000a"],
  ["asm,18 $r0.1 = $r0.2, $r0.3", "d2021072"],
  ["c1 asm,4 $r1.3", "d0803027"],
  ["asm,0 $r0.1, $r0.200 = -1", "c2190004 d03ff426"],
  ["asm,0 0x1234", "80000024 c30000d0 d0400026"],
  ["c1 add $r1.1 = $r1.2, 3; c0 add $r0.1 = $r0.2, 3", "6282100c 6282100f"],
  ["c5 add $r5.1 = $r5.2, 3", "c0000014 6282100e"],
  ["c1=c3 mov $r1.1 = $r3.2", "2a021063"],
  ["add $r0.65 = $r0.130, 3", "c1000024 6282100e"],
  ["_start: brf $b1.2, _start", "2500000b"],
  ["_start: br $b0.10, _start", "c1000800 24ffffea"],
  ["_start: call $l0.0 = _start", "80000000 22000002"],
])("%s is %s", (text, words) => {
  const encoded = wordsOf(build(text, large)).map((word) => word.toString(16).padStart(8, "0"));
  expect(encoded.join(" ")).toBe(words);
});

test.each([
  ["c2 add $r2.1 = $r2.1, 1", "there is no cluster c2; the machine has c0 to c1"],
  ["mov $r2.1 = 1", 'unknown register "$r2.1": there is no cluster c2'],
  ["mov $r1.16 = 1", 'unknown register "$r1.16"; the general registers are $r1.0 to $r1.15'],
  ["br $b1.8, 0", "the branch registers are $b1.0 to $b1.7"],
  ["mov $l1.0 = 1", "the link register is $l0.0"],
  ["c1 mov $l0.0 = $r1.2", "$l0.0 is no register of cluster 1"],
  ["c0 add $r0.1 = $r1.1, 1", 'no register of cluster 0; copy between clusters with "c0=c1 mov"'],
  ["c1=c0 mov $r0.1 = $r0.1", "$r0.1 is no register of cluster 1"],
  ["c1=c0 mov $b1.1 = $b0.1", "only a general register can be copied between clusters"],
  ["c1=c0 add $r1.1 = $r0.1", "only a general register can be copied between clusters"],
  ["c1= mov $r1.1 = $r0.1", "expected the cluster to copy from, as in c1=c0"],
  ["c0=c1 mov $r0.1 = $r1.1", "needs one of the copy outputs of cluster 1, and the machine has"],
  ["c1 mpyll $r1.1 = $r1.1, 2", "needs one of the multipliers of cluster 1"],
  ["c1 ldw $r1.1 = 0[$r1.1]", "needs one of the memory units of cluster 1"],
  ["c1 goto 0", "goto runs only in c0"],
  ["addf $r0.1 = $r0.1, $r0.2", "needs a floating-point unit"],
  ["ldbr 0[$r0.1]", "ldbr exists only on the ρ-VEX"],
  ["limmh 0, 0", "limmh exists only on the ρ-VEX"],
  ["stw.d 0[$r0.1] = $r0.2", "only a load can be dismissible"],
  ["pft.d 0[$r0.1]", "only a load can be dismissible"],
  ["asm $r0.1 = $r0.2", "expected a comma and the number of the operation, as in asm,18"],
  ["asm,128", "the number of a custom operation is from 0 to 127"],
  ["asm,1 $b0.1 = $r0.2", "wrong operands for asm"],
  ["asm,1 $r0.1, $r0.2, $r0.3, $r0.4, $r0.5 = 1", "up to 4 general registers"],
  ["asm,1 1, 2, 3, 4, 5, 6, 7, 8, 9", "up to 8 general registers or numbers"],
  ["c0 asm,1 $r0.1 = $r1.1", "$r1.1 is no register of cluster 0"],
  ["c1 asm,1 1", "asm needs one of the custom units of cluster 1"],
  ["add.d $r0.1 = $r0.1, 1", 'unknown mnemonic "add.d"'],
  ["br.long $b0.0, 0", "has no number that can be long"],
  ["goto 2", "not a multiple of 4 bytes away"],
  ["goto 0x400000", "that a branch reaches"],
  ["xnop 1001", "the count is 1001, outside 0 to 1000"],
])("%j is refused at its line: %s", (text, cause) => {
  const message = refusal(() => build(`# one\n\n${text}`, uneven));
  expect(message).toMatch(/^a\.s:3: /);
  expect(message).toContain(cause);
});

test("an instruction has at most 2048 words", () => {
  expect(refusal(() => build("mov $r0.1 = 1;".repeat(2049), large))).toMatch(/^a\.s:1: .* 2048/);
});

const anySyllable = fc
  .tuple(
    fc.constantFrom(...CLUSTERED_FORMS),
    fc.array(fc.integer(), { minLength: 5, maxLength: 5 }),
  )
  .map(([{ template, operands }, values]) =>
    operands.reduce((word, name, index) => insert(word, name, values[index]), template),
  );
const prefixed = (opcode: number, most: number) =>
  fc.nat(most).map((payload) => (opcode << 24) | (payload << 2));
const anyWord = fc.oneof(
  { weight: 12, arbitrary: anySyllable },
  ...[prefixed(0x80, 0x7f_ffff), prefixed(0xc0, 17), prefixed(0xc1, 0xf), prefixed(0x61, 1010)],
  anySyllable.chain((word) => fc.constantFrom(word | (0xa0 << 24), word | (0xe0 << 24))),
  ...[prefixed(0xc2, 0x3f_ffff), prefixed(0xc3, 0x1ff), prefixed(0xd0, 0x3ff_ffff)],
  fc.integer(),
);

test("the listing of a custom operation is its text", () => {
  const anyRegister = fc.nat(255).map((index) => `$r3.${index}`);
  const anyNumber = fc.constantFrom("-256", "0", "255", "0x100", "0xfffffeff");
  const anyText = fc
    .tuple(
      fc.nat(127),
      fc.array(anyRegister, { maxLength: 4 }),
      fc.array(fc.oneof(anyRegister, anyNumber), { maxLength: 8, size: "max" }),
    )
    .map(([number, results, sources]) => {
      const written = results.length > 0 ? `${results.join(", ")} = ` : "";
      return `c3 asm,${number} ${written}${sources.join(", ")}`.trim();
    });
  fc.assert(
    fc.property(fc.oneof(anyText, fc.constant("c0 asm.long,1 2, 0x300")), (text) => {
      expect(disassemble(build(text, large), large)).toContain(`${text} `);
    }),
  );
});

test("the listing of any words assembles back", () => {
  const anyWords = fc.array(fc.tuple(anyWord, fc.constantFrom(0, 0, 1, 2, 2, 2, 3)), {
    ...{ minLength: 1, maxLength: 40, size: "max" },
  });
  fc.assert(
    fc.property(anyWords, fc.constantFrom(large, uneven), (words, machine) => {
      const bytes = Buffer.alloc(4 * words.length);
      words.forEach(([word, low], index) => bytes.writeInt32BE(word | low, 4 * index));
      const image = { ...EMPTY_IMAGE, segments: [{ address: 0, bytes, zeroes: 0, code: true }] };
      expect(bytesOf(build(disassemble(image, machine), machine))).toEqual(bytes);
    }),
  );
});
