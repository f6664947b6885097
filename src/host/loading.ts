/** What is refused between a build and its simulation. */
import type { Image } from "../binary/image.js";
import { groupsOfContext } from "../isa/vex/configuration.js";
import type { Machine } from "../machine/machine.js";
import { LoadError } from "../simulation/simulation.js";
import { InputError } from "../support/errors.js";
import { lowBits, repeat } from "../support/numbers.js";
import { isC, isCompiled } from "./programs.js";

interface Narrowing {
  readonly configuration?: number;
  readonly reconfigure?: readonly { readonly configuration: number }[];
  readonly generic?: boolean | string;
}

/** The compiler fills all lanes, and such a bundle computes something else when it is split. */
export function refuseNarrowed(
  files: readonly string[],
  { core }: Machine,
  { configuration = 0, reconfigure = [], generic }: Narrowing,
): void {
  const file = files.find(isCompiled);
  if (file === undefined || generic || core.family !== "rvex") return;
  const narrows = (word: number): boolean =>
    repeat(core.contexts, (context) => groupsOfContext(word, context, core.laneGroups)).some(
      (groups) => groups !== 0 && groups !== lowBits(core.laneGroups),
    );
  if (![configuration, ...reconfigure.map((own) => own.configuration)].some(narrows)) return;
  const problem = `${isC(file) ? "C" : "a graph"} is scheduled for all ${core.lanes} lanes, so it cannot run in a narrower configuration; add --generic`;
  throw new InputError(problem, { file });
}

/** Calls `start`, which loads the image, and blames `file` for one that is empty or does not fit. */
export function loading<T>(image: Image, file: string, start: () => T): T {
  if (image.segments.every(({ bytes }) => bytes.length === 0)) {
    throw new InputError("holds no code to run", { file });
  }
  try {
    return start();
  } catch (error) {
    throw error instanceof LoadError ? new InputError(error.problem, { file }) : error;
  }
}
