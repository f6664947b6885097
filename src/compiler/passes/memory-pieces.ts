/** Leaves only loads and stores of 1, 2 or 4 aligned bytes, and calls for long copies and fills. */
import { lowestOne } from "../../support/numbers.js";
import type { Builder } from "../ir/builder.js";
import { symbol, WORD_BITS, WORD_BYTES, wordOf } from "../ir/ir.js";
import type { Access, Bulk, IrFunction, Load, Store, Value } from "../ir/ir.js";
import { NOTHING, rewrite } from "../ir/rewrite.js";

/** With more stores than this, a call is about as quick and much shorter. */
export const MAX_INLINE_PIECES = 16;

const ROUTINES = { copy: "memcpy", move: "memmove", fill: "memset" } as const;

interface Piece {
  readonly offset: number;
  readonly access: Access;
}

function piecesOf(whole: Access): Piece[] {
  const pieces: Piece[] = [];
  for (let offset = 0; offset < whole.bytes;) {
    let bytes = 2 ** lowestOne(whole.align | offset | WORD_BYTES);
    while (offset + bytes > whole.bytes) bytes /= 2;
    pieces.push({ offset, access: { ...whole, bytes, align: bytes } });
    offset += bytes;
  }
  return pieces;
}

/** A word with this byte in each place. */
export function fillerOf(build: Builder, byte: Value): Value {
  const spread = (part: Value, shift: number): Value =>
    build.binary("or", part, build.binary("shl", part, shift));
  return [8, 16].reduce(spread, build.resize(byte, WORD_BITS));
}

function expandBulk(build: Builder, { op, args, align, volatile }: Bulk): void {
  const [to, source, size] = args;
  const bytes = (wordOf(size) ?? -1) >>> 0;
  if (bytes > MAX_INLINE_PIECES * Math.min(align, WORD_BYTES)) {
    build.call(symbol(ROUTINES[op]), [to, build.resize(source, WORD_BITS), size], { results: [] });
    return;
  }
  const pieces = piecesOf({ bytes, align, volatile, aliasing: {} });
  const filler = op === "fill" ? fillerOf(build, source) : undefined;
  // All loads come first: a move needs that, and a copy then needs no alias analysis.
  const values = pieces.map(({ offset, access }) =>
    filler
      ? build.resize(filler, 8 * access.bytes)
      : build.load(8 * access.bytes, build.offset(source, offset), access),
  );
  pieces.forEach(({ offset, access }, index) => {
    build.store(build.offset(to, offset), values[index], access);
  });
}

function splitAccess(build: Builder, whole: Load | Store, bigEndian: boolean): Value | undefined {
  const pieces = piecesOf(whole.access);
  if (pieces.length === 1) return undefined;
  const [address] = whole.args;
  const bits = 8 * whole.access.bytes;
  const shiftOf = ({ offset, access }: Piece): number =>
    bigEndian ? bits - 8 * (offset + access.bytes) : 8 * offset;
  if (whole.op === "store") {
    const value = build.resize(whole.args[1], bits);
    for (const piece of pieces) {
      const part = build.resize(
        build.binary("lshr", value, shiftOf(piece)),
        8 * piece.access.bytes,
      );
      build.store(build.offset(address, piece.offset), part, piece.access);
    }
    return NOTHING;
  }
  const parts = pieces.map((piece) => {
    const part = build.load(
      8 * piece.access.bytes,
      build.offset(address, piece.offset),
      piece.access,
    );
    return build.binary("shl", build.resize(part, bits), shiftOf(piece));
  });
  return build.resize(
    parts.reduce((all, part) => build.binary("or", all, part)),
    whole.bits,
  );
}

export function splitMemoryOperations(
  body: IrFunction,
  { bigEndian }: { bigEndian: boolean },
): void {
  rewrite(body, (instruction, build) => {
    switch (instruction.op) {
      case "load":
      case "store":
        return splitAccess(build, instruction, bigEndian);
      case "copy":
      case "move":
      case "fill":
        expandBulk(build, instruction);
        return NOTHING;
      default:
        return undefined;
    }
  });
}
