/** Reads an instruction of a `vex` core back from memory. */
import {
  decodeInstruction,
  type DecodedInstruction,
  type RegisterOperand,
} from "../../isa/vex/clustered-decode.js";
import { printOperation, registerName } from "../../isa/vex/clustered-print.js";
import { SYLLABLE_BYTES } from "../../isa/vex/encoding.js";
import { branchKindOf } from "../../isa/vex/forms.js";
import { usageOf } from "../../machine/resources.js";
import type { VexCore } from "../../machine/vex-core.js";
import { demandOf, operationProblem, resultLatency } from "../../machine/vex-operations.js";
import type { Instruction, Surroundings } from "./core-view.js";

export const readInstruction = (memory: Surroundings, address: number): DecodedInstruction =>
  decodeInstruction(address, (index) => memory.read((address + index * SYLLABLE_BYTES) >>> 0));

const canChange = ({ file, index }: RegisterOperand): boolean => file !== "general" || index !== 0;

export function describeInstruction(core: VexCore, decoded: DecodedInstruction): Instruction {
  return {
    address: decoded.address,
    bytes: Math.max(1, decoded.words.length) * SYLLABLE_BYTES,
    operations: decoded.operations
      .filter((operation) => !operationProblem(core, operation))
      .map((operation) => ({
        address: operation.address,
        text: printOperation(operation),
        reads: operation.reads.filter(canChange).map(registerName),
        writes: operation.writes.filter(canChange).map((register) => ({
          register: registerName(register),
          latency: resultLatency(core, operation, register.file),
          latencyToBranch: resultLatency(core, operation, register.file, "branch"),
        })),
        usage: usageOf(core, demandOf(operation)),
        branch: branchKindOf(operation.form),
      })),
  };
}
