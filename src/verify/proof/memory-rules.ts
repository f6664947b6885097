/** The rules about the loads and stores of one bundle, as far as their addresses are known. */
import {
  CONTEXT_REGISTERS,
  CONTROL_SPACE_BYTES,
  dependsOnTiming,
  nameOfControlRegister,
} from "../../isa/vex/control-registers.js";
import { lanesPerGroup, type RvexCore } from "../../machine/rvex-core.js";
import { remarkOn, textOf, type Bundle } from "./code.js";
import type { Doubt, Remark, Rule } from "./findings.js";
import { inLane, leads } from "./register-rules.js";
import { Base, type Access } from "./values.js";

export interface Verdicts {
  readonly violations: Remark<Rule>[];
  readonly doubts: Remark<Doubt>[];
}

/** The offset among the control registers, if it is known to be one of them. */
export function controlOffset({ address }: Access, core: RvexCore): number | undefined {
  const offset = (address.offset - core.controlRegisterBase) | 0;
  const inside = address.base === Base.constant && offset >= 0 && offset < CONTROL_SPACE_BYTES;
  return inside ? offset : undefined;
}

function overlap(a: Access, b: Access): boolean | undefined {
  if (a.address.base !== b.address.base) return undefined;
  const distance = (b.address.offset - a.address.offset) | 0;
  return distance < a.bytes && -distance < b.bytes;
}

export class MemoryRules {
  constructor(
    private readonly core: RvexCore,
    private readonly ports: number,
  ) {}

  check(bundle: Bundle, accesses: readonly Access[], verdicts: Verdicts): void {
    accesses.forEach((second, index) => {
      const offset = controlOffset(second, this.core);
      if (offset !== undefined && !second.stored && dependsOnTiming(offset, second.bytes)) {
        const problem = `${textOf(second.syllable)} reads ${nameOfControlRegister(offset)}, whose value can depend on the width or on time`;
        verdicts.doubts.push(remarkOn(bundle, second.syllable, "timing", problem));
      }
      for (let earlier = 0; earlier < index; earlier++)
        this.#checkPair(bundle, accesses[earlier], second, verdicts);
    });
  }

  /** At full width, a load sees memory as it was before the stores of its issue. */
  #checkPair(
    bundle: Bundle,
    first: Access,
    second: Access,
    { violations, doubts }: Verdicts,
  ): void {
    const { syllable } = second;
    const both = (): string => `${inLane(first.syllable)} and ${inLane(syllable)}`;
    const shared = this.#sharedUnit(first, second);
    if (shared)
      violations.push(
        remarkOn(bundle, syllable, "missing-unit", `${both()} can issue together, but ${shared}`),
      );
    if (!first.stored || !leads(first.syllable, syllable, lanesPerGroup(this.core))) return;
    const overlaps = overlap(first, second);
    if (overlaps === false) return;
    const effect = second.stored
      ? "only a narrow context is sure to make the two stores in that order"
      : "the load gets the old value at full width, and the new one at a narrower";
    if (overlaps)
      violations.push(
        remarkOn(bundle, syllable, "memory-hazard", `${both()} reach the same bytes: ${effect}`),
      );
    else
      doubts.push(
        remarkOn(
          bundle,
          syllable,
          "may-alias",
          `${both()} may reach the same bytes; if so, ${effect}`,
        ),
      );
  }

  #sharedUnit(first: Access, second: Access): string | undefined {
    if (second.syllable.place - first.syllable.place >= this.core.lanes) return undefined;
    const offsets = [controlOffset(first, this.core), controlOffset(second, this.core)];
    if (offsets.every((offset) => offset !== undefined && offset >= CONTEXT_REGISTERS))
      return "a context's control registers serve one access in a cycle";
    const crowded = this.ports === 1 && offsets.every((offset) => offset === undefined);
    return crowded ? "the data cache serves one access in an issue" : undefined;
  }
}
