import { accessSync, constants } from "node:fs";
import { touching } from "../host/files.js";
import { writeNumberedFile } from "../host/numbered-file.js";
import type { Machine } from "../machine/machine.js";
import { vexCoreOf, type TaLog } from "../simulation/ta-log.js";
import { printable } from "../support/text.js";
import { formatTaLog } from "../trace/ta-log.js";
import type { CfgChoice } from "./options.js";

const STEM = "ta.log";

function settingsFrom({ file, from }: CfgChoice): string {
  if (from === "folder") return "<run_dir>/vex.cfg";
  return `${from === "option" ? "--cfg" : "env(VEXCFG)"} [${printable(file)}]`;
}

/** Refuses before the run what would fail after it. The writer returns the name of its file. */
export function taLogWriter(
  machine: Machine,
  cfg: CfgChoice | undefined,
): (log: TaLog, seconds: number) => string {
  vexCoreOf(machine);
  touching(STEM, "write", () => accessSync(".", constants.W_OK));
  return (log, seconds) =>
    writeNumberedFile(
      STEM,
      formatTaLog(machine, log, { seconds, settingsFrom: cfg && settingsFrom(cfg) }),
    );
}
