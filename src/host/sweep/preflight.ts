/** What is refused before anything runs, beyond the form of the file. */
import { statSync } from "node:fs";
import alea from "seedrandom/lib/alea.js";
import type { Choice } from "../../explore/sweep/space.js";
import type { Sweep } from "../../explore/sweep/sweep-file.js";
import { describeSettings } from "../../explore/sweep/values.js";
import { formatLocation, InputError, mentionedAt } from "../../support/errors.js";
import { repeat } from "../../support/numbers.js";
import { quote } from "../../support/text.js";
import { isDefine } from "../clang/front-end.js";
import { pathFrom, touching } from "../files.js";
import { OPTION_KEYS } from "./options.js";
import type { Invalid, Variants } from "./variants.js";

/** In a search: the values of an axis that are checked, and the random variants tried for each. */
const SAMPLED_ROWS = 64;
const SAMPLED_VARIANTS = 200;

export function checkPrograms({ programs, locate }: Sweep, sweepFile: string): void {
  programs.forEach(({ files, stdin, include, dir, defines, args }, index) => {
    const require = (kind: "file" | "folder", name: string | undefined, key: string): void =>
      mentionedAt(locate(`programs.${index}.${key}`), () => {
        if (name === undefined) return;
        const file = quote(name);
        const stats = touching(file, "read", () => statSync(pathFrom(sweepFile, name)));
        if (kind === "file" ? stats.isFile() : stats.isDirectory()) return;
        throw new InputError(`is not a ${kind}`, { file });
      });
    files.forEach((name, at) => require("file", name, `files.${at}`));
    include.forEach((name, at) => require("folder", name, `include.${at}`));
    require("file", stdin, "stdin");
    require("folder", dir, "dir");
    const wrong = defines.find((define) => !isDefine(define));
    if (wrong !== undefined) {
      const problem = `${quote(wrong)} defines no macro; give NAME or NAME=VALUE`;
      throw new InputError(problem, locate(`programs.${index}.defines`));
    }
    if ([...args, ...defines].some((text) => text.includes("\0"))) {
      throw new InputError("an argument or a macro cannot hold a NUL", locate(`programs.${index}`));
    }
  });
}

export const reasonOf = ({ problem, location }: Invalid): string =>
  location ? `${formatLocation(location)}: ${problem}` : problem;

/** Variants of a space that is not enumerated, among which each value gets its chance. */
function sampledFor({ space, baseline }: Sweep, axis: number, row: number): Choice[] {
  const random = alea(`${axis} ${row}`);
  const others = repeat(SAMPLED_VARIANTS, () =>
    space.lengths.map((length) => Math.floor(random() * length)),
  );
  return [baseline, ...others]
    .map((choice) => choice.with(axis, row))
    .filter((choice) => !space.excludes(space.settingsOf(choice)));
}

function faultOf(choice: Choice, variants: Variants): Invalid | undefined {
  const { machine } = variants.at(choice);
  return "problem" in machine ? machine : undefined;
}

/** A row of an axis with which no variant makes a machine, and the first such variant. */
interface DeadRow {
  readonly keys: readonly string[];
  readonly choice: Choice;
  readonly fault: Invalid;
}

function deadRows(sweep: Sweep, variants: Variants): DeadRow[] {
  const { space, search, baseline } = sweep;
  const all = search ? undefined : [...space.choices()];
  const sound = (all ?? [baseline]).filter((choice) => !faultOf(choice, variants));
  return space.axes.flatMap(({ keys, rows }, axis) => {
    const proven = new Set(sound.map((choice) => choice[axis]));
    const step = search ? Math.ceil(rows.length / SAMPLED_ROWS) : 1;
    for (let row = 0; row < rows.length; row += step) {
      if (proven.has(row)) continue;
      const tried = all?.filter((choice) => choice[axis] === row) ?? sampledFor(sweep, axis, row);
      const fault = tried.length > 0 ? faultOf(tried[0], variants) : undefined;
      if (fault && tried.every((choice) => faultOf(choice, variants))) {
        return [{ keys, choice: tried[0], fault }];
      }
    }
    return [];
  });
}

/** The same for what only building a machine shows, such as a cache of an impossible size. */
function unbuildableRows(sweep: Sweep, variants: Variants): DeadRow[] {
  const { space, search } = sweep;
  const all = search ? undefined : [...space.choices()];
  const built: Choice[] = [];
  const buildFaultOf = (choice: Choice): Invalid | undefined => {
    const { machine } = variants.at(choice);
    return "problem" in machine ? machine : variants.buildFault(machine);
  };
  return space.axes.flatMap(({ keys, rows }, axis) => {
    for (let row = 0; row < rows.length; row += Math.ceil(rows.length / SAMPLED_ROWS)) {
      if (built.some((choice) => choice[axis] === row)) continue;
      const tried = all?.filter((choice) => choice[axis] === row) ?? sampledFor(sweep, axis, row);
      const sound = tried.slice(0, SAMPLED_VARIANTS + 1).find((choice) => !buildFaultOf(choice));
      if (sound) built.push(sound);
      const choice = tried.find((own) => !faultOf(own, variants));
      const fault =
        !sound && choice && tried.length <= SAMPLED_VARIANTS + 1 && buildFaultOf(choice);
      if (fault) return [{ keys, choice, fault: { ...fault, key: keys[0] } }];
    }
    return [];
  });
}

function hintFor({ keys, choice, fault }: DeadRow, { space }: Sweep): string {
  const { key, problem } = fault;
  if (key === undefined || !problem.startsWith("unknown key")) return "";
  const { machine } = space.settingsOf(choice);
  if (!keys.includes(key) && keys.includes("machine")) {
    return `\nThat is with ${describeSettings({ machine })}. Where a key does not apply, give it the value "default", and link or exclude the others.`;
  }
  if (key.includes(".") || problem.endsWith("?")) return "";
  return `\nBesides a machine's keys, a sweep takes ${OPTION_KEYS.join(", ")} and D.MACRO.`;
}

/**
 * Some mixes of values may make no machine, and those become rows. But a value with which no variant
 * makes one is a mistake in the file, as an unknown key is.
 */
export function checkMachines(sweep: Sweep, variants: Variants): void {
  const { space, baseline } = sweep;
  const alone = space.axes.length === 0 ? faultOf(baseline, variants) : undefined;
  const dead = alone ? [{ keys: [], choice: baseline, fault: alone }] : deadRows(sweep, variants);
  const first =
    dead.find(({ keys, fault }) => keys.includes(fault.key ?? "machine")) ??
    dead.at(0) ??
    unbuildableRows(sweep, variants).at(-1);
  if (!first) return;
  const { fault, choice } = first;
  const { key = "machine" } = fault;
  const axis = space.axes.findIndex((own) => own.keys.includes(key));
  const location = fault.location ?? variants.locate(key, choice[axis] ?? 0);
  throw new InputError(fault.problem + hintFor(first, sweep), location);
}
