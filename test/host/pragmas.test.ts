import { join } from "node:path";
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readModule } from "../../src/compiler/frontend/module-reader.js";
import type { IrFunction } from "../../src/compiler/ir/ir.js";
import { translateC, type FrontEndOptions } from "../../src/host/clang/front-end.js";
import { Preprocessed } from "../../src/host/clang/pragmas/preprocessed.js";
import { readPragma } from "../../src/host/clang/pragmas/syntax.js";
import { scratch } from "../helpers/command.js";

async function compiled(source: string, headers = {}, options: FrontEndOptions = {}) {
  const folder = scratch({ "a.c": source, ...headers });
  let warnings = "";
  const onWarnings = (text: string) => (warnings += text.replaceAll(`${folder}/`, ""));
  const module = readModule(await translateC(join(folder, "a.c"), { ...options, onWarnings }));
  const body = (name: string) =>
    (module.definitions.get(name)?.read() as { body: IrFunction }).body;
  return { body, warnings };
}

const hintsOf = ({ blocks }: IrFunction) => blocks.flatMap(({ loop }) => loop ?? []);

const accessesOf = ({ blocks }: IrFunction) =>
  blocks
    .flatMap(({ instructions }) => instructions)
    .filter((own) => own.op === "load" || own.op === "store");

const LOOPS = `#include "loops.h"
#define STRING(text) #text
#define UNROLL(n) _Pragma(STRING(unroll_amount(n, 1)))
void all(int n, int *a, int *b) {
  #pragma unroll_amount(AMOUNT, 2)
  #pragma precondition_amount(AMOUNT * 2)
  #pragma trip_count(1000)
  for (int i = 0; i < n; i++) a[i] += b[i];
}
void nested(int n, int a[][64]) {
  UNROLL(2) for (int i = 0; i < n; i++)
    UNROLL(3) for (int k = 0; k < 6; k++) a[i][k] += k;
}
void clears(int *a) {
  int i = 0;
  UNROLL(32) do a[i] = 0; while (++i < 256);
}
int searches(int *a, int x) {
  UNROLL(5) while (*a) { if (*a++ == x) return 1; if (*a < 0) continue; *a = x; }
  return 0;
}
void inlined(int n, int *a) { fromHeader(n, a); }
void inactive(int n, int *a) {
#if 0
  #pragma unroll_amount(nonsense
#endif
  while (n--) *a++ *= 3;
}
void byClang(int n, int *a) {
  #pragma unroll AMOUNT
  for (int i = 0; i < 64; i++) a[i] *= n;
}
void never(int n, int *a) {
  #pragma clang loop unroll(disable)
  for (int i = 0; i < 4; i++) a[i] *= n;
}
static void bump(int *p) { ++*p; }
void independent(int n, int *a, int *b, int *c) {
  *c = 1;
  #pragma ivdep
  for (int i = 0; i < 4; i++) {
    a[i] = b[i];
    bump(c + a[i]);
  }
}
int likely(int a, int (*f)(void), int (*g)(int)) {
  #pragma if_prob(20, 100)
  if (a > 5) return f();
  return g(a) + 1;
}`;

const HEADER = `#define AMOUNT (1 + 3)
static inline void fromHeader(int n, int *a) {
#pragma trip_count(7)
  while (n--) *a++ *= 3;
}`;

test.each([1, 3])("loop and branch pragmas reach the IR at -O%i", async (optimisation) => {
  const { body, warnings } = await compiled(LOOPS, { "loops.h": HEADER }, { optimisation });
  expect(warnings).toBe("");
  expect(hintsOf(body("all"))).toEqual([{ unroll: 8, precondition: 8, trips: 1000 }]);
  expect(accessesOf(body("all")).map(({ location }) => location.line)).toEqual([8, 8, 8]);
  expect(hintsOf(body("nested"))).toEqual([{ unroll: 2 }, { unroll: 3 }]);
  expect(hintsOf(body("clears"))).toEqual([{ unroll: 32 }]);
  expect(hintsOf(body("searches"))).toEqual([{ unroll: 5 }]);
  expect(hintsOf(body("inlined"))).toEqual([{ trips: 7 }]);
  expect(hintsOf(body("inactive"))).toEqual([]);
  expect(hintsOf(body("byClang"))).toEqual([{ unroll: 1 }]);
  expect(accessesOf(body("byClang"))).toHaveLength(8);
  expect(hintsOf(body("never"))).toEqual([{ unroll: 1 }]);
  expect(accessesOf(body("never")).map(({ location }) => location.line)).toEqual([35, 35]);

  const marked = accessesOf(body("independent")).filter((own) => own.access.aliasing.independentIn);
  expect(marked.map(({ op, location }) => [op, location.line])).toEqual([
    ["load", 42],
    ["store", 42],
  ]);
  expect(marked[0].access.aliasing.independentIn).toBe(marked[1].access.aliasing.independentIn);

  const { probability, targets } = body("likely").blocks[0].end;
  const callsF = targets[0].instructions.some(({ location }) => location.line === 48);
  expect(callsF ? probability : 1 - Number(probability)).toBeCloseTo(0.2);
});

test("restrict applies to pointers to a type, to a pointer type, and to parameters and variables", async () => {
  const body = "{ *a = 1; *b = 2; return *a; }";
  const { body: read, warnings } = await compiled(`#pragma restrict
    typedef int r_int;
    typedef r_int also;
    #pragma restrict
    typedef int *r_pointer;
    int arrays(r_int a[], r_int b[4]);
    int arrays(r_int a[], r_int b[4]) ${body}
    int pointers(int n, also *a, r_int *const b) ${body}
    int typed(r_pointer a, r_pointer b) ${body}
    int old(a, b) r_int a[], *b; ${body}
    #pragma restrict
    int whole(int *a, void (*f)(void), int b[]) ${body}
    int one(int *b,
    #pragma restrict
      int *a) ${body}
    r_int *first, *second, *left, *right;
    int locals(int **p) { r_int *a = p[0], *b; b = p[1]; a++; ${body} }
    int globals(void) { *first = 1; *second = 2; return *first; }
    void swap(void) { int *old = left; left = right; right = old; }
    int swapped(void) { *left = 1; *right = 2; return *left; }
    int copied(int *p, int n) { r_int *a = p; int *c = a + n; r_int *b = c; ${body} }
    int moved(int *p, int *q, int *r) { r_int *a = p, *b = q; *b = 0; b = r; ${body} }
    int later(int *p, int *q) { r_int *a = p; *a = 1; { r_int *b = q; *b = 2; } return *a; }
    r_int table[4], *(*maker)(r_int), **list;
    int plain(int *a, int *b) { r_int c = (r_int)2 * *(r_int *)b; *a = c; *b = 2; return *a; }`);
  expect(warnings).toBe("");
  const loads = (name: string) => accessesOf(read(name)).filter(({ op }) => op === "load").length;
  for (const name of ["arrays", "pointers", "typed", "old", "whole", "one"])
    expect([name, loads(name)]).toEqual([name, 0]);
  const returnsOne = (name: string) => read(name).blocks[0].end.args[0].op === "constant";
  expect(["locals", "globals"].filter((name) => !returnsOne(name))).toEqual([]);
  expect(["plain", "swapped", "copied", "moved", "later"].filter(returnsOne)).toEqual([]);
});

test("cache pragmas mark the storage that they name, and no other", async () => {
  const { body, warnings } = await compiled(`extern int locked[8]; int param(unsigned char *);
    #pragma stream
    typedef unsigned char pixel;
    #pragma prefetch(2)
    typedef int ahead;
    #pragma stream
    typedef int *pointer;
    #pragma imb
    int locked[8];
    #pragma stream
    #pragma prefetch(1)
    typedef struct { int x, y; } point;
    pixel *image;
    int through(int i) { return image[i]; }
    int param(pixel *p) { return *p; }
    void cast(int *a, int *c, int i) { c[i] = ((ahead *)a)[i]; }
    int itself(pointer *p) { return **p; }
    void variable(int i) { locked[i] += i; }
    int member(point *p) { return p->y; }`);
  expect(warnings).toBe("");
  const hints = (name: string) => accessesOf(body(name)).map(({ access }) => access.hints);
  const [stream, lock] = [{ locality: "stream" }, { locality: "lock" }];
  expect(hints("through")).toEqual([undefined, stream]);
  expect(hints("param")).toEqual([stream]);
  expect(hints("cast")).toEqual([{ prefetchLines: 2 }, undefined]);
  expect(hints("itself")).toEqual([stream, undefined]);
  expect(hints("variable")).toEqual([lock, lock]);
  expect(hints("member")).toEqual([{ ...stream, prefetchLines: 1 }]);
  expect(accessesOf(body("variable")).some(({ access }) => access.volatile)).toBe(false);
});

test("other pragmas are warned of, with their file and line", async () => {
  const { warnings } = await compiled(
    `#include "h.h"
    #pragma pack(1)
    void f(int *p) {
    #pragma assert_eq(p, 0, 4)
    #pragma omp parallel
    #pragma unrol_amount(4,1)
    #pragma unroll_amount(4,1)
    #pragma precondition_amount(6)
    while (*p) p++; }`,
    { "h.h": "#pragma once\n#pragma weird" },
  );
  const places = [...warnings.matchAll(/^(\S+?:\d+):(?:\d+:)? warning/gm)].map(
    ([, place]) => place,
  );
  expect(places.sort()).toEqual(["a.c:4", "a.c:5", "a.c:6", "a.c:8", "h.h:2"]);
  expect(warnings).toContain('did you mean "unroll_amount"?');
});

describe("is refused:", () => {
  test.each([
    ["ivdep\n{ }", /a\.c:2: #pragma ivdep must stand directly before a for, .* but "\{" follows/],
    ["if_prob(1,2)\nwhile (x);", /a\.c:2: .* before an if statement/],
    ["stream\nx = 1;", /a\.c:2: .* before a typedef or the declaration of a variable/],
    ["imb\nint g(void);", /a\.c:2: .* but a function follows it/],
    ["trip_count(x)\nfor (;;);", /a\.c:2: #pragma trip_count takes one whole number, as in/],
    ["ivdep\nfor (;;) x +;", /a\.c:3:13: error: expected expression/],
  ])("#pragma %j", async (text, message) => {
    await expect(compiled(`void f(int x) {\n#pragma ${text}\n}`)).rejects.toThrow(message);
  });
});

const valuesOf = (text: string) =>
  readPragma(new Preprocessed(`#pragma ${text}`).pragmas[0])?.values;

test.each([
  ["unroll_amount(4)", "takes two whole numbers"],
  ["unroll_amount(4,1) x", "takes two whole numbers"],
  ["unroll_amount(-4,1)", "takes 0 to 1,024, not -4"],
  ["unroll_amount(64,64)", "more than 1,024 copies"],
  ["trip_count(1.5)", "takes one whole number"],
  ["trip_count(1/0)", "not Infinity"],
  [`trip_count${"(".repeat(9999)}`, "limit of 500 tokens"],
  ["if_prob(3,2)", "is no probability"],
  ["ivdep(1)", "takes no arguments"],
])("malformed pragma %# is refused", (text, message) => {
  expect(() => valuesOf(text)).toThrow(message);
});

test("arguments are worked out as JavaScript works them out", () => {
  const { sum } = fc.letrec<{ sum: string }>((tie) => ({
    sum: fc.oneof(
      { maxDepth: 3 },
      fc.nat(9).map(String),
      tie("sum").map((inner) => `(${inner})`),
      fc.tuple(tie("sum"), fc.constantFrom("+", "-", "*"), tie("sum")).map((all) => all.join(" ")),
    ),
  }));
  fc.assert(
    fc.property(sum, (text) => {
      const expected = Number(runInNewContext(text));
      fc.pre(expected > 0);
      expect(valuesOf(`trip_count(${text})`)).toEqual([expected]);
    }),
  );
  expect(valuesOf("if_prob(010u, 0x10 << 1 + 1)")).toEqual([8, 64]);
});
