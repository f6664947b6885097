/** Builds and simulates one point, as `vliwsim run` would. */
import { rmSync } from "node:fs";
import type { Image } from "../../binary/image.js";
import type { PointResult, Ran } from "../../explore/sweep/point-result.js";
import type { Plugin } from "../../hardware/custom-operation.js";
import { memoryHost } from "../../hardware/devices/memory-host.js";
import type { Machine } from "../../machine/machine.js";
import { outcomeOf } from "../../simulation/outcome.js";
import { Simulation } from "../../simulation/simulation.js";
import { InputError, messageOf } from "../../support/errors.js";
import { hashOf } from "../clang/cache.js";
import { loading, refuseNarrowed } from "../loading.js";
import { loadMachine } from "../machines.js";
import { programHost } from "../program-host.js";
import { loadProgram } from "../programs.js";
import { Binaries } from "./binaries.js";
import { CapturedOutput } from "./captured-output.js";
import { copyFolder, listFolder, type FolderEntry } from "./folder-copy.js";
import { Inputs } from "./inputs.js";
import type { PointJob, Setup } from "./job.js";
import { workIn } from "./layout.js";

const MACHINE_FILE = "the point's machine";

const binaries = new Binaries();

interface Stage {
  readonly machine: Machine;
  readonly image: Image;
  readonly plugins: readonly Plugin[];
  readonly stdin: Uint8Array | undefined;
  readonly folder: string | undefined;
}

function simulateJob({ args, run }: PointJob, stage: Stage, maxCycles: number): Ran {
  const { machine, image, plugins, stdin, folder } = stage;
  const [stdout, stderr] = [new CapturedOutput(), new CapturedOutput()];
  const input = memoryHost({ stdin });
  let readsInput = false;
  const host = {
    ...programHost({ args, folder, stdout: stdout.write, stderr: stderr.write }),
    stdin(most: number): Uint8Array {
      readsInput = true;
      return input.stdin(most);
    },
  };
  const options = { ...run, plugins, host };
  const simulation = loading(image, args[0], () => new Simulation(machine, image, options));
  const started = performance.now();
  try {
    simulation.run(maxCycles);
  } finally {
    host.close();
  }
  const simulationSeconds = Math.round(performance.now() - started) / 1000;
  const outcome = outcomeOf(simulation);
  const [printed, complaints] = [stdout.finish(), stderr.finish()];
  return {
    ...{ kind: "ran", outcome, stdout: printed.text, stderr: complaints.text },
    ...((printed.isCut || complaints.isCut) && { outputCut: true }),
    ...{ simulationSeconds, printed: printed.hash, readsInput },
    codeBytes: image.segments.reduce((sum, { code, bytes }) => sum + (code ? bytes.length : 0), 0),
    written: folder && hashOf(JSON.stringify(listFolder(folder, hashOf))),
    maxCycles: outcome.status === "cycle-limit" ? maxCycles : undefined,
  };
}

function failureOf(error: unknown): PointResult {
  if (!(error instanceof InputError)) {
    return { kind: "lost", reason: `internal error, here or in a plugin: ${messageOf(error)}` };
  }
  const reason = error.location?.file === MACHINE_FILE ? error.problem : error.message;
  return { kind: "refused", reason };
}

/** It throws only where the output folder fails it, which says nothing about the point. */
export async function runPoint(
  job: PointJob,
  { output, maxCycles }: Setup,
  plugins: readonly Plugin[],
): Promise<{ result: PointResult; built: boolean }> {
  const inputs = new Inputs(workIn(output, "inputs"));
  const read = (hash: string): Buffer => inputs.read(hash);
  const files = job.files.map((file) => inputs.readFile(file));
  const stdin = job.stdin === undefined ? undefined : read(job.stdin);
  const entries = job.folder && (JSON.parse(read(job.folder).toString()) as FolderEntry[]);
  const folder = entries ? copyFolder(entries, workIn(output, "copies"), read) : undefined;
  let built = false;
  try {
    const machine = loadMachine({ name: MACHINE_FILE, text: job.machine }, { plugins });
    const names = files.map(({ name }) => name);
    refuseNarrowed(names, machine, { ...job.run, ...job.build });
    const image = await binaries.imageFor(
      machine,
      JSON.stringify([job.files, job.build]),
      (own) => {
        built = true;
        return loadProgram(files, own, job.build);
      },
    );
    return {
      result: simulateJob(job, { machine, image, plugins, stdin, folder }, maxCycles),
      built,
    };
  } catch (error) {
    return { result: failureOf(error), built };
  } finally {
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}
