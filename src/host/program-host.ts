import { closeSync, constants, fstatSync, openSync, readSync } from "node:fs";
import type { Host } from "../hardware/devices/host-channel.js";
import { memoryHost } from "../hardware/devices/memory-host.js";
import { errorCode } from "./files.js";
import { forProgram, GrantedFolder } from "./granted-folder.js";

export interface ProgramHostOptions extends Partial<Pick<Host, "args" | "stdout" | "stderr">> {
  /** All that the program may open. Without it, every file is missing. */
  readonly folder?: string;
  /** The descriptor that standard input comes from. Default: this process's own. */
  readonly input?: number;
  /**
   * Makes each read of standard input that may wait. That blocks the thread and its signal handlers, so this
   * is the place to show a prompt that is still in a buffer, and to let Ctrl-C through.
   */
  readonly aroundInput?: (read: () => Uint8Array) => Uint8Array;
}

export interface ProgramHost extends Host {
  /** Closes the files that the program has left open. */
  readonly close: () => void;
}

const RETRY_MILLISECONDS = 5;

/** Waits for at least one byte, or the end. A closed descriptor is at its end. */
function readWaiting(descriptor: number, most: number): Uint8Array {
  const buffer = new Uint8Array(most);
  for (;;) {
    try {
      return buffer.slice(0, readSync(descriptor, buffer, 0, most, null));
    } catch (error) {
      const code = errorCode(error);
      if (code === "EOF" || code === "EBADF") return new Uint8Array();
      if (code !== "EAGAIN" && code !== "EINTR") throw error;
      // Whoever shares the pipe or terminal has made it non-blocking.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MILLISECONDS);
    }
  }
}

/** What reads input that is there already, and gives undefined if it might have to wait. */
function readerOfReady(descriptor: number): {
  read: (most: number) => Uint8Array | undefined;
  close?: () => void;
} {
  try {
    const stats = fstatSync(descriptor);
    if (stats.isFile()) return { read: (most) => readWaiting(descriptor, most) };
    // On Linux this is a second way to the same pipe or device, which alone does not block.
    const own = openSync(
      `/proc/self/fd/${descriptor}`,
      constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOCTTY,
    );
    const read = (most: number): Uint8Array | undefined => {
      const buffer = new Uint8Array(most);
      try {
        return buffer.slice(0, readSync(own, buffer, 0, most, null));
      } catch {
        return undefined;
      }
    };
    return { read, close: () => closeSync(own) };
  } catch {
    return { read: () => undefined };
  }
}

/** The real host. Standard input is read only when, and as far as, the program asks. */
export function programHost(options: ProgramHostOptions = {}): ProgramHost {
  const { args, stdout, stderr, folder, input = 0 } = options;
  const aroundInput = options.aroundInput ?? ((read: () => Uint8Array) => read());
  const base = memoryHost({ args, stdout, stderr });
  const files = folder === undefined ? undefined : new GrantedFolder(folder);
  const { open, remove, rename } = files ?? base;
  let ready: ReturnType<typeof readerOfReady> | undefined;
  return {
    ...base,
    stdin: (most) =>
      forProgram(() => (ready ??= readerOfReady(input)).read(most)) ??
      aroundInput(() => forProgram(() => readWaiting(input, most))),
    open,
    remove,
    rename,
    close() {
      files?.close();
      ready?.close?.();
      ready = undefined;
    },
  };
}
