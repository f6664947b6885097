import { chmodSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { onTestFinished } from "vitest";
import { scratch } from "./command.js";

// A task is in the queue while it has a file in queue/. It waits while the file "hold" exists.
const COMMANDS = {
  scontrol: 'echo "MaxArraySize            = $(cat limit)"',
  squeue: `[ -e outage ] && rm outage && echo "Socket timed out" >&2 && exit 1
for task in $(ls queue); do echo "$task $(cat "queue/$task" 2>/dev/null)"; done`,
  scancel: 'for id; do echo "$id" >> cancelled; rm -f "queue/$id" queue/"$id"_*; done',
  sbatch: `for script; do case $script in --array=*) last=\${script#--array=0-} ;; esac; done
last=\${last%%%*}
[ "$last" -lt "$(cat limit)" ] || { echo "Invalid job array specification" >&2; exit 1; }
[ -e one-at-a-time ] && [ -n "$(ls queue)" ] && echo QOSMaxSubmitJobPerUserLimit >&2 && exit 1
id=$(($(ls submitted | wc -l) + 1))
printf '%s\\n' "$@" > submitted/$id
for index in $(seq 0 "$last"); do
  task=queue/\${id}_$index
  if grep -qsx "\${id}_$index" stuck; then
    echo "PENDING launch failed requeued held" > "$task"
    continue
  fi
  echo "PENDING Priority" > "$task"
  (
    while [ -e hold ] && [ -e "$task" ]; do sleep 0.05; done
    if grep -qsx "\${id}_$index" lost; then echo "CANCELLED DUE TO TIME LIMIT" > "$caller/$index.log"
    elif [ -e "$task" ]; then SLURM_ARRAY_TASK_ID=$index sh "$caller/$script"; fi
    rm -f "$task"
  ) > /dev/null 2>&1 < /dev/null &
done
echo "$id;cluster"`,
};

/** Stand-ins for Slurm's commands, which run tasks on this machine. */
export function fakeSlurm(maxArraySize: number) {
  const folder = scratch({ limit: String(maxArraySize) });
  const path = (name: string) => join(folder, name);
  for (const name of ["queue", "submitted"]) mkdirSync(path(name));
  for (const [name, body] of Object.entries(COMMANDS)) {
    writeFileSync(path(name), `#!/bin/sh\ncaller=$PWD\ncd "\${0%/*}"\n${body}\n`);
    chmodSync(path(name), 0o755);
  }
  onTestFinished(() => rmSync(path("queue"), { recursive: true }));
  const linesOf = (name: string) =>
    existsSync(path(name)) ? readFileSync(path(name), "utf8").trimEnd().split("\n") : [];
  return {
    env: { PATH: folder + delimiter + process.env.PATH },
    /** `lost` and `stuck` list tasks, such as `1_0`. */
    set: (name: "hold" | "outage" | "one-at-a-time" | "lost" | "stuck", ...lines: string[]) =>
      writeFileSync(path(name), lines.map((line) => `${line}\n`).join("")),
    release: () => rmSync(path("hold")),
    /** The arguments of each sbatch that it accepted. */
    submitted() {
      const all: string[][] = [];
      while (existsSync(path(`submitted/${all.length + 1}`)))
        all.push(linesOf(`submitted/${all.length + 1}`));
      return all;
    },
    cancelled: () => linesOf("cancelled"),
  };
}
