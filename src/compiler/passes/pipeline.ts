import type { IrFunction } from "../ir/ir.js";
import type { Target } from "../targets/target.js";
import { foldAddresses } from "./address-modes.js";
import { expandDivision } from "./division.js";
import { convertBranches } from "./if-conversion.js";
import { splitMemoryOperations } from "./memory-pieces.js";
import { simplify } from "./simplify.js";
import { softenFloats } from "./soft-float.js";
import { lowerSwitches } from "./switches.js";
import { splitIntoWords } from "./words.js";

export type OptimisationLevel = 0 | 1 | 2 | 3;

/** Changes a function in place, and leaves what the interpreter computes from it as it was. */
export interface Pass {
  readonly name: string;
  run(body: IrFunction): void;
}

/** The passes between the front end and instruction selection. */
export function passesFor(target: Target, level: OptimisationLevel): Pass[] {
  const { features } = target;
  const conversion = { budget: level > 0 ? 2 + 2 * features.width : 0, daring: level === 3 };
  return [
    { name: "calling convention", run: (body) => target.lowerCalls(body) },
    { name: "soft float", run: softenFloats },
    { name: "division", run: (body) => expandDivision(body, features) },
    { name: "memory pieces", run: (body) => splitMemoryOperations(body, features) },
    { name: "switches", run: lowerSwitches },
    { name: "words", run: (body) => splitIntoWords(body, features) },
    { name: "simplify", run: simplify },
    { name: "if-conversion", run: (body) => convertBranches(body, { ...features, ...conversion }) },
    { name: "simplify again", run: simplify },
    { name: "address modes", run: foldAddresses },
  ];
}
