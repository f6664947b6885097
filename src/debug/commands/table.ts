/** All commands, and the help that is made of them. */
import { InputError } from "../../support/errors.js";
import { nearest } from "../../support/suggest.js";
import { quote, tabulate } from "../../support/text.js";
import type { Session } from "../session.js";
import type { DebugCommand, Reply } from "./command.js";
import { LOOKING } from "./looking.js";
import { MEASURING } from "./measuring.js";
import { MOVING } from "./moving.js";
import { PRINTING } from "./printing.js";
import { STEERING } from "./steering.js";
import { STOPPING } from "./stopping.js";

const TOPICS: Readonly<Record<string, readonly (readonly string[])[]>> = {
  events: [
    ["main, loop+8, 0x40", "the issue with that address is about to commit"],
    ["prog.c:12, 12", "the same for a source line"],
    ["cycle 100", "that cycle"],
    ["trap [CAUSE]", "a trap or an interrupt is taken, or a fault ends the run"],
    ["fault", "only the last of those"],
    ["store|load|access ADDRESS[,BYTES]", "an access to that word leaves the core"],
    ["change VALUE", "it differs from the cycle before"],
    ["VALUE == VALUE", "the comparison comes true; also != < <= > >="],
    ["EVENT context N", "only in that context"],
    ["EVENT if COMPARISON", "only while it holds"],
  ],
  values: [
    ["total, *0x1000, *$sp+8", "a word of memory; total/b is a byte, total/h a halfword"],
    ["&total, main", "an address"],
    ["core.PART.NAME", "a signal or a counter; print also takes globs and components"],
  ],
};

const usageOf = ({ names, operands }: DebugCommand): string =>
  `${names[0]} ${operands ?? ""}`.trim();

function help({ program }: Session, topic: string): Reply {
  if (topic === "values") return { lines: tabulate([...program.registers.help, ...TOPICS.values]) };
  if (Object.hasOwn(TOPICS, topic)) return { lines: tabulate(TOPICS[topic]) };
  if (topic !== "") {
    const command = commandNamed(topic);
    const others = command.names.slice(1).join(", ");
    return {
      lines: [`${usageOf(command)}: ${command.summary}`, ...(others ? [`also: ${others}`] : [])],
    };
  }
  const rows = COMMANDS.map((command) => {
    const short = command.names.slice(1).find((name) => name.length <= 2) ?? "";
    return [short, usageOf(command).replace(/\[\/.*\]\]/, "[/FORMAT]"), command.summary];
  });
  return { lines: tabulate(rows) };
}

const COMMANDS: readonly DebugCommand[] = [
  ...[MOVING, STOPPING, PRINTING, LOOKING, STEERING, MEASURING].flat(),
  {
    names: ["echo"],
    operands: "[TEXT]",
    summary: "print the text",
    run: (_, text) => ({ lines: [text] }),
  },
  {
    names: ["help", "h", "?"],
    operands: "[COMMAND|events|values]",
    summary: "show this list, or more about one thing",
    run: help,
  },
  { names: ["quit", "q", "exit"], summary: "leave", run: () => ({ lines: [], quit: true }) },
];

export const commandNames = (): string[] => COMMANDS.map(({ names }) => names[0]);

/** By any of its names, or by a start that no other command has. */
export function commandNamed(word: string): DebugCommand {
  const exact = COMMANDS.find(({ names }) => names.includes(word));
  const begun = COMMANDS.filter(({ names }) => names.some((name) => name.startsWith(word)));
  if (exact ?? begun.length === 1) return exact ?? begun[0];
  if (begun.length > 1)
    throw new InputError(
      `${quote(word)} could be ${begun.map(({ names }) => names[0]).join(", ")}`,
    );
  const near = nearest(
    word,
    COMMANDS.flatMap(({ names }) => names).filter(({ length }) => length > 2),
  );
  const hint = near === undefined ? '"help" lists them' : `did you mean "${near}"?`;
  throw new InputError(`there is no command ${quote(word)}; ${hint}`);
}

/** Throws unless the command can do with this operand, or without one. */
export function requireOperand(command: DebugCommand, operand: string): void {
  const { names, operands } = command;
  if (operand !== "" && operands === undefined)
    throw new InputError(`${names[0]} takes no operand`);
  const needed = operands !== undefined && !(operands.startsWith("[") && operands.endsWith("]"));
  if (operand === "" && needed) throw new InputError(`an operand is missing: ${usageOf(command)}`);
}
