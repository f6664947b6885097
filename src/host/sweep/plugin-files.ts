import { existsSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Plugin } from "../../hardware/custom-operation.js";
import { decodeOutput } from "../../support/text.js";
import { hashOf } from "../clang/cache.js";
import { pathFrom, readBytes } from "../files.js";
import { packageFile } from "../package-files.js";
import { loadPlugin } from "../plugins.js";

/** Any relative path in quotes: an import, or a file that the plugin may read. */
const MENTION = /["'`](\.\.?\/[^"'`\n]+)["'`]/g;

/** A hash of the plugins, and of the files that they import by a relative path, and so on. */
export function hashOfPlugins(files: readonly string[]): string {
  const paths = new Set(files.map((file) => resolve(file)));
  const contents: Uint8Array[] = [];
  for (const path of paths) {
    const bytes = readBytes(path);
    contents.push(bytes);
    for (const [, name] of decodeOutput(bytes).matchAll(MENTION)) {
      const found = ["", ".js", ".json", "/index.js"]
        .map((ending) => pathFrom(path, name + ending))
        .find((file) => existsSync(file) && statSync(file).isFile());
      if (found) paths.add(found);
    }
  }
  return hashOf(...contents);
}

/** A worker cannot be handed loaded plugins, so each loads them, with the library of the package. */
export async function loadPluginFiles(files: readonly string[]): Promise<Plugin[]> {
  const plugins: Plugin[] = [];
  for (const file of files) {
    const library = (await import(pathToFileURL(packageFile("dist", "index.js")).href)) as object;
    plugins.push(...(await loadPlugin(file, library)));
  }
  return plugins;
}
