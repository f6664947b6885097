/**
 * Unrolls loops. A counted loop is preconditioned: copies without the counter's test run whole
 * groups of iterations, and the old loop runs the rest. In any other, each copy keeps its exits.
 * Simplification then splits the induction variables, so that each copy adds its own constant.
 */
import { isPowerOfTwo } from "../../../support/numbers.js";
import { jumpTo } from "../../ir/builder.js";
import { Duplicator } from "../../ir/duplicator.js";
import { redirect } from "../../ir/flow.js";
import { FoldingBuilder } from "../../ir/folding-builder.js";
import { Frequencies } from "../../ir/frequencies.js";
import { certainPasses, SimpleLoop, type CountedExit } from "../../ir/induction.js";
import { word, type Block, type IrFunction, type Value } from "../../ir/ir.js";
import { exitsOf, hasCalls, type Loop } from "../../ir/loops.js";
import type { Features } from "../../targets/target.js";
import { Costs } from "../costs.js";
import { Iterations } from "./iterations.js";
import { addPreheaders, canRedirect } from "./shape.js";
import { copiesFor, type UnrollingLevel } from "./unroll-plan.js";

/** From this many copies on, the loop for the rest is unrolled too, this far. */
const [LONG_REST, REST_COPIES] = [8, 4];
const HAS_GROUPS = 0.9;
/** With fewer iterations than this, preconditioning costs more than it saves. */
const FEW_TRIPS = 8;

function builderIn(block: Block): FoldingBuilder {
  const build = new FoldingBuilder(block.end.location);
  build.enter(block);
  return build;
}

function keepExits(
  { loop, latch }: SimpleLoop,
  iterations: Iterations,
  copies: number,
  trips?: number,
): void {
  const { header } = loop;
  redirect(latch, header, iterations.chain(copies - 1, header));
  header.loop = { trips: trips && trips / copies };
}

/** The copies run a multiple of this many iterations. */
function unitOf({ header }: Loop, copies: number): number {
  const asked = header.loop?.precondition ?? 0;
  return asked > 0 && asked % copies === 0 ? asked : copies;
}

class Preconditioner {
  readonly #before: FoldingBuilder;

  constructor(
    private readonly shape: SimpleLoop,
    private readonly exit: CountedExit,
    private readonly iterations: Iterations,
  ) {
    this.#before = builderIn(shape.preheader);
  }

  /** The iterations are known, so those that fill no group are straight code. */
  exactly(count: number, copies: number): void {
    const { preheader } = this.shape;
    const grouped = count < 2 * copies ? 0 : count - (count % copies);
    let first = this.iterations.chain(count - grouped, this.#last(word(count)), this.exit.block);
    if (grouped > 0) {
      const between = this.#sequelAfter(word(grouped));
      between.end = jumpTo(first, between.end.location);
      first = this.#groups(copies, word(grouped), between, count);
    }
    preheader.end = jumpTo(first, preheader.end.location);
  }

  /** `count` iterations are certain to pass the counted exit, or to end with it. */
  atLeast(count: Value, copies: number, trips: number | undefined): void {
    const [build, { shape, exit }] = [this.#before, this];
    const { header } = shape.loop;
    const unit = unitOf(shape.loop, copies);
    const grouped = isPowerOfTwo(unit)
      ? build.binary("and", count, -unit)
      : build.binary("mul", build.binary("mulhu", count, Math.floor(2 ** 32 / unit)), unit);
    shape.preheader.end = {
      op: "branch",
      args: [build.compare("ne", grouped, 0)],
      targets: [this.#groups(copies, grouped, this.#last(grouped), trips), header],
      probability: HAS_GROUPS,
      location: shape.preheader.end.location,
    };
    exit.block.end = { ...exit.block.end, probability: undefined };
    keepExits(shape, this.iterations, unit >= LONG_REST ? REST_COPIES : 1, unit / 2);
    header.loop = { ...header.loop, isRest: true };
  }

  #counterAfter(count: Value): Value {
    const { counter, step } = this.exit;
    return this.#before.binary("add", counter.start, this.#before.binary("mul", count, step));
  }

  /** Knows the counter without reading it, so the copies need not keep it. */
  #sequelAfter(count: Value): Block {
    const block = this.iterations.sequel();
    this.iterations.duplicator.override(block, this.exit.counter.phi, this.#counterAfter(count));
    return block;
  }

  #groups(copies: number, count: Value, after: Block, trips: number | undefined): Block {
    const again = this.iterations.sequel();
    const first = this.iterations.chain(copies, again, this.exit.block);
    const test = builderIn(again).compare("ne", this.exit.counter.next, this.#counterAfter(count));
    again.end = {
      op: "branch",
      args: [test],
      targets: [first, after],
      location: again.end.location,
    };
    first.loop = { trips: trips && trips / copies };
    return first;
  }

  /** Leads on to the old loop, unless the last copy should have left. */
  #last(count: Value): Block {
    const { block: from, relation, offset, step, bound } = this.exit;
    const { header } = this.shape.loop;
    const block = this.#sequelAfter(count);
    const { location } = block.end;
    block.end = jumpTo(header, location);
    if (from !== this.shape.latch) return block;
    const build = builderIn(block);
    const test = build.compare(
      relation,
      build.binary("add", this.#counterAfter(count), offset - step),
      bound,
    );
    const targets = [header, ...from.end.targets.filter((target) => target !== header)];
    block.end = { op: "branch", args: [test], targets, probability: 0.5, location };
    return block;
  }
}

export interface UnrollOptions {
  readonly features: Features;
  readonly level: UnrollingLevel;
}

const isAsked = ({ header: { loop } }: Loop): boolean =>
  (loop?.unroll ?? loop?.precondition ?? 1) > 1;

class Round {
  readonly #duplicator: Duplicator;
  readonly #frequencies: Frequencies;
  readonly #costs: Costs;

  constructor(
    private readonly body: IrFunction,
    private readonly options: UnrollOptions,
  ) {
    this.#duplicator = new Duplicator(body);
    this.#frequencies = new Frequencies(body);
    this.#costs = Costs.within(body, options.features);
  }

  /** No loop may lie inside another. */
  run(loops: readonly Loop[]): boolean {
    const changed = loops.filter((loop) => this.#unroll(loop)).length > 0;
    this.#duplicator.finish();
    return changed;
  }

  #expectedTrips(loop: Loop): number | undefined {
    const told = exitsOf(loop).every(([from]) => from.end.probability !== undefined);
    return told && this.body.calls !== undefined
      ? this.#frequencies.tripsOf(loop)
      : loop.header.loop?.trips;
  }

  #totalTrips({ header }: Loop): number | undefined {
    const { calls } = this.body;
    return calls && calls * this.#frequencies.frequencyOf(header);
  }

  #unroll(loop: Loop): boolean {
    const { features, level } = this.options;
    const shape = SimpleLoop.from(loop);
    if (!shape || loop.blocks.some((own) => own.label !== undefined || !canRedirect(own)))
      return false;
    if (!isAsked(loop) && (hasCalls(loop) || (this.#totalTrips(loop) ?? 1) < 1)) return false;
    const exit = shape.countedExit();
    const build = builderIn(shape.preheader);
    const passes = exit && certainPasses(exit, build);
    const count = passes && build.binary("add", passes, +(exit.block === shape.latch));
    const exact = count?.op === "constant" ? count.word >>> 0 : undefined;
    const expected = this.#expectedTrips(loop);
    const isShort = exact === undefined && !isAsked(loop) && (expected ?? Infinity) < FEW_TRIPS;
    const counted = !!count && !isShort;
    const trips = { counted, exact, expected, total: this.#totalTrips(loop) };
    const copies = copiesFor(shape, trips, this.#costs, level);
    if (copies <= 1) return false;

    const iterations = new Iterations(this.body, shape, this.#duplicator);
    const divides = features.multipliers > 0 || isPowerOfTwo(unitOf(loop, copies));
    if (exit && exact) new Preconditioner(shape, exit, iterations).exactly(exact, copies);
    else if (exit && count && counted && divides)
      new Preconditioner(shape, exit, iterations).atLeast(count, copies, expected);
    else keepExits(shape, iterations, copies, expected);
    loop.header.loop = { trips: loop.header.loop?.trips, isRest: loop.header.loop?.isRest };
    return true;
  }
}

/** Takes the innermost loops, and then those around them that a pragma names. Says whether it changed any. */
export function unrollLoops(body: IrFunction, options: UnrollOptions): boolean {
  let changed = false;
  const tried = new Set<Block>();
  for (let level = options.level; ; level = 0) {
    if (level === 0 && !body.blocks.some((own) => own.loop && !tried.has(own))) return changed;
    const wanted = addPreheaders(body).all.filter(
      (loop) => !tried.has(loop.header) && (isAsked(loop) || (level > 0 && loop.innermost)),
    );
    const enclosing = new Set<Loop>();
    for (const loop of wanted)
      for (let own = loop.parent; own; own = own.parent) enclosing.add(own);
    const loops = wanted.filter((loop) => !enclosing.has(loop));
    if (loops.length === 0) return changed;
    for (const { header } of loops) tried.add(header);
    changed = new Round(body, { ...options, level }).run(loops) || changed;
  }
}
