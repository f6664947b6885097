import { InputError } from "../../support/errors.js";
import { counted, grouped, quote, tabulate } from "../../support/text.js";
import { eventOf } from "../events.js";
import { searchBackwards, searchForwards, type Sighting } from "../search.js";
import type { Session } from "../session.js";
import type { Work } from "../timeline.js";
import { countIn } from "../../support/numbers.js";
import { wordsOf } from "../words.js";
import { atMost, countOr, type DebugCommand, type Reply } from "./command.js";

const WAVE_CYCLES = 32;

const knownCycle = ({ marks, timeline }: Session, text: string): number | undefined =>
  text === "now" ? timeline.cycle : text === "end" ? Infinity : (marks.get(text) ?? countIn(text));

export function cycleNamed(session: Session, text: string): number {
  const cycle = knownCycle(session, text.replace(/^cycle[\s:]+/, ""));
  if (cycle !== undefined) return cycle;
  const points = ["a cycle", "end", ...session.marks.keys()].join(", ");
  throw new InputError(
    `cannot go to ${quote(text)}; give one of ${points}, or use until for an event`,
  );
}

/** Goes to a cycle, or to the nearest occurrence of an event in the direction of `search`. */
function* visit(session: Session, point: string, search: typeof searchForwards<Sighting>): Work {
  const { timeline } = session;
  const cycle = knownCycle(session, point);
  if (cycle !== undefined) {
    yield* timeline.seek(cycle);
    if (timeline.cycle === cycle || point === "end") return;
    throw new InputError(`the run ends in cycle ${grouped(timeline.cycle)}, before ${point}`);
  }
  const { trigger, description, cycle: timed } = eventOf(point, session);
  const start = grouped(timeline.cycle);
  const look = (): Sighting | undefined => trigger() && { counts: true };
  if (yield* search(timeline, { look, count: 1, givesUpAsleep: timed === undefined })) return;
  const side = search === searchForwards ? "after" : "before";
  throw new InputError(`${description} does not happen ${side} cycle ${start}`);
}

interface Reading {
  readonly cycle: number;
  readonly executionCycles: number;
  readonly operations: number;
}

/** From the first `from` of the run to the next `to`, or from the last `from` to now. */
function* measure(session: Session, from: string, to: string): Work<[Reading, Reading]> {
  const { timeline, simulation } = session;
  const read = (): Reading => {
    const { executionCycles, operations } = simulation.view;
    return { cycle: timeline.cycle, executionCycles, operations };
  };
  const [now, comeBack] = [read(), timeline.bookmark()];
  try {
    if (to !== "now" && knownCycle(session, from) === undefined) yield* timeline.seek(0);
    yield* visit(session, from, to === "now" ? searchBackwards : searchForwards);
    const start = read();
    if (to === "now") return [start, now];
    yield* visit(session, to, searchForwards);
    return [start, read()];
  } finally {
    comeBack();
  }
}

async function cycles(session: Session, operand: string): Promise<Reply> {
  const [from = String(session.previous), to = "now"] = atMost(2, operand);
  const readings = await session.drive(measure(session, from, to));
  const [first, last] = readings.toSorted((a, b) => a.cycle - b.cycle);
  const span = {
    ...{ from: first.cycle, to: last.cycle, cycles: last.cycle - first.cycle },
    executionCycles: last.executionCycles - first.executionCycles,
    operations: last.operations - first.operations,
  };
  const line = `${counted(span.cycles, "cycle")}, from ${grouped(span.from)} to ${grouped(span.to)}: ${grouped(span.executionCycles)} executing, ${counted(span.operations, "operation")}`;
  return { lines: [line], ...span };
}

function mark({ marks, timeline }: Session, operand: string): Reply {
  const [name] = atMost(1, operand);
  if (name !== undefined) {
    if (countIn(name) !== undefined || name === "now" || name === "end")
      throw new InputError(`${quote(name)} means a cycle already; choose another name`);
    marks.set(name, timeline.cycle);
  }
  const shown = [...marks].filter(([own]) => own === (name ?? own));
  const rows = shown.map(([own, cycle]) => [own, `cycle ${grouped(cycle)}`]);
  return {
    lines: rows.length > 0 ? tabulate(rows) : ["no marks"],
    marks: Object.fromEntries(shown),
  };
}

async function wave(session: Session, operand: string): Promise<Reply> {
  const { timeline, services } = session;
  const attach = services.wave;
  if (!attach) throw new InputError("this debugger has no way to write files");
  const [file, ...rest] = wordsOf(operand);
  if (!file) throw new InputError("name the file to write");
  const count = countOr(/^-?\d/.test(rest.at(0) ?? "") ? (rest.shift() ?? "") : "", WAVE_CYCLES);
  const globs = rest.flatMap((word) => word.split(",")).filter(Boolean);
  const window = { from: Math.max(0, timeline.cycle + 1 - count), to: timeline.cycle };
  const request = { file, window, signals: globs.length > 0 ? globs : undefined };
  const traces = await session.drive(
    timeline.replay(window, (replica) => attach(replica, request)),
  );
  const notes = await traces.finish();
  const line = `wrote cycles ${grouped(window.from)} to ${grouped(window.to)} to ${file}`;
  return { lines: [line, ...notes], file, ...window };
}

export const MEASURING: readonly DebugCommand[] = [
  {
    names: ["mark", "marks"],
    operands: "[NAME]",
    summary: "name this cycle, or list the names",
    run: mark,
  },
  {
    names: ["cycles"],
    operands: "[FROM [TO]]",
    summary: "count the cycles between two marks, cycles or events; by default of the last move",
    run: cycles,
  },
  {
    names: ["wave"],
    operands: "FILE [N] [GLOB...]",
    summary: `write the last N cycles (${WAVE_CYCLES}) as .vcd, .svg, .json or .html`,
    run: wave,
  },
];
