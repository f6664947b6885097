/** Tells calls and returns from jumps where they land, since that is when their registers are known. */
import { decode } from "../../isa/c62x/encoding.js";
import {
  addressIn,
  dataRegisterOf,
  targetOf,
  WORD_BYTES,
  writesOf,
} from "../../isa/c62x/instruction.js";
import { Abi } from "../../isa/c62x/registers.js";
import { signExtend } from "../../support/numbers.js";
import type { DecodedOperation } from "../cores/core-view.js";
import { branchKindOf, readPacket, setsReturnAddress, wordsInShadow } from "./packet.js";
import type { PacketWord, Program } from "./packet.js";

/** How far before its use an address may be loaded. */
const REACH_WORDS = 96;

/** The kind of a taken branch, by its target and the value that B3 has there. */
export type LandingKind = (target: number, link: number) => DecodedOperation["branch"];

const isBranch = ({ instruction }: PacketWord): boolean => instruction.form.kind === "branch";

/** The nearest first. */
function* wordsBefore(program: Program, end: number): Generator<PacketWord> {
  for (let back = 1; back <= REACH_WORDS; back++) {
    const address = end - WORD_BYTES * back;
    const word = address < 0 ? undefined : program.read(address);
    const instruction = word === undefined ? undefined : decode(word | 0);
    if (instruction) yield { address, instruction };
  }
}

function isReturnAddress(program: Program, address: number): boolean {
  return [...wordsBefore(program, address)].some((word) => {
    const { form, operands } = word.instruction;
    if (form.mnemonic !== "MVK" || !setsReturnAddress(word)) return false;
    return operands[0].kind === "constant" && operands[0].value === signExtend(address, 16);
  });
}

/** A `switch` takes its target from a table, and a case may well start behind a call. */
function goesThroughTable(program: Program, { address, instruction }: PacketWord): boolean {
  const [target] = instruction.operands;
  if (target.kind !== "register") return false;
  for (const { instruction: earlier } of wordsBefore(program, address)) {
    if (!writesOf(earlier, program.latencies).some(({ register }) => register === target.register))
      continue;
    const base = dataRegisterOf(earlier) === target.register ? addressIn(earlier)?.base : undefined;
    return base !== undefined && base !== Abi.stackPointer && base !== Abi.framePointer;
  }
  return false;
}

/** For the branches of the packet at `from`. GCC returns through any register, not only B3. */
export function landingsFrom(program: Program, from: number): LandingKind {
  const branches = readPacket(program, from)
    .words.filter(isBranch)
    .map((word) => {
      const target = targetOf(word.instruction, word.address);
      const mayReturn = target === undefined && !goesThroughTable(program, word);
      return { target, mayReturn, kind: branchKindOf(program, from, word) };
    });
  const shadow = wordsInShadow(program, from);
  const behind = from + WORD_BYTES * shadow.length;
  // Otherwise the return address may be that of a call on another path.
  const isAlone = shadow.filter(isBranch).length === 1;
  const returnAddresses = new Map<number, boolean>();
  return (target, link) => {
    const taken =
      branches.find((own) => own.target === target) ??
      branches.find((own) => own.target === undefined);
    if (taken?.kind === "return") return "return";
    const isEntry = program.isFunction(target);
    const links = link === behind ? isAlone || isEntry : isEntry && taken?.kind === "call";
    if (links && target !== link) return "call";
    if (!taken?.mayReturn) return "jump";
    if (!returnAddresses.has(target)) returnAddresses.set(target, isReturnAddress(program, target));
    return returnAddresses.get(target) ? "return" : "jump";
  };
}
