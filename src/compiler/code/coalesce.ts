/**
 * Removes the moves that stand for phis, the most frequent first. Two registers become one unless
 * they are needed at once with different values (Boissinot et al., "Revisiting Out-of-SSA
 * Translation for Correctness, Code Quality and Efficiency").
 *
 * Requires: only the registers that carry a phi's operand to its block, and those of predicated
 * operations, have several writers.
 */
import { livenessOf, type Lifetime } from "./liveness.js";
import { isVirtual, renameRegisters } from "./machine-code.js";
import type { MachineBlock, MachineFunction, MachineOperation, Register } from "./machine-code.js";

interface Span {
  from: number;
  to: number;
  readonly value: object;
}

const joinsVirtuals = ({ opcode, results, operands, predicate }: MachineOperation): boolean =>
  opcode.role === "move" &&
  !predicate &&
  results[0].file === operands[0].file &&
  isVirtual(results[0]) &&
  isVirtual(operands[0]);

/** The index of the first span that ends behind `position`. */
function firstAfter(spans: readonly Span[], position: number): number {
  let [low, high] = [0, spans.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (spans[middle].to <= position) low = middle + 1;
    else high = middle;
  }
  return low;
}

function clashes(spans: readonly Span[], { from, to, value }: Span): boolean {
  for (let at = firstAfter(spans, from); at < spans.length && spans[at].from < to; at++) {
    if (spans[at].value !== value) return true;
  }
  return false;
}

function insert(spans: Span[], span: Span): void {
  const first = firstAfter(spans, span.from);
  let end = first;
  for (; end < spans.length && spans[end].from < span.to; end++) {
    [span.from, span.to] = [Math.min(span.from, spans[end].from), Math.max(span.to, spans[end].to)];
  }
  spans.splice(first, end - first, span);
}

function spansOf(lifetime: Lifetime, lifetimes: ReadonlyMap<Register, Lifetime>): Span[] {
  const writerOf = ({ writes, segments }: Lifetime): MachineOperation | undefined =>
    writes === 1 ? segments.find(({ writer }) => writer)?.writer : undefined;
  /** A value is named after the operation that computed it. */
  const valueOf = (writer: MachineOperation): object => {
    const source = joinsVirtuals(writer) ? lifetimes.get(writer.operands[0]) : undefined;
    const earlier = source && writerOf(source);
    return earlier ? valueOf(earlier) : writer;
  };
  const only = writerOf(lifetime);
  const everywhere = only && valueOf(only);
  return lifetime.segments.map((segment) => {
    const { from, to, writer } = segment;
    return { from, to, value: everywhere ?? (writer ? valueOf(writer) : segment) };
  });
}

/** The blocks on the exits from the middle of a loop. */
function sideExitsOf({ blocks }: MachineFunction): Set<MachineBlock> {
  const middle = blocks.filter(
    ({ loop, successors }) =>
      loop && !successors.some((own) => own.loop === loop && own.isLoopHead),
  );
  return new Set(middle.flatMap(({ successors }) => successors.filter(({ loop }) => !loop)));
}

/** The moves on a loop's side exits are left to the allocator: one register for all would chain the copies of its body. */
export function coalesceMoves(code: MachineFunction): void {
  const exits = sideExitsOf(code);
  const moves = code.blocks
    .filter((block) => !exits.has(block) || block.successors.length !== 1 || block.exit)
    .toSorted((a, b) => b.frequency - a.frequency)
    .flatMap(({ operations }) => operations.filter((own) => joinsVirtuals(own) && !own.keepsApart));
  const involved = new Set(moves.flatMap(({ results, operands }) => [results[0], operands[0]]));
  const { lifetimes } = livenessOf(code, (register) => involved.has(register));
  const spans = new Map(
    [...lifetimes].map(([register, own]) => [register, spansOf(own, lifetimes)]),
  );
  const joined = new Map<Register, Register>();
  const leaderOf = (register: Register): Register => {
    let leader = register;
    for (let next; (next = joined.get(leader));) leader = next;
    return leader;
  };
  const spansFor = (register: Register): Span[] => spans.get(register) ?? [];

  for (const { results, operands } of moves) {
    const [small, large] = [results[0], operands[0]]
      .map(leaderOf)
      .sort((a, b) => spansFor(a).length - spansFor(b).length);
    if (small === large || spansFor(small).some((span) => clashes(spansFor(large), span))) continue;
    for (const span of spansFor(small)) insert(spansFor(large), span);
    joined.set(small, large);
  }
  renameRegisters(code, leaderOf);
}
