/** Code behind a section that takes its branches to another memory, through B0. */
import { FETCH_PACKET_BYTES } from "../../isa/c62x/instruction.js";
import { withBits } from "../../isa/c62x/encoding.js";
import { roundUp } from "../../support/numbers.js";
import { packTable, words } from "../elf/tables.js";
import { isListed } from "../labels.js";
import type { ObjectFile, Relocation, Section } from "../object-file.js";

export interface Latencies {
  readonly loadLatency: number;
  readonly branchLatency: number;
}

const WORD_BYTES = 4;
const MVKL = 0x0000_002a; // mvkl .S2 0, B0
const MVKH = 0x0000_006a; // mvkh .S2 0, B0
const BRANCH = 0x0000_0362; // b .S2 B0
const PUSH = 0x003c_54f6; // stw .D2T2 B0, *B15--[2]
const POP = 0x003c_52e6; // ldw .D2T2 *++B15[2], B0

const nops = (cycles: number): number[] => (cycles > 0 ? [withBits(0, "count", cycles - 1)] : []);

export const isVectors = ({ name }: Section): boolean => /^\.?(vectors|vecs)$/.test(name);

/** A call may change B0, and reset has no stack to save it on. */
const keepsB0 = (section: Section, { offset }: Relocation): boolean =>
  isVectors(section) && offset >= FETCH_PACKET_BYTES;

function instructions(keeping: boolean, { loadLatency, branchLatency }: Latencies): number[] {
  const leave = [BRANCH, ...nops(branchLatency - 1)];
  if (!keeping) return [MVKL, MVKH, ...leave];
  // The old value must land after the branch has read B0, and before the target runs.
  const lead = loadLatency - branchLatency;
  const pop = lead > 0 ? [POP, ...nops(lead - 1)] : [withBits(POP, "p", 1)];
  return [PUSH, MVKL, MVKH, ...pop, ...leave];
}

/** The branches that can share a trampoline. */
function byTarget(section: Section, branches: readonly Relocation[]): Relocation[][] {
  const groups = new Map<string, Relocation[]>();
  for (const branch of branches) {
    const items = branch.expression.map((item) => Object.entries(item).join());
    const key = JSON.stringify([keepsB0(section, branch), items]);
    groups
      .set(key, groups.get(key) ?? [])
      .get(key)
      ?.push(branch);
  }
  return [...groups.values()];
}

/** Each takes a fetch packet. */
export const trampolineBytes = (section: Section, branches: readonly Relocation[]): number =>
  byTarget(section, branches).length * FETCH_PACKET_BYTES;

/** The object with `branches`, of one of its sections, led through trampolines. */
export function withTrampolines(
  object: ObjectFile,
  section: Section,
  branches: readonly Relocation[],
  latencies: Latencies,
): ObjectFile {
  const symbols = new Map(object.symbols);
  const declares = [...symbols.values()].some((symbol) => symbol.function);
  const [pieces, lines] = [[...section.pieces], new Map(section.lines)];
  const redirected = new Map<Relocation, Relocation>();
  const added: Relocation[] = [];
  let offset = roundUp(section.size, FETCH_PACKET_BYTES);
  for (const group of byTarget(section, branches)) {
    const [{ expression, location }] = group;
    const [target] = expression.flatMap((item) => ("symbol" in item ? item.symbol : []));
    let name = `__trampoline_${target && isListed(target) ? target : "far"}`;
    while (symbols.has(name)) name += "_";
    const definition = { section: section.name, offset };
    symbols.set(name, { binding: "local", definition, function: declares, location });
    for (const branch of group)
      redirected.set(branch, { ...branch, expression: [{ symbol: name }] });

    const code = instructions(keepsB0(section, group[0]), latencies);
    const bytes = new Uint8Array(FETCH_PACKET_BYTES);
    bytes.set(packTable([code], words(code.length), object.endian ?? "big"));
    pieces.push({ offset, bytes });
    code.forEach((word, index) => {
      const at = offset + index * WORD_BYTES;
      const kind = word === MVKL ? "lowHalf" : word === MVKH ? "highHalf" : undefined;
      if (kind) added.push({ offset: at, kind, expression, location });
      lines.set(at, location);
    });
    offset += FETCH_PACKET_BYTES;
  }
  const relocations = [...section.relocations.map((own) => redirected.get(own) ?? own), ...added];
  const extended = { ...section, size: offset, pieces, relocations, lines };
  const sections = object.sections.map((own) => (own === section ? extended : own));
  return { ...object, sections, symbols };
}
