/** Where the debugger's commands come from. */
import { decodeText } from "../support/text.js";

export const PROMPT = "(vliwsim) ";
export const STANDARD_INPUT = "<stdin>";

const NEWLINE = 0x0a;
const HISTORY = 1000;

export const linesIn = (text: string): string[] => text.replace(/\n$/, "").split("\n");

/** Gives each line as it arrives, so that another program can hold a conversation. */
export async function* pipedLines(): AsyncGenerator<string> {
  const decode = (bytes: Uint8Array): string[] => linesIn(decodeText(STANDARD_INPUT, bytes).text);
  let pending = Buffer.alloc(0);
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    pending = Buffer.concat([pending, chunk]);
    // UTF-16 cannot be cut at a byte, so it waits for the end.
    const end = pending[0] >= 0xfe ? 0 : pending.lastIndexOf(NEWLINE) + 1;
    if (end > 0) yield* decode(pending.subarray(0, end));
    pending = pending.subarray(end);
  }
  if (pending.length > 0) yield* decode(pending);
}

export interface TerminalHooks {
  readonly complete: (line: string) => [string[], string];
  /** Ctrl-C while a command runs. */
  readonly interrupt: () => void;
}

/** Prompts for each line, with editing, history and completion. */
export async function* typedLines({ complete, interrupt }: TerminalHooks): AsyncGenerator<string> {
  const { createInterface } = await import("node:readline");
  // Standard output may be a file, or belong to --json.
  const output = process.stderr;
  const reader = createInterface({
    ...{ input: process.stdin, output, prompt: PROMPT, completer: complete },
    ...{ historySize: HISTORY, removeHistoryDuplicates: true },
  });
  const state = { busy: false, closed: false };
  const onInterrupt = (): void => {
    if (state.busy) return interrupt();
    reader.write("", { ctrl: true, name: "e" });
    output.write(reader.line === "" ? ' ("quit" or Ctrl-D leaves)\n' : "^C\n");
    reader.write("", { ctrl: true, name: "u" });
    reader.prompt();
  };
  // Readline sees the key only if its own output is a terminal too.
  reader.on("SIGINT", onInterrupt).on("close", () => (state.closed = true));
  process.on("SIGINT", onInterrupt);
  try {
    reader.prompt();
    for await (const line of reader) {
      state.busy = true;
      yield line;
      state.busy = false;
      if (!state.closed) reader.prompt();
    }
    output.write("\n");
  } finally {
    process.off("SIGINT", onInterrupt);
    reader.close();
  }
}
