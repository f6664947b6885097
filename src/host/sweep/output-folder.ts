/** The folder of a sweep's results: whose it is, and what may be written and removed there. */
import * as fs from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { RESULTS_FORMAT } from "../../explore/sweep/results.js";
import { InputError } from "../../support/errors.js";
import { quote } from "../../support/text.js";
import { touching } from "../files.js";
import { writeFile } from "../output-file.js";
import { pointsIn, RESULTS_FILE, WORK_FOLDER, workIn } from "./layout.js";
import { lockFolder } from "./lock.js";

/** What a file system or a desktop leaves in a folder that the user takes for empty. */
const UNSEEN = [WORK_FOLDER, "lost+found", ".DS_Store"];
const STALE_PART_MILLISECONDS = 60_000;

export interface SweepIdentity {
  /** The sweep file. In a stored one, from the output folder, so that both can move together. */
  readonly file: string;
  readonly hash: string;
  readonly programs: readonly string[];
}

/** `results.json` has these keys too, and stands in if `owner.json` is damaged. */
interface Owner {
  readonly format: number;
  readonly sweep: SweepIdentity;
  /** The tables and plots that the last run wrote. */
  readonly written?: readonly string[];
}

function readOwner(file: string): Owner | undefined {
  try {
    const { format, sweep, written } = JSON.parse(fs.readFileSync(file, "utf8")) as Owner;
    const isSound = typeof sweep.file === "string" && Array.isArray(sweep.programs);
    if (!isSound || typeof format !== "number") return undefined;
    return { format, sweep, written: written?.map((name) => basename(name)) };
  } catch {
    return undefined;
  }
}

/** It may have been edited, or else moved, but a file that was rewritten for other programs is new. */
function isSame(stored: SweepIdentity, own: SweepIdentity, output: string): boolean {
  if (stored.file === own.file) return own.programs.some((name) => stored.programs.includes(name));
  return stored.hash === own.hash && !fs.existsSync(resolve(output, stored.file));
}

export class OutputFolder {
  #written: readonly string[] = [];
  #unlock: (() => void) | undefined;

  constructor(
    readonly path: string,
    private readonly sweep: SweepIdentity,
  ) {}

  get identity(): SweepIdentity {
    const { file } = this.sweep;
    const from = fs.realpathSync(this.path);
    const to = join(fs.realpathSync(dirname(file)), basename(file));
    return { ...this.sweep, file: relative(from, to) };
  }

  /** Refuses a folder that is not this sweep's or empty. Gives a warning if that cannot be told. */
  inspect(): string | undefined {
    const { path } = this;
    const refuse = (problem: string): never => {
      throw new InputError(`${problem}; choose a new or empty folder for the results`, {
        file: path,
      });
    };
    const stats = touching(path, "write", () => fs.statSync(path, { throwIfNoEntry: false }));
    if (stats && !stats.isDirectory()) refuse("is not a folder");
    const names = stats ? touching(path, "read", () => fs.readdirSync(path)) : [];
    if (names.every((name) => UNSEEN.includes(name))) return undefined;
    const owner = readOwner(workIn(path, "owner.json")) ?? readOwner(join(path, RESULTS_FILE));
    if (!owner) {
      if (!names.includes(WORK_FOLDER)) refuse("holds files that are no results of a sweep");
      return `${path} no longer says which sweep it belongs to, so this one takes it over; its points stay`;
    }
    if (owner.format > RESULTS_FORMAT) refuse("holds results of a newer vliwsim");
    if (!isSame(owner.sweep, this.identity, fs.realpathSync(path))) {
      const name = relative(".", resolve(fs.realpathSync(path), owner.sweep.file));
      const earlier = owner.sweep.file === this.identity.file ? ", when it had other programs" : "";
      refuse(`holds the results of another sweep (${quote(name)}${earlier})`);
    }
    this.#written = owner.written ?? [];
    return undefined;
  }

  /** Locks the folder, and makes it this sweep's. `inspect` must have passed. */
  async claim(): Promise<void> {
    this.#unlock = await lockFolder(this.path);
    // Another sweep may have come and gone since.
    this.inspect();
    touching(this.path, "write", () => {
      this.#removeParts();
      this.#writeOwner();
      fs.mkdirSync(pointsIn(this.path), { recursive: true });
    });
  }

  /** Writes these files, and removes those of an earlier run that would now mislead. */
  publish(files: ReadonlyMap<string, string>): void {
    const earlier = this.#written.filter((name) => !files.has(name));
    for (const name of earlier) fs.rmSync(join(this.path, name), { force: true });
    this.#written = [...files.keys()];
    this.#writeOwner();
    for (const [name, text] of files) writeFile(join(this.path, name), text);
  }

  /** Once all points are in, no task needs these any more. */
  removeWork(): void {
    for (const name of ["inputs", "copies"] as const) {
      fs.rmSync(workIn(this.path, name), { recursive: true, force: true });
    }
  }

  release(): void {
    this.#unlock?.();
  }

  #writeOwner(): void {
    const owner: Owner = { format: RESULTS_FORMAT, sweep: this.identity, written: this.#written };
    const [file, text] = [workIn(this.path, "owner.json"), `${JSON.stringify(owner)}\n`];
    if (JSON.stringify(readOwner(file)) !== text.trimEnd()) writeFile(file, text);
  }

  /** What a killed sweep was writing. A recent one may be that of a Slurm task that still runs. */
  #removeParts(): void {
    const { path } = this;
    const folders = [path, join(path, WORK_FOLDER), pointsIn(path), workIn(path, "inputs")];
    for (const folder of folders.filter((own) => fs.existsSync(own))) {
      for (const name of fs.readdirSync(folder).filter((own) => /^\..+\.\d+\.part$/.test(own))) {
        const part = join(folder, name);
        const age = Date.now() - (fs.statSync(part, { throwIfNoEntry: false })?.mtimeMs ?? 0);
        const inTheWay = name.endsWith(`.${process.pid}.part`);
        if (inTheWay || age > STALE_PART_MILLISECONDS) fs.rmSync(part, { force: true });
      }
    }
  }
}
