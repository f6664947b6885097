import type { Machine } from "../machine/machine.js";
import { cutLongBlocks, removeUnusedOperations } from "./code/clean-up.js";
import { coalesceMoves } from "./code/coalesce.js";
import type { MachineFunction } from "./code/machine-code.js";
import type { Contents } from "./ir/module.js";
import type { Compiled } from "./output/assembly-file.js";
import { passesFor, type OptimisationLevel, type Pass } from "./passes/pipeline.js";
import { allocateRegisters } from "./registers/allocate.js";
import { bundlesOf, scheduleVirtual } from "./schedule/blocks.js";
import type { ScheduledRegion } from "./schedule/region-view.js";
import { schedulerNamed, SCHEDULERS } from "./schedule/registry.js";
import type { Scheduler } from "./schedule/schedule.js";
import type { ScheduledFunction, Target } from "./targets/target.js";
import { VexTarget } from "./targets/vex/vex-target.js";

export interface BackEndOptions {
  /** Default: 2. */
  readonly optimisation?: OptimisationLevel;
  /** A name in the registry, or a scheduler of one's own. */
  readonly scheduler?: string | Scheduler;
  readonly seed?: number;
  /** Schedules a ρ-VEX's code to run at every width. The assembler's strengths all mean yes. */
  readonly generic?: boolean | string;
  /** HP's `-H`: 0 unrolls only where a pragma asks, 4 the most. Default: by `optimisation`. */
  readonly unrolling?: 0 | 1 | 2 | 3 | 4;
  /** Prefetches the strided accesses of loops. */
  readonly prefetch?: boolean;
  /** Takes each region's dependences, as the scheduler saw and placed them. */
  readonly onRegion?: (region: ScheduledRegion) => void;
}

const targets = { plain: new WeakMap<Machine, Target>(), generic: new WeakMap<Machine, Target>() };

export function targetFor(machine: Machine, { generic }: BackEndOptions = {}): Target {
  const known = generic ? targets.generic : targets.plain;
  const target = known.get(machine) ?? new VexTarget(machine, { generic: !!generic });
  known.set(machine, target);
  return target;
}

/** Takes functions from IR to bundles, for one machine. */
export class BackEnd {
  readonly target: Target;
  readonly #passes: readonly Pass[];
  readonly #scheduler: Scheduler;
  readonly #seed: number;

  constructor(machine: Machine, options: BackEndOptions = {}) {
    const { optimisation = 2, scheduler = SCHEDULERS[0], seed = 1 } = options;
    this.target = targetFor(machine, options);
    this.#passes = passesFor(this.target, optimisation);
    this.#scheduler = typeof scheduler === "string" ? schedulerNamed(scheduler) : scheduler;
    this.#seed = seed;
  }

  /** Uses up the body of a function. Anything else is ready as it is. */
  compile(contents: Contents): Compiled {
    if (contents.kind !== "function") return contents;
    const [{ target }, { body }] = [this, contents];
    for (const pass of this.#passes) pass.run(body);
    const code = target.select(body);
    removeUnusedOperations(code);
    if (!code.reentered) coalesceMoves(code);
    cutLongBlocks(code);
    scheduleVirtual(code, target, { scheduler: this.#scheduler, seed: this.#seed });
    allocateRegisters(code, target);
    target.buildFrame(code);
    return this.bundle(code);
  }

  /** For code that is on real registers already. */
  bundle(code: MachineFunction): ScheduledFunction {
    const reorder = !this.#scheduler.keepsOrder;
    return {
      code,
      bundles: new Map(
        code.blocks.map((block) => [block, bundlesOf(block, this.target, { reorder })]),
      ),
    };
  }
}
