import type { SingleBar } from "cli-progress";
import type { SweepProgress } from "../host/sweep/session.js";
import { grouped } from "../support/text.js";
import { printError } from "./terminal.js";

/** Off a terminal, lines grow rarer, so that the log of a long sweep stays short. */
const LINE_MILLISECONDS = { first: 5000, growth: 1.5, most: 300_000 };

export function duration(seconds: number): string {
  const whole = Math.ceil(seconds);
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(whole / 3600)} h ${Math.floor((whole % 3600) / 60)} min`;
}

/** Points that were reused took no time, so they say nothing about the rest. */
export function describeProgress(progress: SweepProgress, seconds: number): string {
  const { points, ran, reused, failed } = progress;
  const left = points - ran - reused;
  return [
    `${grouped(ran + reused)} of ${grouped(points)} points`,
    ...(failed > 0 ? [`${grouped(failed)} failed`] : []),
    ...(ran > 0 && left > 0 ? [`about ${duration((seconds / ran) * left)} left`] : []),
  ].join(", ");
}

/** Shows on standard error how a sweep is getting on: as a bar on a terminal, and otherwise in lines. */
export class SweepMeter {
  done = 0;
  #started: number | undefined;
  #pause = LINE_MILLISECONDS.first;
  #due = Date.now() + LINE_MILLISECONDS.first;

  private constructor(
    private readonly quiet: boolean,
    private readonly bar?: SingleBar,
  ) {}

  static async open({ quiet }: { quiet: boolean }): Promise<SweepMeter> {
    if (quiet || !process.stderr.isTTY) return new SweepMeter(quiet);
    const { SingleBar } = await import("cli-progress");
    const format = "[{bar}] {text}";
    const bar = new SingleBar({ format, barsize: 20, clearOnComplete: true, linewrap: true });
    return new SweepMeter(quiet, bar);
  }

  readonly show = (progress: SweepProgress): void => {
    const now = Date.now();
    this.done = progress.ran + progress.reused;
    const text = describeProgress(progress, (now - (this.#started ??= now)) / 1000);
    if (this.bar?.isActive) this.bar.update(this.done, { text });
    else if (this.bar) this.bar.start(progress.points, this.done, { text });
    else if (!this.quiet && now >= this.#due) {
      printError(`${text}\n`);
      this.#pause = Math.min(LINE_MILLISECONDS.most, this.#pause * LINE_MILLISECONDS.growth);
      this.#due = now + this.#pause;
    }
  };

  /** The bar makes way, and comes back with the next point. */
  readonly say = (text: string): void => {
    this.clear();
    if (!this.quiet) printError(text);
  };

  clear(): void {
    this.bar?.stop();
  }
}
