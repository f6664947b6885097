/** Chooses the operations for loads, stores and prefetches. */
import { ZERO_REGISTER, type Immediate, type Register } from "../../code/machine-code.js";
import { referenceOf } from "../../graph/aliasing.js";
import type { Load, Prefetch, Store, Value } from "../../ir/ir.js";
import { immediateOf } from "../emitter.js";
import type { VexEmitter } from "./emitter.js";
import { opcode } from "./opcodes.js";

const SIZE_LETTERS: Readonly<Record<number, string>> = { 1: "b", 2: "h", 4: "w" };
const LOCALITIES = { stream: ".s", lock: ".l" } as const;

function placeOf(out: VexEmitter, address: Value): [base: Register, displacement: Immediate] {
  const displacement = immediateOf(address.op === "add" ? address.args[1] : address);
  const base = !displacement ? address : address.op === "add" ? address.args[0] : undefined;
  if (base?.op === "slot" && displacement?.symbol === undefined)
    return [
      out.baseOf(base),
      { slot: base.slot, offset: base.offset + (displacement?.offset ?? 0) },
    ];
  return [base ? out.register(base) : ZERO_REGISTER, displacement ?? { offset: 0 }];
}

export function selectAccess(out: VexEmitter, instruction: Load | Store | Prefetch): void {
  const { args, access } = instruction;
  const [base, immediate] = placeOf(out, args[0]);
  const locality = out.features.cacheHints && access.hints?.locality;
  const hint = locality ? LOCALITIES[locality] : "";
  if (instruction.op === "prefetch")
    return out.emit(opcode(`pft${hint} {i}[{0}]`), [], [base], { immediate });
  const details = { immediate, memory: referenceOf(instruction) };
  const size = SIZE_LETTERS[access.bytes];
  if (instruction.op === "store")
    return out.emit(
      opcode(`st${size}${hint} {i}[{0}] = {1}`),
      [],
      [base, out.register(args[1])],
      details,
    );
  const manner =
    (instruction.signed || size === "w" ? "" : "u") + hint + (instruction.dismissible ? ".d" : "");
  out.emit(
    opcode(`ld${size}${manner} {d} = {i}[{0}]`),
    [out.register(instruction)],
    [base],
    details,
  );
}
