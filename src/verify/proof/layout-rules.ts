/** The rules about where a syllable may stand. The hardware traps on all but a missing stop bit. */
import { aimsAtNeighbour, extendedLane, STOP_BIT } from "../../isa/vex/encoding.js";
import { decode, isLongImmediate } from "../../isa/vex/forms.js";
import { groupsLacking } from "../../machine/generic.js";
import { hasStopBits, lanesPerGroup, type RvexCore } from "../../machine/rvex-core.js";
import { hex, repeat } from "../../support/numbers.js";
import { addressOfPlace, remarkOn, textOf, type Bundle } from "./code.js";
import type { Remark, Rule } from "./findings.js";

const UNIT_NAMES = {
  multiplier: "a multiplier",
  memory: "a memory unit",
  float: "a floating-point unit",
} as const;

type Report = (rule: Rule, place: number, problem: string) => void;

export class LayoutRules {
  /** By unit and place in a lane group: the groups that lack it. */
  readonly #lacking: ReadonlyMap<string, readonly (readonly number[])[]>;
  readonly #step: number;
  readonly #stopSpacing: number;

  constructor(private readonly core: RvexCore) {
    const step = (this.#step = lanesPerGroup(core));
    this.#stopSpacing = hasStopBits(core) ? core.bundleAlign : Math.min(core.bundleAlign, step);
    this.#lacking = new Map(
      (["multiplier", "memory", "float"] as const).map((unit) => [
        unit,
        repeat(step, (place) => groupsLacking(core, place, unit)),
      ]),
    );
  }

  /** What makes an issue trap as it is decoded, at some width. */
  traps(bundle: Bundle): Remark<Rule>[] {
    const remarks: Remark<Rule>[] = [];
    const report: Report = (rule, place, problem) =>
      void remarks.push({
        rule,
        address: bundle.address,
        syllable: addressOfPlace(bundle, place),
        problem,
      });
    this.#words(bundle, report);
    this.#units(bundle, report);
    return remarks;
  }

  check(bundle: Bundle): Remark<Rule>[] {
    if (bundle.ended) return this.traps(bundle);
    const problem = `none of ${this.core.genericBundleSize} syllables has a stop bit, so where the bundle ends depends on the width`;
    return [...this.traps(bundle), remarkOn(bundle, undefined, "stop-bit", problem)];
  }

  #words(bundle: Bundle, report: Report): void {
    const { words, skipped } = bundle;
    const spacing = this.#stopSpacing;
    let extended = 0;
    for (let place = 0; place < words.length; place++) {
      const word = words[place];
      if (isLongImmediate(word)) {
        const problem = this.#routeProblem(bundle, place, extended);
        if (problem) report("long-immediate", place, `the limmh in lane ${place} ${problem}`);
        extended |= 1 << extendedLane(word, place);
      }
      if (
        word & STOP_BIT &&
        (place + 1) % spacing !== 0 &&
        (place >= skipped || hasStopBits(this.core))
      )
        report(
          "stop-bit",
          place,
          `lane ${place} has a stop bit, but a bundle ends only after a multiple of ${spacing} syllables`,
        );
      if (place >= skipped && !decode(word))
        report(
          "invalid-operation",
          place,
          `lane ${place} holds ${hex(word, 8)}, which is no operation`,
        );
    }
  }

  #routeProblem({ words, skipped }: Bundle, place: number, extended: number): string | undefined {
    const target = extendedLane(words[place], place);
    if (target < skipped) return undefined;
    const route = aimsAtNeighbour(words[place], place)
      ? "limmhFromNeighbour"
      : "limmhFromPreviousPair";
    if (!this.core[route]) return `takes a route that the core lacks (${route})`;
    if (target >= words.length)
      return "aims into the next bundle, and a pause between the two loses it";
    if (place < skipped)
      return `extends lane ${target}, but a jump to there skips it at a narrow width`;
    if ((extended >> target) & 1) return `is the second for lane ${target}`;
    if (decode(words[target])?.operands.includes("imm")) return undefined;
    return `extends lane ${target}, which has no immediate`;
  }

  #units({ syllables, branch }: Bundle, report: Report): void {
    for (const syllable of syllables) {
      const { place, form } = syllable;
      const { unit } = form.operation;
      if (unit === "branch" && syllable !== branch)
        report(
          "branch-placement",
          place,
          `${textOf(syllable)} is in lane ${place}, but a branch must be the last syllable`,
        );
      const groups = this.#lacking.get(unit)?.[place % this.#step];
      if (!groups?.length) continue;
      const lanes = groups.map((group) => group * this.#step + (place % this.#step));
      const there =
        lanes.length > 1
          ? `lanes ${lanes.join(", ")}, which lack`
          : `lane ${lanes[0]}, which lacks`;
      report(
        "missing-unit",
        place,
        `${textOf(syllable)} can come to ${there} ${UNIT_NAMES[unit as keyof typeof UNIT_NAMES]}`,
      );
    }
  }
}
