import { Component, inputs, outputs, type Inputs } from "../../kernel/index.js";
import type { RvexCore } from "../../machine/rvex-core.js";
import { repeat } from "../../support/numbers.js";
import { OPERANDS } from "../lanes/lane.js";
import { ALL_FLAGS, LINK, NO_REGISTER, RESULT, SHARE, SOURCE } from "../signals.js";

/**
 * Gives each lane its operands in stage 3: the result of the youngest older issue that has it
 * ready, and of that lanes the lowest; failing that, what the register file held.
 */
export class Forwarding extends Component {
  readonly context = repeat(this.core.contexts, () => inputs({ ...SHARE, link: 32, flags: 8 }));
  readonly stage3 = repeat(this.core.lanes, () =>
    inputs({ sourceX: SOURCE, sourceY: SOURCE, x: 32, y: 32 }),
  );
  readonly stage4 = repeat(this.core.lanes, () => inputs(RESULT));
  readonly stage5 = repeat(this.core.lanes, () => inputs(RESULT));
  readonly stage6 = repeat(this.core.lanes, () => inputs(RESULT));
  readonly operands = repeat(this.core.lanes, () => outputs(OPERANDS));

  // Scratch space by register code. An entry counts only if it bears the current `#round`.
  readonly #newest = new Int32Array(NO_REGISTER + 1);
  readonly #roundOf = new Int32Array(NO_REGISTER + 1);
  #round = 0;

  constructor(private readonly core: RvexCore) {
    super();
  }

  override evaluate(): void {
    for (let index = 0; index < this.context.length; index++) {
      const { firstLane, lanes, link, flags } = this.context[index];
      if (lanes.value === 0) continue;
      const first = firstLane.value;
      const end = first + lanes.value;
      const round = this.#nextRound();
      if (this.core.forwarding) {
        this.#offerAll(this.stage6, first, end);
        this.#offerAll(this.stage5, first, end);
        this.#offerAll(this.stage4, first, end);
      }
      this.#offer(0, 0);
      this.#offer(LINK, link.value);
      this.#offer(ALL_FLAGS, flags.value);

      const newest = this.#newest;
      const roundOf = this.#roundOf;
      for (let lane = first; lane < end; lane++) {
        const { sourceX, sourceY, x, y } = this.stage3[lane];
        const operands = this.operands[lane];
        operands.x.value = roundOf[sourceX.value] === round ? newest[sourceX.value] : x.value;
        operands.y.value = roundOf[sourceY.value] === round ? newest[sourceY.value] : y.value;
        operands.flags.value = flags.value;
      }
    }
  }

  #nextRound(): number {
    if (this.#round === 1 << 30) {
      this.#roundOf.fill(0);
      this.#round = 0;
    }
    return ++this.#round;
  }

  #offerAll(stage: readonly Inputs<typeof RESULT>[], first: number, end: number): void {
    for (let lane = end - 1; lane >= first; lane--) {
      this.#offer(stage[lane].destination.value, stage[lane].result.value);
    }
  }

  #offer(code: number, value: number): void {
    this.#newest[code] = value;
    this.#roundOf[code] = this.#round;
  }
}
