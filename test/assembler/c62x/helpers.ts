import { assembleObject } from "../../../src/assembler/assemble.js";
import type { ObjectFile } from "../../../src/binary/object-file.js";
import { loadMachine } from "../../../src/host/machines.js";

export const machineWith = (...set: string[]) => loadMachine("c6201", { set });
export const [c6201, bigEndian] = [machineWith(), machineWith("core.endian=big")];

export const gnu = (text: string, machine = c6201) =>
  assembleObject({ name: "x.s", text }, machine);
export const ti = (text: string, machine = c6201) =>
  assembleObject({ name: "x.asm", text }, machine);

export function bytesIn({ sections }: ObjectFile, name = ".text"): Buffer {
  const pieces = sections.find((section) => section.name === name)?.pieces ?? [];
  return Buffer.concat(pieces.map(({ bytes }) => bytes));
}

export function wordsFrom(bytes: Uint8Array, endian?: string): number[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  return Array.from({ length: bytes.length >> 2 }, (_, at) =>
    view.getUint32(4 * at, endian === "little"),
  );
}

export const wordsIn = (object: ObjectFile, name?: string) =>
  wordsFrom(bytesIn(object, name), object.endian);
