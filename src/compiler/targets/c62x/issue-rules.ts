/**
 * The C62x's resources, as counts. An operation that can run on .L or .S takes one of their two, and
 * one of the three that .D makes with them, so no scheduler has to choose a unit. These sets nest,
 * so whatever keeps within the counts can be given units afterwards.
 */
import type { UnitKind } from "../../../isa/c62x/forms.js";
import { registerName } from "../../../isa/c62x/registers.js";
import type { C62xCore } from "../../../machine/c62x-core.js";
import type { Resource } from "../../../machine/resources.js";
import { isVirtual, type MachineOperation, type Register } from "../../code/machine-code.js";
import type { Alternative, Route } from "../target.js";
import { REGISTERS, SIDES } from "./convention.js";
import { Op, opcodeOf, type AccessShape, type C62xOpcode } from "./opcodes.js";

const UNIT_SETS = ["L", "S", "D", "M", "LS", "LSD"];
const [CROSS_PATH, DATA_PATH, PER_SIDE] = [0, 1, 2].map((more) => UNIT_SETS.length + more);
const READ_PORTS = 4;

export interface Issue extends Alternative {
  readonly sources: readonly number[];
  /** The side of the unit. That of a load or store may differ from the cluster of its data. */
  readonly side: number;
  /** One of `UNIT_SETS`; empty if it needs none. */
  readonly units: string;
}

export function resourcesOf({ crossPaths }: C62xCore): Resource[] {
  return [
    ...SIDES.flatMap((side) => [
      ...UNIT_SETS.map((set) => ({
        name: `units among ${set
          .split("")
          .map((unit) => `.${unit}${side + 1}`)
          .join(", ")}`,
        capacity: set.length,
      })),
      { name: `cross paths ${side + 1}X`, capacity: crossPaths },
      { name: `data paths T${side + 1}`, capacity: 1 },
    ]),
    ...REGISTERS.map((_, at) => ({ name: `reads of ${registerName(at)}`, capacity: READ_PORTS })),
  ];
}

const unitUsage = (units: string, side: number): number[] =>
  UNIT_SETS.flatMap((set, at) => (units && set.includes(units) ? PER_SIDE * side + at : []));

export const routeTo = (side: number): Route => ({
  usage: [...unitUsage("LS", side), PER_SIDE * side + CROSS_PATH],
  latency: 1,
});

/** The largest of the nested sets that has only such units. */
const setOf = (kinds: readonly UnitKind[]): string =>
  UNIT_SETS.findLast((set) => set.split("").every((unit) => kinds.includes(unit as UnitKind))) ??
  "";

function computeIssues({ ways, arity }: C62xOpcode, lead: number): Issue[] {
  const crossings = new Set([undefined, ...ways.map(({ crossing }) => crossing)]);
  return [...crossings].flatMap((crossing) =>
    SIDES.flatMap((side) => {
      const able = ways.filter(
        (way) =>
          (crossing === undefined || way.crossing === crossing) && (side === 1 || !way.sideB),
      );
      if (able.length === 0 && ways.length > 0) return [];
      const units = setOf(able.map(({ unit }) => unit));
      const path = crossing === undefined ? [] : [PER_SIDE * side + CROSS_PATH];
      const usage = [...unitUsage(units, side), ...path];
      const sources = Array.from({ length: arity }, (_, at) => (at === crossing ? 1 - side : side));
      return { cluster: side, side, units, usage, sources, lead, position: side, step: 0 };
    }),
  );
}

function accessIssues({ store, addressing }: AccessShape): Issue[] {
  return [0, 1].flatMap((crosses) =>
    SIDES.map((data) => {
      const side = data ^ crosses;
      const sources = [side, ...(addressing === "index" ? [side] : []), ...(store ? [data] : [])];
      const updates = addressing === "before" || addressing === "after";
      const targets = [...(store ? [] : [data]), ...(updates ? [side] : [])];
      const usage = [...unitUsage("D", side), PER_SIDE * data + DATA_PATH];
      return { cluster: data, side, units: "D", usage, sources, targets, position: side, step: 0 };
    }),
  );
}

const indexOf = (register: Register): number =>
  isVirtual(register) ? -1 : REGISTERS.indexOf(register);

/** Those that find the real registers where they are, and no register in two files at once. */
function issuesFor(operation: MachineOperation, all: readonly Issue[]): Issue[] {
  const { results, operands } = operation;
  const opcode = opcodeOf(operation);
  const isAt = (own: Register, side: number): boolean => isVirtual(own) || own.cluster === side;
  const read = opcode === Op.zero ? [...results, ...results] : operands.slice(0, opcode.arity);
  const ports = read.map(indexOf).flatMap((at) => (at < 0 ? [] : 2 * PER_SIDE + at));
  return all
    .filter(
      ({ cluster, sources, targets }) =>
        results.every((own, at) => isAt(own, targets?.[at] ?? cluster)) &&
        sources.every(
          (side, at) =>
            isAt(operands[at], side) && sources[operands.indexOf(operands[at])] === side,
        ),
    )
    .map((issue) => ({ ...issue, usage: [...issue.usage, ...ports] }));
}

export class IssueRules {
  readonly #known = new Map<C62xOpcode, { all: Issue[]; byRegisters: Map<number, Issue[]> }>();

  constructor(private readonly core: C62xCore) {}

  issuesOf(operation: MachineOperation): readonly Issue[] {
    const [opcode, { results, operands }] = [opcodeOf(operation), operation];
    let known = this.#known.get(opcode);
    if (!known) {
      const lead = opcode.timing === "branch" ? this.core.branchLatency - 1 : 0;
      const all = opcode.access ? accessIssues(opcode.access) : computeIssues(opcode, lead);
      this.#known.set(opcode, (known = { all, byRegisters: new Map() }));
    }
    let key = 0;
    for (const own of results) key = 64 * key + indexOf(own) + 1;
    for (let at = 0; at < opcode.arity; at++) {
      const own = operands[at];
      key = 64 * key + (isVirtual(own) ? REGISTERS.length + operands.indexOf(own) : indexOf(own));
    }
    const issues = known.byRegisters.get(key) ?? issuesFor(operation, known.all);
    known.byRegisters.set(key, issues);
    return issues;
  }
}

/** Those with the fewest units to choose from go first. */
export function assignUnits(
  bundle: readonly MachineOperation[],
  ways: readonly Alternative[],
): MachineOperation[] {
  const issues = ways as readonly Issue[];
  const [assigned, taken] = [[...bundle], new Set<string>()];
  for (const at of [...bundle.keys()].sort(
    (a, b) => issues[a].units.length - issues[b].units.length,
  )) {
    const { units, side } = issues[at];
    const unit = units
      .split("")
      .map((own) => `${own}${side + 1}`)
      .find((own) => !taken.has(own));
    if (unit) taken.add(unit);
    assigned[at] = { ...bundle[at], unit };
  }
  return assigned;
}
