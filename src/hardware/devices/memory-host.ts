import { fail } from "./errno.js";
import type { Host } from "./host-channel.js";

export interface MemoryHostOptions extends Partial<Pick<Host, "args" | "stdout" | "stderr">> {
  /** All of standard input. */
  readonly stdin?: Uint8Array;
}

const discard = (): void => undefined;
const noSuchFile = (): never => fail("ENOENT");

/** A host with given arguments and input, and no files. It needs no operating system. */
export function memoryHost(options: MemoryHostOptions = {}): Host {
  const { args = [], stdout = discard, stderr = discard } = options;
  let unread = options.stdin ?? new Uint8Array();
  return {
    args,
    stdin(most) {
      const bytes = unread.subarray(0, most);
      unread = unread.subarray(most);
      return bytes;
    },
    stdout,
    stderr,
    open: noSuchFile,
    remove: noSuchFile,
    rename: noSuchFile,
  };
}
