/** The rules that an instruction can break by itself, whatever ran before it. */
import type { Resource } from "../machine/resources.js";
import type { DecodedOperation, Instruction } from "./cores/core-view.js";

export interface InstructionFault {
  readonly rule: "double-write" | "oversubscribed";
  /** The first that is one too many. */
  readonly operation: DecodedOperation;
  readonly problem: string;
}

function doubleWrites({ operations }: Instruction): InstructionFault[] {
  const writers = new Map<string, DecodedOperation>();
  return operations.flatMap((operation) =>
    operation.writes.flatMap(({ register }): InstructionFault[] => {
      const first = writers.get(register);
      writers.set(register, first ?? operation);
      if (!first) return [];
      const problem = `"${first.text}" and "${operation.text}" both write ${register} in one instruction; drop one, or move it to another instruction`;
      return [{ rule: "double-write", operation, problem }];
    }),
  );
}

function oversubscriptions(
  { operations }: Instruction,
  resources: readonly Resource[],
): InstructionFault[] {
  const users = new Map<number, DecodedOperation[]>();
  for (const operation of operations) {
    for (const place of operation.usage) users.set(place, [...(users.get(place) ?? []), operation]);
  }
  return [...users].flatMap(([place, takers]): InstructionFault[] => {
    const { name, capacity } = resources[place];
    if (takers.length <= capacity) return [];
    const texts = [...new Set(takers)].map(({ text }) => `"${text}"`).join(", ");
    const remedy =
      capacity > 0 ? "spread them over more instructions" : "the code was made for another machine";
    const problem = `one instruction takes ${takers.length} of the ${name}, but the machine has ${capacity}: ${texts}; ${remedy}`;
    return [{ rule: "oversubscribed", operation: takers[capacity], problem }];
  });
}

export function faultsWithin(
  instruction: Instruction,
  resources: readonly Resource[],
): InstructionFault[] {
  return [...doubleWrites(instruction), ...oversubscriptions(instruction, resources)];
}
