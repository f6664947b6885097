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

function explain({ problem, key }: Invalid): string {
  const mayBeOption = key !== undefined && !key.includes(".") && problem.startsWith("unknown key");
  if (!mayBeOption) return problem;
  return `${problem}\nBesides a machine's keys, a sweep takes ${OPTION_KEYS.join(", ")} and D.MACRO.`;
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

/**
 * Some mixes of values may make no machine, and those become rows. But a value with which no variant
 * makes one is a mistake in the file, as an unknown key is.
 */
export function checkMachines(sweep: Sweep, variants: Variants): void {
  const { space, search, baseline } = sweep;
  const faultOf = (choice: Choice): Invalid | undefined => {
    const { machine } = variants.at(choice);
    return "problem" in machine ? machine : undefined;
  };
  const all = search ? undefined : [...space.choices()];
  const proven = space.axes.map(() => new Set<number>());
  for (const choice of all ?? [baseline]) {
    if (!faultOf(choice)) choice.forEach((row, axis) => proven[axis].add(row));
  }
  const refusals = space.axes.flatMap(({ keys, rows }, axis) =>
    rows.flatMap((values, row) => {
      const isSampled = row % Math.ceil(rows.length / SAMPLED_ROWS) === 0;
      if (proven[axis].has(row) || (search && !isSampled)) return [];
      const tried = all?.filter((choice) => choice[axis] === row) ?? sampledFor(sweep, axis, row);
      const fault = tried.every(faultOf) && tried.length > 0 ? faultOf(tried[0]) : undefined;
      const settings = Object.fromEntries(keys.map((key, at) => [key, values[at]]));
      return fault ? [{ fault, keys, settings, choice: tried[0] }] : [];
    }),
  );
  const alone = space.axes.length === 0 ? faultOf(baseline) : undefined;
  const refusal = refusals.find(({ fault, keys }) => keys.includes(fault.key ?? "machine"));
  const { fault = alone, choice = baseline, settings } = { ...(refusal ?? refusals.at(0)) };
  if (!fault) return;
  // Where some variants are sound, the fault lies in a mix with this value.
  const mixed = !refusal && settings && proven.some(({ size }) => size > 0);
  const key = fault.key ?? "machine";
  const axis = space.axes.findIndex(({ keys }) => keys.includes(key));
  const remedy = mixed
    ? `\nThat holds for every variant with ${describeSettings(settings)}. Where a key does not apply, give it the value "default", and link or exclude the rest.`
    : "";
  const location = fault.location ?? variants.locate(key, choice[axis] ?? 0);
  throw new InputError(explain(fault) + remedy, location);
}
