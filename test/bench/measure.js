import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const report = (name, figure, remark) =>
  console.log(name.padEnd(40), figure.padStart(7), remark);

/** Gives a function that tells the CPU seconds since now. */
export function stopwatch() {
  const before = process.cpuUsage();
  return () => {
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1e6;
  };
}

/** The wall time of one run of Node, in milliseconds. */
export function nodeTime(args, settings = {}, expected = 0) {
  // Settings such as NODE_OPTIONS would slow both sides, and so flatter a ratio.
  const env = Object.fromEntries(Object.entries(process.env).filter(([n]) => !/^NODE_/.test(n)));
  const start = process.hrtime.bigint();
  const { status, stderr } = spawnSync(process.execPath, args, { env: { ...env, ...settings } });
  if (status !== expected) throw new Error(`the run failed: ${stderr}`);
  return Number(process.hrtime.bigint() - start) / 1e6;
}
