/**
 * Hazards on registers inside a bundle. A context can be paused behind any lane group's worth of
 * syllables, for longer than any latency, so a later group's reader always can see an earlier write.
 */
import { commonRegister, nameOfRegister } from "../../isa/vex/effects.js";
import { remarkOn, textOf, TRAP_POINT, type Bundle, type Syllable } from "./code.js";
import type { Remark, Rule } from "./findings.js";

export const nameOf = (register: number): string =>
  register === TRAP_POINT ? "TP" : nameOfRegister(register);

export const inLane = (syllable: Syllable): string =>
  `${textOf(syllable)} in lane ${syllable.place}`;

/** Whether a narrow context issues `first` before `second`. `step` is the size of a lane group. */
export const leads = (first: Syllable, second: Syllable, step: number): boolean =>
  Math.floor(first.place / step) < Math.floor(second.place / step);

const hasEffect = ({ writes, form }: Syllable): boolean =>
  writes.length > 0 || form.operation.access?.store === true;

export function registerHazards(bundle: Bundle, step: number, remarks: Remark<Rule>[]): void {
  const { syllables } = bundle;
  for (let later = 1; later < syllables.length; later++) {
    const second = syllables[later];
    for (let earlier = 0; earlier < later; earlier++) {
      const first = syllables[earlier];
      const twice = commonRegister(first.writes, second.writes);
      if (twice !== undefined) {
        const problem = `${inLane(first)} and ${inLane(second)} both write ${nameOf(twice)}`;
        remarks.push(remarkOn(bundle, second, "double-write", problem));
      }
      if (!leads(first, second, step)) continue;
      const register = commonRegister(first.writes, second.reads);
      if (register !== undefined) {
        const problem = `${inLane(second)} reads ${nameOf(register)}, which ${inLane(first)} writes: it gets the old value at full width, and can get the new one at a narrower`;
        remarks.push(remarkOn(bundle, second, "register-hazard", problem));
      }
      if (second.form.operation.format === "trap" && hasEffect(first)) {
        const problem = `${inLane(second)} cancels ${inLane(first)} at full width, but not at a narrower`;
        remarks.push(remarkOn(bundle, second, "trap-placement", problem));
      }
    }
  }
}
