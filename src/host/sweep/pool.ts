import type { Piscina } from "piscina";
import { WorkShares } from "../../explore/sweep/work-shares.js";
import { messageOf } from "../../support/errors.js";
import { repeat } from "../../support/numbers.js";
import { packageFile } from "../package-files.js";
import type { Reply, Request, TaskName } from "./worker.js";

/** A worker may die of its neighbours' use of memory, so a task gets a second chance. */
const ATTEMPTS = 2;

export type Ending<Name extends TaskName> =
  | { readonly kind: "replied"; readonly reply: Reply<Name> }
  | { readonly kind: "timed-out" }
  | { readonly kind: "died"; readonly cause: string };

export interface PoolOptions {
  readonly threads: number;
  /** The seconds after which a task's worker is ended. */
  readonly timeout: number;
  readonly signal?: AbortSignal;
}

/** Worker threads, which start when they are first needed, and are replaced if they hang or die. */
export class Pool<Name extends TaskName> {
  #piscina: Promise<Piscina> | undefined;
  readonly #running = new Set<AbortController>();

  constructor(
    private readonly name: Name,
    private readonly options: PoolOptions,
  ) {}

  /**
   * Only as many tasks are handed over as there are threads. So a task's time starts when it does,
   * and the next of a stretch goes to the worker that has just become free.
   */
  async each<Item>(
    items: readonly Item[],
    requestOf: (item: Item) => Request<Name>,
    onEnding: (item: Item, ending: Ending<Name>) => void,
  ): Promise<void> {
    const { threads, signal } = this.options;
    signal?.throwIfAborted();
    const lanes = Math.min(threads, items.length);
    const shares = new WorkShares(items, lanes);
    const failures: unknown[] = [];
    const stop = (cause: unknown): void => {
      failures.push(cause);
      this.#abortAll(cause);
    };
    const work = async (lane: number): Promise<void> => {
      const isStopped = (): boolean => failures.length > 0;
      for (let item; !isStopped() && (item = shares.take(lane)) !== undefined;) {
        const ending = await this.#run(requestOf(item), isStopped);
        if (ending.kind === "replied" || !isStopped()) onEnding(item, ending);
      }
    };
    const onAbort = (): void => stop(signal?.reason);
    signal?.addEventListener("abort", onAbort);
    await Promise.all(repeat(lanes, (lane) => work(lane).catch(stop)));
    signal?.removeEventListener("abort", onAbort);
    if (failures.length > 0) throw failures[0];
  }

  async close(): Promise<void> {
    const piscina = this.#piscina;
    this.#piscina = undefined;
    await (await piscina)?.destroy();
  }

  #abortAll(cause: unknown): void {
    for (const controller of this.#running) controller.abort(cause);
  }

  async #start(): Promise<Piscina> {
    const { Piscina } = await import("piscina");
    const piscina = new Piscina({
      filename: packageFile("dist", "sweep-worker.cjs"),
      minThreads: 0,
      maxThreads: this.options.threads,
      idleTimeout: Infinity,
      recordTiming: false,
    });
    // A worker that fails to load would leave its task waiting.
    return piscina.on("error", (error) => this.#abortAll(error));
  }

  async #run(request: Request<Name>, isStopped: () => boolean): Promise<Ending<Name>> {
    const piscina = await (this.#piscina ??= this.#start());
    let cause = "";
    for (let attempt = 0; attempt < ATTEMPTS && !isStopped(); attempt++) {
      const controller = new AbortController();
      const timer = setTimeout(() => controller.abort("late"), 1000 * this.options.timeout);
      const { signal } = controller;
      this.#running.add(controller);
      try {
        const reply = (await piscina.run({ name: this.name, request }, { signal })) as Reply<Name>;
        return { kind: "replied", reply };
      } catch (error) {
        if (signal.reason === "late") return { kind: "timed-out" };
        cause = messageOf(signal.reason ?? error);
      } finally {
        clearTimeout(timer);
        this.#running.delete(controller);
      }
    }
    return { kind: "died", cause };
  }
}
