/** Moves a session through time, and says why it has stopped. */
import { faultOf } from "../simulation/fault.js";
import { grouped } from "../support/text.js";
import type { BreakpointHit } from "./breakpoints.js";
import type { Reply } from "./commands/command.js";
import { positionOf } from "./position.js";
import { searchBackwards, searchForwards, type Sighting } from "./search.js";
import { Interrupted, isRunning, type Session } from "./session.js";
import type { Work } from "./timeline.js";
import type { Hit, Trigger } from "./triggers.js";
import { equation } from "./values.js";

export type Direction = "forwards" | "backwards";

interface Stop extends Sighting {
  readonly goal?: Hit;
  readonly hits?: readonly BreakpointHit[];
}

export interface Move {
  readonly direction: Direction;
  readonly count?: number;
  /** What is counted. Without it, breakpoints are; with it, the first of them ends the move. */
  readonly goal?: Trigger;
  /** The goal comes even to a core that is asleep. */
  readonly timed?: boolean;
}

function endings(session: Session): string[] {
  const { simulation, timeline } = session;
  const fault = simulation.over ? faultOf(simulation) : undefined;
  if (fault) session.context = fault.context;
  if (simulation.over) return fault ? [fault.message] : [];
  return timeline.atEnd
    ? [`this is the limit of ${grouped(timeline.cycle)} cycles (--max-cycles)`]
    : [];
}

/** Does work that moves, and tells where it has led. `otherwise` says why it has found nothing. */
export async function travel(
  session: Session,
  work: Work<Stop | undefined>,
  otherwise: () => string[] = () => [],
): Promise<Reply> {
  const { contexts } = session.simulation.view;
  session.previous = session.timeline.cycle;
  let stop: Stop | undefined;
  let interrupted = false;
  try {
    stop = await session.drive(work);
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
    interrupted = true;
  }
  const { hits = [], goal } = stop ?? {};
  const fallback = isRunning(session.view) ? -1 : contexts.findIndex(isRunning);
  const cause = [...hits, goal].find((own) => own?.context !== undefined);
  session.context = cause?.context ?? (fallback < 0 ? session.context : fallback);
  const reasons = [
    ...(interrupted ? ["interrupted"] : stop ? [] : otherwise()),
    ...hits.map(({ breakpoint: { kind, number }, text }) => `${kind} ${number}: ${text}`),
    ...(goal?.text ? [goal.text] : []),
    ...endings(session),
  ];
  const position = positionOf(session);
  return {
    ...position,
    lines: [...reasons, ...position.lines, ...session.displays.map(equation)],
    breakpoints: hits.map(({ breakpoint }) => breakpoint.number),
    ...(interrupted && { interrupted }),
  };
}

export function move(
  session: Session,
  { direction, count = 1, goal, timed = false }: Move,
): Promise<Reply> {
  const { breakpoints, timeline } = session;
  const look = (): Stop | undefined => {
    const [hits, reached] = [breakpoints.look(), goal?.()];
    if (!hits && !reached) return undefined;
    return { hits, goal: reached, counts: !goal || !hits };
  };
  if (direction === "backwards")
    return travel(session, searchBackwards(timeline, { look, count }), () => [
      "this is the start of the run",
    ]);
  const awaited = breakpoints.all.some(
    ({ enabled, event }) => enabled && (event.cycle ?? 0) > timeline.cycle,
  );
  const search = { look, count, givesUpAsleep: !timed && !awaited };
  return travel(session, searchForwards(timeline, search), () =>
    timeline.atEnd
      ? []
      : ["no context is running, and nothing will wake one; force an interrupt or a configuration"],
  );
}
