/**
 * Keeps a second sweep out of a folder. Each sweep makes an empty file that names its process, and
 * then looks for the others'. So no file is ever taken over, and none can be half written.
 */
import * as fs from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { InputError } from "../../support/errors.js";
import { printable } from "../../support/text.js";
import { errorCode, touching } from "../files.js";
import { workIn } from "./layout.js";

const HEARTBEAT_MILLISECONDS = 5000;
/** We cannot ask another host about its processes, so its lock ends when it is no longer touched. */
const STALE_MILLISECONDS = 120_000;
const ATTEMPTS = 3;

let locksTaken = 0;

/** Tells a process from a later one with its number; undefined if it has ended. */
function birthOf(pid: number): string | undefined {
  try {
    const fields = fs
      .readFileSync(`/proc/${pid}/stat`, "utf8")
      .replace(/^.*\) /s, "")
      .split(" ");
    return fields[0] === "Z" ? undefined : fields[19];
  } catch {
    try {
      process.kill(pid, 0);
    } catch (error) {
      if (errorCode(error) !== "EPERM") return undefined;
    }
    return "0";
  }
}

/** Who holds the lock with this file; undefined if nobody does any more. */
function holderOf(folder: string, name: string): string | undefined {
  const [, pid = "", birth, host] = /^(\d+)-(\d+)-\d+@(.*)$/.exec(name) ?? [];
  if (pid === "") return undefined;
  if (host === encodeURIComponent(hostname())) {
    return [birth, "0"].includes(birthOf(Number(pid)) ?? "") ? `process ${pid}` : undefined;
  }
  const touched = fs.statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const isFresh = Date.now() - touched < STALE_MILLISECONDS;
  return isFresh ? `process ${pid} on ${printable(host)}, in the last two minutes` : undefined;
}

/** Makes our file, and keeps it unless there is a rival, which it then names. */
function tryLock(folder: string, own: string): string | undefined {
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(join(folder, own), "");
  for (const name of fs.readdirSync(folder).filter((other) => other !== own)) {
    const rival = holderOf(folder, name);
    fs.rmSync(join(folder, rival ? own : name), { force: true });
    if (rival) return rival;
  }
  return undefined;
}

/** Gives the function that unlocks it. */
export async function lockFolder(output: string): Promise<() => void> {
  const folder = workIn(output, "locks");
  const { pid } = process;
  const own = `${pid}-${birthOf(pid) ?? 0}-${locksTaken++}@${encodeURIComponent(hostname())}`;
  for (let attempt = 1; ; attempt++) {
    const rival = touching(output, "write", () => tryLock(folder, own));
    if (!rival) break;
    if (attempt === ATTEMPTS) {
      const problem = `a sweep is running in it (${rival}); wait for that, or choose another folder`;
      throw new InputError(problem, { file: output });
    }
    // Two that start together both step back, and must not come back together.
    await new Promise((resume) => setTimeout(resume, 20 + 7 * ((pid + locksTaken * attempt) % 13)));
  }
  const path = join(folder, own);
  const touch = (): void => fs.utimes(path, new Date(), new Date(), () => undefined);
  const heartbeat = setInterval(touch, HEARTBEAT_MILLISECONDS).unref();
  return () => {
    clearInterval(heartbeat);
    fs.rmSync(path, { force: true });
  };
}
