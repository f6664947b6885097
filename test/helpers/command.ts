import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const projectFile = (path: string) =>
  fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const example = (name: string) => projectFile(`programs/examples/${name}`);

export const COMMAND = projectFile("dist/vliwsim.cjs");

/** Runs the built command. */
export function vliwsim(args: string[], cwd = projectFile("")) {
  return spawnSync(process.execPath, [COMMAND, ...args], { cwd, encoding: "utf8" });
}

/** A folder with these files, which goes when the test ends. */
export function scratch(files: Record<string, string | Uint8Array> = {}) {
  const folder = mkdtempSync(join(tmpdir(), "vliwsim-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, contents] of Object.entries(files)) writeFileSync(join(folder, name), contents);
  return folder;
}
