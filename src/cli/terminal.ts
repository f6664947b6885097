import { errorCode } from "../host/files.js";
import { writeAll } from "../host/output-file.js";

export const Exit = {
  failed: 1,
  badInput: 2,
  internal: 70,
  cycleLimit: 124,
  fault: 125,
  interrupted: 130,
} as const;

/** The reader of our output has gone, as in `vliwsim disasm x.elf | head`. */
export class ClosedOutput extends Error {}

function writer(descriptor: number): (data: string | Uint8Array) => void {
  return (data) => {
    try {
      writeAll(descriptor, data);
    } catch (error) {
      throw errorCode(error) === "EPIPE" ? new ClosedOutput() : error;
    }
  };
}

// Not through process.stdout: that is slow to set up, and buffers without limit for a slow reader.
export const print = writer(1);
export const printError = writer(2);

export function printJson(value: object): void {
  print(`${JSON.stringify(value, undefined, 2)}\n`);
}
