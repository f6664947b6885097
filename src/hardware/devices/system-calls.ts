/** The commands of the host device, as programs/runtime/system/host.h numbers them. */
import { InputError } from "../../support/errors.js";
import { counted, decodeOutput, quote } from "../../support/text.js";
import { ERRNO, fail, HostError } from "./errno.js";
import type { Answer, Host, HostFile, OpenMode } from "./host-channel.js";

export const HostCommand = {
  open: 1,
  close: 2,
  read: 3,
  write: 4,
  seek: 5,
  remove: 6,
  rename: 7,
  arguments: 8,
} as const;

export const OpenFlag = {
  readable: 1,
  writable: 2,
  create: 4,
  truncate: 8,
  append: 16,
  exclusive: 32,
} as const;

/** Of a request, and of an answer. */
export const MAX_BYTES = 65_536;
export const MAX_DESCRIPTORS = 64;
export const MAX_PATH_BYTES = 4095;
const MAX_POSITION = 2 ** 31 - 1;

export interface SystemCall {
  readonly command: number;
  readonly operands: readonly number[];
  readonly request: Uint8Array;
}

/** A hash of a call, unless all that it does is to print. */
export function signatureOf({ command, operands, request }: SystemCall): number | undefined {
  if (command === HostCommand.write && (operands[0] === 1 || operands[0] === 2)) return undefined;
  const mix = (hash: number, value: number): number => Math.imul(hash ^ value, 0x0100_0193);
  return request.reduce(mix, operands.reduce(mix, mix(0x811c_9dc5, command)));
}

const DONE: Answer = { result: 0 };
const answerWith = (bytes: Uint8Array): Answer => ({ result: bytes.length, bytes });

function outputTo(sink: (byte: number) => void): HostFile {
  return {
    write(bytes) {
      for (const byte of bytes) sink(byte);
      return bytes.length;
    },
  };
}

function modeOf(flags: number): OpenMode {
  const has = (name: keyof OpenMode): boolean => (flags & OpenFlag[name]) !== 0;
  const unknown = flags >>> 0 >= 2 * OpenFlag.exclusive;
  if (unknown || !(has("writable") || (has("readable") && !has("truncate")))) fail("EINVAL");
  return {
    readable: has("readable"),
    writable: has("writable"),
    create: has("create"),
    truncate: has("truncate"),
    append: has("append"),
    exclusive: has("exclusive"),
  };
}

/** The path at the start of `bytes`. It ends with them, or at a zero byte. */
function pathIn(bytes: Uint8Array): Uint8Array {
  const path = bytes.includes(0) ? bytes.subarray(0, bytes.indexOf(0)) : bytes;
  if (path.length > MAX_PATH_BYTES) fail("ENAMETOOLONG");
  return path.length > 0 ? path : fail("ENOENT");
}

function argumentsOf({ args }: Host): Uint8Array {
  const bytes = new TextEncoder().encode(args.map((argument) => `${argument}\0`).join(""));
  return bytes.length <= MAX_BYTES ? bytes : fail("E2BIG");
}

function seek({ cursor }: HostFile, offset: number, whence: number): number {
  if (!cursor) fail("ESPIPE");
  if (whence < 0 || whence > 2) fail("EINVAL");
  const position = [0, cursor.position, cursor.size()][whence] + offset;
  if (position < 0) fail("EINVAL");
  if (position > MAX_POSITION) fail("EOVERFLOW");
  return (cursor.position = position);
}

/** What a descriptor leads to: a standard stream, or a file that was opened with these flags. */
type Origin = { stream: number } | { path: number[]; flags: number };

interface SavedFile {
  path: number[];
  flags: number;
  position: number;
}

/** The descriptors as a checkpoint has them, and the bytes of standard input that have been read. */
export interface SavedFiles {
  inputRead: number;
  descriptors: ({ stream: number } | SavedFile | null)[];
}

const ONLY_AT_FIRST = OpenFlag.create | OpenFlag.truncate | OpenFlag.exclusive;

/** Carries out a program's commands. Its descriptors are the host's state, and in no snapshot. */
export class SystemCalls {
  readonly #host: Host;
  readonly #streams: readonly HostFile[];
  #files: ({ readonly file: HostFile; readonly origin: Origin } | undefined)[];
  #inputRead = 0;
  /** What an earlier process has read of the same input. */
  #inputToSkip = 0;

  constructor(host: Host) {
    this.#host = host;
    this.#streams = [
      { read: (most) => this.#readInput(most) },
      outputTo(host.stdout),
      outputTo(host.stderr),
    ];
    this.#files = this.#streams.map((file, stream) => ({ file, origin: { stream } }));
  }

  get saved(): SavedFiles {
    const descriptors = this.#files.map((own) => {
      if (!own) return null;
      return "stream" in own.origin
        ? own.origin
        : { ...own.origin, position: own.file.cursor?.position ?? 0 };
    });
    return { inputRead: this.#inputRead, descriptors };
  }

  /** Opens the files again, as they are now. */
  restore({ inputRead, descriptors }: SavedFiles): void {
    this.#inputRead = this.#inputToSkip = inputRead;
    this.#files = descriptors.map((origin) => {
      if (!origin) return undefined;
      return {
        file: "stream" in origin ? this.#streams[origin.stream] : this.#reopen(origin),
        origin,
      };
    });
  }

  answer(call: SystemCall): Answer {
    try {
      return this.#carryOut(call);
    } catch (error) {
      if (error instanceof HostError) return { result: -ERRNO[error.code] };
      throw error;
    }
  }

  #carryOut({ command, operands: [first, second, third], request }: SystemCall): Answer {
    switch (command) {
      case HostCommand.open:
        return { result: this.#open(pathIn(request), first) };
      case HostCommand.close:
        this.#close(first);
        return DONE;
      case HostCommand.read: {
        const most = second < 0 ? fail("EINVAL") : Math.min(second, MAX_BYTES);
        return answerWith(this.#file(first).read?.(most) ?? fail("EBADF"));
      }
      case HostCommand.write:
        return { result: this.#file(first).write?.(request) ?? fail("EBADF") };
      case HostCommand.seek:
        return { result: seek(this.#file(first), second, third) };
      case HostCommand.remove:
        this.#host.remove(pathIn(request));
        return DONE;
      case HostCommand.rename: {
        const from = pathIn(request);
        this.#host.rename(from, pathIn(request.subarray(from.length + 1)));
        return DONE;
      }
      case HostCommand.arguments:
        return answerWith(argumentsOf(this.#host));
      default:
        return fail("ENOSYS");
    }
  }

  #file(descriptor: number): HostFile {
    return this.#files[descriptor]?.file ?? fail("EBADF");
  }

  /** Takes the lowest free descriptor, as POSIX does. */
  #open(path: Uint8Array, flags: number): number {
    const mode = modeOf(flags);
    const descriptor = [...this.#files, undefined].indexOf(undefined);
    if (descriptor >= MAX_DESCRIPTORS) fail("EMFILE");
    this.#files[descriptor] = {
      file: this.#host.open(path, mode),
      origin: { path: [...path], flags },
    };
    return descriptor;
  }

  #reopen({ path, flags, position }: SavedFile): HostFile {
    const name = Uint8Array.from(path);
    try {
      const file = this.#host.open(name, modeOf(flags & ~ONLY_AT_FIRST));
      if (file.cursor) file.cursor.position = position;
      return file;
    } catch (error) {
      if (!(error instanceof HostError)) throw error;
      throw new InputError(
        `the program had ${quote(decodeOutput(name))} open, which cannot be opened again (${error.code}); grant its folder with --dir`,
      );
    }
  }

  #readInput(most: number): Uint8Array {
    while (this.#inputToSkip > 0) {
      const { length } = this.#host.stdin(Math.min(this.#inputToSkip, MAX_BYTES));
      if (length === 0) {
        throw new InputError(
          `the program had read ${counted(this.#inputRead, "byte")} of standard input before the checkpoint; give it the same input again`,
        );
      }
      this.#inputToSkip -= length;
    }
    const bytes = this.#host.stdin(most);
    this.#inputRead += bytes.length;
    return bytes;
  }

  #close(descriptor: number): void {
    const file = this.#file(descriptor);
    this.#files[descriptor] = undefined;
    file.close?.();
  }
}
