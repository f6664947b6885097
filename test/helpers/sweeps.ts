import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { FinishedSweep } from "../../src/index.js";
import { COMMAND } from "./command.js";

const lines = (...bundles: string[]) => `_start::\n${bundles.join("\n;;\n")}\n;;\n`;

/** Gives 42, unless a multiplication takes more than two cycles. */
export const PRODUCT = lines(
  ...["mov $r0.4 = 6", "mpyll $r0.5 = $r0.4, 7", "", "mov $r0.3 = $r0.5", "stop", ""],
);
export const ENDLESS = lines("goto _start", "");

/** A point for each miss penalty, each with other cycles. */
export const penalties = (values: number[], program = "product.s") =>
  `programs = [${JSON.stringify(program)}]\n[vary]\nmachine = "vex"\nicache.missPenalty = [${values}]\n`;

type Environment = Record<string, string>;

const argumentsFor = (args: string[]) => [
  ...[COMMAND, "sweep", "sweep.toml", "-o", "out", "--json"],
  ...args,
];

/** Runs `sweep.toml` of a folder into `out`. */
export function sweepIn(cwd: string, args: string[] = [], env: Environment = {}) {
  const options = { cwd, encoding: "utf8", env: { ...process.env, ...env } } as const;
  const run = spawnSync(process.execPath, argumentsFor(args), options);
  return { ...(JSON.parse(run.stdout || "{}") as FinishedSweep), ...run };
}

/** The same in the background, until its standard error matches. */
export async function startSweep(cwd: string, args: string[], env: Environment, sign: RegExp) {
  const child = spawn(process.execPath, argumentsFor(args), {
    cwd,
    env: { ...process.env, ...env },
  });
  let stderr = "";
  child.stdout.resume();
  const ended = once(child, "close").then(([status]) => ({ status, stderr }));
  await new Promise<void>((resolve, reject) => {
    child.stderr.on("data", (text) => sign.test((stderr += text)) && resolve());
    void ended.then(() => reject(new Error(`the sweep ended early: ${stderr}`)));
  });
  return { child, ended };
}

export const tableIn = (folder: string, output = "out") =>
  readFileSync(join(folder, output, "results.csv"), "utf8");

export const savedIn = (folder: string) =>
  readdirSync(join(folder, "out/points"))
    .filter((name) => name.endsWith(".json"))
    .map((name) => join(folder, "out/points", name));
