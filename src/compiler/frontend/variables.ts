/** Reads the first value of a global variable. */
import { repeat } from "../../support/numbers.js";
import { isInstruction, symbol, type SymbolAddress, type Value } from "../ir/ir.js";
import type { Datum } from "../ir/module.js";
import { bytesOf, unsupported, type Cursor } from "./cursor.js";
import { isZero, type OperandReader } from "./operands.js";
import { bytesFor, memberOf, type Type } from "./types.js";

/** As much as a linker can compute: an address, less a symbol. */
function linkable(value: Value): { address: SymbolAddress; minus?: string } | undefined {
  if (value.op === "symbol") return { address: value };
  if (!isInstruction(value)) return undefined;
  const first = linkable(value.args[0]);
  if (!first || value.op === "trunc" || value.op === "zext") return first;
  const second = value.args.at(1);
  const moved = (by: number): SymbolAddress =>
    symbol(first.address.name, first.address.offset + by);
  if (second?.op === "constant" && (value.op === "add" || value.op === "sub")) {
    return { ...first, address: moved(value.op === "add" ? second.word : -second.word) };
  }
  const taken = second && linkable(second);
  if (value.op !== "sub" || !taken || taken.minus !== undefined || first.minus !== undefined) {
    return undefined;
  }
  return { address: moved(-taken.address.offset), minus: taken.address.name };
}

export class InitialiserReader {
  readonly contents: Datum[] = [];
  #size = 0;

  constructor(
    private readonly operands: OperandReader,
    private readonly bigEndian: boolean,
  ) {}

  read(cursor: Cursor, type: Type): void {
    const start = this.#size;
    const token = cursor.peek();
    if (isZero(token)) cursor.take();
    else if ("bits" in type) this.#scalar(this.operands.values(cursor, type)[0]);
    else if (token.startsWith('c"')) {
      const bytes = bytesOf(cursor.take());
      this.#add({ kind: "bytes", size: bytes.length, bytes });
    } else {
      const packed = cursor.accept("<");
      cursor.list(cursor.take() === "[" ? "]" : "}", (index) => {
        this.#padTo(start + memberOf(type, index).offset);
        this.read(cursor, this.operands.types.read(cursor));
      });
      if (packed) cursor.expect(">");
    }
    this.#padTo(start + type.size);
  }

  #add(datum: Datum): void {
    this.contents.push(datum);
    this.#size += datum.size;
  }

  #padTo(end: number): void {
    if (end === this.#size) return;
    if (this.contents.at(-1)?.kind === "zeros") this.#size -= (this.contents.pop() as Datum).size;
    this.#add({ kind: "zeros", size: end - this.#size });
  }

  #scalar(value: Value): void {
    const size = bytesFor(value.bits);
    if (value.op !== "constant") {
      const linked = linkable(value);
      if (linked) return this.#add({ kind: "address", size, ...linked });
      throw unsupported("this arithmetic on addresses in an initialiser", "do it at run time");
    }
    if ([1, 2, 4, 8].includes(size))
      return this.#add({ kind: "integer", size, value: value.value });
    const bytes = repeat(size, (byte) => Number((value.value >> BigInt(8 * byte)) & 0xffn));
    this.#add({
      kind: "bytes",
      size,
      bytes: Uint8Array.from(this.bigEndian ? bytes.reverse() : bytes),
    });
  }
}
