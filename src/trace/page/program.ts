import { disassemble } from "../../assembler/disassemble.js";
import { labelsIn, type Image } from "../../binary/image.js";
import type { Machine } from "../../machine/machine.js";
import type { Location } from "../../support/errors.js";
import type { CodeLine, Program, SourceFile } from "./page-data.js";

export type SourceLookup = (location: Location) => string | undefined;

/** An operation or a directive of the listing, and the address in its comment. */
const LISTED = /^ +(.*?) +[#;] ([0-9a-f]{8})(?: {2}[0-9a-f]{8})*$/;
/** How far a source is read beyond its last line with code. */
const TRAILING_LINES = 200;

/** On a C62x, `||` joins a line to the one before. */
function inPackets(code: readonly CodeLine[]): CodeLine[] {
  const joins = (line?: CodeLine): boolean => line?.text.startsWith("||") ?? false;
  return code.map((line, index) => ({
    ...line,
    text: joins(line) ? line.text : `   ${line.text}`,
    ...(!joins(code.at(index + 1)) && { endsBundle: true }),
  }));
}

/** The lines of `vliwsim disasm`, so that the page and the command agree. */
function codeOf(image: Image, machine: Machine): CodeLine[] {
  const segments = image.segments.filter(({ code }) => code);
  const code: CodeLine[] = [];
  // The listing leaves out the names that assembly cannot spell plainly, or has used already.
  const symbols = new Map<number, string[]>();
  for (const { address, name } of labelsIn(image))
    symbols.set(address, [...(symbols.get(address) ?? []), name]);
  let listedLabels: string[] = [];
  for (const line of disassemble({ ...image, segments }, machine).split("\n")) {
    const listed = LISTED.exec(line);
    if (listed) {
      const address = parseInt(listed[2], 16);
      const labels = [...new Set([...(symbols.get(address) ?? []), ...listedLabels])];
      code.push({ address, text: listed[1], ...(labels.length > 0 && { labels }) });
      listedLabels = [];
    } else if (line === ";;")
      code.push(...code.splice(-1).map((last) => ({ ...last, endsBundle: true as const })));
    else if (line.endsWith(":")) listedLabels.push(line.slice(0, -1).replaceAll("`", ""));
  }
  return machine.core.family === "c62x" ? inPackets(code) : code;
}

function readSource(file: string, lastWithCode: number, sourceAt: SourceLookup): SourceFile {
  const lines: string[] = [];
  for (let line = 1; line <= lastWithCode + TRAILING_LINES; line++) {
    const text = sourceAt({ file, line });
    if (text === undefined) break;
    lines.push(text);
  }
  return { name: file, lines };
}

/** The disassembly of a program, tied to its sources. */
export function programOf(
  image: Image,
  machine: Machine,
  sourceAt: SourceLookup = () => undefined,
): Program {
  const files = new Map<string, { index: number; lastWithCode: number }>();
  const code = codeOf(image, machine).map((listed): CodeLine => {
    const location = image.lines.get(listed.address);
    if (!location?.line) return listed;
    const file = files.get(location.file) ?? { index: files.size, lastWithCode: 0 };
    file.lastWithCode = Math.max(file.lastWithCode, location.line);
    files.set(location.file, file);
    return { ...listed, source: [file.index, location.line] };
  });
  return {
    code,
    files: [...files].map(([name, { lastWithCode }]) => readSource(name, lastWithCode, sourceAt)),
  };
}
