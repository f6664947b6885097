/** What the calls of `llvm.*` stand for. */
import type { Builder } from "../ir/builder.js";
import { constant, plainAccess, symbol, WORD_BITS, WORD_BYTES, wordOf } from "../ir/ir.js";
import type { Bulk, Value } from "../ir/ir.js";
import { unsupported } from "./cursor.js";
import { FLOAT_INTRINSICS } from "./float-operations.js";
import { INTEGER_INTRINSICS, type Expansion } from "./integer-intrinsics.js";

export interface IntrinsicCall {
  readonly args: readonly Value[];
  /** Of each argument that is a pointer. */
  readonly aligns: readonly number[];
  /** Of its first result, if it has one. */
  readonly bits: number;
}

const HINTS =
  /^llvm\.(?:lifetime|assume|dbg|experimental\.noalias|sideeffect|donothing|prefetch|va_end|var\.annotation|clear_cache|fake\.use)\b/;

/** Whether a function only tells the optimiser something. */
export const isHint = (name: string): boolean => HINTS.test(name);

const BULK: Readonly<Record<string, Bulk["op"] | undefined>> = {
  memcpy: "copy",
  "memcpy.inline": "copy",
  memmove: "move",
  memset: "fill",
  "memset.inline": "fill",
};

const identity: Expansion = (_, [x]) => [x];
const trap: Expansion = (build) => build.call(symbol("__trap"), [], { results: [] });

const storePointer = (build: Builder, address: Value, pointer: Value): Value[] => {
  build.store(address, pointer, plainAccess(WORD_BYTES));
  return [];
};

// prettier-ignore
const EXPANSIONS: Readonly<Record<string, Expansion>> = {
  ...INTEGER_INTRINSICS,
  ...FLOAT_INTRINSICS,
  expect: identity,
  "expect.with.probability": identity,
  annotation: identity,
  "ptr.annotation": identity,
  canonicalize: identity,
  "threadlocal.address": identity,
  "is.constant": () => [constant(1, 0)],
  objectsize: (_, [, smallest], bits) => [constant(bits, wordOf(smallest) ? 0 : -1)],
  trap,
  debugtrap: trap,
  stacksave: (build) => [build.stack("saveStack")],
  stackrestore: (build, [saved]) => [build.stack("restoreStack", saved)],
  frameaddress: (build) => [build.stack("saveStack")],
  va_start: (build, [list]) => storePointer(build, list, build.stack("variadicArguments")),
  va_copy: (build, [to, from]) => storePointer(build, to, build.load(WORD_BITS, from, plainAccess(WORD_BYTES))),
};

/** Refuses an unknown one before its arguments are read, since those may be no values. */
export function intrinsicNamed(fullName: string): (build: Builder, call: IntrinsicCall) => Value[] {
  const name = fullName.replace(/^llvm\.|(?:\.[ifp]\d+)+$/g, "");
  const bulk = Object.hasOwn(BULK, name) ? BULK[name] : undefined;
  if (bulk) {
    return (build, { args: [to, from, size, volatile], aligns }) => {
      const align = bulk === "fill" ? aligns[0] : Math.min(aligns[0], aligns[1]);
      build.bulk(bulk, [to, from, build.resize(size, WORD_BITS)], align, wordOf(volatile) === 1);
      return [];
    };
  }
  if (Object.hasOwn(EXPANSIONS, name)) {
    return (build, { args, bits }) => EXPANSIONS[name](build, args, bits);
  }
  if (name.endsWith("_register"))
    throw unsupported("a variable in a named register", "use a .s file");
  if (/\.v\d+[ifp]/.test(name)) throw unsupported("a vector type", "use an array");
  throw unsupported(`the builtin behind ${fullName}`, "write it in plain C");
}

/** `va_list` is a pointer, and a value of two words lies at a multiple of 8. */
export function nextVariadic(build: Builder, list: Value, bits: number): Value {
  const bytes = bits > WORD_BITS ? 2 * WORD_BYTES : WORD_BYTES;
  let next = build.load(WORD_BITS, list, plainAccess(WORD_BYTES));
  if (bytes > WORD_BYTES) next = build.binary("and", build.offset(next, bytes - 1), -bytes);
  storePointer(build, list, build.offset(next, bytes));
  return build.resize(build.load(8 * bytes, next, plainAccess(bytes)), bits);
}
