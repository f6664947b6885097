/** `vex-pcntl`: the counts of each function's traces in assembly, laid out as HP's `pcntl` prints them. */
import { readText } from "../../host/files.js";
import { InputError } from "../../support/errors.js";
import { printable } from "../../support/text.js";
import { print } from "../terminal.js";

class Trace {
  cycles = 0;
  operations = 0;
  copies = 0;
  nops = 0;

  constructor(readonly number: number) {}
}

interface Procedure {
  readonly name: string;
  readonly traces: Trace[];
}

/** HP's compiler numbers its traces. In other assembly, each label starts one. */
function proceduresIn(text: string): Procedure[] {
  const numbered = /^[ \t]*\.trace\s/m.test(text);
  const exported = new Set([...text.matchAll(/^[ \t]*\.global (\S+)/gm)].map(([, name]) => name));
  const procedures: Procedure[] = [];
  let previous = "";
  for (const line of text.split("\n").map((own) => own.trim())) {
    const traces = procedures.at(-1)?.traces ?? [];
    const trace = traces.at(-1) ?? new Trace(0);
    const label = /^([\w.?$]+):(:?)/.exec(line);
    const announced = /^\.(?:entry|type\s.*@function)/.test(previous);
    if (label && (announced || label[2])) {
      const name = exported.has(label[1]) ? `${label[1]}::` : label[0];
      procedures.push({ name, traces: numbered ? [] : [new Trace(1)] });
    } else if (label && !numbered && trace.cycles > 0) traces.push(new Trace(traces.length + 1));
    else if (/^\.trace\s/.test(line)) traces.push(new Trace(parseInt(line.slice(".trace".length))));
    else if (line.startsWith(";;")) {
      trace.cycles++;
      if (previous.startsWith(";;")) trace.nops++;
    } else if (/^xnop\s+\d/.test(line)) {
      const idle = parseInt(line.slice("xnop".length));
      trace.cycles += idle;
      trace.nops += idle;
    } else if (/^c\d+[\s=]/.test(line)) {
      trace.operations++;
      if (/^c\d+=/.test(line)) trace.copies++;
    }
    previous = line;
  }
  return procedures
    .map(({ name, traces }) => ({ name, traces: traces.filter(({ cycles }) => cycles > 0) }))
    .filter(({ traces }) => traces.length > 0);
}

function formatProcedure({ name, traces }: Procedure): string {
  const total = (key: keyof Trace): number => traces.reduce((sum, own) => sum + own[key], 0);
  const rows = traces.map(({ number, operations, cycles, copies, nops }) =>
    [number, (operations / cycles).toFixed(2), cycles, operations, copies, nops]
      .map((cell) => String(cell).padStart(6))
      .join(" "),
  );
  return `Procedure: ${printable(name)}
 Trace    IPC Cycles   Oper   Copy    Nop
${"-".repeat(41)}
${rows.join("\n")}
Operations   = ${total("operations")}
Instructions = ${total("cycles")}
Reg. moves   = ${total("copies")}
Nops         = ${total("nops")}
Avg ILP = ${Number((total("operations") / total("cycles")).toPrecision(6))}
`;
}

export const staticCounts = (assembly: string): string =>
  proceduresIn(assembly).map(formatProcedure).join("");

export function printStaticCounts(files: readonly string[]): void {
  if (files.length === 0 || files.some((file) => file.startsWith("-"))) {
    throw new InputError(
      "name assembly files (.s), such as vex-cc -ms keeps; there are no options",
    );
  }
  for (const file of files) {
    const counts = staticCounts(readText(file).text);
    if (counts === "") throw new InputError("holds no function in VEX assembly", { file });
    print(counts);
  }
}
