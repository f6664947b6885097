/** The files of one job array: its script, and a manifest and a log for each task. */
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { RESULTS_FORMAT } from "../../../explore/sweep/results.js";
import { shellWord } from "../../../support/shell.js";
import { printable } from "../../../support/text.js";
import { touching } from "../../files.js";
import { packageFile } from "../../package-files.js";
import type { PointJob, Setup } from "../job.js";
import { workIn } from "../layout.js";
import { toolIdentity } from "../planner.js";

export const SCRIPT = "job.sh";

export interface Manifest {
  readonly format: number;
  readonly tool: string;
  readonly setup: Setup;
  readonly jobs: readonly PointJob[];
}

function scriptFor(folder: string): string {
  const command = [process.execPath, packageFile("dist", "sweep-task.cjs")].map(shellWord);
  return `#!/bin/sh
task=${shellWord(folder)}/$SLURM_ARRAY_TASK_ID
exec ${command.join(" ")} "$task.json" >>"$task.log" 2>&1
`;
}

export class JobArray {
  readonly folder: string;

  constructor(
    readonly tasks: readonly (readonly PointJob[])[],
    setup: Setup,
  ) {
    const parent = workIn(setup.output, "slurm");
    this.folder = touching(parent, "write", () => {
      mkdirSync(parent, { recursive: true });
      const folder = mkdtempSync(join(parent, "array-"));
      const head = { format: RESULTS_FORMAT, tool: toolIdentity(), setup };
      tasks.forEach((jobs, index) => {
        const manifest: Manifest = { ...head, jobs };
        writeFileSync(join(folder, `${index}.json`), JSON.stringify(manifest));
      });
      writeFileSync(join(folder, SCRIPT), scriptFor(folder), { mode: 0o755 });
      return folder;
    });
  }

  /** Where Slurm adds its own messages. It reads `%` as a pattern, and no pattern beside a `\`. */
  get logPattern(): string {
    return this.folder.includes("\\") ? "/dev/null" : `${this.folder.replaceAll("%", "%%")}/%a.log`;
  }

  /** The last thing that a task or Slurm has said. */
  lastWords(task: number): string | undefined {
    try {
      const lines = readFileSync(join(this.folder, `${task}.log`), "utf8")
        .trim()
        .split("\n");
      return printable(lines.at(-1) ?? "").slice(0, 300) || undefined;
    } catch {
      return undefined;
    }
  }
}
