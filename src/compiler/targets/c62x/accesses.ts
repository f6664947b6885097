/** Chooses the addressing modes of loads and stores. */
import { MAX_SHORT_OFFSET } from "../../../isa/c62x/encoding.js";
import type { Immediate, MemoryReference, Register } from "../../code/machine-code.js";
import { referenceOf } from "../../graph/aliasing.js";
import { addressOf, type Address } from "../../ir/addresses.js";
import { symbol, word, WORD_BYTES } from "../../ir/ir.js";
import type { Load, SlotAddress, Store, Value } from "../../ir/ir.js";
import type { Uses } from "../../ir/uses.js";
import type { NearData } from "../target.js";
import { scaledOf } from "./arithmetic.js";
import { DATA_PAGE } from "./convention.js";
import type { C62xEmitter } from "./emitter.js";
import { accessOpcode } from "./opcodes.js";

const SIZE_LETTERS: Readonly<Record<number, string>> = { 1: "B", 2: "H", 4: "W" };

/** A base and an immediate, or a base and an index. */
interface Place {
  readonly registers: Register[];
  readonly immediate?: Immediate;
}

/** A register that holds the address at `offset` from some base. */
interface Anchor {
  readonly register: Register;
  readonly offset: number;
}

export const reaches = (distance: number, bytes: number): boolean =>
  distance % bytes === 0 && Math.abs(distance) <= MAX_SHORT_OFFSET * bytes;

/** Whether its offset will be a multiple of the access, and small enough for the frame's bases. */
function liesInSlot({ slot }: SlotAddress, offset: number, bytes: number): boolean {
  if (offset < 0 || offset % bytes !== 0 || slot.align < bytes) return false;
  return slot.role === "local" ? offset < slot.size : bytes === WORD_BYTES && offset < 2 ** 16;
}

/** What gives `value` as an index to accesses of this size. */
function indexIn(value: Value, bytes: number): Value | undefined {
  const scaled = scaledOf(value);
  return bytes === 1 ? value : scaled && 2 ** scaled[1] === bytes ? scaled[0] : undefined;
}

export class Accesses {
  /** Those of the block, by base and symbol. */
  readonly #anchors = new Map<Value | undefined, Map<string | undefined, Anchor[]>>();
  #block: object | undefined;

  constructor(
    private readonly out: C62xEmitter,
    private readonly near: NearData,
    private readonly uses: Uses,
  ) {}

  select(instruction: Load | Store): void {
    const { out } = this;
    const { op, args, access } = instruction;
    const { registers, immediate } = this.#placeOf(addressOf(args[0]), access.bytes);
    const size = SIZE_LETTERS[access.bytes];
    const zeroes = op === "load" && !instruction.signed && size !== "W";
    const mnemonic = `${op === "load" ? "LD" : "ST"}${size}${zeroes ? "U" : ""}`;
    const opcode = accessOpcode(mnemonic, immediate ? "offset" : "index");
    const details = { immediate, memory: referenceOf(instruction) };
    if (op === "load") out.emit(opcode, [out.register(instruction)], registers, details);
    else out.emit(opcode, [], [...registers, out.register(args[1])], details);
  }

  /** Loads an entry of a jump table. */
  entry(to: Register, index: Value, table: MemoryReference): void {
    const { out } = this;
    const registers = [out.register(symbol(table.symbol as string)), out.register(index)];
    out.emit(accessOpcode("LDW", "index"), [to], registers, { memory: table });
  }

  #placeOf(address: Address, bytes: number): Place {
    const { out } = this;
    const { base, symbol: name, offset } = address;
    if (!base && name !== undefined && offset % bytes === 0 && this.near.holds(name, offset, bytes))
      return { registers: [DATA_PAGE], immediate: { symbol: name, offset } };
    if (base?.op === "slot" && name === undefined && liesInSlot(base, base.offset + offset, bytes))
      return {
        registers: [out.baseOf(base)],
        immediate: { slot: base.slot, offset: base.offset + offset },
      };
    const indexed = this.#indexed(address, bytes);
    if (indexed) return { registers: indexed.map((own) => out.register(own)) };
    if (base && name === undefined && reaches(offset, bytes))
      return { registers: [out.register(base)], immediate: { offset } };
    const anchor = this.#anchorFor(address, bytes);
    return { registers: [anchor.register], immediate: { offset: offset - anchor.offset } };
  }

  /** A base and an index whose sum is the address, if that saves forming it. */
  #indexed({ base, symbol: name, offset }: Address, bytes: number): [Value, Value] | undefined {
    if (!base) return undefined;
    if (name !== undefined) {
      const index = this.#anchorsOf(base, name).length > 0 ? undefined : indexIn(base, bytes);
      return index && !this.#hasNeighbours(base, name, offset)
        ? [symbol(name, offset), index]
        : undefined;
    }
    if (offset !== 0 || base.op !== "add" || this.#hasNeighbours(base, name, 0)) return undefined;
    for (const [start, distance] of [base.args, base.args.toReversed()]) {
      const index = indexIn(distance, bytes);
      if (index) return [start, index];
    }
    return undefined;
  }

  /** Whether other offsets from the same sum are in use, so that it is formed anyway. */
  #hasNeighbours(base: Value, name: string | undefined, offset: number): boolean {
    return this.uses.of(base).some(({ user }) => {
      if (user.op === "load" || user.op === "store") return false;
      if (user.op !== "add") return name === undefined;
      const other = addressOf(user);
      return name === undefined || (other.symbol === name && other.offset !== offset);
    });
  }

  #anchorsOf(base: Value | undefined, name: string | undefined): Anchor[] {
    if (this.#block !== this.out.block) this.#anchors.clear();
    this.#block = this.out.block;
    const byName = this.#anchors.get(base) ?? new Map<string | undefined, Anchor[]>();
    const anchors = byName.get(name) ?? [];
    this.#anchors.set(base, byName.set(name, anchors));
    return anchors;
  }

  #anchorFor({ base, symbol: name, offset: wanted }: Address, bytes: number): Anchor {
    const { out } = this;
    const anchors = this.#anchorsOf(base, name);
    const known = anchors.find((own) => reaches(wanted - own.offset, bytes));
    if (known) return known;
    // The symbol itself is the likeliest to be in a register already.
    const offset = name !== undefined && reaches(wanted, bytes) ? 0 : wanted;
    const fixed = name === undefined ? word(offset) : symbol(name, offset);
    const scaled = base && scaledOf(base);
    let register: Register;
    if (!base) register = out.register(fixed);
    else if (name === undefined && base.op === "slot")
      register = out.register({ ...base, offset: (base.offset + offset) | 0 });
    else if (name === undefined) register = out.add(out.register(base), offset);
    else
      register = out.addScaled(
        out.register(fixed),
        out.register(scaled?.[0] ?? base),
        scaled?.[1] ?? 0,
      );
    anchors.push({ register, offset });
    return { register, offset };
  }
}
