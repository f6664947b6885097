/** A verification, for people. */
import { formatLocation } from "../support/errors.js";
import { hex } from "../support/numbers.js";
import { counted, grouped, plural, tabulate } from "../support/text.js";
import type { Change, GenericCost } from "./cost.js";
import type { Finding } from "./proof/findings.js";
import type { Divergence, Lockstep, Verification } from "./verify.js";

const LISTED = 20;

const word = (configuration: number): string => hex(configuration, 4);

function changeText({ plain, generic }: Change, noun: string): string {
  const sign = generic < plain ? "-" : "+";
  const more = Math.abs(generic - plain);
  return `${sign}${counted(more, noun)} (${sign}${((100 * more) / (plain || 1)).toFixed(1)}% of ${grouped(plain)})`;
}

export function formatCost({ bytes, bundles, cycles }: GenericCost): string {
  const time = cycles
    ? `${changeText(cycles, "cycle")} at full width`
    : `${changeText(bundles, "cycle")} if each bundle runs once`;
  return `${time}, ${changeText(bytes, "byte")} of code`;
}

function findingLines(findings: readonly Finding[], prefix: string): string[] {
  const lines = findings
    .slice(0, LISTED)
    .map(({ rule, message }) => `${message} [${prefix}${rule}]`);
  const rest = findings.length - LISTED;
  return rest > 0 ? [...lines, `and ${grouped(rest)} more; --json lists all`] : lines;
}

function searchLines(lockstep: Lockstep): string[] {
  const { configurations, pauses, sequences, sampled } = lockstep;
  if (configurations.length === 0) return ["the given run agrees"];
  const { reconfigurations, interrupts, stalls } = sequences;
  const events = [
    counted(reconfigurations, "reconfiguration"),
    counted(interrupts, "interrupt"),
    counted(stalls, "stall"),
  ];
  return [
    `agrees in ${configurations.map(word).join(", ")}`,
    sampled
      ? `and with a reconfiguration before an issue, sampled: ${grouped(pauses.tried)} of ${grouped(pauses.possible)} (--pauses)`
      : `and with a reconfiguration before each issue in turn: ${counted(pauses.tried, "run")}`,
    `and in ${counted(sequences.tried, "random sequence")}, ${sequences.besideOthers} beside other contexts: ${events.join(", ")}`,
  ];
}

function scenarioText({ scenario }: Divergence): string {
  const { configuration, reconfigurations = [], interrupts = [], stalls = [] } = scenario;
  const changes = reconfigurations.map(
    (own) => `to ${word(own.configuration)} in cycle ${own.cycle}`,
  );
  return [
    `in ${word(configuration)}`,
    changes.length > 0 ? `reconfigured ${changes.join(", ")}` : "without any reconfiguration",
    ...(interrupts.length > 0 ? [`with ${plural(interrupts.length, "interrupt")}`] : []),
    ...(stalls.length > 0 ? [`with ${plural(stalls.length, "stall")}`] : []),
  ].join(", ");
}

export interface Extras {
  readonly cost?: GenericCost;
  /** The plain build has another status, result or output at full width. */
  readonly plainDiffers?: boolean;
  /** The text of the divergence's source line. */
  readonly source?: string;
  readonly replay?: string;
  readonly waveform?: string;
}

function divergenceRows(
  divergence: Divergence,
  { source, replay, waveform }: Extras,
): (string | undefined)[][] {
  const { address, location, rule, cycles, effect, difference } = divergence;
  return [
    ["lockstep", `diverges ${scenarioText(divergence)}`],
    [
      "  bundle",
      `${hex(address)}, which commits in cycle ${grouped(cycles.diverging)} (${grouped(cycles.reference)} at full width)`,
    ],
    ["  source", location && `${formatLocation(location)}${source ? `: ${source}` : ""}`],
    ["  rule", rule],
    ["  effect", effect],
    ["  outcome", difference],
    ["  replay", replay],
    ["  waveform", waveform],
  ];
}

function verdictOf({ generic, unproved, lockstep }: Verification): string {
  if (!generic)
    return lockstep.agrees ? "NOT generic, though no run with this input shows it" : "NOT generic";
  return unproved.length > 0
    ? `generic, but for the ${plural(unproved.length, "point")} left unproved`
    : "proved generic";
}

export function formatVerification(verification: Verification, extras: Extras = {}): string {
  const { machine, violations, unproved, proof, lockstep } = verification;
  const { reference, divergence, limits } = lockstep;
  const found = `${counted(violations.length, "violation")}, ${grouped(unproved.length)} unproved`;
  const rows = [
    ["machine", machine],
    [
      "code",
      `${counted(proof.bundles, "bundle")} (${counted(proof.syllables, "syllable")}) can run; ${found}`,
    ],
    ...proof.assumptions.map((own) => ["", `assuming that ${own}`]),
    ["full width", `${counted(reference.cycles, "cycle")}, ${counted(reference.stores, "store")}`],
    ...limits.map((limit) => ["", limit]),
    ...(divergence
      ? divergenceRows(divergence, extras)
      : searchLines(lockstep).map((line, index) => [index === 0 ? "lockstep" : "", line])),
    ["cost", extras.cost && formatCost(extras.cost)],
    [
      "",
      extras.plainDiffers
        ? "BUT the plain build ends otherwise, or prints something else: the rewriting changed the program's meaning, or it depends on its addresses or speed"
        : undefined,
    ],
    ["verdict", verdictOf(verification)],
  ].filter((row): row is string[] => row[1] !== undefined);
  return [findingLines(violations, ""), findingLines(unproved, "unproved: "), tabulate(rows)]
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.join("\n")}\n`)
    .join("\n");
}
