import type { Bundle } from "./code.js";

/** A bundle that can run or, without one, a meeting of jumps, such as all returns of a procedure. */
export interface FlowNode {
  readonly bundle?: Bundle;
  /** What it falls through to. */
  following?: FlowNode;
  /** What it jumps to. */
  targets?: Set<FlowNode>;
}

export interface BundleNode extends FlowNode {
  readonly bundle: Bundle;
  /** Only a guess at the target of an unresolved jump leads here. */
  readonly guessed: boolean;
  /** It is so malformed that what follows it cannot be told. */
  readonly broken: boolean;
}

export function addJump(from: FlowNode, to: FlowNode): void {
  (from.targets ??= new Set()).add(to);
}
