import type * as ast from "acorn";
import { knownFunction, type KnownFunction } from "./scopes.js";

/** Whether it is certain that a function assigns to nothing, itself or through what it calls. */
export function onlyReads(origin: KnownFunction, callers: readonly KnownFunction[] = []): boolean {
  if (callers.includes(origin)) return true;
  const calleeReads = ({ callee }: ast.CallExpression): boolean => {
    const name = origin.source.slice(callee.start, callee.end);
    if (/^Math\.\w+$/.test(name)) return true;
    const known = knownFunction(origin.scope.get(name)?.());
    return known !== undefined && onlyReads(known, [...callers, origin]);
  };
  const reads = (part: unknown): boolean => {
    if (typeof part !== "object" || part === null) return true;
    const node = part as ast.AnyNode;
    if (node.type === "AssignmentExpression" || node.type === "UpdateExpression") return false;
    return (
      (node.type !== "CallExpression" || calleeReads(node)) && Object.values(node).every(reads)
    );
  };
  return reads(origin.node);
}
