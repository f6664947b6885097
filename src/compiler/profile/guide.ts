/** Puts the counts of a profile on the IR, where the optimiser looks for them. */
import { formatLocation, InputError } from "../../support/errors.js";
import { printable, quote } from "../../support/text.js";
import type { IrFunction } from "../ir/ir.js";
import type { Module } from "../ir/module.js";
import type { BranchProfile, FunctionCounts } from "./branch-profile.js";
import { checksumOf, flagsOf, forksOf, type ShapingOptions } from "./shape.js";
import { withBody, withDefinitions } from "./wrapping.js";

export interface GuideOptions extends ShapingOptions {
  /** Only warns of a function that no longer fits the profile, and compiles it without. */
  readonly skipStale?: boolean;
  readonly onWarnings?: (text: string) => void;
}

const baseName = (path: string): string => path.replace(/^.*[/\\]/s, "");

const sum = (counts: readonly number[]): number => counts.reduce((all, own) => all + own, 0);

function annotate(body: IrFunction, runs: BranchProfile): void {
  const forks = forksOf(body);
  for (const { name, branches, location } of runs) {
    const fits = forks.every(
      ({ end }, at) => end.targets.length === branches.at(at)?.counts.length,
    );
    if (fits && branches.length === forks.length) continue;
    throw new InputError(
      `the counts for ${quote(name)} do not fit its ${forks.length} branches, so lines were lost or added; profile the program again`,
      location,
    );
  }
  body.calls = sum(runs.map(({ calls }) => calls));
  forks.forEach((block, at) => {
    const { end } = block;
    const counts = end.targets.map((_, to) => sum(runs.map((run) => run.branches[at].counts[to])));
    if (sum(counts) === 0) return;
    block.end = {
      ...end,
      ...(end.op === "switch" ? { counts } : { probability: counts[0] / sum(counts) }),
    };
  });
}

class Guide {
  readonly #byName = new Map<string, FunctionCounts[]>();
  /** What the profile has of this file, which may be built from another folder now. */
  readonly #own: BranchProfile;
  readonly #warned = new Set<string>();

  constructor(
    private readonly source: string,
    profile: BranchProfile,
    private readonly options: GuideOptions,
  ) {
    for (const own of profile)
      this.#byName.set(own.name, [...(this.#byName.get(own.name) ?? []), own]);
    const exact = profile.filter((own) => own.source === source);
    this.#own =
      exact.length > 0 ? exact : profile.filter((own) => baseName(own.source) === baseName(source));
  }

  apply(body: IrFunction): void {
    const known = this.#own.length > 0;
    const named = this.#byName.get(body.name) ?? [];
    const sources = new Set(this.#own.map(({ source }) => source));
    const candidates = known ? named.filter(({ source }) => sources.has(source)) : named;
    const checksum = checksumOf(body);
    const runs = candidates.filter((own) => own.checksum === checksum);
    if (runs.length > 0) annotate(body, runs);
    else if (known || (body.name === "main" && named.length > 0))
      this.#stale(body, candidates.at(0));
    else this.#warn(`${this.source}: warning: the profile has no counts for this file`);
  }

  #stale({ name, location }: IrFunction, found: FunctionCounts | undefined): void {
    const old = found ?? this.#own[0];
    const flags = flagsOf(this.options);
    const cause =
      this.#own.length === 0
        ? `it was made from ${printable(old.source)}`
        : old.flags !== flags
          ? `it was made with ${printable(old.flags)}, and this build has ${printable(flags)}`
          : found
            ? "the function, or one that is inlined into it, has changed since"
            : "the function is new, or was inlined everywhere before";
    const where = old.location ? ` ${formatLocation(old.location)}` : "";
    const problem = `the profile${where} is stale for ${quote(name)}: ${cause}`;
    if (this.options.skipStale)
      return this.#warn(`${formatLocation(location)}: warning: ${problem}`);
    const remedy = "profile the program again, or use the rest with --skip-stale";
    throw new InputError(`${problem}; ${remedy}`, location);
  }

  #warn(text: string): void {
    if (!this.#warned.has(text)) this.options.onWarnings?.(`${text}\n`);
    this.#warned.add(text);
  }
}

export function guided(module: Module, profile: BranchProfile, options: GuideOptions): Module {
  const guide = new Guide(module.name, profile, options);
  const definitions = [...module.definitions].map(
    ([name, own]) => [name, withBody(own, (body) => guide.apply(body))] as const,
  );
  return withDefinitions(module, new Map(definitions));
}
