/** The executable that `vex-cc` links: a shell script with the binary and its machine in comments. */
import { closeSync, openSync, readSync, statSync } from "node:fs";
import { InputError } from "../support/errors.js";
import { shellWord } from "../support/shell.js";
import { decodeOutput } from "../support/text.js";
import { packageFile } from "./package-files.js";

const START = "#!/bin/sh\n# A VEX program, which vliwsim runs. Format 1.\n";
const MACHINE = "#m ";
const BINARY = "#b ";

export interface ProgramScript {
  /** A whole machine file. */
  readonly machine: string;
  readonly elf: Uint8Array;
}

const startsAsScript = (bytes: Uint8Array): boolean =>
  decodeOutput(bytes.subarray(0, START.length)) === START;

/** Reads only a regular file, and only its start, so that a pipe keeps its contents. */
export function isProgramScript(file: string): boolean {
  try {
    if (!statSync(file).isFile()) return false;
    const [descriptor, start] = [openSync(file, "r"), new Uint8Array(START.length)];
    readSync(descriptor, start);
    closeSync(descriptor);
    return startsAsScript(start);
  } catch {
    return false;
  }
}

export interface RunSettings {
  /** For `vliwsim run`. */
  readonly flags: readonly string[];
  /** The run writes ifprob.out or, if that exists, the first free ifprob.NNN. */
  readonly countsBranches: boolean;
}

const CHOOSE_COUNTS = `counts=ifprob.out n=0
while [ -e "$counts" ]; do counts=$(printf ifprob.%03d $n) n=$((n + 1)); done
`;

export function writeProgramScript(
  { machine, elf }: ProgramScript,
  { flags, countsBranches }: RunSettings,
): string {
  const words = [
    ...flags.map(shellWord),
    ...(countsBranches ? ['--profile-generate "$counts"'] : []),
  ];
  const command = shellWord(packageFile("dist", "vliwsim.cjs"));
  const node = shellWord(process.execPath);
  const commented = (mark: string, lines: readonly string[]): string =>
    lines.map((line) => `${mark}${line}\n`).join("");
  const base64 = Buffer.from(elf).toString("base64");
  return `${START}# VLIWSIM_RUN can hold more options of "vliwsim run", such as --check.
set -f
case $0 in -*) self=./$0 ;; *) self=$0 ;; esac
${countsBranches ? CHOOSE_COUNTS : ""}set -- run "$self" ${words.join(" ")} $VLIWSIM_RUN -- "$@"
[ -x ${node} ] && [ -f ${command} ] && exec ${node} ${command} "$@"
command -v vliwsim >/dev/null && exec vliwsim "$@"
printf '%s: vliwsim is not installed, or not on the PATH\\n' "$0" >&2
exit 127
${commented(MACHINE, machine.trimEnd().split("\n"))}${commented(BINARY, base64.match(/.{1,96}/g) ?? [])}# End.
`;
}

/** Undefined for any other file. */
export function readProgramScript(file: string, bytes: Uint8Array): ProgramScript | undefined {
  if (!startsAsScript(bytes)) return undefined;
  const text = decodeOutput(bytes);
  if (!text.endsWith("\n# End.\n")) throw new InputError("is cut short; link it again", { file });
  const lines = text.slice(text.lastIndexOf("\nexit 127\n")).split("\n");
  const marked = (mark: string): string[] =>
    lines.filter((line) => line.startsWith(mark)).map((line) => line.slice(mark.length));
  return {
    machine: marked(MACHINE).join("\n"),
    elf: new Uint8Array(Buffer.from(marked(BINARY).join(""), "base64")),
  };
}
