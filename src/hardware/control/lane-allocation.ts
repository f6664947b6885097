import { contextOfGroup, GROUP_OFF, groupsOfContext } from "../../isa/vex/configuration.js";
import { modeGate, Component, input, output, outputs } from "../../kernel/index.js";
import { lanesPerGroup, type RvexCore } from "../../machine/rvex-core.js";
import { countOnes, lowestOne, repeat } from "../../support/numbers.js";
import { COUNT, COUPLING, SHARE } from "../signals.js";

/** Spells the configuration word out: which lanes each context has, and whose each group is. */
export class LaneAllocation extends Component {
  readonly enable = modeGate();
  readonly configuration = input(32);
  /** One more than the highest active context, so that loops over them can end early. */
  readonly contexts = output(COUNT);
  /** The active contexts, as a mask. */
  readonly active = output(this.core.contexts);
  readonly context = repeat(this.core.contexts, () => outputs({ active: 1, ...SHARE }));
  readonly group = repeat(this.core.laneGroups, () =>
    outputs({ active: 1, context: COUNT, ...COUPLING }),
  );

  constructor(private readonly core: RvexCore) {
    super();
  }

  override evaluate(): void {
    const word = this.configuration.value;
    const groupsOf = (context: number): number =>
      groupsOfContext(word, context, this.core.laneGroups);
    this.context.forEach(({ active, firstLane, lanes }, context) => {
      active.value = groupsOf(context) === 0 ? 0 : 1;
      firstLane.value = (lowestOne(groupsOf(context)) * lanesPerGroup(this.core)) | 0;
      lanes.value = (countOnes(groupsOf(context)) * lanesPerGroup(this.core)) | 0;
    });
    this.active.value = this.context.reduce(
      (mask, { active }, at) => mask | (active.value << at),
      0,
    );
    this.contexts.value = 32 - Math.clz32(this.active.value);
    this.group.forEach(({ active, context, first, count }, group) => {
      const owner = contextOfGroup(word, group);
      const coupled = owner === GROUP_OFF ? 1 << group : groupsOf(owner);
      active.value = owner === GROUP_OFF ? 0 : 1;
      context.value = owner === GROUP_OFF ? 0 : owner;
      first.value = lowestOne(coupled);
      count.value = countOnes(coupled);
    });
  }
}
