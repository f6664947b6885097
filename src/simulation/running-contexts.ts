import { Activity, type CoreView } from "./cores/core-view.js";

/** Spares a probe the contexts that have no lanes, which only a new configuration can give them. */
export class RunningContexts {
  #configuration = -1;
  #numbers: readonly number[] = [0];

  constructor(private readonly view: CoreView) {}

  /** In ascending order. */
  get numbers(): readonly number[] {
    const { view } = this;
    if (view.contexts.length > 1 && view.configuration !== this.#configuration) this.#update();
    return this.#numbers;
  }

  #update(): void {
    const { configuration, contexts } = this.view;
    this.#configuration = configuration;
    this.#numbers = [...contexts.keys()].filter((own) => contexts[own].activity !== Activity.off);
  }
}
