/** A context's registers and the values in its stages, along one block. Forwarding is decided here. */
import { LATE, linkAliasOf } from "../../hardware/lanes/lane.js";
import { LINK } from "../../hardware/signals.js";
import type { RvexCore } from "../../machine/rvex-core.js";
import { anyOf, type Expression } from "../code/ir.js";
import type { RoutineWriter } from "../code/routine-writer.js";
import { cellOf } from "../heap.js";
import { KnownWords } from "../known-words.js";
import type { Operation } from "./issues.js";
import { FLAGS, type PipelineState } from "./pipeline.js";
import { isLive, issueIn, placeOf, VALUES, type RvexState, type ValueName } from "./state.js";

export interface Carried extends Record<ValueName, Expression> {
  readonly operation: Operation;
}

/** The operations of stages 4, 5 and 6, by lane. */
export type InFlight = readonly [readonly Carried[], readonly Carried[], readonly Carried[]];

const flagIn = (stage: readonly Carried[], flag: number): Expression[] =>
  stage.filter(({ operation }) => operation.flag === flag).map(({ extra }) => extra);

export class Operands {
  inFlight: InFlight;
  readonly #known: KnownWords;

  constructor(
    private readonly core: RvexCore,
    private readonly heap: PipelineState,
    private readonly code: RoutineWriter,
    { stages }: RvexState,
  ) {
    this.#known = new KnownWords(heap.registers, code);
    const take = (stage: number): Carried[] => {
      const issue = issueIn(stages[stage - 3]);
      if (!issue || (stage === 6 && !issue.needsStage6)) return [];
      return issue.operations.map((operation) => {
        const [result, extra] = VALUES.map((name) =>
          isLive(issue, operation, name, stage)
            ? code.hold(cellOf(heap.stages, placeOf(stage, operation.lane, name)))
            : 0,
        );
        return { operation, result, extra };
      });
    };
    this.inFlight = [take(4), take(5), take(6)];
  }

  /** Writes the values of a state's stages to the heap. */
  put({ stages }: Pick<RvexState, "stages">): void {
    this.inFlight.forEach((carried, index) => {
      const issue = issueIn(stages[index + 1]);
      for (const own of carried) {
        for (const name of VALUES) {
          if (!issue || !isLive(issue, own.operation, name, 4 + index)) continue;
          this.code.assign(
            cellOf(this.heap.stages, placeOf(4 + index, own.operation.lane, name)),
            own[name],
          );
        }
      }
    });
  }

  /** What stage 3 reads for a register code. Only on the block's main path. */
  read(given: number): Expression {
    const register = given === linkAliasOf(this.core) ? LINK : given;
    if (register === 0) return 0;
    const stages = this.core.forwarding ? this.inFlight.slice(0, register === LINK ? 2 : 3) : [];
    for (const [index, stage] of stages.entries()) {
      const writes = ({ operation }: Carried): boolean =>
        operation.destination === register && !(index === 0 && operation.control & LATE);
      const found = register === LINK ? stage.findLast(writes) : stage.find(writes);
      if (found) return found.result;
    }
    return this.#known.read(register);
  }

  flag(flag: number): Expression {
    const stages = this.core.forwarding ? this.inFlight.slice(0, 2) : [];
    const written = stages.map((stage) => flagIn(stage, flag)).find(({ length }) => length > 0);
    return written ? this.code.hold(anyOf(written)) : this.#known.read(FLAGS + flag);
  }

  /** The clock edge: results reach their registers, and every stage moves on. */
  shift(computed: readonly Carried[], accessed: readonly Carried[], keepsStage6: boolean): void {
    const [, fifth, sixth] = this.inFlight;
    for (const { operation, result } of this.core.forwarding ? fifth : sixth)
      if (operation.destination < LINK) this.#known.write(operation.destination, result);
    for (const { operation, result } of fifth) {
      if (operation.destination === LINK) this.#known.write(LINK, result);
      if (operation.flag >= 0)
        this.#known.write(
          FLAGS + operation.flag,
          this.code.hold(anyOf(flagIn(fifth, operation.flag))),
        );
    }
    this.inFlight = [computed, accessed, keepsStage6 ? fifth : []];
  }
}
