/**
 * Shares the code of a C62x among its memories, which lie further apart than a branch reaches.
 *
 * A call from C to another file, and a branch from the vectors, can go through a trampoline.
 * Any other branch may have results in flight and no register to spare, so it ties its section to
 * that of its target. Each group of tied sections goes to the first memory with room for it.
 */
import { FETCH_PACKET_BYTES } from "../../isa/c62x/instruction.js";
import { locating } from "../../support/errors.js";
import { sumOf } from "../../support/lists.js";
import { roundUp } from "../../support/numbers.js";
import { entryNames, Globals, type Part } from "../globals.js";
import type { CodePlan } from "../layout.js";
import { gapsIn } from "../memory-fit.js";
import type { Memory } from "../memory-plan.js";
import { isFromC, type ObjectFile, type Relocation, type Section } from "../object-file.js";
import { sectionsOf } from "../script.js";
import { isVectors, trampolineBytes, withTrampolines, type Latencies } from "./trampolines.js";

export type { Latencies };

/** A branch that may go through a trampoline. One to a fixed address has no `target`. */
interface Call {
  readonly relocation: Relocation;
  readonly target: Part | undefined;
}

/** Sections that must share a memory. */
class Ties {
  readonly #groups = new Map<Part | undefined, Section[]>();

  constructor(sections: readonly Section[]) {
    for (const section of sections) this.#groups.set(section, [section]);
  }

  groupOf(section: Section): readonly Section[] {
    return this.#groups.get(section) ?? [];
  }

  tie(one: Section, other: Part | undefined): void {
    const [a, b] = [this.#groups.get(one), this.#groups.get(other)];
    if (!a || !b || a === b) return;
    const [small, large] = a.length < b.length ? [a, b] : [b, a];
    for (const section of small) {
      large.push(section);
      this.#groups.set(section, large);
    }
  }
}

/** The vectors, `.init`, the section with the entry, and then the rest in the order of the files. */
function inOrder(globals: Globals): Section[] {
  const { entry, objects } = globals;
  const start = entry && globals.partOf([{ symbol: entry.name }], entry.file);
  const rank = (section: Section): number =>
    isVectors(section) ? 0 : section.name === ".init" ? 1 : section === start ? 2 : 3;
  return sectionsOf(objects, "code").sort((a, b) => rank(a) - rank(b));
}

function callsOf(globals: Globals, ties: Ties): Map<Section, Call[]> {
  const calls = new Map<Section, Call[]>();
  for (const file of globals.objects) {
    const compiled = isFromC(file);
    for (const section of file.sections) {
      const own: Call[] = [];
      for (const relocation of section.relocations) {
        const { kind, expression, location } = relocation;
        if (kind !== "displacement") continue;
        const target = locating(location, () => globals.partOf(expression, file));
        const isCall = compiled && !file.sections.some((sibling) => sibling === target);
        if (isCall || (isVectors(section) && target !== section)) own.push({ relocation, target });
        else ties.tie(section, target);
      }
      calls.set(section, own);
    }
  }
  return calls;
}

/** The number of each section's memory. */
function assign(
  sections: readonly Section[],
  ties: Ties,
  memories: readonly Memory[],
  extraBytes: (section: Section) => number,
): Map<Part | undefined, number> {
  const bytesOf = ({ size, align }: Section): number =>
    roundUp(size, FETCH_PACKET_BYTES) + Math.max(0, align - FETCH_PACKET_BYTES);
  if (sumOf(sections, bytesOf) <= memories[0].size) return new Map(sections.map((own) => [own, 0]));
  // `.org` names addresses in the first memory, and the vectors have theirs.
  const isPinned = (section: Section): boolean => isVectors(section) || gapsIn(section) > 0;
  const groups = [...new Set(sections.map((section) => ties.groupOf(section)))];
  const room = memories.map(({ size }) => size);
  const homes = new Map<Part | undefined, number>();
  for (const group of groups.sort((a, b) => +b.some(isPinned) - +a.some(isPinned))) {
    const bytes = sumOf(group, (section) => bytesOf(section) + extraBytes(section));
    const fitting = group.some(isPinned) ? 0 : room.findIndex((free) => bytes <= free);
    const home = fitting < 0 ? room.length - 1 : fitting;
    room[home] -= bytes;
    for (const section of group) homes.set(section, home);
  }
  return homes;
}

export function spreadCode(
  objects: readonly ObjectFile[],
  memories: readonly Memory[],
  latencies: Latencies,
): CodePlan {
  const globals = new Globals(objects, entryNames("c62x"));
  const sections = inOrder(globals);
  const ties = new Ties(sections);
  const calls = callsOf(globals, ties);
  const branches = (section: Section, takes: (call: Call) => boolean): Relocation[] =>
    (calls.get(section) ?? []).filter(takes).map(({ relocation }) => relocation);
  const homes = assign(sections, ties, memories, (section) =>
    trampolineBytes(
      section,
      branches(section, () => true),
    ),
  );

  const replaced = new Map<Section, Section>();
  const linked = objects.map((object) =>
    object.sections.reduce((file, section, index) => {
      const home = homes.get(section) ?? 0;
      // An undefined weak function is at 0.
      const far = branches(section, ({ target }) =>
        target ? homes.get(target) !== home : memories[home].base !== 0,
      );
      if (far.length === 0) return file;
      const extended = withTrampolines(file, section, far, latencies);
      replaced.set(section, extended.sections[index]);
      return extended;
    }, object),
  );
  return {
    objects: linked,
    sections: memories.map((_, home) =>
      sections.filter((own) => homes.get(own) === home).map((own) => replaced.get(own) ?? own),
    ),
  };
}
