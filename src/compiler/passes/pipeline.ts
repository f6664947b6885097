import type { IrFunction } from "../ir/ir.js";
import { Loops } from "../ir/loops.js";
import type { Features, Target } from "../targets/target.js";
import { foldAddresses } from "./address-modes.js";
import { lowerCustomOperations } from "./custom-operations.js";
import { shareDisplacements } from "./displacements.js";
import { expandDivision } from "./division.js";
import { convertBranches } from "./if-conversion.js";
import { joinBlocks } from "./join-blocks.js";
import { loopBulkOperations } from "./loops/bulk.js";
import { sinkIntoExits, testEarlier, updateLate } from "./loops/exits.js";
import { hoistInvariants } from "./loops/invariants.js";
import { locateScopes } from "./loops/iterations.js";
import { insertPrefetches } from "./loops/prefetch.js";
import { addPreheaders, simpleLoopsOf } from "./loops/shape.js";
import { reduceStrength } from "./loops/strength.js";
import type { UnrollingLevel } from "./loops/unroll-plan.js";
import { unrollLoops } from "./loops/unroll.js";
import { splitMemoryOperations } from "./memory-pieces.js";
import { removeUnreadLocals, reuseLoads } from "./reuse-loads.js";
import { shrinkWrap } from "./shrink-wrap.js";
import { removeDeadCode, simplify } from "./simplify.js";
import { softenFloats } from "./soft-float.js";
import { lowerSwitches } from "./switches.js";
import { duplicateTails } from "./tail-duplication.js";
import { reduceHeights } from "./tree-height.js";
import { splitIntoWords } from "./words.js";

export type OptimisationLevel = 0 | 1 | 2 | 3;

/** Changes a function in place, and leaves what the interpreter computes from it as it was. */
export interface Pass {
  readonly name: string;
  /** Selection needs it even for a verbatim function, which no other pass sees. */
  readonly essential?: boolean;
  run(body: IrFunction): void;
}

export interface PassOptions {
  /** Default: 2. */
  readonly optimisation?: OptimisationLevel;
  /** HP's `-H`: 0 unrolls only where a pragma asks, 4 the most. Default: by `optimisation`. */
  readonly unrolling?: UnrollingLevel;
  /** Prefetches the strided accesses of loops. */
  readonly prefetch?: boolean;
}

const DEFAULT_UNROLLING: readonly UnrollingLevel[] = [0, 0, 1, 2];

/** Folds what copies of blocks have made plain. */
function tidyUp(body: IrFunction, { registers }: Features): void {
  do simplify(body);
  while (joinBlocks(body));
  foldAddresses(body);
  reuseLoads(body, registers / 2);
  simplify(body);
}

/** The results of a custom operation come back from C in a structure on the stack. */
function unpackResults(body: IrFunction, { registers }: Features): void {
  const packs = body.blocks.some(({ instructions }) =>
    instructions.some((own) => own.op === "custom" && own.results.length > 1),
  );
  if (!packs) return;
  reuseLoads(body, registers / 2);
  removeUnreadLocals(body);
  removeDeadCode(body);
}

function finishLoops(body: IrFunction, features: Features, { prefetch }: PassOptions): void {
  const loops = addPreheaders(body);
  simpleLoopsOf(loops).forEach(hoistInvariants);
  loops.all.forEach(testEarlier);
  insertPrefetches(body, features, prefetch ? loops : undefined);
  removeDeadCode(body);
  sinkIntoExits(body, loops);
}

function lowering(target: Target, level: OptimisationLevel): Pass[] {
  const { features } = target;
  const budget = 2 * (features.width + features.branchInterval);
  const conversion = { budget: level > 0 ? budget : 0, daring: level === 3 };
  return [
    { name: "scopes", run: locateScopes },
    { name: "custom operations", run: lowerCustomOperations },
    ...(level === 3 ? [{ name: "bulk loops", run: loopBulkOperations }] : []),
    { name: "calling convention", essential: true, run: (body) => target.lowerCalls(body) },
    { name: "soft float", run: softenFloats },
    { name: "division", essential: true, run: (body) => expandDivision(body, features) },
    { name: "memory pieces", run: (body) => splitMemoryOperations(body, features) },
    { name: "switches", run: lowerSwitches },
    { name: "argument words", essential: true, run: (body) => target.placeArguments?.(body) },
    { name: "words", run: (body) => splitIntoWords(body, features) },
    { name: "simplify", run: simplify },
    { name: "if-conversion", run: (body) => convertBranches(body, { ...features, ...conversion }) },
    { name: "simplify again", run: simplify },
    { name: "address modes", run: foldAddresses },
  ];
}

/** The passes between the front end and instruction selection. */
export function passesFor(target: Target, options: PassOptions = {}): Pass[] {
  const { features } = target;
  const { optimisation = 2, unrolling } = options;
  // A profile keeps the copies to the loops that repay them, so it allows a level more.
  const levelFor = ({ calls }: IrFunction): UnrollingLevel =>
    unrolling ?? (calls === undefined ? DEFAULT_UNROLLING[optimisation] : optimisation);
  if (optimisation === 0) return lowering(target, optimisation);
  const copying = (name: string, copies: (body: IrFunction) => boolean): Pass => ({
    name,
    run(body) {
      if (copies(body)) tidyUp(body, features);
    },
  });
  return [
    ...lowering(target, optimisation),
    { name: "results", run: (body) => unpackResults(body, features) },
    { name: "strength reduction", run: (body) => reduceStrength(body, features) },
    copying("unrolling", (body) => unrollLoops(body, { features, level: levelFor(body) })),
    copying(
      "tail duplication",
      (body) => (optimisation === 3 || body.calls !== undefined) && duplicateTails(body),
    ),
    { name: "tree height", run: (body) => reduceHeights(body, features) },
    { name: "loop ends", run: (body) => finishLoops(body, features, options) },
    { name: "shrink-wrapping", run: shrinkWrap },
    { name: "displacements", run: (body) => shareDisplacements(body, features) },
    { name: "updates", run: (body) => new Loops(body).all.forEach(updateLate) },
  ];
}
