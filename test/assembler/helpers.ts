import { assemble } from "../../src/assembler/program.js";
import { labelsIn, type Image } from "../../src/binary/image.js";
import { InputError } from "../../src/support/errors.js";
import { benchMachine } from "../helpers/cases.js";

export const MACHINES = ["align2", "align8", "lean", "cached"].map((name) => benchMachine(name));
export const [align2, align8, lean] = MACHINES;

export const build = (text: string, machine = align2) => assemble([{ name: "a.s", text }], machine);

/** Links files that are named a.s, b.s and so on. */
export const link = (...texts: string[]) =>
  assemble(
    texts.map((text, index) => ({ name: `${"abcd"[index]}.s`, text })),
    align2,
  );

/** The bytes of all segments, without the gaps between them. */
export const bytesOf = ({ segments }: Image) => Buffer.concat(segments.map(({ bytes }) => bytes));

export const hexOf = (text: string) => bytesOf(build(text)).toString("hex");

export function wordsOf(image: Image): number[] {
  const bytes = bytesOf(image);
  return Array.from({ length: bytes.length >> 2 }, (_, index) => bytes.readUInt32BE(4 * index));
}

export const addressesOf = (image: Image) =>
  Object.fromEntries(labelsIn(image).map(({ name, address }) => [name, address]));

/** The message of the input error that `action` throws. Any other error fails the test. */
export function refusal(action: () => unknown): string | undefined {
  try {
    action();
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}
