/**
 * The files that a simulated program may reach: those inside one folder.
 *
 * Paths are resolved here, one name at a time, so nothing outside is even looked at, and a program
 * cannot tell what exists there. A path is bytes; it is held as Latin-1 text, which keeps each one.
 */
import * as fs from "node:fs";
import { resolve, sep } from "node:path";
import { ERRNO, fail, type ErrorCode } from "../hardware/devices/errno.js";
import type { HostFile, OpenMode } from "../hardware/devices/host-channel.js";
import { InputError } from "../support/errors.js";
import { errorCode, touching } from "./files.js";

const MAX_LINKS = 40;

const textOf = (path: Uint8Array | string): string => Buffer.from(path).toString("latin1");
const namesIn = (path: string): string[] => path.split("/").filter((name) => name !== "");

/** Runs a file operation, and turns its failure into one that the program gets to see. */
export function forProgram<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    const code = errorCode(error);
    if (code === undefined) throw error;
    return fail(code in ERRNO ? (code as ErrorCode) : "EIO");
  }
}

function flagsFor(mode: OpenMode): number {
  const { constants: flag } = fs;
  return (
    (!mode.writable ? flag.O_RDONLY : mode.readable ? flag.O_RDWR : flag.O_WRONLY) |
    (mode.create ? flag.O_CREAT : 0) |
    (mode.create && mode.exclusive ? flag.O_EXCL : 0) |
    (mode.truncate ? flag.O_TRUNC : 0) |
    (mode.append ? flag.O_APPEND : 0) |
    // In case another process has put a link or a FIFO there since we looked.
    flag.O_NOFOLLOW |
    flag.O_NONBLOCK
  );
}

/** Node cannot seek, so the position is kept here. */
function fileOf(opened: number, mode: OpenMode, onClose: () => void): Required<HostFile> {
  let isOpen = true;
  // Once closed, the number may stand for any other file of this process.
  const descriptor = (): number => (isOpen ? opened : fail("EBADF"));
  const cursor = { position: 0, size: () => forProgram(() => fs.fstatSync(descriptor()).size) };
  return {
    cursor,
    close() {
      if (!isOpen) return;
      isOpen = false;
      onClose();
      forProgram(() => fs.closeSync(opened));
    },
    read(most) {
      if (!mode.readable) fail("EBADF");
      const buffer = new Uint8Array(most);
      const count = forProgram(() => fs.readSync(descriptor(), buffer, 0, most, cursor.position));
      cursor.position += count;
      return buffer.slice(0, count);
    },
    write(bytes) {
      if (!mode.writable) fail("EBADF");
      const position = mode.append ? cursor.size() : cursor.position;
      const count = forProgram(() => fs.writeSync(descriptor(), bytes, 0, bytes.length, position));
      cursor.position = position + count;
      return count;
    },
  };
}

export class GrantedFolder {
  readonly #realPath: string;
  /** An absolute path may start with its real path, or with the one that the user gave. */
  readonly #spellings: string[][];
  readonly #openFiles = new Set<Required<HostFile>>();

  constructor(folder: string) {
    const real = touching(folder, "read", () => fs.realpathSync.native(folder, "buffer"));
    if (!fs.statSync(real).isDirectory()) {
      throw new InputError("is not a folder; --dir takes the folder that the program may use", {
        file: folder,
      });
    }
    this.#realPath = textOf(real);
    this.#spellings = [this.#realPath, textOf(resolve(folder))].map(namesIn);
  }

  readonly open = (path: Uint8Array, mode: OpenMode): HostFile =>
    forProgram(() => {
      const target = this.#follow(textOf(path));
      if (mode.create && mode.exclusive && this.#lstat(this.#entry(path))) fail("EEXIST");
      const found = this.#lstat(target);
      if (found && !found.isFile()) fail(found.isDirectory() ? "EISDIR" : "EACCES");
      const descriptor = fs.openSync(this.#pathOf(target), flagsFor(mode), 0o666);
      const file = fileOf(descriptor, mode, () => this.#openFiles.delete(file));
      this.#openFiles.add(file);
      return file;
    });

  readonly remove = (path: Uint8Array): void =>
    forProgram(() => {
      const entry = this.#entry(path);
      if (this.#lstat(entry)?.isDirectory()) fs.rmdirSync(this.#pathOf(entry));
      else fs.unlinkSync(this.#pathOf(entry));
    });

  readonly rename = (from: Uint8Array, to: Uint8Array): void =>
    forProgram(() => fs.renameSync(this.#pathOf(this.#entry(from)), this.#pathOf(this.#entry(to))));

  /** Closes what the program has left open. */
  readonly close = (): void => {
    for (const file of this.#openFiles) file.close();
  };

  #pathOf(names: readonly string[]): Buffer {
    return Buffer.from([this.#realPath, ...names].join("/"), "latin1");
  }

  #lstat(names: readonly string[]): fs.Stats | undefined {
    return fs.lstatSync(this.#pathOf(names), { throwIfNoEntry: false });
  }

  /** The entry that a path names: a link at its end stands for itself, but must lead inside too. */
  #entry(path: Uint8Array): string[] {
    const text = textOf(path);
    this.#follow(text);
    const isFolderItself = this.#steps(text, []).every((step) => step === "");
    if (isFolderItself) fail("EBUSY");
    const trimmed = text.replace(/\/+$/, "");
    const start = trimmed.lastIndexOf("/") + 1;
    const name = trimmed.slice(start);
    if (name === "." || name === "..") fail("EINVAL");
    return [...this.#follow(trimmed.slice(0, start)), name];
  }

  /** The names from the folder to where a path leads. None is a link; only the last may be missing. */
  #follow(path: string): string[] {
    const reached: string[] = [];
    const ahead = this.#steps(path, reached);
    let links = 0;
    for (let name = ahead.shift(); name !== undefined; name = ahead.shift()) {
      if (name === "" || name === ".") continue;
      if (name === "..") {
        if (reached.pop() === undefined) fail("ENOENT");
        continue;
      }
      // On Windows, these would make one name a path of its own.
      if (sep !== "/" && /[\\:]/.test(name)) fail("ENOENT");
      const found = this.#lstat([...reached, name]);
      if (found?.isSymbolicLink()) {
        if (++links > MAX_LINKS) fail("ELOOP");
        const target = fs.readlinkSync(this.#pathOf([...reached, name]), "latin1");
        ahead.unshift(...this.#steps(target, reached));
        continue;
      }
      if (ahead.length > 0 && !found?.isDirectory()) fail(found ? "ENOTDIR" : "ENOENT");
      reached.push(name);
    }
    return reached;
  }

  /** The steps of a path from `reached`. An absolute one first goes back up to the folder. */
  #steps(path: string, reached: readonly string[]): string[] {
    if (!path.startsWith("/")) return path.split("/");
    const names = namesIn(path);
    const root = this.#spellings.find((own) => own.every((name, at) => name === names[at]));
    if (!root) fail("ENOENT");
    const end = path.endsWith("/") ? [""] : [];
    return [...reached.map(() => ".."), ...names.slice(root.length), ...end];
  }
}
