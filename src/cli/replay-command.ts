import { isC } from "../host/programs.js";
import { shellWord } from "../support/shell.js";
import type { Divergence } from "../verify/verify.js";
import type { BuildFlags } from "./build-options.js";
import type { MachineOptions } from "./options.js";
import { stimulusArguments } from "./stimulus-options.js";

type Flags = MachineOptions & BuildFlags & { readonly maxCycles: number; readonly input?: string };

/** The options that decide what the machine and the binary are. */
function buildArguments(flags: Flags): string[] {
  const valued = {
    "--set": flags.set,
    "--plugin": flags.plugin,
    "-D": flags.D,
    "-U": flags.U,
    "-I": flags.I,
    "--profile-use": flags.profileUse,
  };
  const single = {
    "--core": flags.core,
    "--clusters": flags.clusters,
    "-O": flags.O,
    "-H": flags.H,
    "--std": flags.std,
    "--scheduler": flags.scheduler,
    "--seed": flags.seed,
    "--stack": flags.stack,
    "--context-stack": flags.contextStack,
  };
  const switches = {
    "--instrument": flags.instrument,
    "--skip-stale": flags.skipStale,
    "--prefetch": flags.prefetch,
    "--no-auto-inline": flags.autoInline === false,
    "--unsigned-char": flags.unsignedChar,
  };
  return [
    ...["-m", flags.machine],
    ...Object.entries(switches).flatMap(([name, on]) => (on ? [name] : [])),
    ...Object.entries(valued).flatMap(([name, values = []]) =>
      values.flatMap((own) => [name, own]),
    ),
    ...Object.entries(single).flatMap(([name, value]) =>
      value === undefined ? [] : [name, String(value)],
    ),
    ...(flags.generic ? [flags.strength ? `--generic=${flags.strength}` : "--generic"] : []),
  ];
}

/** It is one of `run` where that can do it, so that every trace, and `debug`, can look at the run. */
export function replayCommand(
  files: readonly string[],
  args: readonly string[],
  flags: Flags,
  { scenario, needsBench }: Divergence,
  endless: boolean,
): string {
  const { input, maxCycles } = flags;
  const runs = !needsBench && !endless && (flags.generic || !files.some(isC));
  const words = [
    ...["vliwsim", runs ? "run" : "verify", ...files],
    ...buildArguments(flags),
    ...stimulusArguments(scenario),
    ...(runs ? [] : ["--max-cycles", String(maxCycles), ...(input ? ["--input", input] : [])]),
    ...(args.length > 0 ? ["--", ...args] : []),
  ];
  return words.map(shellWord).join(" ") + (runs && input ? ` < ${shellWord(input)}` : "");
}
