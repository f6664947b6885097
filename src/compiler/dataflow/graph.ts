/** A data-flow graph as its file gives it: the same for every machine. */
import { InputError, type Location } from "../../support/errors.js";
import { parseInteger } from "../../support/numbers.js";
import { grouped, quote } from "../../support/text.js";
import type { Attributes } from "./dot.js";
import type { Operation } from "./operations.js";

export interface Element {
  /** All that the file says of it, whether or not it means anything here. */
  readonly attributes: Attributes;
  readonly location: Location;
}

export interface DataflowNode extends Element {
  readonly name: string;
  readonly operation: Operation;
  /** One place for each operand of the operation, with its edge if it has one. */
  readonly operands: readonly (DataflowEdge | undefined)[];
  readonly incoming: readonly DataflowEdge[];
  readonly outgoing: readonly DataflowEdge[];
}

export interface DataflowEdge extends Element {
  readonly from: DataflowNode;
  readonly to: DataflowNode;
  /** An `order` edge carries nothing. A `memory` edge joins two accesses to one variable. */
  readonly kind: "operand" | "memory" | "order";
  /** Of an `operand` edge: its place among the operands of `to`. */
  readonly operand?: number;
  /** Iterations between the two ends. */
  readonly distance: number;
}

export interface DataflowGraph extends Element {
  readonly name: string | undefined;
  /** As in the file, except that each comes after those that it waits for within an iteration. */
  readonly nodes: readonly DataflowNode[];
  /** As in the file. */
  readonly edges: readonly DataflowEdge[];
  /** Undefined if the graph is no loop. */
  readonly iterations: number | undefined;
  /** Chooses the data. */
  readonly seed: number;
}

type Named = Pick<DataflowNode, "name">;

export const describeNode = ({ name }: Named): string => `node ${quote(name)}`;

export const describeEdge = ({ from, to }: { from: Named; to: Named }): string =>
  `edge ${quote(from.name)} -> ${quote(to.name)}`;

export type Range = readonly [least: number, most: number];

/** Signed or unsigned. */
export const ANY_WORD: Range = [-(2 ** 31), 2 ** 32 - 1];

/** The value of an attribute as an int32, if it is given. `owner` names the element in an error. */
export function integerOf(
  { attributes }: Element,
  key: string,
  [least, most]: Range,
  owner: string,
): number | undefined {
  const attribute = attributes.get(key);
  if (!attribute) return undefined;
  const value = parseInteger(attribute.text.trim());
  if (value !== undefined && value >= least && value <= most) return value | 0;
  throw new InputError(
    `${owner} has ${key}=${quote(attribute.text)}; give a whole number from ${grouped(least)} to ${grouped(most)}`,
    attribute.location,
  );
}
