/**
 * Strength reduction: addresses and products that grow by a fixed step become induction variables
 * of their own, and a counter that then only ends its loop gives way to one of them.
 *
 * Requires: `foldAddresses`.
 */
import { addressOf, byBase, isAccess } from "../../ir/addresses.js";
import { Builder } from "../../ir/builder.js";
import { FoldingBuilder } from "../../ir/folding-builder.js";
import type { InductionVariable, SimpleLoop } from "../../ir/induction.js";
import { symbol, word, WORD_BITS, wordOf, ZERO } from "../../ir/ir.js";
import type { Instruction, IrFunction, Load, Phi, Pure, Store, Value } from "../../ir/ir.js";
import { exitsOf, Loops } from "../../ir/loops.js";
import { rewriteWith } from "../../ir/rewrite.js";
import { Uses } from "../../ir/uses.js";
import type { Features } from "../../targets/target.js";
import { removeDeadCode } from "../simplify.js";
import { hoistInvariants } from "./invariants.js";
import { addPreheaders, simpleLoopsOf } from "./shape.js";

/** The share of the registers that new variables may take. */
const REGISTER_SHARE = 1 / 4;

interface Progression {
  readonly start: Value;
  readonly step: Value;
}

const everyIteration = (shape: SimpleLoop): Instruction[] =>
  shape.loop.blocks.flatMap((block) => (shape.alwaysRuns(block) ? block.instructions : []));

class Reducer {
  /** Builds in the preheader. */
  readonly #before: FoldingBuilder;
  readonly #progressions = new Map<Value, Progression>();
  readonly #addresses = new Map<Instruction, Pure>();
  #room: number;

  constructor(
    private readonly shape: SimpleLoop,
    private readonly features: Features,
    private readonly replacements: Map<Value, Value>,
  ) {
    this.#before = new FoldingBuilder(shape.preheader.end.location);
    this.#before.enter(shape.preheader);
    this.#room = features.registers * REGISTER_SHARE;
    for (const own of shape.instructions) {
      const progression = shape.variables.get(own) ?? this.#derive(own);
      if (progression) this.#progressions.set(own, progression);
    }
  }

  run(): void {
    const instructions = everyIteration(this.shape);
    const pointers = new Map<Value, Phi>();
    for (const group of byBase(instructions.filter(isAccess))) this.#reduce(group, pointers);
    for (const block of this.shape.loop.blocks)
      block.instructions = block.instructions.flatMap((own) =>
        [this.#addresses.get(own) ?? [], own].flat(),
      );
    for (const own of instructions) {
      const progression = own.op === "mul" && this.#progressions.get(own);
      if (progression && this.#room > 0) this.replacements.set(own, this.#variable(progression));
    }
  }

  #derive({ op, args }: Instruction): Progression | undefined {
    if (op !== "add" && op !== "sub" && op !== "mul" && op !== "shl") return undefined;
    const [x, y] = args.map((arg) =>
      this.shape.isInvariant(arg) ? { start: arg, step: ZERO } : this.#progressions.get(arg),
    );
    if (!x || !y) return undefined;
    const build = this.#before;
    const start = (): Value => build.binary(op, x.start, y.start);
    if (op === "add" || op === "sub")
      return { start: start(), step: build.binary(op, x.step, y.step) };
    if (y.step === ZERO) return { start: start(), step: build.binary(op, x.step, y.start) };
    if (op === "shl" || x.step !== ZERO) return undefined;
    return { start: start(), step: build.binary(op, y.step, x.start) };
  }

  /** `pointers` has those without a symbol in them, which serve all symbols. */
  #reduce(group: readonly (Load | Store)[], pointers: Map<Value, Phi>): void {
    const first = addressOf(group[0].args[0]);
    const progression = first.base && this.#progressions.get(first.base);
    if (!first.base || !progression || this.#room <= 0) return;
    const folds = first.symbol !== undefined && this.features.longImmediatesTakeSlots;
    const isVariable = this.shape.variables.has(first.base);
    if (isVariable && (!folds || progression.step.op !== "constant")) return;

    const own = folds || first.symbol === undefined;
    const origin =
      first.symbol === undefined ? word(first.offset) : symbol(first.symbol, first.offset);
    const start = own ? this.#before.binary("add", progression.start, origin) : progression.start;
    const pointer =
      (own ? undefined : pointers.get(first.base)) ?? this.#variable({ ...progression, start });
    if (!own) pointers.set(first.base, pointer);
    for (const access of group) {
      const { offset } = addressOf(access.args[0]);
      const rest = own ? word(offset - first.offset) : symbol(first.symbol, offset);
      const address = new Builder(access.location).binary("add", pointer, rest) as Pure;
      this.#addresses.set(access, address);
      access.args[0] = address;
    }
  }

  #variable({ start, step }: Progression): Phi {
    const { loop, preheader, latch } = this.shape;
    const build = new Builder(latch.end.location);
    const phi = build.phi(WORD_BITS);
    loop.header.instructions.unshift(phi);
    build.enter(latch);
    [phi.from, phi.args] = [
      [preheader, latch],
      [start, build.binary("add", phi, step)],
    ];
    this.#room--;
    return phi;
  }
}

/** A variable that each iteration uses as an address cannot come round to a value again. */
function sweepsMemory(shape: SimpleLoop, { phi }: InductionVariable): boolean {
  return everyIteration(shape).some(
    (own) =>
      isAccess(own) &&
      !(own.op === "load" && own.dismissible) &&
      addressOf(own.args[0]).base === phi,
  );
}

function retireCounter(shape: SimpleLoop, uses: Uses): void {
  const exit = exitsOf(shape.loop).length === 1 ? shape.countedExit() : undefined;
  if (exit?.relation !== "ne") return;
  const { block, counter, step, offset, bound } = exit;
  const test = block.end.args[0] as Pure;
  const family = new Set<object>([counter.phi, counter.next, test, block.end]);
  for (const arg of test.args) if (!shape.isInvariant(arg)) family.add(arg);
  const staysInFamily = (own: Value): boolean => uses.of(own).every(({ user }) => family.has(user));
  if (
    ![counter.phi, counter.next, test, ...test.args.filter((arg) => family.has(arg))].every(
      staysInFamily,
    )
  )
    return;
  const heir = [...shape.variables.values()].find(
    (own) => own !== counter && (wordOf(own.step) || 0.5) % step === 0 && sweepsMemory(shape, own),
  );
  if (!heir) return;
  const build = new FoldingBuilder(test.location);
  build.enter(shape.preheader);
  const distance = build.binary("sub", bound, build.binary("add", counter.start, offset));
  const travel = build.binary("mul", distance, (wordOf(heir.step) as number) / step);
  test.args = [heir.phi, build.binary("add", heir.start, travel)];
}

export function reduceStrength(body: IrFunction, features: Features): void {
  const shapes = simpleLoopsOf(addPreheaders(body)).filter(({ variables }) => variables.size > 0);
  if (shapes.length === 0) return;
  const replacements = new Map<Value, Value>();
  for (const shape of shapes) new Reducer(hoistInvariants(shape), features, replacements).run();
  rewriteWith(body, new Builder(body.location), (own) => replacements.get(own), replacements);
  removeDeadCode(body);
  const uses = new Uses(body);
  for (const shape of simpleLoopsOf(new Loops(body))) retireCounter(shape, uses);
  removeDeadCode(body);
}
