import { InputError } from "../../support/errors.js";
import { suggestion } from "../../support/suggest.js";
import { quote } from "../../support/text.js";
import { inOrderScheduler, listScheduler } from "./list/list.js";
import type { Scheduler } from "./schedule.js";

/** The first is the default. */
export const SCHEDULERS: readonly Scheduler[] = [listScheduler, inOrderScheduler];

export function schedulerNamed(name: string): Scheduler {
  const found = SCHEDULERS.find((scheduler) => scheduler.name === name);
  if (found) return found;
  const names = SCHEDULERS.map((scheduler) => scheduler.name);
  throw new InputError(`unknown scheduler ${quote(name)}${suggestion(name, names)}`);
}
