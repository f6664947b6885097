import { Control } from "../../hardware/lanes/lane-control.js";
import { NO_REGISTER, Slot } from "../../hardware/signals.js";
import type { Issue, Operation } from "./issues.js";
import type { Share } from "./share.js";

/** What a stage holds: an issue, or the `Slot` of a bubble. */
export type Stage = Issue | typeof Slot.branch | typeof Slot.doubleFetch;

export const issueIn = (stage: Stage): Issue | undefined =>
  typeof stage === "number" ? undefined : stage;
export const slotOf = (stage: Stage): number => (typeof stage === "number" ? stage : Slot.issue);

/** The pipeline of a ρ-VEX's only running context, in a cycle in which it does not stall. */
export interface RvexState {
  readonly share: Share;
  /** Of stage 2, which holds the issue there or else the first half of its double fetch. */
  readonly pc: number;
  readonly doubleFetch: boolean;
  /** Stages 3 to 6. */
  readonly stages: readonly [Stage, Stage, Stage, Stage];
  /** The issue that has committed last, if the guard has to hear of it at the next. */
  readonly from: number | undefined;
}

export function keyOf({ share, pc, doubleFetch, stages, from }: RvexState): string {
  let key = `${share.context} ${share.first} ${share.lanes} ${pc} ${+doubleFetch} ${from}`;
  for (const stage of stages) key += typeof stage === "number" ? ` -${stage}` : ` ${stage.address}`;
  return key;
}

/** The address of the next issue to commit. */
export const oldestOf = ({ pc, stages }: Pick<RvexState, "pc" | "stages">): number =>
  (issueIn(stages[2]) ?? issueIn(stages[1]) ?? issueIn(stages[0]))?.address ?? pc;

/** What an operation carries through a stage: its result or address, and a store's data or a flag. */
export const VALUES = ["result", "extra"] as const;
export type ValueName = (typeof VALUES)[number];

/** Whether that value is still needed in stage 4, 5 or 6. */
export function isLive(
  issue: Issue,
  operation: Operation,
  name: ValueName,
  stage: number,
): boolean {
  const { control, destination, flag } = operation;
  const writes = destination !== NO_REGISTER;
  if (stage === 6) return name === "result" && writes && issue.needsStage6;
  if (name === "result") return writes || (stage === 4 && (control & Control.memory) !== 0);
  return flag >= 0 || (stage === 4 && (control & Control.stores) !== 0);
}

/** Its place among the heap's words for the stages. */
export const placeOf = (stage: number, lane: number, name: ValueName): number =>
  ((stage - 4) * 16 + lane) * VALUES.length + VALUES.indexOf(name);

export const STAGE_WORDS = placeOf(7, 0, "result");
