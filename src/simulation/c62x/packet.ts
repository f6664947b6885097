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

function setsReturnAddress({ instruction }: PacketWord): boolean {
  const destination = destinationOf(instruction);
  const isResult = instruction.form.kind === "compute" && destination?.kind === "register";
  return isResult && destination.register === Abi.returnAddress;
}

/** Whether B3 gets a value in the delay slots of the packet at `address`. */
function linksBehind(memory: Memory, address: number, { branchLatency }: Latencies): boolean {
  for (let [at, cycles] = [address, 0]; cycles < branchLatency;) {
    const { words } = readPacket(memory, at);
    if (words.length === 0) break;
    if (words.some(setsReturnAddress)) return true;
    cycles += Math.max(...words.map(({ instruction }) => cyclesOf(instruction)));
    at += WORD_BYTES * words.length;
  }
  return false;
}

export interface Program extends Memory {
  readonly latencies: Latencies;
  isFunction(address: number): boolean;
}

/** The C62x has one branch for all three, so this goes by the EABI's conventions. */
function branchKindOf(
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
  return linksBehind(program, packet, program.latencies) ? "call" : "jump";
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
