import {
  hasResult,
  isAccess,
  OPERATION_NAMES,
  rolesOf,
} from "../../../src/compiler/dataflow/operations.js";
import { Dice } from "../dice.js";

const OPERATIONS = [...OPERATION_NAMES, "add", "mul", "load", "load", "store", "store"] as const;
const VALUES = [0, 1, -1, 3, 31, 32, 0xffff, 0x8000, -(2 ** 31), 2 ** 31 - 1];

/** The statements of a graph with every operation and kind of edge, in a shuffled order. */
export function randomGraph(seed: number): string {
  const { below, pick, some } = new Dice(seed);
  const isLoop = below(2) === 0;
  const operations = [...some(below(40), () => pick(OPERATIONS)), "add" as const];
  const statements = isLoop ? [`iterations=${1 + below(6)}`] : [];
  operations.forEach((operation, to) => {
    const optional = [
      `value=${pick(VALUES)}`,
      `initial=${pick(VALUES)}`,
      `var=${pick(["A", "B"])}`,
    ];
    statements.push(`n${to} [${[`op=${operation}`, ...optional.filter(() => below(2))].join()}]`);
    const connect = (attributes: string, fits: (own: typeof operation) => boolean) => {
      const distance = isLoop && below(4) === 0 ? 1 + below(3) : 0;
      const from = below(distance > 0 ? operations.length : to);
      if ((distance > 0 || to > 0) && fits(operations[from]))
        statements.push(`n${from} -> n${to} [distance=${distance}, ${attributes}]`);
    };
    const roles = rolesOf(operation);
    roles.forEach((_, operand) => below(5) > 0 && connect(`operand=${operand}`, hasResult));
    if (roles.length > 0 && below(4) === 0) connect("kind=order", () => true);
    if (isAccess(operation)) connect("kind=MF", isAccess);
  });
  return some(statements.length, () => statements.splice(below(statements.length), 1)).join("\n");
}
