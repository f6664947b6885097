import { formatLocation, InputError } from "../../support/errors.js";
import { hex, repeat } from "../../support/numbers.js";
import { plural, tabulate } from "../../support/text.js";
import { PipelineProbe } from "../../trace/pipeline-view.js";
import { CallTracker, type Frame } from "../calls.js";
import { operationsOf } from "../listing.js";
import { placeOf, sourceLineOf } from "../places.js";
import { addressAtHand, positionOf, statusOf } from "../position.js";
import { isRunning, type Session } from "../session.js";
import { requireCount } from "../words.js";
import { atMost, countOr, type DebugCommand, type Reply } from "./command.js";

const BUNDLES_BEFORE = 3;
const BUNDLES_SHOWN = 9;
const LINES_SHOWN = 11;
const FRAMES_SHOWN = 20;
/** Bounds what one command holds as text. */
const MAX_ROWS = 10_000;

function rowsIn(operand: string | undefined, usual: number): number {
  const count = countOr(operand ?? "", usual);
  if (count <= MAX_ROWS) return count;
  throw new InputError(`that is too many to show; give at most ${MAX_ROWS}`);
}

async function pipeline(session: Session, operand: string): Promise<Reply> {
  const { simulation, timeline } = session;
  const { cycle } = timeline;
  const window = { from: Math.max(0, cycle + 1 - rowsIn(operand, 1)), to: cycle };
  const lines: string[] = [];
  const write = (line: string): void => void lines.push(line.trimEnd());
  if (window.from === cycle) new PipelineProbe(simulation, write).sample(cycle);
  else {
    const replay = timeline.replay(window, (replica) => {
      const probe = new PipelineProbe(replica, write, window);
      replica.circuit.attach(probe);
      return probe;
    });
    (await session.drive(replay)).sample(cycle);
  }
  return { lines: lines.length > 1 ? lines : ["the pipeline is empty"] };
}

function disassemble(session: Session, operand: string): Reply {
  const { program, simulation } = session;
  const { bundles } = program;
  const [place, count] = atMost(2, operand);
  const here = bundles.startOf(addressAtHand(session));
  let address = place === undefined ? here : bundles.startOf(placeOf(place, session).addresses[0]);
  for (let back = place === undefined ? BUNDLES_BEFORE : 0; back > 0; back--)
    address = bundles.holding(address - 1)?.address ?? address;
  if (simulation.read(address, 1) === undefined)
    throw new InputError(`there is no memory at ${hex(address)}`);
  const inCode = bundles.holding(address) !== undefined;
  const shown = [];
  for (let left = rowsIn(count, BUNDLES_SHOWN), next = address - (address % 4); left > 0; left--) {
    if (inCode ? !bundles.holding(next) : simulation.read(next) === undefined) break;
    const bundle = bundles.read(next);
    const location = program.linesAt(next).at(0);
    shown.push({ address: next, location, text: operationsOf(program, bundle) });
    next = bundle.end;
  }
  const rows = shown.map(({ address: own, location, text }) => [
    `${own === here ? "=>" : "  "} ${program.describe(own)}`,
    location ? formatLocation(location).replace(/.*\//, "") : "",
    text,
  ]);
  return { lines: tabulate(rows), bundles: shown };
}

function list(session: Session, operand: string): Reply {
  const { program, services } = session;
  const [place, count] = atMost(2, operand);
  const address = addressAtHand(session);
  const location = place === undefined ? program.lineAt(address) : sourceLineOf(place, session);
  if (!location) throw new InputError("no source line is known there; try disassemble");
  const { file, line = 1 } = location;
  const textAt = (own: number): string | undefined => services.sourceAt?.({ file, line: own });
  if (textAt(1) === undefined)
    throw new InputError(
      `${file} is none of the inputs; name it with --source, or try disassemble`,
    );
  if (textAt(line) === undefined) throw new InputError(`${file} has no line ${line}`);
  const active = program.linesAt(program.bundles.startOf(address));
  const rows = rowsIn(count, LINES_SHOWN);
  const first = Math.max(1, line - (rows >> 1));
  const lines = repeat(rows, (index) => textAt(first + index)).flatMap((text, index) => {
    if (text === undefined) return [];
    const marked = active.some((own) => own.file === file && own.line === first + index);
    return `${marked ? "=>" : "  "} ${String(first + index).padStart(4)}  ${text.replaceAll("\t", "    ")}`.trimEnd();
  });
  return { lines: [`${file}:`, ...lines], location };
}

/** No binary says how its frames are laid out, so the calls are found by running them again. */
async function backtrace(session: Session, operand: string): Promise<Reply> {
  const { program, timeline, context } = session;
  const count = rowsIn(operand, FRAMES_SHOWN);
  const replay = timeline.replay({ from: 0, to: timeline.cycle }, (replica) => {
    const probe = new CallTracker(replica.view.contexts[context], program.functions);
    replica.circuit.attach(probe);
    return probe;
  });
  const tracker = await session.drive(replay);
  tracker.sample();
  const here = addressAtHand(session);
  const innermost =
    statusOf(session) === "trapped" ? tracker.frameOfFault(here) : tracker.frameAt(here);
  const frames = [];
  for (let own: Frame | undefined = innermost; own && frames.length < count; own = own.caller) {
    const { address, trapped = false } = own;
    frames.push({
      address,
      function: program.functions.at(address)?.name,
      location: program.lineAt(address),
      trapped,
    });
  }
  const rows = frames.map(({ address, location, trapped }, number) => [
    `#${number}`,
    program.describe(address),
    location ? formatLocation(location) : "",
    trapped ? "(trap or interrupt)" : "",
  ]);
  const more = innermost.depth + 1 - frames.length;
  const rest = more > 0 ? [`and ${plural(more, "more frame")}`] : [];
  return { lines: [...tabulate(rows), ...rest], frames };
}

function contexts(session: Session): Reply {
  const { simulation, program } = session;
  const { view } = simulation;
  const all = view.contexts.map((own, context) => {
    const state = isRunning(own) ? "running" : own.done ? "stopped" : "no lanes";
    return { context, state, address: own.pc };
  });
  const rows = all.map(({ context, state, address }) => [
    `${context === session.context ? "=>" : "  "} context ${context}`,
    state,
    program.describe(address),
  ]);
  const { configuration, steeringPins } = view;
  const head = steeringPins ? [`configuration ${hex(configuration, 4)}`] : [];
  return { lines: [...head, ...tabulate(rows)], configuration, contexts: all };
}

export const LOOKING: readonly DebugCommand[] = [
  {
    names: ["where", "frame", "f"],
    summary: "show the cycle, the bundle and its source",
    run: (session) => ({ ...positionOf(session) }),
  },
  {
    names: ["backtrace", "bt"],
    operands: "[N]",
    summary: "show the calls that have led here",
    run: backtrace,
  },
  {
    names: ["pipeline", "pipe"],
    operands: "[N]",
    summary: "show the pipeline as it stands, or in the last N cycles",
    run: pipeline,
  },
  {
    names: ["disassemble", "disas", "disasm"],
    operands: "[PLACE [N]]",
    summary: "show the bundles around here, or N from a place on",
    run: disassemble,
  },
  {
    names: ["list", "l"],
    operands: "[PLACE [N]]",
    summary: "show the source around here, or a place",
    run: list,
  },
  {
    names: ["context", "contexts", "thread", "threads"],
    operands: "[N]",
    summary: "choose the context to step and to print, or list them",
    run(session, operand) {
      if (operand === "") return contexts(session);
      session.context = session.program.requireContext(requireCount(operand, "a context"));
      return { ...positionOf(session) };
    },
  },
];
