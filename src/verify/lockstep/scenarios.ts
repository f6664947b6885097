/** The configurations and stimuli that lockstep tries. */
import { checkLayout, contextOfGroup, GROUP_OFF } from "../../isa/vex/configuration.js";
import { lanesPerGroup, type RvexCore } from "../../machine/rvex-core.js";
import type { Interrupt, Reconfiguration, Stall, Stimuli } from "../../simulation/stimuli.js";
import { repeat } from "../../support/numbers.js";
import type { Scenario } from "./bench.js";

export type Random = () => number;

const wordOf = (owners: readonly number[]): number =>
  owners.reduce((word, owner, group) => word | (owner << (4 * group)), 0);

/** A width that context 0 can have, and the configurations that give it that, with the rest off. */
export interface Width {
  readonly lanes: number;
  readonly configurations: readonly number[];
}

/** The widest first. */
export function widthsOf(core: RvexCore): Width[] {
  const { laneGroups } = core;
  return repeat(Math.log2(laneGroups) + 1, (halvings) => {
    const size = laneGroups >> halvings;
    const placed = (place: number): number =>
      wordOf(repeat(laneGroups, (group) => (Math.floor(group / size) === place ? 0 : GROUP_OFF)));
    return { lanes: size * lanesPerGroup(core), configurations: repeat(laneGroups / size, placed) };
  });
}

export const withoutNeighbours = (word: number, { laneGroups }: RvexCore): number =>
  wordOf(repeat(laneGroups, (group) => (contextOfGroup(word, group) === 0 ? 0 : GROUP_OFF)));

export const wordsOf = ({ configuration, reconfigurations = [] }: Scenario): number[] => [
  configuration,
  ...reconfigurations.map((own) => own.configuration),
];

export const hasNeighbours = (scenario: Scenario, core: RvexCore): boolean =>
  wordsOf(scenario).some((word) => withoutNeighbours(word, core) !== word);

/**
 * Reconfigures before the issue that is in stage 2 in this cycle. The core is stalled while the
 * controller decodes, so that the pause can also come before the first issues of a program.
 */
export function pauseAt(cycle: number, configuration: number, core: RvexCore): Stimuli {
  const cycles = 2 + checkLayout(configuration, core.laneGroups).cycles;
  return { reconfigurations: [{ cycle, configuration }], stalls: [{ cycle, cycles }] };
}

export const pick = <T>(items: readonly T[], random: Random): T =>
  items[Math.floor(random() * items.length)];

/** Gives blocks of the groups that are off to other contexts. */
function withNeighbours(word: number, core: RvexCore, random: Random): number {
  const owners = repeat(core.laneGroups, (group) => contextOfGroup(word, group));
  const idle = repeat(core.contexts - 1, (index) => index + 1);
  for (let group = 0; group < owners.length && idle.length > 0; group++) {
    if (owners[group] !== GROUP_OFF) continue;
    const pair = group % 2 === 0 && owners[group + 1] === GROUP_OFF && random() < 0.5;
    const [context] = idle.splice(Math.floor(random() * idle.length), 1);
    owners.fill(context, group, group + (pair ? 2 : 1));
  }
  return wordOf(owners);
}

export interface Storm {
  readonly from: number;
  readonly cycles: number;
  readonly interrupts: boolean;
  readonly neighbours: boolean;
}

export function randomStimuli(core: RvexCore, storm: Storm, random: Random): Stimuli {
  const reconfigurations: Reconfiguration[] = [];
  const interrupts: Interrupt[] = [];
  const stalls: Stall[] = [];
  const widths = widthsOf(core);
  const upTo = (most: number): number => 1 + Math.floor(random() * most);
  const longestGap = pick([16, 32, 64], random);
  for (
    let cycle = storm.from + upTo(8) - 1;
    cycle < storm.from + storm.cycles;
    cycle += upTo(longestGap)
  ) {
    const kind = reconfigurations.length === 0 ? 0 : random();
    if (kind < 0.45) {
      const alone = pick(pick(widths, random).configurations, random);
      reconfigurations.push({
        cycle,
        configuration: storm.neighbours ? withNeighbours(alone, core, random) : alone,
      });
    } else if (kind < 0.7 && storm.interrupts)
      interrupts.push({ cycle, context: 0, id: interrupts.length });
    else stalls.push({ cycle, cycles: upTo(6) });
  }
  return { reconfigurations, interrupts, stalls };
}
