import { genericCore } from "../machine/generic.js";
import type { Machine } from "../machine/machine.js";
import {
  cutLongBlocks,
  joinStraightBlocks,
  removeUnusedOperations,
  skipEmptyBlocks,
} from "./code/clean-up.js";
import { coalesceMoves } from "./code/coalesce.js";
import type { MachineFunction } from "./code/machine-code.js";
import { foldPredicatedMoves, predicateBranches } from "./code/predication.js";
import type { IrFunction } from "./ir/ir.js";
import type { Contents } from "./ir/module.js";
import type { Compiled } from "./output/assembly-file.js";
import { passesFor, type Pass, type PassOptions } from "./passes/pipeline.js";
import { allocateRegisters } from "./registers/allocate.js";
import { fillDelaySlots } from "./schedule/delay-slots.js";
import { scheduleVirtual, type FirstPass } from "./schedule/first-pass.js";
import type { ScheduledRegion } from "./schedule/region-view.js";
import { schedulerNamed, SCHEDULERS } from "./schedule/registry.js";
import type { Scheduler } from "./schedule/schedule.js";
import { bundlesOf } from "./schedule/second-pass.js";
import { C62xTarget } from "./targets/c62x/c62x-target.js";
import type { NearData, ScheduledFunction, Target, Thrift } from "./targets/target.js";
import { VexTarget } from "./targets/vex/vex-target.js";

export interface BackEndOptions extends PassOptions {
  /** A name in the registry, or a scheduler of one's own. */
  readonly scheduler?: string | Scheduler;
  readonly seed?: number;
  /** Schedules a ρ-VEX's code to run at every width. The assembler's strengths all mean yes. */
  readonly generic?: boolean | string;
  /** Takes each region's dependences, as the scheduler saw and placed them. */
  readonly onRegion?: (region: ScheduledRegion) => void;
}

const targets = { plain: new WeakMap<Machine, Target>(), generic: new WeakMap<Machine, Target>() };

export function targetFor(machine: Machine, { generic }: BackEndOptions = {}): Target {
  const known = generic ? targets.generic : targets.plain;
  const { core } = machine;
  if (generic) genericCore(machine);
  const target =
    known.get(machine) ??
    (core.family === "c62x"
      ? new C62xTarget(core)
      : new VexTarget(machine, { generic: !!generic }));
  known.set(machine, target);
  return target;
}

/** One way through the steps behind the passes, with estimates for one call. */
interface Attempt {
  readonly scheduled: ScheduledFunction;
  readonly regions: readonly ScheduledRegion[];
  /** The share of the accesses to registers that go to spilled ones. */
  readonly spilled: number;
  readonly cycles: number;
}

const LAVISH: Thrift = { remakes: false, spare: 0 };
const TOLERATED_SPILLS = 0.03;

/** Takes functions from IR to bundles, for one machine. */
export class BackEnd {
  readonly target: Target;
  readonly #passes: readonly Pass[];
  readonly #scheduling: Omit<FirstPass, "thrift">;

  constructor(machine: Machine, options: BackEndOptions = {}) {
    const { optimisation = 2, scheduler: chosen = SCHEDULERS[0], seed = 1, onRegion } = options;
    this.target = targetFor(machine, options);
    this.#passes = passesFor(this.target, options);
    const scheduler = typeof chosen === "string" ? schedulerNamed(chosen) : chosen;
    const global = optimisation > 0 && !scheduler.keepsOrder;
    this.#scheduling = { scheduler, seed, global, daring: optimisation === 3, onRegion };
  }

  get #hasDelaySlots(): boolean {
    return this.target.features.branchInterval > 1;
  }

  /** Uses up the body of a function. Anything else is ready as it is. */
  compile(contents: Contents, near: NearData = { holds: () => false }): Compiled {
    if (contents.kind !== "function") return contents;
    const { body } = contents;
    for (const pass of this.#passes) if (pass.essential || !body.verbatim) pass.run(body);
    let best = this.#attempt(body, near, LAVISH);
    const mayRetry = this.#scheduling.global && !body.verbatim;
    for (const thrift of mayRetry ? (this.target.thrifts ?? []) : []) {
      if (best.spilled <= TOLERATED_SPILLS) break;
      const other = this.#attempt(body, near, thrift);
      if (other.cycles >= best.cycles) break;
      best = other;
    }
    for (const region of best.regions) this.#scheduling.onRegion?.(region);
    return best.scheduled;
  }

  #attempt(body: IrFunction, near: NearData, thrift: Thrift): Attempt {
    const [{ target }, { global, onRegion }] = [this, this.#scheduling];
    const code = target.select(body, { near, thrift });
    removeUnusedOperations(code);
    if (target.features.predicates && global && !body.verbatim) {
      predicateBranches(code, target);
      foldPredicatedMoves(code, target);
    }
    if (!code.reentered) coalesceMoves(code);
    cutLongBlocks(code);
    const regions: ScheduledRegion[] = [];
    const collect = onRegion && ((region: ScheduledRegion): number => regions.push(region));
    scheduleVirtual(code, target, { ...this.#scheduling, thrift, onRegion: collect });
    const spilled = allocateRegisters(code, target);
    target.buildFrame(code);
    skipEmptyBlocks(code);
    if (this.#hasDelaySlots && global) joinStraightBlocks(code);
    const scheduled = this.bundle(code, { overlap: global });
    let cycles = 0;
    for (const [{ frequency }, { length }] of scheduled.bundles) cycles += frequency * length;
    return { scheduled, regions, spilled, cycles };
  }

  /** For code that is on real registers already. */
  bundle(code: MachineFunction, { overlap } = { overlap: false }): ScheduledFunction {
    const reorder = !this.#scheduling.scheduler.keepsOrder;
    const bundles = bundlesOf(code, this.target, { reorder, overlap });
    if (overlap && this.#hasDelaySlots) fillDelaySlots(code, bundles, this.target);
    return { code, bundles };
  }
}
