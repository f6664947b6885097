/** A run's cycles by configuration and by context. */
import type { Residence } from "../../hardware/control/run-monitor.js";
import { groupsOfContext } from "../../isa/vex/configuration.js";
import { lanesPerGroup, type RvexCore } from "../../machine/rvex-core.js";
import { countOnes, repeat } from "../../support/numbers.js";

export interface ContextCycles {
  readonly context: number;
  /** In which it had lanes and had not stopped. */
  readonly cycles: number;
  /** Of those, the ones in which it committed an issue, and in which it stood still. */
  readonly executionCycles: number;
  readonly stallCycles: number;
}

export interface ConfigurationCycles {
  readonly word: number;
  /** How often the core came to it, reset included. */
  readonly visits: number;
  /** In which `CR_CC` held the word. */
  readonly cycles: number;
  /** Those to which it gives lanes. */
  readonly contexts: readonly (ContextCycles & { readonly lanes: number })[];
}

export interface Occupancy {
  /** In the order in which they first came. Their cycles add up to those of the run. */
  readonly configurations: readonly ConfigurationCycles[];
  /** The sums, for each context that has had lanes. */
  readonly contexts: readonly ContextCycles[];
}

function cyclesOf(core: RvexCore, { contexts, ...whole }: Residence): ConfigurationCycles {
  const all = contexts.map(({ executing, stalled, stopped }, context) => ({
    context,
    lanes: countOnes(groupsOfContext(whole.word, context, core.laneGroups)) * lanesPerGroup(core),
    cycles: whole.cycles - stopped,
    executionCycles: executing,
    stallCycles: stalled,
  }));
  return { ...whole, contexts: all.filter(({ lanes }) => lanes > 0) };
}

export function occupancyOf(core: RvexCore, residences: readonly Residence[]): Occupancy {
  const configurations = residences.map((own) => cyclesOf(core, own));
  const parts = configurations.flatMap(({ contexts }) => contexts);
  const contexts = repeat(core.contexts, (context): ContextCycles[] => {
    const own = parts.filter((part) => part.context === context);
    if (own.length === 0) return [];
    const sum = (key: keyof ContextCycles): number =>
      own.reduce((count, part) => count + part[key], 0);
    const [executionCycles, stallCycles] = [sum("executionCycles"), sum("stallCycles")];
    return [{ context, cycles: sum("cycles"), executionCycles, stallCycles }];
  });
  return { configurations, contexts: contexts.flat() };
}
