import type { SingleBar } from "cli-progress";
import type { SweepProgress } from "../host/sweep/session.js";
import { counted, grouped } from "../support/text.js";
import { printError } from "./terminal.js";

/** Off a terminal, lines grow rarer, so that the log of a long sweep stays short. */
const LINE_MILLISECONDS = { first: 5000, growth: 1.5, most: 300_000 };
const FEWEST_TO_GUESS = 4;

function duration(seconds: number): string {
  const whole = Math.ceil(seconds);
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(whole / 3600)} h ${Math.floor((whole % 3600) / 60)} min`;
}

/** Guesses the time that is left from the pace of the points that ran; reused ones take none. */
export class Pace {
  /** When each point was done, in milliseconds. */
  readonly #times: number[] = [];

  describe({ points, ran, reused, failed, filesLeft }: SweepProgress, now: number): string {
    if (filesLeft > 0 && ran === 0) return `preparing ${counted(filesLeft, "source file")}`;
    if (points === 0) return "starting";
    while (this.#times.length < ran) this.#times.push(now);
    // The first are slow, since a worker must warm up, or a job wait in the queue.
    const first = Math.floor(ran / 4);
    const left = ((now - this.#times[first]) / (ran - 1 - first)) * (points - ran - reused);
    return [
      `${grouped(ran + reused)} of ${grouped(points)} points`,
      ...(failed > 0 ? [`${grouped(failed)} failed`] : []),
      ...(ran >= FEWEST_TO_GUESS && left > 0 ? [`about ${duration(left / 1000)} left`] : []),
    ].join(", ");
  }
}

/** Shows on standard error how a sweep is getting on: as a bar on a terminal, and otherwise in lines. */
export class SweepMeter {
  done = 0;
  readonly #pace = new Pace();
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
    const text = this.#pace.describe(progress, now);
    const share = progress.points > 0 ? this.done / progress.points : 0;
    if (this.bar?.isActive) this.bar.update(share, { text });
    else if (this.bar) this.bar.start(1, share, { text });
    else if (!this.quiet && now >= this.#due && share < 1 && this.done + progress.filesLeft > 0) {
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
