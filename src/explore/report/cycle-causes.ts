/** Where the cycles of a run went, in groups that mean the same on every family. */
import { sumOf } from "../../support/lists.js";

/** `bins` are those of the cores' counters of cycles and stalls. What none claims is the last's. */
export const CAUSES: readonly { column: string; label: string; bins: readonly string[] }[] = [
  { column: "issueCycles", label: "issuing", bins: ["issue"] },
  { column: "latencyCycles", label: "waiting for results", bins: ["xnop", "drain"] },
  { column: "branchCycles", label: "taken branches", bins: ["branch", "doubleFetch", "prefetch"] },
  { column: "instructionStalls", label: "instruction memory", bins: ["instructionMemory"] },
  { column: "dataStalls", label: "data memory", bins: ["dataMemory"] },
  { column: "otherCycles", label: "other", bins: [] },
];

const COUNTER = /^(core\.(?:sequencer|context\d+\.pipeline))\.(?:cycles|stalls)\.(\w+)$/;

/** One count for each of `CAUSES`, which add up to `cycles`. Of several contexts, the busiest speaks. */
export function cyclesByCause(
  cycles: number,
  counters: Readonly<Record<string, number>>,
): number[] {
  const contexts = new Map<string, number[]>();
  for (const path in counters) {
    const match = counters[path] > 0 && COUNTER.exec(path);
    if (!match) continue;
    const counts = contexts.get(match[1]) ?? CAUSES.map(() => 0);
    contexts.set(match[1], counts);
    const cause = CAUSES.findIndex(({ bins }) => bins.includes(match[2]));
    if (cause >= 0) counts[cause] += counters[path];
  }
  const claimed = (counts: number[]): number => sumOf(counts, (count) => count);
  const ranked = [...contexts.values()].sort((a, b) => claimed(b) - claimed(a));
  const busiest = ranked.at(0) ?? CAUSES.map(() => 0);
  return busiest.with(-1, cycles - claimed(busiest));
}
