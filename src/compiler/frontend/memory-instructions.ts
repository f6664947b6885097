import { lowestOne, roundUp } from "../../support/numbers.js";
import { slotAddress, word, WORD_BITS, type Access, type Value } from "../ir/ir.js";
import type { PureOpcode } from "../ir/opcodes.js";
import { unsupported, type Cursor } from "./cursor.js";
import { CACHE_HINTS } from "./hint-nodes.js";
import type { LoopHintReader } from "./loop-hints.js";
import type { Metadata } from "./metadata.js";
import type { OperandReader } from "./operands.js";
import type { Origins } from "./origins.js";
import { bytesFor, leavesOf, startsType, type Leaf } from "./types.js";

/** Every target keeps its stack aligned to this. More costs an allocation at run time. */
const STACK_ALIGN = 8;

const QUALIFIERS = new Set(["atomic", "volatile", "weak"]);

// prettier-ignore
const UPDATES: Readonly<Record<string, PureOpcode | undefined>> = {
  add: "add", sub: "sub", and: "and", nand: "and", or: "or", xor: "xor",
  max: "smax", min: "smin", umax: "umax", umin: "umin", fadd: "fadd", fsub: "fsub",
};

/** Reads the instructions that touch memory. An atomic one is plain, and keeps its place. */
export class MemoryReader {
  constructor(
    private readonly operands: OperandReader,
    private readonly metadata: Metadata,
    private readonly origins: Origins,
    private readonly loops: LoopHintReader,
  ) {}

  /** Only an `alloca` of the first block runs once, and so has a place in the frame. */
  allocate(cursor: Cursor, { once }: { once: boolean }): Value {
    const { build, types } = this.operands;
    const type = types.read(cursor);
    const count =
      cursor.accept(",") && startsType(cursor.peek()) ? this.operands.scalar(cursor) : undefined;
    const align = Number(cursor.after("align") ?? type.align);
    const known = !count ? 1 : count.op === "constant" ? Number(count.value) : undefined;
    const slack = align > STACK_ALIGN ? align - 1 : 0;
    let address: Value;
    if (once && known !== undefined) {
      const size = roundUp(known * type.size + slack, Math.min(align, STACK_ALIGN));
      address = slotAddress({ role: "local", size, align: Math.min(align, STACK_ALIGN) });
    } else {
      const elements = build.resize(count ?? word(1), WORD_BITS);
      address = build.stack(
        "allocate",
        build.offset(build.binary("mul", elements, type.size), slack),
      );
    }
    return slack ? build.binary("and", build.offset(address, slack), -align) : address;
  }

  load(cursor: Cursor): Value[] {
    const { build, types } = this.operands;
    const ordered = cursor.takeAll(QUALIFIERS).length > 0;
    const type = types.read(cursor);
    cursor.expect(",");
    const place = this.#place(cursor, ordered);
    return leavesOf(type).map((leaf) => build.load(leaf.bits, ...place(leaf)));
  }

  store(cursor: Cursor): void {
    const ordered = cursor.takeAll(QUALIFIERS).length > 0;
    const { type, values } = this.operands.typed(cursor);
    cursor.expect(",");
    const place = this.#place(cursor, ordered);
    leavesOf(type).forEach((leaf, index) => {
      const [address, access] = place(leaf);
      this.operands.build.store(address, values[index], access);
    });
  }

  readModifyWrite(cursor: Cursor): Value[] {
    const { build } = this.operands;
    cursor.takeAll(QUALIFIERS);
    const name = cursor.take();
    const op = Object.hasOwn(UPDATES, name) ? UPDATES[name] : undefined;
    if (!op && name !== "xchg") throw unsupported(`the atomic operation ${name}`, "use a loop");
    return this.#update(cursor, 1, (old, [operand]) => {
      const updated = op ? build.binary(op, old, operand) : operand;
      return [name === "nand" ? build.not(updated) : updated];
    });
  }

  compareExchange(cursor: Cursor): Value[] {
    const { build } = this.operands;
    cursor.takeAll(QUALIFIERS);
    return this.#update(cursor, 2, (old, [expected, wanted]) => {
      const matches = build.compare("eq", old, expected);
      return [build.select(matches, wanted, old), matches];
    });
  }

  /** `change` gives what to store, and any results beside the old value. */
  #update(
    cursor: Cursor,
    count: number,
    change: (old: Value, operands: Value[]) => Value[],
  ): Value[] {
    const { build } = this.operands;
    const place = this.#place(cursor, true);
    const operands: Value[] = [];
    while (operands.length < count && cursor.accept(","))
      operands.push(this.operands.scalar(cursor));
    const [address, access] = place({ bits: operands[0].bits, offset: 0 });
    const old = build.load(operands[0].bits, address, access);
    const [updated, ...more] = change(old, operands);
    build.store(address, updated, access);
    return [old, ...more];
  }

  /** Reads a pointer, and what the rest of the line says about it. */
  #place(cursor: Cursor, volatile: boolean): (leaf: Leaf) => [Value, Access] {
    const { metadata, operands } = this;
    const token = cursor.peek(1);
    const pointer = operands.scalar(cursor);
    const align = Number(cursor.after("align") ?? 1);
    const aliasing = {
      type: metadata.accessType(cursor.after("!tbaa")),
      scopes: metadata.scopes(cursor.after("!alias.scope")),
      avoids: metadata.scopes(cursor.after("!noalias")),
    };
    this.origins.trace(pointer.op === "symbol" ? `@${pointer.name}` : token, aliasing);
    this.loops.noteAccess(aliasing, cursor.after("!dbg"));
    const hints = metadata.cacheHints(cursor.after(CACHE_HINTS));
    return ({ bits, offset }) => [
      operands.build.offset(pointer, offset),
      { bytes: bytesFor(bits), align: 2 ** lowestOne(align | offset), volatile, aliasing, hints },
    ];
  }
}
