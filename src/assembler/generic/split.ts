/** The two weaker strengths, which keep every operation in its bundle, or in a part of it. */
import { commonRegister, nameOfRegister } from "../../isa/vex/effects.js";
import type { ParsedOperation } from "../operation-parser.js";
import { knotsOf, nameOfTask, refuse } from "./knots.js";
import {
  overlap,
  storesMayClash,
  type GenericRules,
  type SourceBundle,
  type Task,
} from "./rules.js";

export type Lanes = readonly ParsedOperation[];

const SPLIT = "split it with ;;, or let --generic=split do so";

/** Stores that only may overlap stay in their order, which is the order in which they take effect. */
export function reorder(bundle: SourceBundle, rules: GenericRules): Lanes {
  const { tasks, location } = bundle;
  for (const task of tasks) {
    const twin = tasks.find(
      (other) =>
        storesMayClash(task, other) &&
        task.access &&
        other.access &&
        overlap(task.access, other.access) === "always",
    );
    if (twin)
      refuse(bundle, `${nameOfTask(task)} and ${nameOfTask(twin)} write the same bytes`, SPLIT);
  }
  if (rules.standsAsWritten(bundle)) return bundle.operations;
  if (rules.fits(tasks)) return rules.place(tasks, location);
  // A knot that no strength can undo is the better answer.
  knotsOf(bundle, rules);
  const overwritten = tasks.flatMap((writer) =>
    tasks.flatMap((reader) =>
      reader === writer ? [] : (commonRegister(writer.writes, reader.reads) ?? []),
    ),
  );
  const names = [...new Set(overwritten)].map(nameOfRegister).join(", ") || "memory";
  const cause = `no order of its lanes puts the readers of ${names} before the writers`;
  return refuse(bundle, rules.shortage(tasks) ?? cause, SPLIT);
}

export function split(bundle: SourceBundle, rules: GenericRules): Lanes[] {
  const { tasks, location } = bundle;
  const clash = (some: readonly Task[]): boolean =>
    some.some((task) => some.some((other) => storesMayClash(task, other)));
  if (!clash(tasks)) {
    if (rules.standsAsWritten(bundle)) return [bundle.operations];
    if (rules.fits(tasks)) return [rules.place(tasks, location)];
  }
  const parts: Task[][] = [[]];
  for (const knot of knotsOf(bundle, rules)) {
    const joined = [...parts[parts.length - 1], ...knot];
    if (!clash(joined) && rules.fits(joined)) parts[parts.length - 1] = joined;
    else parts.push([...knot]);
  }
  return parts.map((part) => rules.place(part, part[0].operation.location));
}
