import {
  addAtOnce,
  type PerformanceCounters,
} from "../../hardware/control/performance-counters.js";
import { force } from "../../kernel/signal.js";

/**
 * Adds events to performance counters, with those that were still on their way. That is a cycle
 * early for the last ones, but an access to the counters is handed over a cycle before it is made.
 */
export function foldPending({ count }: PerformanceCounters, events: readonly number[]): void {
  count.forEach((own, index) => {
    addAtOnce(own, own.pending.value + events[index]);
    force(own.pending, 0);
  });
}
