import { InputError, type Location } from "../../support/errors.js";
import type { Role } from "./macros.js";

interface Open {
  readonly location: Location;
  active: boolean;
  /** No later branch may be taken. */
  decided: boolean;
}

const OPENS: readonly (Role | undefined)[] = ["if", "ifDefined", "ifUndefined"];

export const isConditional = (role: Role | undefined): boolean =>
  OPENS.includes(role) || role === "elseIf" || role === "else" || role === "endIf";

/** The `.if` directives that are open in a file, or in one round of a macro or a repeat. */
export class Conditions {
  readonly #open: Open[] = [];

  /** Whether lines count now. */
  get active(): boolean {
    return this.#open.at(-1)?.active ?? true;
  }

  /** `holds` is asked only where its answer matters. */
  take(role: Role | undefined, location: Location, holds: () => boolean): void {
    if (OPENS.includes(role)) this.#open.push({ location, active: false, decided: !this.active });
    const inner = role === "endIf" ? this.#open.pop() : this.#open.at(-1);
    if (!inner) throw new InputError("no .if comes before this");
    inner.active = role !== "endIf" && !inner.decided && (role === "else" || holds());
    inner.decided ||= inner.active;
  }

  requireClosed(): void {
    const unclosed = this.#open.at(-1)?.location;
    if (unclosed) throw new InputError("this condition is never closed by .endif", unclosed);
  }
}
