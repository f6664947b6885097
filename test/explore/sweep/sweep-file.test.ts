import fc from "fast-check";
import { expect, test } from "vitest";
import { parseSweep } from "../../../src/explore/sweep/sweep-file.js";
import { InputError } from "../../../src/support/errors.js";

const parse = (text: string) => parseSweep({ name: "s.toml", text });
const withProgram = (text: string) => parse(`programs = ["a.c"]\n${text}`);

function variants(text: string) {
  const { space } = withProgram(text);
  return [...space.choices()].map((choice) => Object.values(space.settingsOf(choice)).join(" "));
}

test("dotted keys, quoted keys and tables are the same, and ranges are lists", () => {
  const { space } = withProgram(`[vary]
    a.b = { from = 1, to = 7, step = 3 }
    "c.d" = { from = 2, to = 9, times = 2 }
    list = [[0, 1], [{ alu = 2 }]]
    one = "x"
    [vary.e]
    f = [true, false]`);
  expect(space.axes.map(({ keys, rows }) => [...keys, ...rows.flat()])).toEqual([
    ["a.b", 1, 4, 7],
    ["c.d", 2, 4, 8],
    ["list", "[0, 1]", "[{ alu = 2 }]"],
    ["one", "x"],
    ["e.f", true, false],
  ]);
});

test("linked keys move together, and exclusions take variants out", () => {
  const text = `link = ["a", "c"]
    [vary]
    a = [1, 2, 3]
    b = ["x", "y"]
    c = [5, 5, 6]
    [[exclude]]
    a = [1, 3]
    b = "y"`;
  expect(variants(text)).toEqual(["1 x 5", "2 x 5", "2 y 5", "3 x 6"]);
});

test("an exclusion may hold for one program only", () => {
  const { space } = parse(`programs = ["a.c", { name = "b", files = ["b.c", "c.c"] }]
    vary = { O = [1, 2] }
    exclude = [{ program = "b", O = 1 }]`);
  const excluded = ["a.c", "b", undefined].map((program) => space.excludes({ O: 1 }, program));
  expect(excluded).toEqual([false, true, false]);
});

test("the baseline is the first variant that has its settings, even in a vast space", () => {
  const keys = [..."abcdefghijklmnop"].map((key) => `${key} = { from = 1, to = 100 }`);
  const { space, baseline } = withProgram(`search = { budget = 5 }
    baseline = { p = 7 }
    exclude = [{ a = 1 }]
    [vary]\n${keys.join("\n")}`);
  expect(space.settingsOf(baseline)).toMatchObject({ a: 2, b: 1, o: 1, p: 7 });
});

test.each([
  ["varry = 1", /^s.toml:2: unknown key "varry"; did you mean "vary"/],
  ["format = 2", /^s.toml:2: format must be one of 1/],
  ["[vary]\na = []", /^s.toml:3: vary.a has no values/],
  ["[vary]\na = [\n1,\n2,\n1]", /^s.toml:6: a = 1 is there twice/],
  ['[vary]\na.b = [1]\n"a.b" = [2]', /^s.toml:3: a.b is given twice/],
  ["[vary]\na = { from = 0, to = 8, times = 2 }", /^s.toml:3: this range never grows/],
  ["[vary]\na = { from = 1, to = 1e12 }", /^s.toml:3: .* limit of 100,000 values/],
  ["[vary]\na = { from = 1, until = 3 }", /^s.toml:3: write a range/],
  ['[vary]\na = [1]\nlink = ["a"]', /^s.toml:4: link belongs above the first \[table\]/],
  ['link = ["a", "b"]\n[vary]\na = [1, 2]\nb = [1]', /^s.toml:5: "b" has 1 value, but is linked/],
  ['link = [["lanez"]]\n[vary]\nlanes = [1]', /^s.toml:2: "lanez" is not a key .* mean "lanes"/],
  ["[vary]\na = [1, 2]\n[[exclude]]\na = 3", /^s.toml:5: a is never 3; its values are 1, 2/],
  ["[vary]\na = [1]\n[[exclude]]\na = 1", /^s.toml:4: the exclusions leave no variant/],
  ['[vary]\na = [1]\n[baseline]\na = "1"', /^s.toml:5: a is never "1"/],
  ["[fixed]\na = 1\n[vary]\na = [1]", /^s.toml:3: "a" is in \[vary\] too/],
  ["[search]\nseed = 1", /^s.toml:2: search.budget is missing/],
  ['[search]\nbudget = 1\nobjective = "cycle"', /^s.toml:4: unknown measure .* mean "cycles"/],
  ["[search]\nbudget = 1\nlimits = { area = 0 }", /^s.toml:4: search.limits.area must be/],
  [
    "[vary]\na = { from = 1, to = 300 }\nb = { from = 1, to = 300 }",
    /^s.toml:2: this makes 90,000 points, more than the limit of 50,000/,
  ],
])("%j is refused", (text, message) => {
  expect(() => withProgram(text)).toThrow(message);
});

test.each([
  ["", /^s.toml:1: name at least one program/],
  ['programs = [\n"a.c", # first\n"a.c"]', /^s.toml:3: two programs are called "a.c"/],
  ['[[programs]]\nfiles = "a.c"\n[[programs]]\nfile = "b.c"', /^s.toml:4: .* mean "files"/],
  ["programs = [7]", /^s.toml:1: a program is a file in quotes/],
])("the programs of %j are refused", (text, message) => {
  expect(() => parse(text)).toThrow(message);
});

test("a space holds each mix of values once, unless an exclusion matches it", () => {
  const value = fc.nat(3);
  const anyLists = fc.array(fc.uniqueArray(value, { minLength: 1 }), {
    minLength: 1,
    maxLength: 4,
  });
  const anyExclusions = fc.array(fc.array(fc.tuple(value, value), { minLength: 1 }), {
    maxLength: 3,
  });
  fc.assert(
    fc.property(anyLists, anyExclusions, (lists, picks) => {
      const exclusions = picks.map((pairs) => [
        ...new Map(
          pairs.map(([key, at]) => {
            const list = lists[key % lists.length];
            return [key % lists.length, list[at % list.length]];
          }),
        ),
      ]);
      const expected = lists
        .reduce<number[][]>((all, list) => all.flatMap((mix) => list.map((v) => [...mix, v])), [[]])
        .filter((mix) => !exclusions.some((pairs) => pairs.every(([key, v]) => mix[key] === v)));
      const text = [
        ...["[vary]", ...lists.map((list, key) => `k${key} = [${list}]`)],
        ...exclusions.flatMap((pairs) => ["[[exclude]]", ...pairs.map(([k, v]) => `k${k} = ${v}`)]),
      ].join("\n");
      if (expected.length === 0) expect(() => variants(text)).toThrow("leave no variant");
      else expect(variants(text)).toEqual(expected.map((mix) => mix.join(" ")));
    }),
  );
});

test("any mix of keys and values is a sweep, or is refused with a line", () => {
  const keys = ["programs", "link", "exclude", "baseline", "search", "fixed", "vary", "vary.a"];
  const more = ["a", "budget", "limits", "objective", "files", "from", "__proto__", "program"];
  const values = ["1", "[]", "[[]]", "{}", '"a"', '["a"]', "[1, 2]", "nan", "1979-05-27"];
  const tables = ["{ a = 1 }", "[{ a = [1] }]", "{ budget = 2 }", "9223372036854775807"];
  const anyLine = fc.oneof(
    fc
      .tuple(fc.constantFrom(...keys, ...more), fc.constantFrom(...values, ...tables))
      .map((pair) => pair.join(" = ")),
    fc.constantFrom(...keys).map((key) => `[${key}]`),
  );
  fc.assert(
    fc.property(fc.uniqueArray(anyLine, { maxLength: 4 }), (lines) => {
      try {
        expect(variants(lines.join("\n"))).not.toEqual([]);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        expect((error as InputError).message).toMatch(/^s.toml:\d+: /);
      }
    }),
    { numRuns: 1000 },
  );
});
