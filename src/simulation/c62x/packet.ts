/** Reads an execute packet back from memory. */
import type { AddressNames } from "../../binary/image.js";
import { unitNumberOf } from "../../hardware/c62x/decoded.js";
import { decode } from "../../isa/c62x/encoding.js";
import {
  cyclesOf,
  destinationOf,
  FETCH_PACKET_BYTES,
  readsOf,
  targetOf,
  WORD_BYTES,
  writesOf,
  type Instruction as C62xInstruction,
  type Latencies,
} from "../../isa/c62x/instruction.js";
import { printInstruction } from "../../isa/c62x/print.js";
import { Abi, registerName } from "../../isa/c62x/registers.js";
import { hex } from "../../support/numbers.js";
import type { DecodedOperation, Instruction, Surroundings } from "../cores/core-view.js";

type Memory = Pick<Surroundings, "read">;

export interface PacketWord {
  readonly address: number;
  readonly instruction: C62xInstruction;
}

export interface Packet {
  readonly address: number;
  /** Up to its end, that of the fetch packet, or the first that is no instruction. */
  readonly words: readonly PacketWord[];
  readonly illegal?: { readonly address: number; readonly word: number };
}

export function readPacket(memory: Memory, address: number): Packet {
  const words: PacketWord[] = [];
  for (let at = address; at === address || at % FETCH_PACKET_BYTES !== 0; at += WORD_BYTES) {
    const word = memory.read(at);
    if (word === undefined) break;
    const instruction = decode(word | 0);
    if (!instruction) return { address, words, illegal: { address: at, word } };
    words.push({ address: at, instruction });
    if (!instruction.parallel) break;
  }
  return { address, words };
}

export function printWord({ address, instruction }: PacketWord, names?: AddressNames): string {
  const target = targetOf(instruction, address);
  const label = target === undefined ? undefined : (names?.name(target) ?? hex(target));
  return printInstruction(instruction, label);
}

/** A constant, and so no caller's return address that is restored for a tail call. */
export function setsReturnAddress({ instruction }: PacketWord): boolean {
  const destination = destinationOf(instruction);
  const isConstant = /^(MVKH?|ADDK)$/.test(instruction.form.mnemonic);
  return (
    isConstant && destination?.kind === "register" && destination.register === Abi.returnAddress
  );
}

/** The words of the packet at `address` and of its delay slots. */
export function wordsInShadow(program: Program, address: number): PacketWord[] {
  const all: PacketWord[] = [];
  for (let cycles = 0; cycles < program.latencies.branchLatency;) {
    const { words } = readPacket(program, address + WORD_BYTES * all.length);
    if (words.length === 0) break;
    all.push(...words);
    cycles += Math.max(...words.map(({ instruction }) => cyclesOf(instruction)));
  }
  return all;
}

export interface Program extends Memory {
  readonly latencies: Latencies;
  isFunction(address: number): boolean;
}

/** The C62x has one branch for all three, so this goes by the EABI's conventions. */
export function branchKindOf(
  program: Program,
  packet: number,
  word: PacketWord,
): DecodedOperation["branch"] {
  const { form, operands } = word.instruction;
  if (form.kind !== "branch") return undefined;
  const [operand] = operands;
  if (operand.kind === "control") return "return";
  if (operand.kind === "register" && operand.register === Abi.returnAddress) return "return";
  const target = targetOf(word.instruction, word.address);
  if (target !== undefined && !program.isFunction(target)) return "jump";
  return wordsInShadow(program, packet).some(setsReturnAddress) ? "call" : "jump";
}

export function describePacket(program: Program, address: number): Instruction {
  const { words } = readPacket(program, address);
  const describe = (word: PacketWord): DecodedOperation => {
    const { instruction } = word;
    const { condition } = instruction;
    return {
      address: word.address,
      text: printWord(word),
      reads: [...readsOf(instruction), ...(condition ? [condition.register] : [])].map(
        registerName,
      ),
      writes: writesOf(instruction, program.latencies).map(({ register, latency }) => ({
        register: registerName(register),
        latency,
        latencyToBranch: latency,
      })),
      usage: [],
      branch: branchKindOf(program, address, word),
      skipBit: condition && 1 << unitNumberOf(instruction),
    };
  };
  return {
    address,
    bytes: Math.max(1, words.length) * WORD_BYTES,
    operations: words.filter(({ instruction }) => instruction.form.unit).map(describe),
  };
}
