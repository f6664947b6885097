/** LLVM's types, as far as layout goes: ILP32, with 64-bit values aligned to 8 bytes. */
import { repeat, roundUp } from "../../support/numbers.js";
import { WORD_BITS } from "../ir/ir.js";
import { Cursor, unsupported } from "./cursor.js";

interface Layout {
  /** With the padding up to the next element of an array. */
  readonly size: number;
  readonly align: number;
}

export type Type = Layout &
  (
    | { readonly kind: "integer" | "float" | "pointer"; readonly bits: number }
    | { readonly kind: "array"; readonly length: number; readonly element: Type }
    | { readonly kind: "struct"; readonly members: readonly Member[] }
  );

export interface Member {
  readonly type: Type;
  readonly offset: number;
}

/** A scalar inside a value. */
export interface Leaf {
  readonly bits: number;
  readonly offset: number;
}

const MAX_INTEGER_BITS = 1024;

export const bytesFor = (bits: number): number => Math.ceil(bits / 8);

function scalar(kind: "integer" | "float" | "pointer", bits: number): Type {
  const align = [1, 2, 4, 8].find((bytes) => bytes >= bytesFor(bits)) ?? 16;
  return { kind, bits, align, size: roundUp(bytesFor(bits), align) };
}

function struct(types: readonly Type[], { packed }: { packed: boolean }): Type {
  let [size, align] = [0, 1];
  const members = types.map((type) => {
    const offset = packed ? size : roundUp(size, type.align);
    size = offset + type.size;
    if (!packed) align = Math.max(align, type.align);
    return { type, offset };
  });
  return { kind: "struct", members, align, size: roundUp(size, align) };
}

export function memberOf(type: Type, index: number): Member {
  if (type.kind === "array") return { type: type.element, offset: index * type.element.size };
  return type.kind === "struct" ? type.members[index] : { type, offset: 0 };
}

export function membersOf(type: Type): readonly Member[] {
  if (type.kind === "struct") return type.members;
  return type.kind === "array" ? repeat(type.length, (index) => memberOf(type, index)) : [];
}

export function leavesOf(type: Type, offset = 0): Leaf[] {
  if ("bits" in type) return [{ bits: type.bits, offset }];
  return membersOf(type).flatMap((member) => leavesOf(member.type, offset + member.offset));
}

export const startsType = (token: string): boolean =>
  /^(?:i\d+$|ptr$|void$|float$|double$|half$|bfloat$|fp128$|metadata$|[%[{<])/.test(token);

/** Reads the types of one module. */
export class TypeReader {
  readonly #known = new Map<string, Type>([
    ["ptr", scalar("pointer", WORD_BITS)],
    ["float", scalar("float", 32)],
    ["double", scalar("float", 64)],
    ...["void", "opaque", "metadata"].map((name): [string, Type] => [
      name,
      struct([], { packed: false }),
    ]),
  ]);

  /** `named` holds the text behind `%name = type`. */
  constructor(private readonly named: ReadonlyMap<string, string>) {}

  read(cursor: Cursor): Type {
    const token = cursor.take();
    if (token === "[") {
      const length = cursor.number();
      cursor.expect("x");
      const element = this.read(cursor);
      cursor.expect("]");
      return { kind: "array", length, element, size: length * element.size, align: element.align };
    }
    if (token === "{") return struct(this.#fields(cursor), { packed: false });
    if (token === "<") {
      if (!cursor.accept("{")) throw unsupported("a vector type", "use an array");
      const fields = this.#fields(cursor);
      cursor.expect(">");
      return struct(fields, { packed: true });
    }
    const type = this.#known.get(token) ?? this.#byName(token);
    this.#known.set(token, type);
    return type;
  }

  #fields(cursor: Cursor): Type[] {
    return cursor.list("}", () => this.read(cursor));
  }

  #byName(token: string): Type {
    const definition = this.named.get(token);
    if (definition !== undefined) return this.read(new Cursor(definition));
    const bits = Number(/^i(\d+)$/.exec(token)?.[1]);
    if (bits >= 1 && bits <= MAX_INTEGER_BITS) return scalar("integer", bits);
    if (bits) throw unsupported(`an integer of ${bits} bits`, `the limit is ${MAX_INTEGER_BITS}`);
    throw unsupported(`the type ${token}`, "use float or double");
  }
}
