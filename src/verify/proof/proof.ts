/**
 * The static proof that a binary is generic.
 *
 * If no syllable of a bundle can see the effect of another, none traps for where it stands, and no
 * read comes before its result, then the bundle does the same however it is cut into issues. So, by
 * induction, does every path of such bundles.
 * Assumes: see `ASSUMPTIONS`. Checked by: the lockstep runs, which share no rule with it.
 */
import type { Image } from "../../binary/image.js";
import { SYLLABLE_BYTES } from "../../isa/vex/encoding.js";
import { dataPortsOf } from "../../machine/generic.js";
import type { Machine } from "../../machine/machine.js";
import { lanesPerGroup, type RvexCore } from "../../machine/rvex-core.js";
import { InputError } from "../../support/errors.js";
import { Code, remarkOn } from "./code.js";
import { Explorer } from "./explorer.js";
import { findingsOf, type Doubt, type Finding, type Remark, type Rule } from "./findings.js";
import { earlyReads } from "./latency-rules.js";
import { LayoutRules } from "./layout-rules.js";
import { MemoryRules } from "./memory-rules.js";
import { registerHazards } from "./register-rules.js";
import { Survey } from "./survey.js";

const ASSUMPTIONS = {
  always:
    "an unknown pointer leads to no code or control register, and only the stack pointer to a saved register",
  inC: "in compiled C, a pointer leads only to a function or label whose address is taken",
} as const;

export interface Proof {
  readonly violations: readonly Finding[];
  readonly unproved: readonly Finding[];
  /** How much code can run. */
  readonly bundles: number;
  readonly syllables: number;
  readonly assumptions: readonly string[];
}

export interface ProofOptions {
  /** The addresses of bundles that are known to run, or to be handlers. */
  readonly executed?: Iterable<number>;
  /** The addresses that are known to be stored to. */
  readonly stored?: Iterable<number>;
}

export function rvexCoreOf({ name, core }: Machine): RvexCore {
  if (core.family === "rvex") return core;
  throw new InputError(
    `${name} is not reconfigurable, so it has no generic binaries; use a ρ-VEX, such as -m rvex, or look for hazards with run --check`,
  );
}

/** A `stop` takes effect as a trap of the issue behind it, and loses to a fault in decoding that. */
function faultsBehindStops(code: Code, { nodes }: Explorer, layout: LayoutRules): Remark<Doubt>[] {
  return [...nodes.values()].flatMap(({ bundle, guessed }) => {
    if (guessed || bundle.branch?.form.operation.flow !== "stop") return [];
    if (nodes.get(bundle.next)?.guessed === false) return [];
    const fault = layout.traps(code.bundleAt(bundle.next)).at(0);
    if (!fault) return [];
    const problem = `the stop may turn into a trap, since the core decodes the words behind it, where ${fault.problem}; put an empty bundle there`;
    return [remarkOn(bundle, bundle.branch, "behind-stop", problem)];
  });
}

/** By a store whose address the proof knows, or else by one that a run has made. */
function changesToCode({ notes, nodes }: Explorer, stored: Iterable<number>): Remark<Doubt>[] {
  const targets = [...notes.flatMap(({ stores }) => stores), ...stored];
  const words = new Set(targets.map((address) => address - (address % SYLLABLE_BYTES)));
  const problem = "a store changes a syllable, which is proved only as it was loaded";
  const doubts: Remark<Doubt>[] = [];
  for (const { bundle, guessed } of words.size > 0 ? nodes.values() : []) {
    const { address, next } = bundle;
    for (let syllable = address; !guessed && syllable < next; syllable += SYLLABLE_BYTES)
      if (words.has(syllable)) doubts.push({ rule: "code-store", address, syllable, problem });
  }
  return doubts;
}

/** Explores from the entry point, then from what ran, then from wherever a lost jump might lead. */
function explore(
  explorer: Explorer,
  code: Code,
  survey: Survey,
  executed: Iterable<number>,
): Remark<Doubt>[] {
  explorer.explore(code.image.entry, { called: false });
  const lost = explorer.notes.some(({ doubts }) =>
    doubts.some(({ rule }) => rule === "unresolved-jump"),
  );
  const doubts: Remark<Doubt>[] = [];
  for (const address of executed) {
    if (explorer.nodes.has(address) || explorer.abandoned || explorer.resume(address)) continue;
    const problem =
      "which the run reaches or makes a handler, there is a way that the proof does not know";
    if (!lost && doubts.length === 0)
      doubts.push({ rule: "unresolved-jump", address, syllable: address, problem });
    if (code.word(address) !== undefined) explorer.explore(address, { called: true });
  }
  explorer.guess();
  for (const address of lost ? survey.mentioned : [])
    if (!explorer.nodes.has(address)) explorer.explore(address, { called: true });
  const address = explorer.abandoned?.address;
  if (address === undefined) return doubts;
  const problem = "the proof gave up, since too many procedures share their code";
  return [...doubts, { rule: "too-complex", address, syllable: address, problem }];
}

export function proveGeneric(
  machine: Machine,
  image: Image,
  { executed = [], stored = [] }: ProofOptions = {},
): Proof {
  const core = rvexCoreOf(machine);
  const code = new Code(image, core);
  const layout = new LayoutRules(core);
  const survey = new Survey(code, layout);
  const explorer = new Explorer(
    code,
    survey,
    layout,
    new MemoryRules(core, dataPortsOf(machine, core)),
  );
  const gaps = explore(explorer, code, survey, executed);

  const { nodes, notes } = explorer;
  const faults: Remark<Rule>[] = notes.flatMap(({ violations }) => violations);
  let [bundles, syllables] = [0, 0];
  for (const { bundle, broken, guessed } of nodes.values()) {
    if (!broken) registerHazards(bundle, lanesPerGroup(core), faults);
    if (guessed) continue;
    bundles++;
    syllables += bundle.words.length - bundle.skipped;
  }
  const isGuess = ({ address }: Remark): boolean => nodes.get(address)?.guessed === true;
  const readsAfter = (guessed: boolean): Remark<Rule>[] =>
    earlyReads(
      code,
      [...nodes.values()].filter((node) => node.guessed === guessed),
    );
  const all = faults.concat(readsAfter(false));
  const guesses = [...all.filter(isGuess), ...readsAfter(true)].map((remark) => ({
    ...remark,
    problem: `which may or may not be code, ${remark.problem}`,
  }));
  const doubts = [
    ...notes.flatMap((own) => own.doubts).filter((remark) => !isGuess(remark)),
    ...faultsBehindStops(code, explorer, layout),
    ...changesToCode(explorer, stored),
  ];
  return {
    violations: findingsOf(image, [...explorer.malformed, ...all.filter((own) => !isGuess(own))]),
    unproved: findingsOf(image, [...gaps, ...doubts, ...guesses]),
    bundles,
    syllables,
    assumptions: [ASSUMPTIONS.always, ...(explorer.trustsC ? [ASSUMPTIONS.inC] : [])],
  };
}
