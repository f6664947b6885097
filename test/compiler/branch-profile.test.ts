import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readModule } from "../../src/compiler/frontend/module-reader.js";
import type { IrFunction } from "../../src/compiler/ir/ir.js";
import { formatProfile, parseProfile } from "../../src/compiler/profile/branch-profile.js";
import type { BranchProfile } from "../../src/compiler/profile/branch-profile.js";
import { guided, type GuideOptions } from "../../src/compiler/profile/guide.js";
import { collectProfile } from "../../src/compiler/profile/instrument.js";
import { InputError, link, loadMachine, Simulation, translateC } from "../../src/index.js";
import { scratch } from "../helpers/command.js";
import { assemblyOf } from "./helpers.js";

const SOURCE = `#include <assert.h>
volatile int seen[4];
__attribute__((noinline)) void sort(int n) {
  assert(n < 1000);
  switch (n % 5) {
    case 0: case 1: seen[0]++; break;
    case 3: seen[1] += n; break;
    default: seen[2] ^= n;
  }
}
void unused(int n) { if (n) seen[3] = 1; }
int main(void) {
  for (int n = 0; n < 100; n++) if (n % 4 == 0 || n > 999) sort(n); else seen[3]++;
  return seen[0] + seen[3];
}`;

const irOf = async (source: string) =>
  (await translateC(`${scratch({ "test.c": source })}/test.c`)).text;

function profiled(ir: string, name: string) {
  const machine = loadMachine(name);
  const text = assemblyOf(ir, machine, { instrument: true });
  const simulation = new Simulation(machine, link([{ name: "test.c", text }], machine));
  simulation.run(1e6);
  return { profile: collectProfile(simulation), result: simulation.view.result };
}

function bodies(ir: string, profile: BranchProfile, options: GuideOptions = {}) {
  const module = guided(readModule({ name: "test.c", text: ir }), profile, options);
  return (name: string) => (module.definitions.get(name)?.read() as { body: IrFunction }).body;
}

const parsed = (text: string) => parseProfile({ name: "p.prof", text });

test("a run counts each edge, on any machine, and the counts reach the IR", async () => {
  const ir = await irOf(SOURCE);
  const { profile, result } = profiled(ir, "vex");
  // Of 0, 4, ..., 96, five leave each remainder by 5.
  expect(result).toBe(10 + 75);
  expect(profiled(ir, "rvex").profile).toEqual(profile);

  const text = formatProfile(profile);
  const body = bodies(ir, parsed(text + text));
  expect(["main", "sort", "unused"].map((name) => body(name).calls)).toEqual([2, 50, 0]);
  const ends = (name: string) => body(name).blocks.map(({ end }) => end);
  expect(ends("sort").flatMap(({ counts }) => counts ?? [])).toEqual([20, 10, 10, 10]);
  const rarer = ends("main").flatMap(({ probability: p }) => (p ? Math.min(p, 1 - p) : []));
  expect(rarer.sort()).toEqual([0.01, 0.25]);
  const [check] = ends("sort");
  expect(check.targets[1 - Number(check.probability)].end.op).toBe("switch");
  expect(ends("unused").every(({ probability }) => probability === undefined)).toBe(true);

  const edited = await irOf(
    `// Moved.\nchar *s = "new";\n${SOURCE.replace("n < 100;", "n < 99;")}`,
  );
  const after = bodies(edited, parsed(text));
  expect(after("sort").calls).toBe(25);
  expect(() => after("main")).toThrow(
    /test\.c:14: the profile p\.prof:\d+ is stale for "main": the function.* has changed/,
  );
  expect(() => bodies(edited, profile, { defines: ["N=99"] })("main")).toThrow(
    "it was made with -O2, and this build has -O2 -DN=99",
  );
  const warnings: string[] = [];
  const lenient = bodies(edited, profile, {
    skipStale: true,
    onWarnings: (own) => warnings.push(own),
  });
  expect(lenient("main").calls).toBeUndefined();
  expect(warnings.join()).toMatch(/test\.c:14: warning: the profile is stale for "main"/);

  const cut = parsed(text.replace(/ {2}switch.*\n/, ""));
  expect(() => bodies(ir, cut)("sort")).toThrow(/p\.prof:\d+: the counts for "sort" do not fit/);
  const renamed = profile.map((own) => ({ ...own, source: "other.c" }));
  expect(bodies(ir, renamed)("sort").calls).toBe(25);
  expect(() => bodies(edited, renamed)("main")).toThrow("it was made from other.c");
});

describe("a profile's text", () => {
  const count = fc.maxSafeNat();
  const anyProfile = fc.array(
    fc.record({
      ...{ name: fc.string(), source: fc.string({ unit: "grapheme" }), flags: fc.string() },
      checksum: fc.stringMatching(/^[\da-f]{8}$/),
      calls: count,
      branches: fc.array(
        fc.oneof(
          fc.record({
            kind: fc.constant("branch" as const),
            line: count,
            counts: fc.tuple(count, count),
          }),
          fc.record({
            kind: fc.constant("switch" as const),
            line: count,
            counts: fc.array(count, { minLength: 1 }),
          }),
        ),
      ),
    }),
    { minLength: 1, maxLength: 4 },
  );

  test("reads back as it was written", () => {
    fc.assert(
      fc.property(anyProfile, (profile) => {
        expect(parsed(formatProfile(profile))).toMatchObject(profile);
      }),
    );
  });

  test("is read or refused with a line, wherever it is damaged", () => {
    fc.assert(
      fc.property(anyProfile, fc.nat(), fc.string(), (profile, at, noise) => {
        const text = formatProfile(profile);
        try {
          parsed(text.slice(0, at % text.length) + noise + text.slice((at % text.length) + 3));
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
          expect((error as InputError).message).toMatch(/^p\.prof:\d+: /);
        }
      }),
    );
  });

  test.each([
    ["", "p.prof:1: holds no counts"],
    ["int main;", "p.prof:1: is no profile of vliwsim"],
    ["vliwsim-profile 2", 'p.prof:1: has version "2", not 1'],
    ["vliwsim-profile 1\nbranch line 1 counts 1 2", 'p.prof:2: a branch needs a "function" line'],
    [
      "vliwsim-profile 1\n\nbranch line 1 counts -1 2",
      "p.prof:3: expected branch line N counts N N",
    ],
  ])("%j is refused", (text, message) => {
    expect(() => parsed(text)).toThrow(message);
  });
});
