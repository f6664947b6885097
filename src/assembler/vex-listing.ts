import { withField } from "../binary/relocation.js";
import {
  decodeInstruction,
  type DecodedInstruction,
  type DecodedOperation,
} from "../isa/vex/clustered-decode.js";
import { isLongByDefault, printOperation } from "../isa/vex/clustered-print.js";
import { encodeInstruction, numberFieldOf } from "../isa/vex/clustered.js";
import { fitsSigned, insert, SYLLABLE_BYTES } from "../isa/vex/encoding.js";
import type { VexCore } from "../machine/vex-core.js";
import { operationProblem } from "../machine/vex-operations.js";
import type { Listing } from "./listing.js";

/** `.long` holds for all numbers of a custom operation, or for none. */
function hasWritableLengths({ form, long, immediate, custom }: DecodedOperation): boolean {
  if (!custom) return long || !isLongByDefault(form, immediate);
  const numbers = custom.sources.filter((own) => "value" in own);
  const usual = numbers.every((own) => own.long !== fitsSigned(own.value, "imm"));
  return usual || numbers.every((own) => own.long);
}

/** Whether the assembler would write exactly these words for the instruction's text. */
function isCanonical({ words, operations, idle }: DecodedInstruction): boolean {
  if (!operations.every(hasWritableLengths)) return false;
  const encoded = encodeInstruction(operations, idle).map(({ word, of, part, source }) => {
    const long = source === undefined ? undefined : of?.custom?.sources[source];
    if (long && "value" in long)
      return withField(word, part === "high" ? "high" : "imm", long.value);
    const field = of && numberFieldOf(of.form);
    if (!of || !field || !part) return word;
    if (part !== "whole") return withField(word, part === "high" ? "high" : "imm", of.immediate);
    return insert(
      word,
      field,
      field === "target" ? (of.immediate - of.address) >> 2 : of.immediate,
    );
  });
  return encoded.length === words.length && encoded.every((word, index) => word === words[index]);
}

export const vexListing = (core: VexCore): Listing => ({
  align: 1,
  bundleAt(address, read) {
    const instruction = decodeInstruction(address, read);
    const { words, operations, idle, invalid } = instruction;
    const runs = invalid === undefined && !operations.some((own) => operationProblem(core, own));
    if (!runs || !isCanonical(instruction)) return undefined;
    const last = { text: idle > 0 ? `xnop ${idle}` : "nop", word: words.length - 1 };
    return {
      words: words.length,
      targets: operations
        .filter(({ form }) => numberFieldOf(form) === "target")
        .map(({ immediate }) => immediate >>> 0),
      print: (target) => [
        ...operations.map((operation) => ({
          text: printOperation(operation, { target }),
          word: (operation.address - address) / SYLLABLE_BYTES,
        })),
        ...(idle > 0 || operations.length === 0 ? [last] : []),
      ],
    };
  },
});
