import { errorCode, failure } from "../host/files.js";
import { writeAll } from "../host/output-file.js";

export const Exit = {
  failed: 1,
  badInput: 2,
  internal: 70,
  cycleLimit: 124,
  fault: 125,
  interrupted: 130,
  /** What a shell reports for a program that SIGPIPE ended. */
  closedOutput: 141,
} as const;

/** The signals that end a command in good order, each with its exit code. */
export const STOP_SIGNALS = { SIGINT: Exit.interrupted, SIGTERM: 143 } as const;

/** The reader of our output has gone, as in `vliwsim disasm x.elf | head`. */
export class ClosedOutput extends Error {}

// Not through process.stdout: that is slow to set up, and buffers without limit for a slow reader.
export function print(data: string | Uint8Array): void {
  try {
    writeAll(1, data);
  } catch (error) {
    throw errorCode(error) === "EPIPE"
      ? new ClosedOutput()
      : failure("standard output", "write", error);
  }
}

export function printError(data: string | Uint8Array): void {
  try {
    writeAll(2, data);
  } catch {
    // A message that nobody can read must not change the outcome.
  }
}

export function printJson(value: object): void {
  print(`${JSON.stringify(value, undefined, 2)}\n`);
}
