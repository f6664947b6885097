/** The commands of the `.test` format. Each parses its arguments, and returns what it will do. */
import { readSrec } from "../../binary/srec.js";
import { NOP, SYLLABLE_BYTES } from "../../isa/vex/encoding.js";
import { lanesPerGroup, type RvexCore } from "../../machine/rvex-core.js";
import { InputError } from "../../support/errors.js";
import { hex, lowBits } from "../../support/numbers.js";
import type { SourceText } from "../../support/text.js";
import type { Arguments } from "./arguments.js";
import type { Bench, BusAccess } from "./bench.js";
import { encodeSyllable } from "./syllable.js";

export const MAX_WAIT_CYCLES = 100_000_000;
export const MAX_NOPS = 1 << 22;

/** Ends a test before its last command. */
export class Verdict extends Error {
  constructor(
    readonly outcome: "failed" | "skipped" | "missing",
    message: string,
  ) {
    super(message);
  }
}

export interface TestState {
  readonly bench: Bench;
  loadPointer: number;
}

export interface Surroundings {
  readonly core: RvexCore;
  /** Opens a file that the command names. */
  readonly open: (path: string) => SourceText;
}

export type Action = (state: TestState) => void;
type Command = (words: Arguments, surroundings: Surroundings) => Action;

function fail(message: string): never {
  throw new Verdict("failed", message);
}

function parametersOf(core: RvexCore): Record<string, number> {
  return {
    ...{ numLanes: core.lanes, numLaneGroups: core.laneGroups, numContexts: core.contexts },
    ...{ genBundleSize: core.genericBundleSize, bundleAlign: core.bundleAlign },
    multiplierLanes: core.multiplierLanes.reduce((mask, lane) => mask | (1 << lane), 0),
    ...{ memLaneRevIndex: lanesPerGroup(core) - 1 - core.memoryLanes[0], branchLaneRevIndex: 0 },
    ...{ numBreakpoints: core.breakpoints, forwarding: +core.forwarding },
    limmhFromNeighbor: +core.limmhFromNeighbour,
    limmhFromPreviousPair: +core.limmhFromPreviousPair,
    ...{ reg63isLink: +core.reg63IsLink, cregStartAddress: core.controlRegisterBase },
  };
}

const config: Command = (words, { core }) => {
  const parameters = parametersOf(core);
  const key = words.keyword("core parameter", Object.keys(parameters));
  const wanted = words.number("the value");
  const mask = words.isEmpty ? -1 : words.number("the mask");
  if ((parameters[key] ^ wanted) & mask) {
    throw new Verdict("skipped", `needs ${key} = ${wanted}, and the core has ${parameters[key]}`);
  }
  return () => undefined;
};

const loadWords =
  (word: number, count: (state: TestState) => number): Action =>
  (state) => {
    const words = count(state);
    if (words > MAX_NOPS) throw new InputError(`that would load more than ${MAX_NOPS} syllables`);
    for (let index = 0; index < words; index++) {
      state.bench.imem.poke(state.loadPointer, SYLLABLE_BYTES, word);
      state.loadPointer = (state.loadPointer + SYLLABLE_BYTES) >>> 0;
    }
  };

function aligned(address: number, bytes: number): number {
  if (address % bytes === 0) return address;
  throw new InputError(`the address ${hex(address)} is no multiple of ${bytes}`);
}

function loadSrec(
  file: SourceText,
  memory: "imem" | "dmem",
  offset: (state: TestState) => number,
): Action {
  const { segments } = readSrec(file);
  return (state) => {
    for (const { address, bytes } of segments)
      state.bench[memory].load(address + offset(state), bytes);
  };
}

const access =
  (kind: "read" | "write"): Command =>
  (words) => {
    const target = words.keyword("memory", ["imem", "dmem", "dbg"]);
    const bytes = { word: 4, half: 2, byte: 1 }[words.keyword("size", ["word", "half", "byte"])];
    const address = aligned(words.number("the address"), bytes);
    const value = (words.number("the value") & lowBits(8 * bytes)) >>> 0;
    return ({ bench }) => {
      if (kind === "write") {
        if (target === "dbg") bench.debugAccess(address, bytes, value);
        else bench[target].poke(address, bytes, value);
        return;
      }
      const found =
        target === "dbg" ? bench.debugAccess(address, bytes) : bench[target].peek(address, bytes);
      if (found !== value)
        fail(`${target} at ${hex(address)} holds ${hex(found)}, not ${hex(value)}`);
    };
  };

function waitForAccess(
  kind: "read" | "write",
  cycles: number,
  words: Arguments,
  core: RvexCore,
): Action {
  const group = words.accept("*") ? undefined : words.number("the lane group", core.laneGroups - 1);
  const address = words.isEmpty ? undefined : words.number("the address");
  const onlyAddress = words.accept("exclusive");
  const value = words.isEmpty || kind === "read" ? undefined : words.number("the value");
  const onlyValue = value !== undefined && words.accept("exclusive");
  const describe = (at?: number, data?: number): string =>
    `a ${kind}${data === undefined ? "" : ` of ${hex(data)}`}${at === undefined ? "" : ` at ${hex(at)}`}`;
  const isThere = (seen: BusAccess): boolean => seen.address === (address ?? seen.address);
  const isRight = (seen: BusAccess): boolean =>
    isThere(seen) && seen.value === (value ?? seen.value);

  return ({ bench }) => {
    const came = bench.within(cycles, () => {
      const seen = bench.accesses(kind).filter((one) => one.group === (group ?? one.group));
      bench.tick();
      if (seen.some(isRight)) return true;
      const wrong = seen.find((one) => onlyValue || (onlyAddress && !isThere(one)));
      if (wrong) {
        fail(
          `expected ${describe(address, value)}, but saw ${describe(wrong.address, kind === "write" ? wrong.value : undefined)}`,
        );
      }
      return false;
    });
    if (!came) fail(`${describe(address, value)} did not come within ${cycles} cycles`);
  };
}

function lineOf({ core }: Bench, line: "idle" | "done" | "irq", context: number): boolean {
  if (line === "idle") return !core.context[context].pipeline.busy.value;
  return (
    (line === "done" ? core.control[context].debug.done : core.control[context].irq).value !== 0
  );
}

const wait: Command = (words, { core }) => {
  const cycles = words.number("the number of cycles", MAX_WAIT_CYCLES);
  if (words.isEmpty) {
    return ({ bench }) => {
      for (let cycle = 0; cycle < cycles; cycle++) bench.tick();
    };
  }
  const event = words.keyword("event", ["write", "read", "idle", "done", "irqHandled"]);
  if (event === "write" || event === "read") return waitForAccess(event, cycles, words, core);
  const context = words.number("the context", core.contexts - 1);
  return ({ bench }) => {
    const reached = bench.within(cycles, () => {
      bench.tick();
      return event === "irqHandled"
        ? !lineOf(bench, "irq", context)
        : lineOf(bench, event, context);
    });
    if (!reached) fail(`context ${context} did not reach "${event}" within ${cycles} cycles`);
  };
};

const runControl: Command = (words, { core }) => {
  const context = words.number("the context", core.contexts - 1);
  const verb = words.keyword("run control", ["irq", "reset", "halt", "run", "check"]);
  if (verb === "check") {
    const line = words.keyword("line", ["idle", "done", "irq"]);
    const level = words.keyword("level", ["low", "high"]);
    return ({ bench }) => {
      if (lineOf(bench, line, context) !== (level === "high"))
        fail(`${line} of context ${context} is not ${level}`);
    };
  }
  const id = verb === "irq" && !words.isEmpty ? words.number("the identifier") : 0;
  return ({ bench }) => {
    const pins = bench.core.control[context];
    if (verb === "reset") bench.pulse(pins.reset);
    else if (verb === "irq") {
      bench.drive(pins.irqId, id);
      bench.drive(pins.irq, 1);
    } else bench.drive(pins.run, verb === "run" ? 1 : 0);
  };
};

export const COMMANDS = {
  config,
  wait,
  rctrl: runControl,
  read: access("read"),
  write: access("write"),
  init: () => (state) => {
    state.bench.clearMemories();
    state.loadPointer = 0;
  },
  reset:
    () =>
    ({ bench }) =>
      bench.pulse(bench.core.reset),
  at(words) {
    const address = aligned(words.number("the address"), SYLLABLE_BYTES);
    return (state) => void (state.loadPointer = address);
  },
  load: (words, { core }) => loadWords(encodeSyllable(words.rest("the syllable"), core), () => 1),
  loadhex: (words) => loadWords(words.number("the word"), () => 1),
  loadnops(words) {
    const count = words.number("the count", MAX_NOPS);
    return loadWords(NOP, () => count);
  },
  fillnops(words) {
    const end = aligned(words.number("the address"), SYLLABLE_BYTES);
    return loadWords(NOP, ({ loadPointer }) => (end - loadPointer) / SYLLABLE_BYTES);
  },
  loadsrec: (words, { open }) =>
    loadSrec(open(words.rest("the file")), "imem", ({ loadPointer }) => loadPointer),
  srec(words, { open }) {
    const memory = words.keyword("memory", ["imem", "dmem"]);
    const offset = words.number("the offset");
    return loadSrec(open(words.rest("the file")), memory, () => offset);
  },
} satisfies Record<string, Command>;
