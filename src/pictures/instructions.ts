/** The instructions of an image as the pictures need them, on a core of either family. */
import { viewOf } from "../binary/bytes.js";
import type { Image } from "../binary/image.js";
import { printOperation } from "../isa/vex/clustered-print.js";
import { numberFieldOf } from "../isa/vex/clustered.js";
import { BRANCH_UNIT, branchField, SYLLABLE_BYTES } from "../isa/vex/encoding.js";
import { branchKindOf, decode, isLongImmediate, type Form } from "../isa/vex/forms.js";
import { printSyllable } from "../isa/vex/print.js";
import { vexIsa, type Machine } from "../machine/machine.js";
import { resourcesOf, usageOf } from "../machine/resources.js";
import type { RvexCore } from "../machine/rvex-core.js";
import type { VexCore } from "../machine/vex-core.js";
import { demandOf, operationProblem } from "../machine/vex-operations.js";
import type { Surroundings } from "../simulation/cores/core-view.js";
import { firstLaneAddress, immediateOf, readIssue } from "../simulation/cores/rvex-issue.js";
import { readInstruction } from "../simulation/cores/vex-instruction.js";

export type NameOf = (address: number) => string;

export interface ShownOperation {
  readonly address: number;
  readonly unit: string;
  readonly cluster: number;
  /** The issue slots that it takes in each cluster. */
  readonly slots: readonly number[];
  /** Only where the encoding fixes it. */
  readonly lane?: number;
  /** The upper part of another's immediate, and so no operation. */
  readonly extension?: boolean;
  readonly immediate: number;
  text(nameOf: NameOf): string;
}

/** How an instruction changes the flow of control. */
export interface Exit {
  readonly kind: "call" | "branch" | "jump" | "end";
  /** Undefined where it is in a register. */
  readonly target?: number;
}

export interface ShownInstruction {
  readonly address: number;
  readonly bytes: number;
  readonly operations: readonly ShownOperation[];
  /** The cycles of its `xnop`. */
  readonly idle: number;
  readonly exit?: Exit;
}

export interface CodeReader {
  /** The issue slots of each cluster. */
  readonly widths: readonly number[];
  readonly slotName: "slot" | "lane";
  readonly image: Image;
  word(address: number): number | undefined;
  /** Undefined where there is no instruction of this machine. */
  at(address: number): ShownInstruction | undefined;
}

function exitOf(form: Form, target: number): Exit[] {
  const { unit, flow } = form.operation;
  if (unit !== "branch" || !flow) return [];
  const kind = branchKindOf(form);
  if (kind === "return" || flow === "stop" || flow === "fromTrap") return [{ kind: "end" }];
  const known = numberFieldOf(form) === "target" ? target >>> 0 : undefined;
  if (kind === "call") return [{ kind, target: known }];
  if (flow === "ifTrue" || flow === "ifFalse") return [{ kind: "branch", target: known }];
  return known !== undefined || flow === "toLink" ? [{ kind: "jump", target: known }] : [];
}

/** `add r3=r4,r5` is easier on the eye with blanks. */
const spaced = (text: string): string => text.replace("=", " = ").replaceAll(",", ", ");

function vexReader(core: VexCore, memory: Surroundings): CodeReader["at"] {
  const names = resourcesOf(core).map(({ name }) => name);
  const places = core.clusters.map((_, cluster) =>
    names.indexOf(`issue slots of cluster ${cluster}`),
  );
  return (address) => {
    const { words, operations, idle, invalid } = readInstruction(memory, address);
    if (invalid !== undefined || operations.some((own) => operationProblem(core, own)))
      return undefined;
    const shown = operations.map((operation): ShownOperation => {
      const demand = demandOf(operation);
      const usage = usageOf(core, demand);
      return {
        ...{
          address: operation.address,
          cluster: operation.cluster,
          immediate: operation.immediate,
        },
        unit: demand.unit,
        slots: places.map((place) => usage.filter((own) => own === place).length),
        text: (target) => spaced(printOperation(operation, { brief: true, target })),
      };
    });
    return {
      address,
      bytes: words.length * SYLLABLE_BYTES,
      operations: shown.filter(({ unit }) => unit !== "none"),
      idle,
      exit: operations.flatMap(({ form, immediate }) => exitOf(form, immediate)).at(0),
    };
  };
}

function rvexReader(core: RvexCore, memory: Surroundings): CodeReader["at"] {
  return (address) => {
    const issue = readIssue(core, memory, address, core.lanes);
    const bytes = issue.words.length * SYLLABLE_BYTES;
    const skipped = (address - firstLaneAddress(core, address, core.lanes)) / SYLLABLE_BYTES;
    const operations: ShownOperation[] = [];
    const exits: Exit[] = [];
    for (const [at, word] of issue.words.entries()) {
      const form = decode(word);
      if (!form) return undefined;
      const extension = isLongImmediate(word);
      if (form.operation.unit === "none" && !extension) continue;
      const immediate = immediateOf(issue, at);
      const text = (nameOf: NameOf): string => {
        const target = (offset: number): string => nameOf((address + bytes + offset) >>> 0);
        return extension
          ? "limmh"
          : spaced(printSyllable(word, { immediate, brief: true, target }));
      };
      operations.push({
        ...{ address: address + at * SYLLABLE_BYTES, unit: form.operation.unit, cluster: 0 },
        ...{ slots: [1], lane: skipped + at, extension, immediate, text },
      });
      exits.push(...exitOf(form, address + bytes + branchField(word) * BRANCH_UNIT));
    }
    return { address, bytes, operations, idle: 0, exit: exits.at(0) };
  };
}

export function codeReader(machine: Machine, image: Image): CodeReader {
  const word = (address: number): number | undefined => {
    const segment = image.segments.find(
      (own) => own.address <= address && address + 4 <= own.address + own.bytes.length,
    );
    return segment && viewOf(segment.bytes).getUint32(address - segment.address);
  };
  const [core, memory] = [vexIsa(machine.core), { machine, image, read: word }];
  const read = core.family === "rvex" ? rvexReader(core, memory) : vexReader(core, memory);
  return {
    widths:
      core.family === "rvex"
        ? [core.lanes]
        : core.clusters.map(({ width }) => Math.min(width, core.width)),
    slotName: core.family === "rvex" ? "lane" : "slot",
    image,
    word,
    at: (address) =>
      address % SYLLABLE_BYTES !== 0 || word(address) === undefined ? undefined : read(address),
  };
}
