import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { InputError, loadMachine, Simulation } from "../../src/index.js";

/** Writes files into a folder that lasts for this test. Returns a function that gives their paths. */
export function folderWith(files: Record<string, string | Uint8Array>) {
  const folder = mkdtempSync(join(tmpdir(), "vliwsim-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const pathOf = (name: string) => join(folder, name);
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(pathOf(name)), { recursive: true });
    writeFileSync(pathOf(name), contents);
  }
  return pathOf;
}

export const machineFrom = (text: string, set: string[] = []) =>
  loadMachine({ name: "m.toml", text }, { set });

/** A file that extends rvex in line 1, so that `text` starts in line 2. */
export const rvexWith = (text: string, set: string[] = []) =>
  machineFrom(`extends = "rvex"\n${text}`, set);

/** The message with which the machine is refused, as it is loaded or as it is built. */
export function refusal(load: () => ReturnType<typeof loadMachine>): string {
  try {
    new Simulation(load());
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
  throw new Error("the machine was accepted");
}
