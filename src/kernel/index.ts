/** What a component is written with. */
export { Component, connect, wire, type LogicBlock, type Source } from "./component.js";
export { PagedMemory } from "./paged-memory.js";
export {
  clockGate,
  input,
  inputs,
  modeGate,
  optionalInput,
  output,
  outputs,
  register,
  registers,
  sampled,
  syncReset,
  type Declaration,
  type Display,
  type Input,
  type Inputs,
  type Output,
  type Outputs,
  type Register,
  type Registers,
  type Shape,
} from "./signal.js";
export { counter, Histogram, Ram, Storage, type Counter } from "./storage.js";
