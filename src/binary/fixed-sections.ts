/** A section named `.at.0x2000000`, or `.at.0x2000000.NAME`, lies at that address. */
import { InputError } from "../support/errors.js";
import { hex } from "../support/numbers.js";
import { quote } from "../support/text.js";
import type { Part } from "./globals.js";
import type { Layout, Span } from "./layout.js";
import type { ObjectFile, Section } from "./object-file.js";

/** Every section asks for this much, whatever it holds. */
const USUAL_ALIGNMENT = 4;

export const fixedSectionName = (address: number): string => `.at.${hex(address, 8)}`;

export function fixedAddressOf({ name }: Pick<Section, "name">): number | undefined {
  const digits = /^\.at\.(0x[\da-f]{1,8})(?:\.|$)/i.exec(name)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

function spansOf(part: Part, start: number): Span[] {
  const { kind, pieces } = part as Partial<Section>;
  if (!pieces || kind === "bss") return part.size > 0 ? [{ start, end: start + part.size }] : [];
  return pieces.map(({ offset, bytes }) => ({
    start: start + offset,
    end: start + offset + bytes.length,
  }));
}

/** Adds such sections to a layout of all others, which does not make room for them. */
export function withFixedSections(layout: Layout, objects: readonly ObjectFile[]): Layout {
  const [addresses, zeroed] = [new Map(layout.addresses), [...layout.zeroed]];
  const refusals = new Map<Part, (problem: string) => InputError>();
  for (const { name: file, sections } of objects) {
    for (const section of sections) {
      const [start, { name, align, size, kind }] = [fixedAddressOf(section), section];
      if (start === undefined) continue;
      const refusal = (problem: string): InputError =>
        new InputError(`the section ${quote(name)} ${problem}`, { file });
      if (align > USUAL_ALIGNMENT && start % align !== 0)
        throw refusal(`must start at a multiple of ${align}`);
      if (start + size > 2 ** 32) throw refusal("ends beyond the 32-bit addresses");
      refusals.set(section, refusal);
      addresses.set(section, start);
      if (kind === "bss") zeroed.push({ start, end: start + size });
    }
  }
  if (refusals.size === 0) return layout;
  const spans = [...addresses].flatMap(([part, start]) =>
    spansOf(part, start).map((span) => ({ ...span, part })),
  );
  spans
    .sort((a, b) => a.start - b.start)
    .forEach(({ start, part }, index) => {
      const before = spans[index - 1];
      const refusal =
        index > 0 && start < before.end && (refusals.get(part) ?? refusals.get(before.part));
      if (refusal) throw refusal(`overlaps another at ${hex(start)}; give it a free address`);
    });
  return { ...layout, addresses, zeroed };
}
