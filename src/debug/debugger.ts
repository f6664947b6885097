import type { Image } from "../binary/image.js";
import type { Machine } from "../machine/machine.js";
import { Simulation, type SimulationOptions } from "../simulation/simulation.js";
import { printable } from "../support/text.js";
import type { Reply } from "./commands/command.js";
import { commandNamed, commandNames, requireOperand } from "./commands/table.js";
import { statusOf, type Status } from "./position.js";
import { Interrupted, Session, type Services } from "./session.js";
import type { TimelineOptions } from "./timeline.js";

export type DebuggerOptions = Omit<SimulationOptions, "steerable" | "profile" | "check"> &
  Services &
  Omit<TimelineOptions, "reach">;

export interface Answer extends Reply {
  /** The command's full name. */
  readonly command: string;
  /** Where the run stands after it. */
  readonly cycle: number;
}

const MAX_COMPLETIONS = 200;

/** `#` starts a comment, outside quotes and words. gdb's `info X` is our `X`. */
function parse(line: string): { name: string; operand: string } | undefined {
  const text = line.replace(/("[^"]*"|'[^']*')|(?:^|\s)#.*/g, "$1").trim();
  const asks = /^(?:i|info)\s+(\S+)\s*(.*)$/.exec(text);
  if (/^i(nfo)?$/.test(text)) return { name: "help", operand: "" };
  const [, name, operand] = asks ?? /^(.[^\s/]*)\s*(.*)$/s.exec(text) ?? [];
  if (!name) return undefined;
  const subject =
    asks && ["breakpoints", "watchpoints", "registers"].find((own) => own.startsWith(name));
  return { name: subject ?? name.toLowerCase(), operand };
}

/** Runs a program forwards and backwards, a line of text at a time. docs/debugging.md has the commands. */
export class Debugger {
  readonly simulation: Simulation;
  readonly #session: Session;

  constructor(machine: Machine, image: Image, options: DebuggerOptions = {}) {
    this.simulation = new Simulation(machine, image, { ...options, steerable: true });
    this.#session = new Session(this.simulation, options);
  }

  get status(): Status {
    return statusOf(this.#session);
  }

  /** Undefined for a line without a command. A wrong one throws an `InputError`, and changes nothing. */
  async execute(line: string): Promise<Answer | undefined> {
    const parsed = parse(line);
    if (!parsed) return undefined;
    const command = commandNamed(parsed.name);
    requireOperand(command, parsed.operand);
    let reply: Reply;
    try {
      reply = await command.run(this.#session, parsed.operand);
    } catch (error) {
      if (!(error instanceof Interrupted)) throw error;
      reply = { lines: ["interrupted"], interrupted: true };
    }
    const { cycle } = this.simulation;
    return { command: command.names[0], cycle, ...reply, lines: reply.lines.map(printable) };
  }

  /** Whether an empty line after this answer's command should do it again. */
  static repeats({ command }: Answer): boolean {
    return commandNamed(command).repeats === true;
  }

  /** The ways to finish the last word of a line, and that word. A path goes on to its next dot. */
  complete(line: string): [completions: string[], word: string] {
    const word = /[\w.?$-]*$/.exec(line)?.[0] ?? "";
    const names =
      line.trimStart() === word
        ? commandNames()
        : [
            ...this.simulation.image.symbols.map(({ name }) => printable(name)),
            ...this.#session.program.signals.map(
              ({ path }) => path.slice(0, path.indexOf(".", word.length) + 1) || path,
            ),
          ];
    const found = new Set(names.filter((name) => name.startsWith(word)));
    return [[...found].slice(0, MAX_COMPLETIONS), word];
  }
}
