/** Says where a session stands. */
import { Activity } from "../simulation/cores/core-view.js";
import { faultOf } from "../simulation/fault.js";
import { formatLocation, type Location } from "../support/errors.js";
import { isAssembly } from "../support/file-names.js";
import { grouped } from "../support/text.js";
import { operationsOf } from "./listing.js";
import { pcOf } from "./registers.js";
import type { Session } from "./session.js";

export type Status = "paused" | "exited" | "trapped" | "cycle-limit";

export function statusOf({ simulation, timeline }: Session): Status {
  if (simulation.over) return faultOf(simulation) ? "trapped" : "exited";
  return timeline.atEnd ? "cycle-limit" : "paused";
}

/** The operation at fault, or else the context's own address. */
export function addressAtHand({ simulation, view, context }: Session): number {
  const fault = simulation.over ? faultOf(simulation) : undefined;
  return fault?.context === context ? fault.address : pcOf(view);
}

function verbOf({ simulation, view, context }: Session): string {
  if (simulation.over && faultOf(simulation)?.context === context) return "faulted at";
  if (view.done) return "has stopped before";
  if (view.enteredTrap()) return "enters a handler from";
  if (view.activity === Activity.off) return "has no lanes, at";
  if (view.activity === Activity.commit) return "commits";
  return view.activity === Activity.stall ? "stalls, before" : "waits for";
}

/** Assembly is left out, since it would only repeat the bundle. */
function sourceOf({ services }: Session, locations: readonly Location[]): string[] {
  return locations.flatMap((location) => {
    const text = isAssembly(location.file) ? undefined : services.sourceAt?.(location);
    const name = formatLocation(location).replace(/.*\//, "");
    return text === undefined ? [] : `  ${name}: ${text.trim()}`;
  });
}

export interface Position {
  readonly lines: string[];
  readonly status: Status;
  readonly context?: number;
  readonly address?: number;
  readonly function?: string;
  readonly location?: Location;
}

export function positionOf(session: Session): Position {
  const { program, simulation, context } = session;
  const status = statusOf(session);
  const cycle = `cycle ${grouped(simulation.cycle)}`;
  if (status === "exited")
    return {
      status,
      lines: [`${cycle}: the program has stopped, with result ${simulation.view.result}`],
    };
  const address = addressAtHand(session);
  const bundle = program.bundles.read(program.bundles.startOf(address));
  const location = program.lineAt(address);
  const several = context > 0 || simulation.view.configuration !== 0;
  const who = several ? `context ${context} ` : "";
  const lines = [
    `${cycle}: ${who}${verbOf(session)} ${program.describe(address)}${location ? `, ${formatLocation(location)}` : ""}`,
    ...sourceOf(session, program.linesAt(bundle.address)),
    `  ${operationsOf(program, bundle)}`,
  ];
  const owner = program.functions.at(address)?.name;
  return { lines, status, context, address, function: owner, location };
}
