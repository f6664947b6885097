/** Checkpoints on disk: JSON in gzip, whose checksum shows any damage. */
import { gunzipSync, gzipSync } from "node:zlib";
import { MAX_BINARY_BYTES } from "../binary/image.js";
import { memoryHost } from "../hardware/devices/memory-host.js";
import type { Machine } from "../machine/machine.js";
import { checkpointOf, readCheckpoint, resume, type Checkpoint } from "../simulation/checkpoint.js";
import type { Simulation, SimulationOptions } from "../simulation/simulation.js";
import { InputError, locating } from "../support/errors.js";
import { errorCode, readBytes } from "./files.js";
import { loadMachine } from "./machines.js";
import { writeFile } from "./output-file.js";

/** Unpacked. JavaScript's strings end not far above. */
const MAX_TEXT_BYTES = 400 * 2 ** 20;
const TOO_LARGE = "a checkpoint holds at most 64 MiB, or 400 MiB before compression";

export function checkpointBytes(simulation: Simulation): Uint8Array {
  const text = JSON.stringify(checkpointOf(simulation));
  const bytes = gzipSync(text);
  if (text.length > MAX_TEXT_BYTES || bytes.length > MAX_BINARY_BYTES)
    throw new InputError(TOO_LARGE);
  return bytes;
}

/** Saves a run that is not over. */
export function saveCheckpoint(simulation: Simulation, file: string): void {
  writeFile(
    file,
    locating({ file }, () => checkpointBytes(simulation)),
  );
}

function parse(bytes: Uint8Array): unknown {
  try {
    return JSON.parse(gunzipSync(bytes, { maxOutputLength: MAX_TEXT_BYTES }).toString());
  } catch (error) {
    if (errorCode(error) === "ERR_BUFFER_TOO_LARGE") throw new InputError(TOO_LARGE);
    throw new InputError("is no checkpoint of vliwsim, or is damaged");
  }
}

export interface SavedRun {
  readonly machine: Machine;
  readonly args: readonly string[];
  readonly cycle: number;
  readonly resume: (options?: SimulationOptions) => Simulation;
}

/** A checkpoint holds no code of plugins, so they have to be given again. */
export function openCheckpoint(
  file: string,
  { plugins }: Pick<SimulationOptions, "plugins"> = {},
): SavedRun {
  const bytes = readBytes(file);
  const checkpoint: Checkpoint = locating({ file }, () => readCheckpoint(parse(bytes)));
  const { args } = checkpoint;
  const machine = loadMachine({ name: file, text: checkpoint.machine }, { plugins });
  return {
    machine,
    args,
    cycle: checkpoint.state.cycle,
    resume: (options) =>
      locating({ file }, () =>
        resume(checkpoint, machine, { plugins, host: memoryHost({ args }), ...options }),
      ),
  };
}
