/** Slurm's own commands. They get their arguments as a list, and never through a shell. */
import { InputError } from "../../../support/errors.js";
import { printable } from "../../../support/text.js";

const COMMAND_MILLISECONDS = 120_000;
/** Slurm's default, for a site that does not tell. */
const USUAL_ARRAY_SIZE = 1001;

function command(name: string, args: readonly string[], cwd?: string): Promise<string> {
  // The loader of the bundle leaves this module out.
  const { execFile } = process.getBuiltinModule("node:child_process");
  // Such settings would hide jobs from us, or make sbatch wait for them.
  const isHarmful = (key: string): boolean => /^(?:SQUEUE_|SCANCEL_|SBATCH_WAIT$)/.test(key);
  const env = Object.fromEntries(Object.entries(process.env).filter(([key]) => !isHarmful(key)));
  const options = { cwd, env, timeout: COMMAND_MILLISECONDS, maxBuffer: 64 << 20 };
  return new Promise((resolve, reject) => {
    execFile(name, args, options, (error, stdout, stderr) => {
      if (!error) return resolve(stdout);
      const problem =
        error.code === "ENOENT"
          ? `${name} is not on the PATH; --executor slurm needs a login node of a Slurm cluster`
          : `${name} failed: ${printable(stderr.trim() || error.message)}`;
      reject(new InputError(problem));
    });
  });
}

/** The most tasks that one array may have. Indices start at 0 and stay below `MaxArraySize`. */
export async function arrayLimit(): Promise<number> {
  const config = await command("scontrol", ["show", "config"]);
  const limits = [/^MaxArraySize\s*=\s*(\d+)/m, /\bmax_array_tasks=(\d+)/].flatMap((pattern) =>
    (pattern.exec(config)?.slice(1) ?? []).map(Number),
  );
  if (limits.includes(0)) throw new InputError("this site has turned job arrays off");
  return limits.length > 0 ? Math.min(...limits) : USUAL_ARRAY_SIZE;
}

/** Gives the number of the job, which starts in the folder of its script. */
export async function submit(
  folder: string,
  script: string,
  options: readonly string[],
): Promise<string> {
  const answer = await command("sbatch", ["--parsable", ...options, script], folder);
  const id = /^(\d+)(?:;.*)?$/m.exec(answer)?.[1];
  if (id !== undefined) return id;
  throw new InputError(`sbatch gave no job number, but: ${printable(answer)}`);
}

export interface QueuedTask {
  /** The number of its array, and its own name, such as `12_3`. */
  readonly job: string;
  readonly id: string;
  /** Why it has not started; empty once it has. */
  readonly waitsFor: string;
}

/** The tasks of our arrays with this name that are waiting or running. */
export async function queued(name: string): Promise<QueuedTask[]> {
  const ours = [`--user=${process.getuid?.() ?? 0}`, `--name=${name}`];
  const args = ["--noheader", "--all", "--array", ...ours, "--format=%i %T %r"];
  const lines = (await command("squeue", args)).matchAll(/^ *((\d+)\S*) *(\S*) *(.*)$/gm);
  return [...lines].map(([, id, job, state, reason]) => ({
    ...{ job, id },
    waitsFor: state === "PENDING" ? reason.trim() : "",
  }));
}

export async function cancel(ids: readonly string[]): Promise<void> {
  if (ids.length > 0) await command("scancel", ids);
}
