import { readText } from "../../src/host/files.js";
import { link, readSrec, type Machine } from "../../src/index.js";

/** `loadProgram` for the files that need no Clang, and so no waiting. */
export const loadAssembly = (file: string, machine: Machine) => link([readText(file)], machine);
export const loadSrec = (file: string) => readSrec(readText(file));
