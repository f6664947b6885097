import { InputError } from "../support/errors.js";
import type { RunEvent } from "./events.js";
import type { Hit } from "./triggers.js";

export interface Breakpoint {
  readonly number: number;
  readonly kind: "breakpoint" | "watchpoint";
  readonly event: RunEvent;
  enabled: boolean;
}

export interface BreakpointHit extends Hit {
  readonly breakpoint: Breakpoint;
}

export class Breakpoints {
  #all: Breakpoint[] = [];
  #made = 0;

  get all(): readonly Breakpoint[] {
    return this.#all;
  }

  add(kind: Breakpoint["kind"], event: RunEvent): Breakpoint {
    const breakpoint = { number: ++this.#made, kind, event, enabled: true };
    this.#all.push(breakpoint);
    return breakpoint;
  }

  numbered(number: number): Breakpoint {
    const found = this.#all.find((own) => own.number === number);
    if (found) return found;
    const numbers = this.#all.map((own) => own.number).join(", ");
    const hint = numbers ? `the numbers are ${numbers}` : "none is set";
    throw new InputError(`there is no breakpoint ${number}; ${hint}`);
  }

  remove(doomed: readonly Breakpoint[]): void {
    this.#all = this.#all.filter((own) => !doomed.includes(own));
  }

  /** Those that are hit in this cycle. It asks them all, since each must see every cycle. */
  look(): BreakpointHit[] | undefined {
    let hits: BreakpointHit[] | undefined;
    for (const breakpoint of this.#all) {
      const hit = breakpoint.enabled ? breakpoint.event.trigger() : undefined;
      if (hit) (hits ??= []).push({ ...hit, breakpoint });
    }
    return hits;
  }
}
