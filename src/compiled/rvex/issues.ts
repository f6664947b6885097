/** Decodes issues for translation, with spare copies of the core's own decoding components. */
import { DecodeChecks } from "../../hardware/fetch/decode-checks.js";
import { Dispatch } from "../../hardware/fetch/dispatch.js";
import { LongImmediates } from "../../hardware/fetch/long-immediates.js";
import {
  Control,
  controlOf,
  destinationOf,
  flagWritten,
  flowOf,
} from "../../hardware/lanes/lane-control.js";
import { immediateOf, linkAliasOf } from "../../hardware/lanes/lane.js";
import { LINK, NO_REGISTER, Slot } from "../../hardware/signals.js";
import { STACK_POINTER } from "../../isa/vex/effects.js";
import { aimsAtNeighbour, SYLLABLE_BYTES } from "../../isa/vex/encoding.js";
import { isLongImmediate } from "../../isa/vex/forms.js";
import { force } from "../../kernel/signal.js";
import type { RvexCore } from "../../machine/rvex-core.js";
import { repeat } from "../../support/numbers.js";
import type { TranslatedWords } from "../translated-words.js";
import type { Memories } from "./memories.js";
import type { Share } from "./share.js";

export interface Operation {
  readonly lane: number;
  readonly syllable: number;
  readonly control: number;
  readonly immediate: number;
  readonly destination: number;
  /** The branch register that it writes, or -1. */
  readonly flag: number;
}

export interface Issue {
  readonly address: number;
  /** By the names of the hardware's signals. */
  readonly next: number;
  readonly branch: number;
  readonly syllables: number;
  readonly nops: number;
  readonly needs: number;
  /** By lane, from the context's first. */
  readonly words: readonly number[];
  /** Without `nop` and `limmh`, by lane. */
  readonly operations: readonly Operation[];
  readonly accesses: readonly Operation[];
  /** Stage 6 can give a reader something else than the register file does. */
  readonly needsStage6: boolean;
}

const LEFT_TO_HARDWARE = Control.traps | Control.readsAllFlags | Control.writesAllFlags;

/** Whether it is a `limmh` that would extend the issue behind its own, from the last pair. */
export const isCarried = (word: number, side: number): boolean =>
  isLongImmediate(word) && !aimsAtNeighbour(word, side);

export class Issues {
  readonly #dispatch: Dispatch;
  readonly #longImmediates: LongImmediates;
  readonly #checks: DecodeChecks;
  readonly #decoded: Map<number, Issue>;

  constructor(
    private readonly core: RvexCore,
    private readonly memories: Memories,
    private readonly words: TranslatedWords,
  ) {
    this.#dispatch = new Dispatch(core);
    this.#longImmediates = new LongImmediates(core);
    this.#checks = new DecodeChecks(core);
    this.#decoded = words.memo();
  }

  /** The bytes whose multiples are where issues start. */
  granule({ lanes }: Share): number {
    return Math.min(this.core.bundleAlign, lanes) * SYLLABLE_BYTES;
  }

  /** Undefined for one that traps, or that only the clocked engine runs. */
  at(address: number, share: Share): Issue | undefined {
    const key = (address * 16 + share.first) * 32 + share.lanes;
    const issue = this.#decoded.get(key) ?? this.#decode(address, share);
    if (issue) this.#decoded.set(key, issue);
    return issue;
  }

  #decode(address: number, share: Share): Issue | undefined {
    const { first, lanes } = share;
    const fetched = repeat(lanes, (at) => this.memories.wordAt(address + at * SYLLABLE_BYTES));
    if (address % this.granule(share) !== 0 || fetched.includes(undefined)) return undefined;
    const words = fetched as number[];
    if (!this.#evaluate(address, share, words)) return undefined;
    const { length, next, branch, syllables, nops, needs } = this.#dispatch.issue[0];
    const flow = flowOf(branch.value);
    const carries =
      this.core.limmhFromPreviousPair && length.value === lanes && words.slice(-2).some(isCarried);
    if (needs.value & LEFT_TO_HARDWARE || flow === "stop" || flow === "fromTrap" || carries)
      return undefined;
    const dispatched = repeat(lanes, (at) => this.#dispatch.lane[first + at].syllable.value);
    const operations = dispatched
      .map((syllable, at) => this.#operation(syllable, first + at, next.value))
      .filter(({ control }) => !(control & Control.none));
    const accesses = operations.filter(({ control }) => control & Control.memory);
    const loadsStackPointer = accesses.some(({ destination }) => destination === STACK_POINTER);
    if (loadsStackPointer || accesses.length > this.memories.mostAccesses) return undefined;
    const written = operations
      .map(({ destination }) => destination)
      .filter((own) => own !== NO_REGISTER);
    this.words.add(address, words.slice(0, length.value));
    return {
      ...{ address, next: next.value >>> 0, branch: branch.value, words: dispatched },
      ...{ syllables: syllables.value, nops: nops.value, needs: needs.value, operations, accesses },
      needsStage6: !this.core.forwarding || new Set(written).size < written.length,
    };
  }

  /** Returns whether the words decode without a trap. */
  #evaluate(address: number, { first, lanes }: Share, words: readonly number[]): boolean {
    const [dispatch, limmhs, checks] = [this.#dispatch, this.#longImmediates, this.#checks];
    const [issue] = dispatch.issue;
    for (const share of [dispatch.context[0], limmhs.context[0], checks.share]) {
      force(share.firstLane, first);
      force(share.lanes, lanes);
    }
    words.forEach((word, at) => {
      force(dispatch.lane[first + at].word, word);
      force(limmhs.word[first + at], word);
    });
    force(dispatch.contexts, 1);
    force(dispatch.context[0].slot, Slot.issue);
    force(dispatch.context[0].address, address);
    dispatch.evaluate();
    force(limmhs.contexts, 1);
    force(limmhs.context[0].length, issue.length.value);
    force(limmhs.context[0].needs, issue.needs.value);
    limmhs.evaluate();
    dispatch.lane.forEach(({ syllable }, lane) => force(checks.syllable[lane], syllable.value));
    force(checks.lanes.invalid, issue.invalid.value);
    force(checks.lanes.extended, limmhs.extended.value);
    force(checks.lanes.misrouted, limmhs.faults.value);
    checks.evaluate();
    return checks.found.trap.value === 0;
  }

  #operation(syllable: number, lane: number, next: number): Operation {
    const control = controlOf(syllable);
    const written = destinationOf(syllable, control);
    const writesFlag = control & (Control.writesCondition | Control.writesCarry);
    return {
      lane,
      syllable,
      control,
      immediate: immediateOf(syllable, control, this.#longImmediates.limmh[lane].value, next),
      destination: written === linkAliasOf(this.core) ? LINK : written,
      flag: writesFlag ? flagWritten(syllable, control) : -1,
    };
  }
}
