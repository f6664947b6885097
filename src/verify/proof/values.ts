/**
 * What is known of the registers at a point of a procedure, on every path to it. A value is a base
 * plus an offset, and two with one base differ by just their offsets.
 */
import {
  generalRegister,
  LINK_REGISTER,
  STACK_POINTER,
  type LinkAlias,
} from "../../isa/vex/effects.js";
import { branchField, extract, IMMEDIATE_BIT } from "../../isa/vex/encoding.js";
import type { Bundle, Syllable } from "./code.js";

/** From 1 to 64, a base is what that register held when the procedure was entered. */
export const Base = {
  constant: 0,
  unknown: -1,
  /** A word that was loaded from the offset, or from somewhere behind it. */
  cell: -2,
  table: -3,
  /** From here on, names for unknown values, which hold only in straight code. */
  firstName: LINK_REGISTER + 1,
} as const;

export interface Value {
  readonly base: number;
  readonly offset: number;
}

const UNKNOWN: Value = { base: Base.unknown, offset: 0 };
const constant = (offset: number): Value => ({ base: Base.constant, offset: offset | 0 });
const plus = ({ base, offset }: Value, amount: number): Value => ({
  base,
  offset: (offset + amount) | 0,
});
const same = (a: Value, b: Value | undefined): boolean =>
  a.base === b?.base && a.offset === b.offset;
const isEntryValue = ({ base }: Value): boolean => base > 0 && base < Base.firstName;

const AT_ENTRY = Array.from({ length: Base.firstName }, (_, base): Value => ({ base, offset: 0 }));
/** More than any frame saves. */
const MAX_SAVED = 128;
const SCALES: Readonly<Record<string, number | undefined>> = {
  add: 0,
  sh1add: 1,
  sh2add: 2,
  sh3add: 3,
  sh4add: 4,
};

export interface Access {
  readonly syllable: Syllable;
  readonly address: Value;
  readonly bytes: number;
  /** What a store writes; undefined for a load. */
  readonly stored: Value | undefined;
}

export class State {
  #names: number = Base.firstName;
  /** Where the values that have got a name were loaded from. */
  #loaded: Map<number, Value> | undefined;

  /**
   * `saved` holds the entry values that lie on the stack, by offset from the entry's stack pointer.
   * `above` holds the offsets of the words that have been stored to in the caller's frame.
   * States share both, so they are replaced and never changed.
   */
  constructor(
    private readonly registers: Value[] = [...AT_ENTRY],
    private saved: ReadonlyMap<number, Value> = new Map(),
    private above: ReadonlySet<number> = new Set(),
  ) {}

  /** After a call to code that keeps the calling convention, of which nothing else is known. */
  static keeping(preserved: readonly number[]): State {
    return new State(
      AT_ENTRY.map((own) => (own.base === 0 || preserved.includes(own.base) ? own : UNKNOWN)),
    );
  }

  get link(): Value {
    return this.#unnamed(this.registers[LINK_REGISTER]);
  }

  get hasEntryStack(): boolean {
    return same(AT_ENTRY[STACK_POINTER], this.registers[STACK_POINTER]);
  }

  /** A copy that may leave straight code. */
  exported(): State {
    const registers = this.registers.map((own) => this.#unnamed(own));
    return new State(registers, this.saved, this.above);
  }

  /** Keeps what also holds in `other`, and returns whether that is less. */
  join(other: State): boolean {
    const { registers } = this;
    let changed = false;
    for (let register = 1; register < registers.length; register++) {
      const own = registers[register];
      if (own.base === Base.unknown || same(own, other.registers[register])) continue;
      registers[register] = UNKNOWN;
      changed = true;
    }
    const { above } = this;
    for (const offset of above === other.above ? [] : other.above) this.#noteAbove(offset);
    changed ||= above !== this.above;
    if (this.saved === other.saved) return changed;
    const kept = [...this.saved].filter(([offset, own]) => same(own, other.saved.get(offset)));
    if (kept.length === this.saved.size) return changed;
    this.saved = new Map(kept);
    return true;
  }

  /** Where this is the state at a call, and `exit` that at the callee's return. */
  afterCall(exit: State): State {
    const registers = exit.registers.map((own) => {
      if (!isEntryValue(own)) return own;
      const passed = this.registers[own.base];
      return own.offset === 0 ? passed : passed.base < 0 ? UNKNOWN : plus(passed, own.offset);
    });
    const state = new State(registers, this.saved, this.above);
    for (const offset of exit.above)
      state.#store(plus(this.registers[STACK_POINTER], offset), UNKNOWN);
    return state;
  }

  /** Runs a bundle as full width does, and adds its loads and stores to `accesses`. */
  execute(bundle: Bundle, core: LinkAlias, accesses: Access[]): void {
    const { syllables } = bundle;
    const results = syllables.map((syllable) => this.#resultOf(syllable, bundle, core, accesses));
    for (const { address, bytes, stored } of accesses)
      if (stored) this.#store(address, bytes === 4 ? stored : UNKNOWN);
    syllables.forEach(({ writes }, index) => {
      for (const register of writes)
        if (register <= LINK_REGISTER) this.registers[register] = results[index];
    });
  }

  #newName(offset = 0): Value {
    return { base: this.#names++, offset };
  }

  /** As a term that can be compared with others. */
  #read(register: number): Value {
    const value = this.registers[register];
    if (value.base >= 0) return value;
    const named = (this.registers[register] = this.#newName());
    if (value.base !== Base.unknown) (this.#loaded ??= new Map()).set(named.base, value);
    return named;
  }

  /** What is known of a value without its name. */
  #unnamed(value: Value): Value {
    if (value.base < Base.firstName) return value;
    return (value.offset === 0 ? this.#loaded?.get(value.base) : undefined) ?? UNKNOWN;
  }

  #resultOf(syllable: Syllable, bundle: Bundle, core: LinkAlias, accesses: Access[]): Value {
    const { word, form, immediate } = syllable;
    const { format, access, unit, mnemonic, evaluate } = form.operation;
    if (unit === "branch") {
      if (format === "call" || format === "callLink") return constant(bundle.next);
      return form.results > 0 ? plus(this.#read(STACK_POINTER), branchField(word)) : UNKNOWN;
    }
    if (format === "fromLink") return this.link;
    const [x, y] = [
      generalRegister(extract(word, "x"), core),
      generalRegister(extract(word, "y"), core),
    ];
    if (access) {
      const address = plus(this.#read(x), immediate);
      const source =
        format === "storeLink" ? LINK_REGISTER : generalRegister(extract(word, "s"), core);
      const data = format === "branchFile" ? UNKNOWN : this.registers[source];
      accesses.push({
        syllable,
        address,
        bytes: access.bytes,
        stored: access.store ? data : undefined,
      });
      return access.store || access.bytes < 4 ? UNKNOWN : this.#load(address);
    }
    const hasImmediate = (word & IMMEDIATE_BIT) !== 0;
    if (format === "toLink") return hasImmediate ? constant(immediate) : this.registers[y];
    if (format === "select" || format === "carry" || !evaluate) return UNKNOWN;
    if (mnemonic === "add" || mnemonic === "or") {
      if (hasImmediate ? immediate === 0 : y === 0) return this.registers[x];
      if (x === 0 && !hasImmediate) return this.registers[y];
    }
    return this.#compute(
      syllable,
      this.#read(x),
      hasImmediate ? constant(immediate) : this.#read(y),
    );
  }

  #compute({ form: { operation } }: Syllable, x: Value, y: Value): Value {
    const [knownX, knownY] = [x.base === Base.constant, y.base === Base.constant];
    if (knownX && knownY) return constant(operation.evaluate?.(x.offset, y.offset, 0) ?? 0);
    if (operation.mnemonic === "sub" && knownX) return plus(y, -x.offset);
    const scale = SCALES[operation.mnemonic];
    if (scale === undefined) return UNKNOWN;
    if (knownX) return plus(y, x.offset << scale);
    // The offset keeps the address of a table that is being indexed.
    return knownY ? (scale === 0 ? plus(x, y.offset) : this.#newName(y.offset)) : UNKNOWN;
  }

  #load({ base, offset }: Value): Value {
    if (base === STACK_POINTER) return this.saved.get(offset) ?? UNKNOWN;
    return { base: base === Base.constant ? Base.cell : Base.table, offset };
  }

  #noteAbove(offset: number): void {
    if (!this.above.has(offset) && this.above.size < MAX_SAVED)
      this.above = new Set(this.above).add(offset);
  }

  /** A store through any other base is taken to miss the saved registers. */
  #store({ base, offset }: Value, value: Value): void {
    if (base !== STACK_POINTER) return;
    if (offset >= 0) this.#noteAbove(offset & ~3);
    const keeps = offset % 4 === 0 && isEntryValue(value) && this.saved.size < MAX_SAVED;
    if (!keeps && !this.saved.has(offset & ~3)) return;
    const saved = new Map(this.saved);
    if (keeps) saved.set(offset, value);
    else saved.delete(offset & ~3);
    this.saved = saved;
  }
}
