/** The execute packets of a C62x as the pictures need them. */
import { Landings } from "../isa/c62x/landings.js";
import { c62xListing, type ListedPacket } from "../assembler/c62x/listing.js";
import { labelsIn } from "../binary/image.js";
import { decode } from "../isa/c62x/encoding.js";
import type { Form } from "../isa/c62x/forms.js";
import { cyclesOf, WORD_BYTES, type Instruction } from "../isa/c62x/instruction.js";
import type { C62xCore } from "../machine/c62x-core.js";
import type { Surroundings } from "../simulation/cores/core-view.js";
import { plural } from "../support/text.js";
import { roundUp } from "../support/numbers.js";
import type { CodeReader, Exit, ShownOperation, Slots } from "./shown-code.js";

const UNITS = "LSMD";
/** How far before its MVKH the MVKL of an address is looked for. */
const HALF_WORDS = 64;

export const C62X_SLOTS: Slots = {
  widths: [UNITS.length, UNITS.length],
  clusterName: (side) => `side ${"AB"[side]}`,
  slotName: (slot, side) => `.${UNITS[slot]}${side + 1}`,
  idleName: (cycles) => `NOP: ${plural(cycles, "more cycle")}`,
  blockPrefix: "L",
  notes: ["A branch takes effect behind its delay slots, where its block ends."],
};

const classOf = ({ kind, unit, bytes }: Form): string =>
  kind === "branch" || kind === "idle"
    ? "branch"
    : bytes
      ? "memory"
      : unit === "M"
        ? "multiplier"
        : "alu";

/** The 32 bits that an MVKH completes, which may be the address of a jump table. */
function constantOf(
  { form, operands: [high, target] }: Instruction,
  address: number,
  memory: Surroundings,
): number {
  if (form.mnemonic !== "MVKH" || high.kind !== "constant" || target.kind !== "register") return 0;
  for (let back = 1; back <= HALF_WORDS; back++) {
    const earlier = decode((memory.read(address - back * WORD_BYTES) ?? 0) | 0);
    if (earlier?.form.mnemonic !== "MVK") continue;
    const [low, own] = earlier.operands;
    if (low.kind === "constant" && own.kind === "register" && own.register === target.register)
      return (high.value << 16) | (low.value & 0xffff);
  }
  return 0;
}

export function c62xReader(core: C62xCore, memory: Surroundings): CodeReader["at"] {
  const { machine, image } = memory;
  const listing = c62xListing(machine, core);
  const packets = new Map<number, ListedPacket | undefined>();
  const packetAt = (address: number): ListedPacket | undefined => {
    if (!packets.has(address))
      packets.set(
        address,
        listing.bundleAt(address, (index) => memory.read(address + index * WORD_BYTES)),
      );
    return packets.get(address);
  };
  const starts: number[] = [];
  for (const { address, bytes, code } of image.segments) {
    for (let at = roundUp(address, WORD_BYTES); code && at < address + bytes.length;) {
      starts.push(at);
      at += WORD_BYTES * (packetAt(at)?.words ?? 1);
    }
  }
  const landings = new Landings((address) => packetAt(address)?.instructions, starts, core);
  const labelled = new Set(labelsIn(image).map(({ address }) => address));

  return (address) => {
    const packet = packetAt(address);
    if (!packet) return undefined;
    const { instructions, words } = packet;
    const operations = instructions.flatMap((instruction, index): ShownOperation[] => {
      const [{ form, side }, at] = [instruction, address + index * WORD_BYTES];
      if (form.kind === "nop") return [];
      return [
        {
          ...{ address: at, unit: classOf(form), cluster: side, slots: [1 - side, side] },
          lane: UNITS.indexOf(form.unit ?? "L"),
          immediate: constantOf(instruction, at, memory),
          text: (nameOf) => packet.print(nameOf)[index].text,
        },
      ];
    });
    const next = address + words * WORD_BYTES;
    // An interrupt ends an IDLE, so code right behind one is meant to run.
    const ends =
      instructions.some(({ form }) => form.kind === "idle") &&
      (!memory.read(next) || labelled.has(next));
    const exits = landings.behind(address).map(({ kind, target, conditional }): Exit => ({
      ...{ kind: kind === "return" ? "end" : kind, target, conditional: conditional && !ends },
    }));
    if (ends) exits.push({ kind: "end" });
    return {
      address,
      bytes: next - address,
      operations,
      exits,
      idle: Math.max(...instructions.map(cyclesOf)) - 1,
    };
  };
}
