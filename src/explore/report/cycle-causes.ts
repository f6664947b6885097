/** Where the cycles of a run went, in groups that mean the same on every family. */
import { sumOf } from "../../support/lists.js";

/** `bins` are those of the cores' counters of cycles and stalls. What none claims is the last's. */
export const CAUSES: readonly { column: string; label: string; bins: readonly string[] }[] = [
  { column: "issueCycles", label: "issuing", bins: ["issue"] },
  { column: "latencyCycles", label: "waiting for results", bins: ["xnop", "drain", "nop"] },
  { column: "branchCycles", label: "taken branches", bins: ["branch", "doubleFetch", "prefetch"] },
  {
    column: "instructionStalls",
    label: "instruction memory",
    bins: ["instructionMemory", "programMemory"],
  },
  { column: "dataStalls", label: "data memory", bins: ["dataMemory"] },
  { column: "bankStalls", label: "bank conflicts", bins: [] },
  { column: "otherCycles", label: "other", bins: [] },
];

const [DATA, BANKS] = ["dataStalls", "bankStalls"].map((name) =>
  CAUSES.findIndex(({ column }) => column === name),
);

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
  // The core sees a wait for a bank as one for its data.
  const conflicts = sumOf(Object.entries(counters), ([path, count]) =>
    path.endsWith(".bankStalls") ? count : 0,
  );
  busiest[BANKS] = Math.min(conflicts, busiest[DATA]);
  busiest[DATA] -= busiest[BANKS];
  return busiest.with(-1, cycles - claimed(busiest));
}
