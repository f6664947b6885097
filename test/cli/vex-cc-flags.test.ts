import { expect, test } from "vitest";
import { parseFlags } from "../../src/cli/vex-cc/flags.js";

const parsed = (line: string) => parseFlags(line.split(" "));

test("the command line of a course's script", () => {
  const request = parsed("-fmm=c.mm -width 2 -c99inline -ms -mas_g -mas_G -O3 -H3 -o a.out x.c");
  expect(request).toMatchObject({
    ...{ machineFile: "c.mm", clusters: 2, keepAssembly: true, flatProfile: true },
    ...{ level: 3, unrolling: 3, output: "a.out", stage: "link", inputs: [{ file: "x.c" }] },
  });
  expect([...request.notes]).toEqual([expect.stringMatching(/^-mas_g has no meaning here/)]);
});

test("values may be joined or apart, and libraries keep their place", () => {
  expect(
    parsed("-Iinc -I more -DA=1 -D B -Wp,-DC,-UD -mpDE a.o -l m -L. -lfoo -oprog"),
  ).toMatchObject({
    ...{ includeFolders: ["inc", "more"], defines: ["A=1", "B", "C", "E"], undefines: ["D"] },
    inputs: [{ file: "a.o" }, { library: "m" }, { library: "foo" }],
    ...{ libraryFolders: ["."], output: "prog" },
  });
});

test("the earliest stage wins", () => {
  expect(["-c -S", "-E -c", "-c -M"].map((line) => parsed(line).stage)).toEqual([
    "compile",
    "preprocess",
    "dependencies",
  ]);
});

test.each([
  ...[
    "-lb_limit 3",
    "-align 4",
    "-temp=/tmp",
    "-license",
    "-mas_d",
    "-mld_d",
    "-Wl,-x,-y",
    "-Wa,-q",
  ],
  ...["-mlx", "-fexpand-div", "-mfinline", "-g", "-mP1COPT_inline_limit=9", "-fsomething"],
])("%s gets a note, and is no file or library", (line) => {
  const { notes, inputs, warnings } = parsed(line);
  expect([notes.size, inputs, warnings]).toEqual([1, [], parsed("").warnings]);
});

test("a misspelt flag gets a suggestion", () => {
  expect([...parsed("-autoinlin").notes][0]).toContain("did you mean -autoinline?");
});

test.each([
  ["-O5", "-O needs a number from 0 to 4"],
  ["-width x.c", '-width needs a number from 1 to 16, not "x.c"'],
  ["x.c -o", "-o needs a value"],
  ["-fmm=", "-fmm= needs a value"],
])("%s is refused", (line, message) => {
  expect(() => parsed(line)).toThrow(message);
});
