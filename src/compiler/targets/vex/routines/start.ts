import { CONTEXT_STACK_BYTES, STACK_START } from "../../../../binary/image.js";
import { ZERO_REGISTER, type MachineBlock } from "../../../code/machine-code.js";
import { FRAME_ALIGN } from "../convention.js";
import { callOperation } from "../linkage.js";
import { Op, opcode } from "../opcodes.js";
import { blockOf, controlRegister, location, operation, type Setting } from "./parts.js";

const BRANCH = opcode("br {0}, {i}");
const ABOVE = opcode("cmpgt {d} = {0}, {i}");

/** Context n has the nth stack from the bottom. It is found by adding, for want of a multiplier. */
function furtherStack({ convention }: Setting, start: MachineBlock): MachineBlock[] {
  const { stackPointer } = convention;
  const [context, left] = convention.arguments;
  const [more] = convention.bank("branch", 0).scratch;
  const climb = blockOf(
    operation(Op.addImmediate, [stackPointer], [stackPointer], {
      symbol: CONTEXT_STACK_BYTES,
      offset: 0,
    }),
    operation(ABOVE, [more], [left], { offset: 1 }),
    operation(Op.addImmediate, [left], [left], { offset: -1 }),
  );
  climb.operations.push(operation(BRANCH, [], [more], { block: climb, offset: 0 }));
  const bottom = { symbol: "__CONTEXT_STACKS", offset: -FRAME_ALIGN };
  return [
    blockOf(
      operation(Op.constant, [stackPointer], [], bottom),
      operation(Op.move, [left], [context]),
    ),
    climb,
    blockOf(operation(Op.goto, [], [], { block: start, offset: 0 })),
  ];
}

/** Sets the stack pointer, and calls `__start` with the context's number. */
export function start(setting: Setting): MachineBlock[] {
  const { core, convention } = setting;
  const [context] = convention.arguments;
  const top = { symbol: STACK_START, offset: -FRAME_ALIGN };
  const firstStack = operation(Op.constant, [convention.stackPointer], [], top);
  const call = callOperation(convention, "__start", location);
  if (core.family !== "rvex" || core.contexts === 1)
    return [
      blockOf(firstStack),
      blockOf(operation(Op.constant, [context], [], { offset: 0 }), call),
    ];

  const [isFurther] = convention.bank("branch", 0).scratch;
  const calling = blockOf(call);
  const further = furtherStack(setting, calling);
  const first = blockOf(
    operation(
      opcode("ldbu {d} = {i}[{0}]"),
      [context],
      [ZERO_REGISTER],
      controlRegister(core, "CID"),
    ),
    firstStack,
    operation(ABOVE, [isFurther], [context], { offset: 0 }),
    operation(BRANCH, [], [isFurther], { block: further[0], offset: 0 }),
  );
  return [first, calling, ...further];
}
