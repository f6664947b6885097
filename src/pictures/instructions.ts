/** The instructions of an image as the pictures need them, on a core of any family. */
import { viewOf } from "../binary/bytes.js";
import type { Image } from "../binary/image.js";
import { printOperation } from "../isa/vex/clustered-print.js";
import { numberFieldOf } from "../isa/vex/clustered.js";
import { BRANCH_UNIT, branchField, SYLLABLE_BYTES } from "../isa/vex/encoding.js";
import { branchKindOf, decode, isLongImmediate, type Form } from "../isa/vex/forms.js";
import { printSyllable } from "../isa/vex/print.js";
import { endianOf, type Machine } from "../machine/machine.js";
import { resourcesOf, usageOf } from "../machine/resources.js";
import type { RvexCore } from "../machine/rvex-core.js";
import type { VexCore } from "../machine/vex-core.js";
import { demandOf, operationProblem } from "../machine/vex-operations.js";
import type { Surroundings } from "../simulation/cores/core-view.js";
import { firstLaneAddress, immediateOf, readIssue } from "../simulation/cores/rvex-issue.js";
import { readInstruction } from "../simulation/cores/vex-instruction.js";
import { C62X_SLOTS, c62xReader } from "./c62x-packets.js";
import type { CodeReader, Exit, NameOf, ShownOperation, Slots } from "./shown-code.js";

function exitOf(form: Form, target: number): Exit[] {
  const { unit, flow } = form.operation;
  if (unit !== "branch" || !flow) return [];
  const kind = branchKindOf(form);
  if (kind === "return" || flow === "stop" || flow === "fromTrap") return [{ kind: "end" }];
  const known = numberFieldOf(form) === "target" ? target >>> 0 : undefined;
  if (kind === "call") return [{ kind, target: known }];
  if (flow === "ifTrue" || flow === "ifFalse")
    return [{ kind: "jump", conditional: true, target: known }];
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
        prefix: core.clusters.length > 1 ? `c${operation.cluster} ` : "",
      };
    });
    return {
      address,
      bytes: words.length * SYLLABLE_BYTES,
      operations: shown.filter(({ unit }) => unit !== "none"),
      idle,
      exits: operations.flatMap(({ form, immediate }) => exitOf(form, immediate)).slice(0, 1),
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
    return { address, bytes, operations, idle: 0, exits: exits.slice(0, 1) };
  };
}

const vexSlots = (core: VexCore | RvexCore): Slots => ({
  widths:
    core.family === "rvex"
      ? [core.lanes]
      : core.clusters.map(({ width }) => Math.min(width, core.width)),
  clusterName: (cluster) => `cluster ${cluster}`,
  slotName: (slot) => `${core.family === "rvex" ? "lane" : "slot"} ${slot}`,
  idleName: (cycles) => `xnop ${cycles}`,
  blockPrefix: "B",
  notes: [],
});

export function codeReader(machine: Machine, image: Image): CodeReader {
  const little = (image.endian ?? endianOf(machine.core)) === "little";
  const word = (address: number): number | undefined => {
    const segment = image.segments.find(
      (own) => own.address <= address && address + 4 <= own.address + own.bytes.length,
    );
    return segment && viewOf(segment.bytes).getUint32(address - segment.address, little);
  };
  const [{ core }, memory] = [machine, { machine, image, read: word }];
  const read =
    core.family === "c62x"
      ? c62xReader(core, memory)
      : core.family === "rvex"
        ? rvexReader(core, memory)
        : vexReader(core, memory);
  return {
    ...(core.family === "c62x" ? C62X_SLOTS : vexSlots(core)),
    image,
    word,
    at: (address) =>
      address % SYLLABLE_BYTES !== 0 || word(address) === undefined ? undefined : read(address),
  };
}
