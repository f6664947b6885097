/** Finds the next or the last cycle in which something happens. */
import { SLICE, type Timeline, type Work } from "./timeline.js";

export interface Sighting {
  /** False if it ends the search even though the count is not full. */
  readonly counts: boolean;
}

export interface Search<Found extends Sighting> {
  /** Is called in every cycle, in order. After a jump, the first result is not used. */
  readonly look: () => Found | undefined;
  readonly count: number;
  /** Ends a search forwards when nothing is left to wake the core. */
  readonly givesUpAsleep?: boolean;
}

/** Asking whether the core is asleep costs as much as a cycle. */
const SLEEP_CHECK = 16;
/** Bounds the sightings that a search backwards holds, as far as the snapshots allow. */
const MAX_SPAN = 1 << 20;

/** Stops at the sighting, or else at the end of the run. */
export function* searchForwards<Found extends Sighting>(
  timeline: Timeline,
  { look, count, givesUpAsleep = false }: Search<Found>,
): Work<Found | undefined> {
  look();
  for (let left = count; !timeline.atEnd;) {
    timeline.run(1);
    const found = look();
    if (found && (!found.counts || --left === 0)) return found;
    if (timeline.cycle % SLEEP_CHECK !== 0) continue;
    if (givesUpAsleep && timeline.simulation.asleepForGood) break;
    if (timeline.cycle % SLICE === 0) yield;
  }
  return undefined;
}

interface Dated<Found> {
  readonly cycle: number;
  readonly found: Found;
}

/** The sightings after this cycle and up to `last` that a search backwards can reach, last first. */
function* sightingsUpTo<Found extends Sighting>(
  timeline: Timeline,
  last: number,
  { look, count }: Search<Found>,
): Work<Dated<Found>[]> {
  let seen: Dated<Found>[] = [];
  look();
  while (timeline.cycle < last && !timeline.atEnd) {
    timeline.run(1);
    const found = look();
    if (found) {
      if (!found.counts || seen.length > 2 * count) seen = found.counts ? seen.slice(-count) : [];
      seen.push({ cycle: timeline.cycle, found });
    }
    if (timeline.cycle % SLICE === 0) yield;
  }
  return seen.reverse();
}

/**
 * Replays ever longer stretches of the past, each before the last. Stops at the sighting, or else
 * at cycle 0; if it is given up, at the start of what it has searched.
 */
export function* searchBackwards<Found extends Sighting>(
  timeline: Timeline,
  search: Search<Found>,
): Work<Found | undefined> {
  let retreat: (() => void) | undefined = timeline.bookmark();
  try {
    let { count } = search;
    for (let last = timeline.cycle - 1, span = 1; last > 0; span = Math.min(2 * span, MAX_SPAN)) {
      const first = timeline.footholdAt(last - span);
      yield* timeline.seek(first);
      const start = timeline.bookmark();
      for (const { cycle, found } of yield* sightingsUpTo(timeline, last, { ...search, count })) {
        if (found.counts && --count > 0) continue;
        yield* timeline.seek(cycle);
        retreat = undefined;
        return found;
      }
      [last, retreat] = [first, start];
    }
    retreat = undefined;
    yield* timeline.seek(0);
    return undefined;
  } finally {
    retreat?.();
  }
}
