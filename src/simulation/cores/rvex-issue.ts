/** Reads an issue of the ρ-VEX back from memory, cut as its dispatch would cut it. */
import { effectsOf, fileOf, nameOfRegister } from "../../isa/vex/effects.js";
import {
  extract,
  longImmediate,
  shortImmediate,
  STOP_BIT,
  SYLLABLE_BYTES,
} from "../../isa/vex/encoding.js";
import { branchKindOf, decode, isLongImmediate } from "../../isa/vex/forms.js";
import { printSyllable } from "../../isa/vex/print.js";
import { latencyOf } from "../../machine/resources.js";
import { hasStopBits, type RvexCore } from "../../machine/rvex-core.js";
import { hex } from "../../support/numbers.js";
import type { DecodedOperation, Instruction, Surroundings } from "./core-view.js";

export interface Issue {
  readonly address: number;
  readonly words: readonly number[];
}

/** Where the syllable of a context's first lane lies. A jump to behind it skips the lanes between. */
export function firstLaneAddress(core: RvexCore, address: number, lanes: number): number {
  return (address & -(Math.min(core.bundleAlign, lanes) * SYLLABLE_BYTES)) >>> 0;
}

export function readIssue(
  core: RvexCore,
  memory: Surroundings,
  address: number,
  lanes: number,
): Issue {
  const skipped = (address - firstLaneAddress(core, address, lanes)) >> 2;
  const words: number[] = [];
  while (skipped + words.length < lanes) {
    const word = (memory.read(address + words.length * SYLLABLE_BYTES) ?? STOP_BIT) | 0;
    words.push(word);
    if (word & STOP_BIT && words.length % 2 === 0 && hasStopBits(core)) break;
  }
  return { address, words };
}

/** The immediate of a lane, with the part that a `limmh` of the same issue supplies. */
export function immediateOf({ words }: Issue, lane: number): number {
  const limmh = [words.at(lane ^ 1) ?? 0, lane >= 2 ? words[lane - 2] : 0].find(
    (other) => isLongImmediate(other) && ((other >> 25) & 1) === lane % 2,
  );
  return limmh === undefined ? shortImmediate(words[lane]) : longImmediate(words[lane], limmh);
}

function decodeOperation(core: RvexCore, issue: Issue, lane: number): DecodedOperation[] {
  const word = issue.words[lane];
  const form = decode(word);
  if (!form || form.operation.unit === "none") return [];
  const { operation } = form;
  const { reads, writes } = effectsOf(form, word, core);
  const next = issue.address + issue.words.length * SYLLABLE_BYTES;
  const target = (offset: number): string => hex(next + offset);
  // A handler cannot make the program wait for its `rfi`, but this one rewrites the same value.
  const keepsStack = operation.flow === "fromTrap" && extract(word, "adjust") === 0;
  return [
    {
      address: issue.address + lane * SYLLABLE_BYTES,
      text: printSyllable(word, { immediate: immediateOf(issue, lane), target }),
      reads: reads.map(nameOfRegister),
      writes: writes.map((register) => {
        const write = { operation, file: fileOf(register), cluster: 0 };
        const latency = keepsStack ? 1 : latencyOf(core, write, "alu");
        return { register: nameOfRegister(register), latency, latencyToBranch: latency };
      }),
      usage: [],
      branch: branchKindOf(form),
    },
  ];
}

export function decodeIssue(core: RvexCore, issue: Issue): Instruction {
  return {
    address: issue.address,
    bytes: issue.words.length * SYLLABLE_BYTES,
    operations: issue.words.flatMap((_, lane) => decodeOperation(core, issue, lane)),
  };
}
