/** What a profile must have in common with a build, for its counts to mean anything. */
import { instructionsOf } from "../ir/flow.js";
import { isInstruction, type Block, type IrFunction, type Value } from "../ir/ir.js";
import type { BranchCounts } from "./branch-profile.js";

/** The options with which Clang's output changes. */
export interface ShapingOptions {
  readonly optimisation?: number;
  readonly unrolling?: number;
  readonly autoInline?: boolean;
  readonly unsignedChar?: boolean;
  readonly leniencies?: readonly string[];
  readonly standard?: string;
  readonly defines?: readonly string[];
  readonly undefines?: readonly string[];
}

export function flagsOf(options: ShapingOptions): string {
  const { optimisation = 2, standard, defines = [], undefines = [] } = options;
  return [
    `-O${optimisation}`,
    ...(options.unrolling === 0 ? ["-H0"] : []),
    ...(options.autoInline === false ? ["--no-auto-inline"] : []),
    ...(options.unsignedChar ? ["--unsigned-char"] : []),
    ...(options.leniencies ?? []).map((name) => `-f${name}`),
    ...(standard ? [`-std=${standard}`] : []),
    ...defines.map((define) => `-D${define}`),
    ...undefines.map((name) => `-U${name}`),
  ].join(" ");
}

/** The blocks whose ends are counted. */
export const forksOf = ({ blocks }: IrFunction): Block[] =>
  blocks.filter(({ end }) => end.op === "branch" || end.op === "switch");

export const noCounts = ({ end: { op, location, targets } }: Block): BranchCounts => ({
  kind: op === "switch" ? op : "branch",
  line: location.line ?? 0,
  counts: targets.map(() => 0),
});

/** FNV-1a. */
function hashOf(text: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, "0");
}

/** Of a function's operations and edges. It leaves out all that moves when other text is edited. */
export function checksumOf({ parameters, blocks }: IrFunction): string {
  const named = [...parameters, ...blocks, ...instructionsOf(blocks)];
  const numbers = new Map(named.map((own, at) => [own, at]));
  const operand = (value: Value): string => {
    if (isInstruction(value) || value.op === "parameter") return `%${numbers.get(value)}`;
    if (value.op === "constant") return String(value.value);
    // Strings and statics are numbered through the file.
    const name = value.op === "symbol" ? value.name.replace(/(?:\.\d+)+$/, "") : "";
    return `${name}+${value.offset}`;
  };
  const lines = blocks.flatMap(({ instructions, end }) => [
    ...instructions.map(({ op, bits, args }) => {
      const operands = args.map(operand);
      // An assertion passes its line.
      return [op, bits, op === "call" && operands[0].startsWith("__assert") ? "" : operands];
    }),
    [end.op, end.args.map(operand), end.cases, end.targets.map((own) => numbers.get(own))],
  ]);
  return hashOf(lines.join("\n"));
}
