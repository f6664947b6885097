import { errorCode } from "../host/files.js";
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

/** The reader of our output has gone, as in `vliwsim disasm x.elf | head`. */
export class ClosedOutput extends Error {}

function writer(descriptor: number, onClosed: () => void): (data: string | Uint8Array) => void {
  return (data) => {
    try {
      writeAll(descriptor, data);
    } catch (error) {
      if (errorCode(error) !== "EPIPE") throw error;
      onClosed();
    }
  };
}

// Not through process.stdout: that is slow to set up, and buffers without limit for a slow reader.
export const print = writer(1, () => {
  throw new ClosedOutput();
});
/** A message that nobody reads must not change the outcome. */
export const printError = writer(2, () => undefined);

export function printJson(value: object): void {
  print(`${JSON.stringify(value, undefined, 2)}\n`);
}
