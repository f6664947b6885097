import { readFileSync } from "node:fs";
import { InputError } from "../../../support/errors.js";
import { touching } from "../../files.js";
import { localExecutor } from "../local-executor.js";
import { toolIdentity } from "../planner.js";
import { PointStore } from "../store.js";
import type { Manifest } from "./array.js";

/** One task of a job array: a local run with one worker, into the same folder. */
export async function runTask(file: string): Promise<void> {
  const read = (): Manifest => JSON.parse(readFileSync(file, "utf8")) as Manifest;
  const { tool, setup, jobs } = touching(file, "read", read);
  if (tool !== toolIdentity()) {
    throw new InputError("vliwsim has changed since this task was submitted", { file });
  }
  // Slurm starts a task anew after its node has failed.
  const store = new PointStore(setup.output);
  const due = jobs.filter(({ key }) => typeof store.read(key) !== "object");
  const executor = localExecutor(setup, 1);
  try {
    await executor.run(due, () => undefined);
  } finally {
    await executor.close();
  }
}
