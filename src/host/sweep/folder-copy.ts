/** The folder that a program may use. Each point gets a copy, so that none sees what another wrote. */
import * as fs from "node:fs";
import { dirname, isAbsolute, join, relative } from "node:path";
import { InputError } from "../../support/errors.js";
import { grouped } from "../../support/text.js";
import { identityOf, readBytes, touching } from "../files.js";
import type { Keep } from "./inputs.js";

const MAX_ENTRIES = 10_000;
const MAX_BYTES = 256 << 20;

export type FolderEntry = { readonly path: string } & (
  | { readonly kind: "folder" }
  | { readonly kind: "file"; readonly hash: string }
  | { readonly kind: "link"; readonly target: string }
);

/** In a fixed order, each folder before what it holds. `skipped` holds identities of files. */
export function listFolder(
  root: string,
  keep: Keep,
  skipped: readonly (string | undefined)[] = [],
): FolderEntry[] {
  const entries: FolderEntry[] = [];
  let bytes = 0;
  const visit = (path: string): void => {
    const file = join(root, path);
    const stats = fs.lstatSync(file);
    bytes += stats.isFile() ? stats.size : 0;
    if (entries.length > MAX_ENTRIES || bytes > MAX_BYTES) {
      const limit = `${grouped(MAX_ENTRIES)} files or ${MAX_BYTES >> 20} MiB`;
      throw new InputError(`holds more than the ${limit} that a point can copy`, { file: root });
    }
    if (stats.isSymbolicLink()) {
      const target = fs.readlinkSync(file);
      const inside = isAbsolute(target) && !relative(root, target).startsWith("..");
      entries.push({
        path,
        kind: "link",
        target: inside ? relative(dirname(file), target) : target,
      });
    } else if (skipped.includes(identityOf(file))) return;
    else if (stats.isFile()) entries.push({ path, kind: "file", hash: keep(readBytes(file)) });
    else if (stats.isDirectory()) {
      entries.push({ path, kind: "folder" });
      for (const name of fs.readdirSync(file).sort()) visit(join(path, name));
    }
  };
  touching(root, "read", () => fs.readdirSync(root).sort().forEach(visit));
  return entries;
}

/** Makes a new folder in `parent` with these entries, and gives its path. */
export function copyFolder(
  entries: readonly FolderEntry[],
  parent: string,
  read: (hash: string) => Uint8Array,
): string {
  return touching(parent, "write", () => {
    fs.mkdirSync(parent, { recursive: true });
    const root = fs.mkdtempSync(join(parent, "point-"));
    for (const entry of entries) {
      const path = join(root, entry.path);
      if (entry.kind === "folder") fs.mkdirSync(path);
      else if (entry.kind === "link") fs.symlinkSync(entry.target, path);
      else fs.writeFileSync(path, read(entry.hash));
    }
    return root;
  });
}
