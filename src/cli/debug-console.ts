import { Debugger, type Answer } from "../debug/debugger.js";
import { OutputFile } from "../host/output-file.js";
import { InputError } from "../support/errors.js";
import { printable } from "../support/text.js";
import { PROMPT, typedLines } from "./debug-input.js";
import { ProgramOutput } from "./program-output.js";
import { Progress } from "./progress.js";
import { print, printError } from "./terminal.js";

/** Feeds commands to a debugger, and shows its answers between what the program prints. */
export class DebugConsole {
  readonly output: ProgramOutput;
  /** Kept only for `--json`. */
  readonly answers: (Answer & { input: string })[] = [];
  #progress = new Progress(Infinity);
  #interrupted = false;

  constructor(private readonly json: boolean) {
    this.output = new ProgramOutput(json);
  }

  /** Serves the terminal in the middle of a long command. */
  readonly pause = async (cycle: number): Promise<boolean> => {
    this.flush();
    if (!this.output.midLine) this.#progress.update(cycle);
    await new Promise(setImmediate);
    return this.#interrupted;
  };

  flush(): void {
    if (this.output.hasPending) this.#progress.clear();
    this.output.flush();
  }

  /** The first error ends a script. */
  async runScript(
    session: Debugger,
    file: string,
    lines: AsyncIterable<string> | Iterable<string>,
  ): Promise<void> {
    let line = 0;
    for await (const text of lines) {
      line++;
      if (!this.json && !/^\s*(#|$)/.test(text)) print(`${PROMPT}${printable(text.trim())}\n`);
      try {
        if ((await this.#execute(session, text))?.quit) return;
      } catch (error) {
        throw error instanceof InputError ? new InputError(error.message, { file, line }) : error;
      }
    }
  }

  async converse(session: Debugger): Promise<void> {
    printError('"help" lists the commands.\n');
    let again = "";
    const lines = typedLines({
      complete: (line) => session.complete(line),
      interrupt: () => (this.#interrupted = true),
    });
    for await (const typed of lines) {
      const text = typed.trim() || again;
      again = "";
      try {
        const answer = await this.#execute(session, text);
        if (answer?.quit) return;
        if (answer && Debugger.repeats(answer)) again = text;
        if (answer && this.json) printError(textOf(answer));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        printError(`${error.message}\n`);
      }
    }
  }

  async #execute(session: Debugger, text: string): Promise<Answer | undefined> {
    this.#interrupted = false;
    this.#progress = new Progress(Infinity, session.simulation.cycle);
    let answer: Answer | undefined;
    try {
      answer = await session.execute(text);
    } finally {
      // A waveform that failed, or was interrupted.
      OutputFile.discardAll();
      this.#progress.clear();
      this.flush();
      if (this.output.midLine) print("\n");
      this.output.midLine = false;
    }
    if (answer && this.json) this.answers.push({ input: text.trim(), ...answer });
    else if (answer) print(textOf(answer));
    return answer;
  }
}

const textOf = ({ lines }: Answer): string => lines.map((line) => `${line}\n`).join("");
