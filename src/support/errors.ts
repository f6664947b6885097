/** Where a piece of input came from. `file` may also name an option, such as `--set`. */
export interface Location {
  readonly file: string;
  readonly line?: number;
}

export function formatLocation({ file, line }: Location): string {
  return line === undefined ? file : `${file}:${line}`;
}

/** A fault in what the user gave us. Its message is complete, and needs no stack trace. */
export class InputError extends Error {
  override readonly name: string = "InputError";

  constructor(
    readonly problem: string,
    readonly location?: Location,
  ) {
    super(location ? `${formatLocation(location)}: ${problem}` : problem);
  }
}

/** Runs `action`, and gives `location` to any input error that has none. */
export function locating<T>(location: Location, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (error instanceof InputError && !error.location) {
      throw new InputError(error.problem, location);
    }
    throw error;
  }
}

/** Runs `action` on a file that another names at `location`, and reports its faults from there. */
export function mentionedAt<T>(location: Location, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.message, location) : error;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
