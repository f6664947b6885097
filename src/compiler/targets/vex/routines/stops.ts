/** The ways to stop and to trap. */
import { ZERO_REGISTER } from "../../../code/machine-code.js";
import type { MachineBlock, MachineOperation } from "../../../code/machine-code.js";
import { returnOperation } from "../linkage.js";
import { Op, opcode } from "../opcodes.js";
import { blockOf, controlRegister, location, operation, type Routine } from "./parts.js";

/** A ρ-VEX decodes the bundle behind a stop or a trap, and a debugger can resume there. */
function forGood(last: MachineOperation): MachineBlock[] {
  const block = blockOf(last);
  return [block, blockOf(operation(Op.goto, [], [], { block, offset: 0 }))];
}

export const stop: Routine = ({ core, convention }) => {
  const [status] = convention.arguments;
  const store = opcode("stb {i}[{0}] = {1}");
  const report = operation(store, [], [ZERO_REGISTER, status], controlRegister(core, "RET"));
  const reports = core.family === "rvex" ? [report] : [];
  return [blockOf(...reports), ...forGood(operation(Op.stop, [], []))];
};

export const pause: Routine = ({ convention }) => [
  blockOf(operation(Op.stop, [], [])),
  blockOf(returnOperation(convention, location)),
];

export const trapWith =
  (cause: number): Routine =>
  () =>
    forGood(operation(Op.trap, [], [], { offset: cause }));

/** Its own block gives the `trap` a bundle that a handler can skip. */
export const raise: Routine = ({ convention }) => {
  const [cause, argument] = convention.arguments;
  return [
    blockOf(operation(opcode("trap {0}, {1}"), [], [argument, cause])),
    blockOf(returnOperation(convention, location)),
  ];
};
