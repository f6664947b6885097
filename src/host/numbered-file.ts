import { linkSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { errorCode, touching } from "./files.js";

/** Creates `file`, unless anything has that name. A link appears whole, and never replaces. */
function claim(file: string, finished: string, text: string): boolean {
  try {
    try {
      linkSync(finished, file);
    } catch (error) {
      // Some file systems, such as a virtual machine's shared folders, have no links.
      if (errorCode(error) === "EEXIST") throw error;
      writeFileSync(file, text, { flag: "wx" });
    }
    return true;
  } catch (error) {
    if (errorCode(error) === "EEXIST") return false;
    throw error;
  }
}

/** Writes the first of `stem.000`, `stem.001` and so on that is free, whoever else is at it. Returns its name. */
export function writeNumberedFile(stem: string, text: string): string {
  const unique = `${process.pid}.${process.hrtime.bigint()}`;
  const finished = join(dirname(stem), `.${basename(stem)}.${unique}.part`);
  return touching(stem, "write", () => {
    try {
      writeFileSync(finished, text, { flag: "wx" });
      for (let number = 0; ; number++) {
        const file = `${stem}.${String(number).padStart(3, "0")}`;
        if (claim(file, finished, text)) return file;
      }
    } finally {
      rmSync(finished, { force: true });
    }
  });
}
