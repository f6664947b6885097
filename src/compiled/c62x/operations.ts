/** Writes the work of the units in E1. */
import { Code, KIND_BITS, NUMBER_BITS } from "../../hardware/c62x/signals.js";
import type { C62x } from "../../hardware/cores/c62x.js";
import { circularMask, Control, Csr, csrAfter } from "../../isa/c62x/control.js";
import { addressIn, targetOf, type Condition } from "../../isa/c62x/instruction.js";
import { sideOf } from "../../isa/c62x/registers.js";
import { COPY } from "../../isa/c62x/semantics.js";
import type { Block } from "../block.js";
import { anyOf, binary, select, type Expression } from "../code/ir.js";
import { cellOf } from "../heap.js";
import { KnownWords } from "../known-words.js";
import type { Flight } from "./flights.js";
import { fetchPacketOf, type Operation, type Packet } from "./program.js";
import { WRITABLE, type HeapRegisters } from "./registers.js";

/** An AMR under which every register that can be circular is. */
const ALL_CIRCULAR = 0x5555;

export interface Write {
  readonly destination: number;
  readonly value: Expression;
  readonly enabled: Expression;
}

/** What a packet does, none of which has happened yet. */
export interface Effects {
  readonly writes: Write[];
  readonly flights: Flight[];
  /** 1 if one of `writes` is clamped. */
  clamps: Expression;
}

export const both = (a: Expression, b: Expression): Expression =>
  a === 1 ? b : b === 1 ? a : a === 0 ? 0 : binary(a, "&", b);

/** The rest could start an interrupt. */
export function isTranslatable({ form, decoded: { x, destination } }: Operation): boolean {
  if (form.kind === "branch") return x < Code.control;
  const written = destination - Code.control;
  return written < 0 || WRITABLE.some((name) => Control[name] === written);
}

export class OperationWriter {
  readonly #known: KnownWords;
  /** For values that conditions have tested, whether they are not zero. */
  readonly #truths = new Map<Expression, Expression>();

  constructor(
    private readonly core: C62x,
    private readonly registers: HeapRegisters,
    private readonly block: Block,
  ) {
    this.#known = new KnownWords(registers.values, block);
  }

  /** Only on the block's main path, as are all that follow. */
  read(code: number): Expression {
    return this.#known.read(code);
  }

  /** 0 or 1. */
  holds(condition: Condition | undefined): Expression {
    if (!condition) return 1;
    const tested = this.read(Code.register + condition.register);
    const truth = this.#truths.get(tested) ?? this.block.hold(binary(tested, "!==", 0));
    this.#truths.set(tested, truth);
    return this.block.hold(binary(truth, "^", +condition.zero));
  }

  /** The path has shown whether it holds. */
  assume(condition: Condition | undefined, holds: boolean): void {
    if (!condition) return;
    this.#truths.set(this.read(Code.register + condition.register), +(holds !== condition.zero));
  }

  targetOf(branch: Operation, { address }: Packet): Expression {
    return targetOf(branch, address) ?? binary(this.read(branch.decoded.x), "&", -4);
  }

  /** Not zero if it writes CSR while an interrupt waits, which that may enable. */
  mayInterrupt({ operations }: Packet): Expression {
    const writes = operations.some(
      ({ decoded }) => decoded.destination === Code.control + Control.csr,
    );
    return writes ? this.read(Code.control + Control.ifr) : 0;
  }

  execute(packet: Packet | undefined): Effects {
    const effects: Effects = { writes: [], flights: [], clamps: 0 };
    const units = this.core.units();
    packet?.operations.forEach((operation) => {
      const enabled = this.holds(operation.condition);
      this.block.count(units[operation.decoded.unit].operations, enabled);
      if (enabled === 0 || operation.form.kind === "branch") return;
      if (operation.form.bytes) this.#formAddress(operation, packet, enabled, effects);
      else this.#compute(operation, packet, enabled, effects);
    });
    return effects;
  }

  write({ destination, value, enabled }: Write): void {
    const { block } = this;
    let written = value;
    if (destination === Code.control + Control.csr)
      written = block.call(csrAfter, this.read(destination), value);
    if (enabled !== 1) written = select(enabled, written, this.read(destination));
    if (destination === Code.control + Control.amr)
      written = block.call(this.registers.setAmr, written);
    this.#known.write(destination, written);
  }

  saturate(clamped: Expression): void {
    const csr = Code.control + Control.csr;
    if (clamped !== 0)
      this.#known.write(csr, anyOf([this.read(csr), binary(clamped, "*", Csr.sat)]));
  }

  #source(code: number, { decoded }: Operation, { address }: Packet): Expression {
    if (code < Code.register) return decoded.constant;
    if (code === Code.control + Control.pce1) return fetchPacketOf(address) | 0;
    return this.read(isPair(code) ? evenOf(code) : code);
  }

  /** What lies above the 32 bits of a source. */
  #above(code: number, low: Expression, unsigned: boolean | undefined): Expression {
    if (!isPair(code)) return unsigned ? 0 : binary(low, ">>", 31);
    const odd = this.read(evenOf(code) + 1);
    return unsigned ? binary(odd, "&", 0xff) : binary(binary(odd, "<<", 24), ">>", 24);
  }

  #compute(operation: Operation, packet: Packet, enabled: Expression, effects: Effects): void {
    const { block } = this;
    const { form, side, decoded } = operation;
    const { meaning = COPY, unsigned } = form;
    const { destination } = decoded;
    const [x, y] = [decoded.x, decoded.y].map(
      (code) => () => this.#source(code, operation, packet),
    );
    const operands = [
      ...[x, y],
      () => this.#above(decoded.x, x(), unsigned),
      () => this.#above(decoded.y, y(), unsigned),
    ];
    const low = block.compute(meaning.low, operands);
    const value = form.circular ? this.#wrapped(decoded.x, low) : low;
    const clamps = meaning.clamps
      ? block.hold(both(enabled, block.compute(meaning.clamps, operands)))
      : 0;
    if (form.unit === "M") {
      const may = { conditional: enabled !== 1, saturates: clamps !== 0 };
      const pending = { side, phase: 1, access: undefined, destination, packet: packet.address };
      effects.flights.push({ pending: { ...pending, ...may }, enabled, value, clamps, address: 0 });
      return;
    }
    effects.clamps = anyOf([effects.clamps, clamps]);
    if (!isPair(destination)) return void effects.writes.push({ destination, value, enabled });
    const high = block.hold(
      binary(block.compute(meaning.high ?? meaning.low, operands), "&", 0xff),
    );
    effects.writes.push(
      { destination: evenOf(destination), value, enabled },
      { destination: evenOf(destination) + 1, value: high, enabled },
    );
  }

  #formAddress(operation: Operation, packet: Packet, enabled: Expression, effects: Effects): void {
    const { form, decoded } = operation;
    const { subtracts, update } = addressIn(operation) ?? {};
    const access = { store: form.kind === "store", bytes: form.bytes ?? 0, signed: !form.unsigned };
    const base = this.read(decoded.x);
    const offset = binary(
      this.#source(decoded.y, operation, packet),
      "<<",
      Math.log2(access.bytes),
    );
    const sum = this.#wrapped(decoded.x, binary(base, subtracts ? "-" : "+", offset));
    if (update !== "none") effects.writes.push({ destination: decoded.x, value: sum, enabled });
    effects.flights.push({
      pending: {
        ...{ side: sideOf(decoded.data & NUMBER_BITS), phase: 1, access, packet: packet.address },
        destination: access.store ? Code.none : decoded.data,
        ...{ conditional: enabled !== 1, saturates: false },
      },
      ...{ enabled, address: update === "after" ? base : sum, clamps: 0 },
      value: access.store ? this.read(decoded.data) : 0,
    });
  }

  /** AMR is no part of a state, so its masks are read at run time. */
  #wrapped(baseCode: number, sum: Expression): Expression {
    const [base, number] = [this.read(baseCode), baseCode & NUMBER_BITS];
    if (sum === base || circularMask(ALL_CIRCULAR, number) === -1) return this.block.hold(sum);
    const changes = binary(binary(base, "^", sum), "&", cellOf(this.registers.masks, number));
    return this.block.hold(binary(base, "^", changes));
  }
}

const isPair = (code: number): boolean => (code & KIND_BITS) === Code.pair;
const evenOf = (pair: number): number => Code.register + (pair & NUMBER_BITS);
