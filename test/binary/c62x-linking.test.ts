import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { assembleObject } from "../../src/assembler/assemble.js";
import { assemble, type ProgramOptions } from "../../src/assembler/program.js";
import { packElf, parseElf } from "../../src/binary/elf/container.js";
import { imageFromElf } from "../../src/binary/elf/executable.js";
import { objectFromElf, writeObject } from "../../src/binary/elf/relocatable.js";
import { endOf, valueOfSymbol, type Image } from "../../src/binary/image.js";
import { readText } from "../../src/host/files.js";
import { loadMachine } from "../../src/host/machines.js";
import { simulate } from "../../src/index.js";
import { gccPrograms } from "../helpers/c6x.js";
import { fixture } from "../helpers/cases.js";

const c6201 = (...set: string[]) => loadMachine("c6201", { set });
const [little, big] = [c6201(), c6201("core.endian=big")];
const [DATA_RAM, DATA_RAM_END] = [0x8000_0000, 0x8001_0000];
const [EXTERNAL, EXTERNAL_END] = [0x0200_0000, 0x0400_0000];

const sources = (texts: string[]) => texts.map((text, at) => ({ name: `f${at}.s`, text }));
const link = (texts: string[], options: ProgramOptions = {}, machine = little) =>
  assemble(sources(texts), machine, options);
const at = (image: Image, name: string) => valueOfSymbol(image, name) ?? NaN;
const isExternal = (address: number) => address >= EXTERNAL && address < EXTERNAL_END;
const resultOf = (image: Image, machine = little) =>
  simulate(machine, image, { maxCycles: 5_000_000 }).result;

describe("GCC's assembly", () => {
  const programs = gccPrograms();
  const filesOf = ({ name, folder, expected }: (typeof programs)[number]) => {
    const support = expected.endian === "big" ? "support-be" : "support";
    const runtime = ["divide", ...(/^(structs|longlong)/.test(name) ? [support] : [])];
    const [start, ...rest] = ["start", ...runtime].map((own) => fixture(`c6x/runtime/${own}.s`));
    return [start, `${folder}/prog.s`, ...rest].map((file) => readText(file));
  };
  const machineOf = ({ expected }: (typeof programs)[number]) =>
    expected.endian === "big" ? big : little;
  const gnuOf = ({ folder }: (typeof programs)[number]) =>
    imageFromElf(parseElf(readFileSync(`${folder}/prog.elf`)));
  const named = (name: string) => programs.filter((own) => own.name === name)[0];
  /** The bytes that are not zero, which the two linkers group into different segments. */
  const contentsOf = ({ segments }: Image) =>
    segments
      .flatMap(({ address, bytes }) =>
        [...bytes].map((byte, at) => byte && `${address + at}:${byte}`),
      )
      .filter(Boolean)
      .join();

  test("links to the bytes and addresses of GNU ld", () => {
    for (const program of programs.filter(({ name }) => /O2/.test(name))) {
      const [image, gnu] = [assemble(filesOf(program), machineOf(program)), gnuOf(program)];
      expect(contentsOf(image) === contentsOf(gnu), program.name).toBe(true);
      const addresses = (own: Image) => gnu.symbols.map(({ name }) => [name, at(own, name)]);
      expect(addresses(image), program.name).toEqual(addresses(gnu));
    }
  }, 30_000);

  test.each(["asmloops-O2", "structs-O2-be"])("%s gives its checksum, in any order", (name) => {
    const [program, machine] = [named(name), machineOf(named(name))];
    const image = assemble(filesOf(program).reverse(), machine);
    expect([image.entry, resultOf(image, machine)]).toEqual([0, program.expected.a4]);
  });

  test.each(["switchvm-O2", "fft-O2-be"])(
    "%s links alike from objects without our sections",
    (name) => {
      const program = named(name);
      const objects = filesOf(program).map((source) => {
        const elf = parseElf(writeObject(assembleObject(source, machineOf(program))));
        const sections = elf.sections.filter((own) => !/^\.(vliwsim|shstrtab)/.test(own.name));
        return objectFromElf("a.o", parseElf(packElf({ ...elf, sections })));
      });
      const image = assemble(objects, little);
      expect([image.endian, contentsOf(image)]).toEqual([
        program.expected.endian,
        contentsOf(gnuOf(program)),
      ]);
    },
  );
});

test("objects of two byte orders are refused", () => {
  const [one, other] = sources(["nop", "idle"]);
  expect(() => assemble([one, assembleObject(other, big)], little)).toThrow(
    "is big-endian, but f0.s is little-endian",
  );
});

const variable = (section: string, name: string, size: number) =>
  `.section ${section}\n.global ${name}\n${name}: .skip ${size}\n`;
/** Stands in for the library, whose start-up code gets room for its stack. */
const withStart = (options: ProgramOptions = {}): ProgramOptions => ({
  ...options,
  complete: () => sources([".global _start\n_start: idle\n.word __STACK_LIMIT"]),
});
const stackOf = (image: Image) => [at(image, "__STACK_LIMIT"), at(image, "__STACK_START")];

describe("data", () => {
  test("never overlaps itself, the stack or the heap, and the largest spills first", () => {
    const sizes = fc.array(fc.integer({ min: 1, max: 40_000 }), { maxLength: 8 });
    const stack = fc.option(fc.integer({ min: 1024, max: 90_000 }), { nil: undefined });
    fc.assert(
      fc.property(sizes, stack, (sizes, stackBytes) => {
        const text = sizes.map((size, n) => variable(`.far.v${n}`, `v${n}`, size)).join("");
        const image = link([text], withStart({ stackBytes }));
        const [limit, top] = stackOf(image);
        const variables = sizes.map((size, n) => [at(image, `v${n}`), at(image, `v${n}`) + size]);
        const heap = [at(image, "__HEAP_START"), at(image, "__HEAP_END")];
        const ends = [...variables, heap, [limit, top]].sort(([a], [b]) => a - b).flat();
        expect(ends).toEqual(ends.toSorted((a, b) => a - b));
        for (const [start, end] of variables)
          expect(end).toBeLessThanOrEqual(isExternal(start) ? EXTERNAL_END : DATA_RAM_END);
        expect(top).toBe((stackBytes ?? 0) > 0x1_0000 ? EXTERNAL_END : DATA_RAM_END);
        expect(top - limit).toBeGreaterThan((stackBytes ?? 16_384) - 32);
        const where = (outside: boolean) =>
          sizes.filter((_, n) => isExternal(variables[n][0]) === outside);
        expect(Math.max(...where(false))).toBeLessThanOrEqual(Math.min(...where(true)));
      }),
    );
  });

  test("that B14 reaches stays on the chip, under any name", () => {
    const use = "ldw .d2t1 *+b14(own), a4\nldb .d2t1 *+b14(shared), a5\n.comm shared, 9, 1\n";
    const text = use + variable(".const", "table", 30_000) + variable(".data", "own", 40_000);
    const image = link([text]);
    expect(["shared", "own", "table"].map((name) => at(image, name))).toEqual([
      ...[DATA_RAM, DATA_RAM + 12, EXTERNAL],
    ]);
  });

  test("that is near only in name makes way for what B14 reaches", () => {
    const byte = `ldb .d2t1 *+b14(flag), a4\n${variable(".bss", "flag", 1)}`;
    expect(at(link([variable(".bss", "array", 40_000), byte]), "flag")).toBe(DATA_RAM);
  });

  test("fills data RAM to the end beside start-up code of the user's", () => {
    expect(at(link([`idle\n${variable(".far", "all", 0x1_0000)}`]), "all")).toBe(DATA_RAM);
  });

  test.each([
    [
      `ldw .d2t1 *+b14(v), a4\n${variable(".bss", "v", 70_000)}`,
      'needs 70,000 bytes, but dataRam holds 65,536; its largest symbol is "v"',
    ],
    [
      "ldb .d2t1 *+b14(v), a4\n.section .bss\n.skip 0x8000\nv: .skip 1",
      "outside the 32 KiB from B14",
    ],
    ["ldw .d2t1 *+b14(v), a4\n.section .bss\n.skip 2\nv: .skip 4", "is not a multiple of 4"],
    [variable(".far", "v", 40 << 20), "enlarge the memory with --set external.size=0x4000000"],
  ])("is refused where it cannot be placed (%#)", (text, message) => {
    expect(() => link([text])).toThrow(message);
  });
});

describe("the stack", () => {
  const DEEP = "__needs_deep_stack = 1";

  test.each([
    [variable(".bss", "v", 64), undefined, [DATA_RAM + 64, DATA_RAM_END], 0],
    [DEEP, undefined, [EXTERNAL_END - (8 << 20), EXTERNAL_END], 1],
    [DEEP, 4096, [DATA_RAM_END - 4096, DATA_RAM_END], 0],
  ])("of %j with --stack %s", (text, stackBytes, bounds, noteCount) => {
    const notes: string[] = [];
    const image = link([text], withStart({ stackBytes, onSpill: (note) => notes.push(note) }));
    expect(stackOf(image)).toEqual(bounds);
    expect(notes.filter((note) => note.includes('the stack went to "external"'))).toHaveLength(
      noteCount,
    );
  });

  test("shares data RAM with the heap on a machine without external memory", () => {
    const image = link([DEEP], withStart(), c6201('core.dataIn=["dataRam"]'));
    const middle = DATA_RAM + 0x8000;
    expect([at(image, "__HEAP_START"), at(image, "__HEAP_END")]).toEqual([DATA_RAM, middle]);
    expect(stackOf(image)).toEqual([middle, DATA_RAM_END]);
  });
});

describe("code that spills", () => {
  const PADDING = ".skip 0x10000\n";
  const FROM_C = '.source "a.c"\n';
  const call = (name: string) =>
    `b .s1 ${name} ;; line 1\nmvkl .s2 1f, b3\nmvkh .s2 1f, b3\nnop 3\n1:\n`;
  const CALLER = `.global _start\n_start: mvk .s1 1, a4\n${call("twice")}${call("twice")}idle\n`;
  const TWICE = `.global twice\ntwice: b .s2 b3\nadd .l1 a4, a4, a4\nnop 4\n${PADDING}`;

  test("is called from C, which stays on the chip", () => {
    const image = link([FROM_C + CALLER, TWICE]);
    expect([image.entry, at(image, "twice"), resultOf(image)]).toEqual([0, EXTERNAL, 4]);
    expect(endOf(image.segments[0]) - at(image, "__trampoline_twice")).toBe(32);
  });

  test("takes along the assembly that branches to it", () => {
    const image = link([CALLER, TWICE]);
    expect([image.entry, resultOf(image)]).toEqual([EXTERNAL, 4]);
  });

  test.each([[[]], [["core.loadLatency=3"]], [["core.loadLatency=9", "core.branchLatency=4"]]])(
    "is reached from the vectors, which keep B0 and B15 (%j)",
    (overrides) => {
      const machine = c6201(...overrides);
      const vectors =
        '.section .vectors, "ax"\nb .s1 reset\nnop 9\n.align 5\nb .s1 handler\nnop 9\n';
      const code = `.global reset, handler
        reset: mvkl .s2 __STACK_START - 8, b15
        mvkh .s2 __STACK_START - 8, b15
        mvk .s2 77, b0
        mvk .s2 32, b1
        b .s2 b1
        nop 9
        handler: mv .l1x b0, a4
        add .l1x a4, b15, a4
        idle\n${PADDING}`;
      const image = link([code, vectors], {}, machine);
      expect([image.entry, at(image, "reset")]).toEqual([0, EXTERNAL]);
      expect(resultOf(image, machine)).toBe(DATA_RAM_END - 8 + 77);
    },
  );
});

test("TI's sections and entry are placed as GNU's are", () => {
  const text = `
        .bss count, 4
buffer  .usect ".far", 16, 8
        .sect ".const"
table   .word 5
        .text
        .def _c_int00
        nop
_c_int00:
        mvkl $bss, b14
        mvkh $bss, b14
        mvk 6, a4
        stw a4, *+b14(count)
        ldw *+b14(count), a4
        nop 4
        idle
        .sect ".vectors"
        b _c_int00
        nop 5`;
  const image = assemble([{ name: "a.asm", text }], little);
  expect(["count", "table", "buffer"].map((name) => at(image, name) - DATA_RAM)).toEqual([0, 4, 8]);
  expect([image.entry, resultOf(image)]).toEqual([36, 6]);
});
