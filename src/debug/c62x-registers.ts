import { Code, NUMBER_BITS } from "../hardware/c62x/signals.js";
import type { C62x } from "../hardware/cores/c62x.js";
import { Abi, CONTROL_REGISTERS, controlRegisterNamed, FILE_SIZE } from "../isa/c62x/registers.js";
import { registerAt, registerName, type ControlRegister } from "../isa/c62x/registers.js";
import type { Input } from "../kernel/index.js";
import type { ContextView } from "../simulation/cores/core-view.js";
import { InputError } from "../support/errors.js";
import { hex, repeat } from "../support/numbers.js";
import { PC, type NamedRegister, type PendingResult, type RegisterSet } from "./registers.js";

const ROLES: Readonly<Record<string, keyof typeof Abi | undefined>> = {
  SP: "stackPointer",
  DP: "dataPage",
  FP: "framePointer",
  LR: "returnAddress",
};

const general = (number: number): NamedRegister => ({
  name: registerName(number),
  kind: number === Abi.returnAddress ? "link" : "general",
  read: (context) => context.register(number) ?? 0,
});

/** C keeps a `long long` in a pair too, so the bits that a long ignores are shown if any is set. */
function pair(even: number): NamedRegister {
  const [low, high] = [general(even), general(even + 1)];
  const whole = (context: ContextView): bigint =>
    BigInt.asIntN(64, (BigInt(high.read(context)) << 32n) | BigInt(low.read(context)));
  return {
    name: `${high.name}:${low.name}`,
    kind: "long",
    read: (context) => (high.read(context) & 0xff) * 2 ** 32 + low.read(context),
    remark: (context) =>
      high.read(context) > 0xff
        ? `as 64 bits ${hex(high.read(context))}${hex(low.read(context), 8).slice(2)} (${whole(context)})`
        : undefined,
  };
}

const control = ({ name, number }: ControlRegister): NamedRegister => ({
  name,
  kind: name === "IRP" || name === "NRP" ? "link" : "control",
  read: (context) => context.controlRegister(number),
});

function numberOf(name: string): number | undefined {
  const [, side, index] = /^([AB])(\d+)$/.exec(name) ?? [];
  if (!side) return undefined;
  if (Number(index) < FILE_SIZE) return registerAt(side === "A" ? 0 : 1, Number(index));
  throw new InputError(`there is no register ${name}; the last is ${side}${FILE_SIZE - 1}`);
}

function registerNamed(text: string): NamedRegister | undefined {
  const name = text.replace(/^\$/, "").toUpperCase();
  if (name === "PC") return PC;
  const role = ROLES[name];
  const number = role ? Abi[role] : numberOf(name);
  if (number !== undefined) return general(number);
  if (/^[AB]\d+:[AB]\d+$/.test(name)) {
    const [odd, even = 0] = name.split(":").map(numberOf);
    if (even % 2 === 0 && odd === even + 1) return pair(even);
    throw new InputError(
      `${name} is no pair; give an odd register and the one below, such as ${pair(even & ~1).name}`,
    );
  }
  if (/^[RBL]\d+\.\d+$|^R\d+$/.test(name))
    throw new InputError(`${text} is a register of VEX; a C62x has A0 to A15 and B0 to B15`);
  const found = controlRegisterNamed(name);
  if (found?.readable === false)
    throw new InputError(`${name} can only be written; IFR shows its effect`);
  return found && control(found);
}

function pendingIn(core: C62x): PendingResult[] {
  const { loadLatency, multiplyLatency } = core.design;
  const inPhases = (all: readonly { destination: Input }[], latency: number): PendingResult[] =>
    all.flatMap(({ destination: { value } }, index) =>
      // The first is in E2.
      value === Code.none
        ? []
        : { register: registerName(value & NUMBER_BITS), cycles: latency - index - 1 },
    );
  return core
    .sides()
    .flatMap(({ path, loads, products }) => [
      ...inPhases([path.e2, path.e3, ...loads.phases.all], loadLatency),
      ...inPhases(products.phases.all, multiplyLatency),
    ])
    .sort((a, b) => a.cycles - b.cycles);
}

export function c62xRegisters(core: C62x): RegisterSet {
  const controls = CONTROL_REGISTERS.filter(({ readable }) => readable).map(control);
  return {
    example: "A4",
    help: [
      ["A4, b15, sp, dp, fp, lr, pc", "a register; $A4 if a label has that name"],
      ["A5:A4", "a pair, as a long of 40 bits"],
      ["CSR, AMR, IRP", "a control register"],
    ],
    files: "general",
    names: ["pc", ...Object.keys(ROLES), ...controls.map(({ name }) => name)],
    listed: () => [...repeat(2 * FILE_SIZE, general), PC, ...controls],
    named: registerNamed,
    pending: () => pendingIn(core),
  };
}
