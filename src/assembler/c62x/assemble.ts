import type { ObjectFile } from "../../binary/object-file.js";
import type { C62xCore } from "../../machine/c62x-core.js";
import { formatLocation, locating, type Location } from "../../support/errors.js";
import type { SourceText } from "../../support/text.js";
import type { SymbolTable } from "../symbol-table.js";
import { GNU } from "./gnu-dialect.js";
import { PacketEmitter } from "./packet-emitter.js";
import { parseC62x } from "./parser.js";
import { TI } from "./ti-dialect.js";

const MAX_WARNINGS = 20;

/** The substitution symbols that a file in TI's syntax starts with. */
function namesOfTi({ endian }: C62xCore): Map<string, string> {
  const registers = { SP: "B15", DP: "B14", FP: "A15" };
  const facts = {
    ...{ ".TMS320C6X": true, ".TMS320C6200": true, ".TMS320C6400": false, ".TMS320C6700": false },
    ...{
      ".LITTLE_ENDIAN": endian === "little",
      ".BIG_ENDIAN": endian === "big",
      __TI_EABI__: true,
    },
  };
  const numbers = Object.entries(facts).map(([name, holds]) => [name, String(+holds)] as const);
  return new Map([...Object.entries(registers), ...numbers]);
}

/** Sources for COFF put `_` before the names of C, and the start-up code calls `main`. */
function aliasCoffMain(symbols: SymbolTable): void {
  const { definition, location } = symbols.symbols.get("_main") ?? {};
  if (!definition || !location || symbols.isClaimed("main")) return;
  symbols.define("main", definition, location);
  symbols.bind("main", "global", location);
}

/** A file named `.asm` is in TI's syntax, and any other in GNU's. */
export function assembleC62x(
  source: SourceText,
  core: C62xCore,
  onWarnings?: (text: string) => void,
): ObjectFile {
  const isTi = /\.asm$/i.test(source.name);
  const parsed = isTi ? parseC62x(source, TI, namesOfTi(core)) : parseC62x(source, GNU, new Map());
  const { statements, symbols, endian = core.endian } = parsed;
  const warnings = new Set<string>();
  const warn = (warning: string, location: Location): void =>
    void warnings.add(`${formatLocation(location)}: warning: ${warning}\n`);
  const emitter = new PacketEmitter(symbols, { limits: core, endian, truncates: isTi, warn });
  for (const { statement, location } of statements)
    locating(location, () => emitter.emit(statement, location));
  const object = emitter.finish(source.name);
  if (isTi) aliasCoffMain(symbols);
  const more = warnings.size - MAX_WARNINGS;
  const rest = more > 0 ? `${source.name}: and ${more} more warnings\n` : "";
  if (warnings.size > 0) onWarnings?.([...warnings].slice(0, MAX_WARNINGS).join("") + rest);
  return object;
}
