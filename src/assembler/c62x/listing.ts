/** Execute packets read back as GNU's assembly. */
import { fixedSectionName } from "../../binary/fixed-sections.js";
import { decode, MAX_SHORT_OFFSET } from "../../isa/c62x/encoding.js";
import { addressIn, crossedRegisterOf, FETCH_PACKET_BYTES } from "../../isa/c62x/instruction.js";
import { targetOf, WORD_BYTES, type Instruction } from "../../isa/c62x/instruction.js";
import { laterInstructionOf } from "../../isa/c62x/later-cores.js";
import { printInstruction } from "../../isa/c62x/print.js";
import { Abi, registerName } from "../../isa/c62x/registers.js";
import { packetViolation, withRule } from "../../isa/c62x/rules.js";
import type { C62xCore } from "../../machine/c62x-core.js";
import type { Machine } from "../../machine/machine.js";
import { hex, type Endian } from "../../support/numbers.js";
import type { ListedBundle, Listing, ListingStyle } from "../listing.js";
import { linkedMemories } from "../program.js";
import { isReserved } from "./operand-parser.js";
import { StraightCode } from "./straight-code.js";

export interface ListedPacket extends ListedBundle {
  readonly instructions: readonly Instruction[];
}

type NameOf = (address: number) => string;

/** A reversed subtraction that crosses nothing has the same text as the plain one. */
const hasTwin = (instruction: Instruction): boolean => {
  const [first, second] = instruction.form.operands;
  const reversed = instruction.form.unit === "L" && first.field === "src1" && first.crosses;
  return reversed && second.type === "int" && crossedRegisterOf(instruction) === undefined;
};

/** Only a symbol gives a small offset the long format. */
function nearText(instruction: Instruction, nearBase: number, nameOf: NameOf): string | undefined {
  const { format, bytes = 1 } = instruction.form;
  const address = addressIn(instruction);
  if (format !== "mem15" || address?.offset.kind !== "constant") return undefined;
  const [base, offset] = [registerName(address.base), address.offset.value * bytes];
  const name = address.base === Abi.dataPage ? nameOf((nearBase + offset) >>> 0) : "0";
  if (!/^\d/.test(name)) return `*+${base}(${name})`;
  return address.offset.value > MAX_SHORT_OFFSET ? undefined : `*+${base}($bss + ${offset})`;
}

function problemOf(
  packet: readonly Instruction[],
  end: number,
  core: C62xCore,
): string | undefined {
  if (packet[packet.length - 1].parallel)
    return end % FETCH_PACKET_BYTES === 0
      ? "the packet runs on beyond its fetch packet"
      : "the packet runs into what is no instruction";
  if (packet.some(hasTwin)) return "the assembler would choose the subtraction's other opfield";
  return packetViolation(packet, core)?.problem;
}

export function c62xListing(machine: Machine, core: C62xCore): Listing<ListedPacket> {
  const nearBase = linkedMemories(machine).data[0].base;
  return {
    align: 1,
    bundleAt(address, read) {
      const instructions: Instruction[] = [];
      const at = (index: number): number => address + index * WORD_BYTES;
      do {
        const word = read(instructions.length);
        const instruction = word === undefined ? undefined : decode(word);
        if (!instruction) break;
        instructions.push(instruction);
      } while (instructions.at(-1)?.parallel && at(instructions.length) % FETCH_PACKET_BYTES !== 0);
      if (instructions.length === 0) return undefined;
      return {
        instructions,
        words: instructions.length,
        targets: instructions.flatMap((own) => targetOf(own, address) ?? []),
        problem: problemOf(instructions, at(instructions.length), core),
        print: (nameOf) =>
          instructions.map((own, word) => {
            const target = targetOf(own, address);
            const place = target === undefined ? nearText(own, nearBase, nameOf) : nameOf(target);
            return { text: printInstruction(own, place), word };
          }),
      };
    },
  };
}

export function c62xStyle(
  machine: Machine,
  core: C62xCore,
  endian: Endian,
): ListingStyle<ListedPacket> {
  const codeBase = linkedMemories(machine).code[0].base;
  const straight = new StraightCode<undefined>(core);
  return {
    listing: c62xListing(machine, core),
    header: endian === "big" || core.endian === "big" ? [`.endian ${endian}`] : [],
    comment: ";",
    prefixes: ["   ", "|| "],
    bundleEnd: [],
    zeroIsNop: true,
    enter({ address, bytes, code }) {
      straight.interrupt();
      if (code && address === codeBase && bytes.length % FETCH_PACKET_BYTES === 0) return [".text"];
      // Code must keep its place in the fetch packet.
      const offset = address % FETCH_PACKET_BYTES;
      const section = `.section ${fixedSectionName(address - offset)}, "a${code ? "x" : "w"}"`;
      return offset === 0 ? [section] : [section, `.org ${hex(offset)}`];
    },
    enterZeroes: (address) => [`.section ${fixedSectionName(address)}.zero, "aw", @nobits`],
    spell: (symbol) => (isReserved(symbol) || symbol.startsWith(".") ? `\`${symbol}\`` : symbol),
    follow(packet) {
      const conflict = packet && straight.pass(packet.instructions, () => undefined);
      if (!packet || conflict) straight.interrupt();
      return (
        conflict &&
        withRule(
          `${registerName(conflict.register)} is written twice in one cycle`,
          "write-conflict",
        )
      );
    },
    explain: laterInstructionOf,
  };
}
