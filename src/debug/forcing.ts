import type { Stimuli } from "../simulation/stimuli.js";
import { InputError } from "../support/errors.js";
import type { Timeline } from "./timeline.js";

interface Entry {
  readonly cycle: number;
  readonly context?: number;
}

/** A source counts the entries that it has served, so a new one goes behind all that are due. */
function inserted<Kind extends Entry>(list: readonly Kind[], entry: Kind): Kind[] {
  const later = list.findIndex((own) => own.context === entry.context && own.cycle > entry.cycle);
  return list.toSpliced(later < 0 ? list.length : later, 0, entry);
}

/** Adds stimuli to those that the run began with. */
export class Forcing {
  readonly #forced = new WeakSet<Entry>();

  constructor(private readonly timeline: Timeline) {}

  isForced(entry: Entry): boolean {
    return this.#forced.has(entry);
  }

  /** Stimuli of this cycle. What has been forced in later ones belongs to the old future, and goes. */
  add(stimuli: Stimuli): void {
    if (this.timeline.simulation.over)
      throw new InputError("the run is over; go back first, as with reverse-step or goto");
    this.#steer(stimuli, this.timeline.cycle + 1);
  }

  /** Takes back all that has been forced from this cycle on, and returns how many that were. */
  withdraw(): number {
    const { simulation, cycle } = this.timeline;
    const { interrupts = [], reconfigurations = [], stalls = [] } = simulation.stimuli;
    const doomed = [...interrupts, ...reconfigurations, ...stalls].filter(
      (own) => this.isForced(own) && own.cycle >= cycle,
    );
    if (doomed.length > 0) this.#steer({}, cycle);
    return doomed.length;
  }

  #steer(added: Stimuli, dropFrom: number): void {
    const merge = <Kind extends Entry>(
      old: readonly Kind[] = [],
      more: readonly Kind[] = [],
    ): Kind[] => {
      for (const entry of more) this.#forced.add(entry);
      const kept = old.filter((own) => !this.isForced(own) || own.cycle < dropFrom);
      return more.reduce<Kind[]>(inserted, kept);
    };
    const { stimuli } = this.timeline.simulation;
    this.timeline.steer({
      interrupts: merge(stimuli.interrupts, added.interrupts),
      reconfigurations: merge(stimuli.reconfigurations, added.reconfigurations),
      stalls: merge(stimuli.stalls, added.stalls),
    });
  }
}
