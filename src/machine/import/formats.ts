/** Tells the machine files of other tools from ours. Users give them any extension. */
import type { SourceText } from "../../support/text.js";
import type { Table } from "../toml.js";
import { importCourseConfiguration } from "./course.js";
import type { Imported } from "./imported.js";
import { importMachineModel } from "./mm.js";
import { importVexCfg, isVexCfgKey } from "./vex-cfg.js";

/** What these formats leave to the command line. */
export interface ImportOptions {
  /** The number of clusters: HP's `-width`. */
  readonly clusters?: number;
  /** Which core of a `configuration.rvex`, from 0. */
  readonly core?: number;
}

export interface Format {
  readonly extension: string;
  /** Whether the text has a line that only this format has. */
  recognises(text: string): boolean;
  /** The machine that a file changes. */
  readonly base: string;
  readonly description: string;
  read(source: SourceText, options: ImportOptions, base: Table): Imported;
}

export const MACHINE_MODEL: Format = {
  extension: ".mm",
  recognises: (text) =>
    /^[^\S\n]*(?:(?:RES|DEL|REG|CFG)[ \t]*:|#[# \t]*\*{3}Clusters\*{3})/im.test(text),
  base: "vex",
  description: "from a machine model of HP's VEX",
  read: (source, { clusters }) => importMachineModel(source, clusters),
};

export const COURSE_CONFIGURATION: Format = {
  extension: ".rvex",
  recognises: (text) => /^[^\S\n]*(?:CONFIG|STOPBIT|ICACHE|DCACHE)[ \t]*=/m.test(text),
  base: "rvex-cached",
  description: "from a configuration of the ρ-VEX course",
  read: (source, { core }) => importCourseConfiguration(source, core),
};

const SIMULATOR_CONFIGURATION: Format = {
  extension: ".cfg",
  recognises: (text) =>
    [...text.matchAll(/^[^\S\n]*(\w+)[ \t]+[\w.]/gm)].some(([, word]) => isVexCfgKey(word)),
  base: "vex",
  description: "HP's default VEX with the memory of a vex.cfg",
  read: (source, { clusters }, base) => importVexCfg(source, { ...base, clusters }),
};

const FORMATS = [MACHINE_MODEL, COURSE_CONFIGURATION, SIMULATOR_CONFIGURATION];

/** Undefined for TOML. */
export function foreignFormatOf({ name, text }: SourceText): Format | undefined {
  const hasExtension = (extension: string): boolean => name.toLowerCase().endsWith(extension);
  if (hasExtension(".toml")) return undefined;
  return (
    FORMATS.find((format) => format.recognises(text)) ??
    FORMATS.find(({ extension }) => hasExtension(extension))
  );
}
