import { join } from "node:path";

/** The only name in an output folder that says that a sweep has been there. */
export const WORK_FOLDER = ".sweep";
export const RESULTS_FILE = "results.json";

/** A file for each finished point. */
export const pointsIn = (output: string): string => join(output, "points");

export const workIn = (
  output: string,
  name: "owner.json" | "locks" | "inputs" | "copies" | "slurm",
): string => join(output, WORK_FOLDER, name);
