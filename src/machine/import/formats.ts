/** Tells the machine files of other tools from ours. Users give them any extension. */
import type { SourceText } from "../../support/text.js";
import { importCourseConfiguration } from "./course.js";
import type { Imported } from "./imported.js";
import { importMachineModel } from "./mm.js";

/** What these formats leave to the command line. */
export interface ImportOptions {
  /** The number of clusters: HP's `-width`. */
  readonly clusters?: number;
  /** Which core of a `configuration.rvex`, from 0. */
  readonly core?: number;
}

export interface Format {
  readonly extension: string;
  /** Matches a line that only this format has. */
  readonly mark: RegExp;
  /** The machine that a file changes. */
  readonly base: string;
  readonly description: string;
  read(source: SourceText, options: ImportOptions): Imported;
}

export const MACHINE_MODEL: Format = {
  extension: ".mm",
  mark: /^[^\S\n]*(?:(?:RES|DEL|REG|CFG)[ \t]*:|#[# \t]*\*{3}Clusters\*{3})/im,
  base: "vex",
  description: "from a machine model of HP's VEX",
  read: (source, { clusters }) => importMachineModel(source, clusters),
};

export const COURSE_CONFIGURATION: Format = {
  extension: ".rvex",
  mark: /^[^\S\n]*(?:CONFIG|STOPBIT|ICACHE|DCACHE)[ \t]*=/m,
  base: "rvex-cached",
  description: "from a configuration of the ρ-VEX course",
  read: (source, { core }) => importCourseConfiguration(source, core),
};

const FORMATS = [MACHINE_MODEL, COURSE_CONFIGURATION];

/** Undefined for TOML. */
export function foreignFormatOf({ name, text }: SourceText): Format | undefined {
  const hasExtension = (extension: string): boolean => name.toLowerCase().endsWith(extension);
  if (hasExtension(".toml")) return undefined;
  return (
    FORMATS.find(({ extension }) => hasExtension(extension)) ??
    FORMATS.find(({ mark }) => mark.test(text))
  );
}
