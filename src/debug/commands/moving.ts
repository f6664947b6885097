import { Activity } from "../../simulation/cores/core-view.js";
import { transfersOf } from "../calls.js";
import { eventOf } from "../events.js";
import { move, travel, type Direction } from "../moves.js";
import { isRunning, type Session } from "../session.js";
import type { Work } from "../timeline.js";
import { arrivalOf, inAnyContext, type Trigger } from "../triggers.js";
import { countOr, type DebugCommand, type Reply } from "./command.js";
import { cycleNamed } from "./measuring.js";

/** The first issue of a bundle: of the chosen context, or of any while that is at rest. */
function bundleStart(session: Session): Trigger {
  const { program, context: chosen, view } = session;
  const accepts = (context = chosen): boolean => context === chosen || !isRunning(view);
  return inAnyContext(program, accepts, (_, context) => {
    const address = arrivalOf(program, context);
    return address !== undefined && program.bundles.startOf(address) === address ? "" : undefined;
  });
}

/**
 * The next bundle for which the calls that have landed since, less the returns, are at most
 * `depth`. A trap handler counts as called until it returns.
 */
function atDepth(session: Session, depth: number): Trigger {
  const { view } = session;
  const starts = bundleStart(session);
  const transfer = transfersOf(view);
  let level = 0;
  return () => {
    const kind = transfer()?.kind;
    if (kind) level += kind === "call" ? 1 : -1;
    const hit = level <= depth ? starts() : undefined;
    if (view.activity !== Activity.commit && view.enteredTrap()) level++;
    return hit;
  };
}

function* seek({ timeline }: Session, cycle: number): Work<undefined> {
  yield* timeline.seek(cycle);
  return undefined;
}

const byBundles = (direction: Direction) => (session: Session, operand: string) =>
  move(session, { direction, count: countOr(operand, 1), goal: bundleStart(session) });

const byCycles =
  (direction: Direction) =>
  (session: Session, operand: string): Promise<Reply> => {
    const count = countOr(operand, 1);
    const { timeline } = session;
    const target = timeline.cycle + (direction === "forwards" ? count : -count);
    const watched = session.breakpoints.all.some(({ enabled }) => enabled);
    if (watched)
      return move(session, { direction, count, goal: () => ({ text: "" }), timed: true });
    return travel(session, seek(session, target), () =>
      target < 0 ? ["this is the start of the run"] : [],
    );
  };

const toBreakpoint = (direction: Direction) => (session: Session, operand: string) =>
  move(session, { direction, count: countOr(operand, 1) });

const toEvent = (direction: Direction) => (session: Session, operand: string) => {
  const { trigger, cycle = 0 } = eventOf(operand, session);
  return move(session, { direction, goal: trigger, timed: cycle > session.timeline.cycle });
};

export const MOVING: readonly DebugCommand[] = [
  {
    names: ["continue", "c"],
    operands: "[N]",
    summary: "run to the next breakpoint, or to the Nth",
    repeats: true,
    run: toBreakpoint("forwards"),
  },
  {
    names: ["step", "s", "stepi", "si"],
    operands: "[N]",
    summary: "run to the next bundle",
    repeats: true,
    run: byBundles("forwards"),
  },
  {
    names: ["next", "n", "nexti", "ni"],
    summary: "run to the next bundle, over a call or a trap",
    repeats: true,
    run: (session) => move(session, { direction: "forwards", goal: atDepth(session, 0) }),
  },
  {
    names: ["finish", "fin"],
    summary: "run until this function or handler has returned",
    repeats: true,
    run: (session) => move(session, { direction: "forwards", goal: atDepth(session, -1) }),
  },
  {
    names: ["tick", "t", "cycle"],
    operands: "[N]",
    summary: "run one cycle",
    repeats: true,
    run: byCycles("forwards"),
  },
  {
    names: ["until", "u", "advance"],
    operands: "EVENT",
    summary: "run to an event",
    repeats: true,
    run: toEvent("forwards"),
  },
  {
    names: ["reverse-continue", "rc"],
    operands: "[N]",
    summary: "go back to the last breakpoint",
    repeats: true,
    run: toBreakpoint("backwards"),
  },
  {
    names: ["reverse-step", "rs", "reverse-stepi", "rsi", "back"],
    operands: "[N]",
    summary: "go back one bundle",
    repeats: true,
    run: byBundles("backwards"),
  },
  {
    names: ["reverse-tick", "rt", "reverse-cycle"],
    operands: "[N]",
    summary: "go back one cycle",
    repeats: true,
    run: byCycles("backwards"),
  },
  {
    names: ["reverse-until", "ru"],
    operands: "EVENT",
    summary: "go back to an event",
    repeats: true,
    run: toEvent("backwards"),
  },
  {
    names: ["goto", "g"],
    operands: "CYCLE|MARK",
    summary: "go to a cycle, past all breakpoints",
    run: (session, operand) => travel(session, seek(session, cycleNamed(session, operand))),
  },
  {
    names: ["run", "r"],
    summary: "continue from cycle 0",
    async run(session) {
      await session.drive(session.timeline.seek(0));
      return move(session, { direction: "forwards" });
    },
  },
];
