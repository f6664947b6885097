import { Component, input, inputs, output } from "../../kernel/index.js";
import { repeat } from "../../support/numbers.js";
import { flowOf } from "../lanes/lane-control.js";
import { ADDRESS } from "../port.js";
import { EMPTY } from "../signals.js";
import { BRANCH } from "./signals.js";

export const Outcome = { none: 0, notTaken: 1, taken: 2, resume: 3, stop: 4 } as const;
export const OUTCOME = { width: 3, display: Object.keys(Outcome) } as const;

/** The branch unit of cluster 0. What a branch writes to registers is the work of its lane. */
export class BranchResolver extends Component {
  readonly branch = inputs(BRANCH);
  readonly condition = repeat(this.clusters, () => input(1));
  /** The second operands of cluster 0's lanes. The branch's own lane is the last that is in use. */
  readonly lane = repeat(this.lanes, () => inputs({ enable: 1, y: 32 }));
  readonly trapPoint = input(ADDRESS);

  readonly outcome = output(OUTCOME);
  readonly target = output(ADDRESS);
  readonly conditional = output(1);

  constructor(
    private readonly clusters: number,
    private readonly lanes: number,
  ) {
    super();
  }

  override evaluate(): void {
    const { syllable, target, cluster } = this.branch;
    this.outcome.value = Outcome.none;
    if (syllable.value === EMPTY) return;
    const flow = flowOf(syllable.value);
    this.outcome.value = Outcome.taken;
    this.target.value = target.value;
    this.conditional.value = flow === "ifTrue" || flow === "ifFalse" ? 1 : 0;
    if (this.conditional.value) {
      const wanted = flow === "ifTrue" ? 1 : 0;
      if (this.condition[cluster.value].value !== wanted) this.outcome.value = Outcome.notTaken;
    } else if (flow === "toLink") {
      for (let lane = 0; lane < this.lanes; lane++) {
        if (this.lane[lane].enable.value) this.target.value = this.lane[lane].y.value;
      }
    } else if (flow === "fromTrap") {
      this.outcome.value = Outcome.resume;
      this.target.value = this.trapPoint.value;
    } else if (flow === "stop") this.outcome.value = Outcome.stop;
  }
}
