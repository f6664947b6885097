import { existsSync } from "node:fs";
import { InputError, type Location } from "../support/errors.js";
import { readText, sourceLines } from "./files.js";
import { packageFile } from "./package-files.js";

/** The run-time library's sources are named from programs/ on. */
const LIBRARY_SOURCE = /^runtime(\/[\w-]+)+\.[ch]$/;

/**
 * Looks up lines of the inputs of this process and of the run-time library. No other file is
 * opened, so a binary from elsewhere cannot put one of the user's files into a page.
 */
export function programSources(): (location: Location) => string | undefined {
  const inputLine = sourceLines();
  const library = new Map<string, string[]>();
  const libraryLine = ({ file, line = 0 }: Location): string | undefined => {
    if (!LIBRARY_SOURCE.test(file)) return undefined;
    const path = packageFile("programs", file);
    const lines = library.get(file) ?? (existsSync(path) ? readText(path).text.split("\n") : []);
    library.set(file, lines);
    return lines.at(line - 1);
  };
  return (location) => {
    try {
      return inputLine(location) ?? libraryLine(location);
    } catch (error) {
      // An input that is no text, such as an object that names itself.
      if (error instanceof InputError) return undefined;
      throw error;
    }
  };
}
