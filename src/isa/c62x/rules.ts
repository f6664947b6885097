/** What one execute packet may hold. The hardware has no interlocks, so it checks none of this. */
import type { Form } from "./forms.js";
import { crossedRegisterOf, cyclesOf, dataRegisterOf, destinationOf } from "./instruction.js";
import { FETCH_PACKET_WORDS, readsOf, sourcesOf, unitNameOf, writesOf } from "./instruction.js";
import type { Condition, Instruction, Latencies, Operand } from "./instruction.js";
import { registerName, sideOf } from "./registers.js";

// prettier-ignore
export type PacketRule =
  | "packet-size" | "unit" | "cross-path" | "load-store-path" | "long-write" | "long-read"
  | "long-read-store" | "five-reads" | "write-conflict" | "two-branches" | "multicycle-nop";

/** The others are broken by one instruction alone, which then has no encoding. */
export type Rule = PacketRule | "unit-form" | "later-isa" | "register" | "predicate" | "constant";

export interface PacketLimits extends Latencies {
  readonly crossPaths: number;
}

export interface Violation {
  readonly rule: PacketRule;
  /** The place in the packet of the first instruction that does not fit with those before it. */
  readonly index: number;
  /** Ends with the rule's name. */
  readonly problem: string;
}

const MAX_READS = 4;

export const withRule = (problem: string, rule: Rule): string => `${problem} (rule ${rule})`;

/** Whether two instructions of one packet always run together. */
export const sameCondition = (a: Condition | undefined, b: Condition | undefined): boolean =>
  a?.register === b?.register && a?.zero === b?.zero;

/** Says why `next` cannot join the `earlier` instructions of its packet. */
type Check = (
  earlier: readonly Instruction[],
  next: Instruction,
  limits: PacketLimits,
) => string | false;

const file = (side: number): string => `file ${"AB"[side]}`;
const isPair = (operand: Operand | undefined): boolean => operand?.kind === "pair";
const writesLong = (instruction: Instruction): boolean => isPair(destinationOf(instruction));
const readsLong = (instruction: Instruction): boolean => sourcesOf(instruction).some(isPair);
const isBranch = ({ kind }: Form): boolean => kind === "branch";
const waits = (own: Instruction): boolean => own.form.kind === "idle" || cyclesOf(own) > 1;

function dataSideOf(instruction: Instruction): number | undefined {
  const register = dataRegisterOf(instruction);
  return register === undefined ? undefined : sideOf(register);
}

const oneEachSide =
  (uses: (instruction: Instruction) => boolean, what: string): Check =>
  (earlier, next) =>
    uses(next) &&
    earlier.some((own) => own.side === next.side && uses(own)) &&
    `${file(next.side)} has one port for 40-bit ${what}, and this packet needs two`;

const crossPath: Check = (earlier, next, { crossPaths }) => {
  if (crossedRegisterOf(next) === undefined) return false;
  const crossed = [...earlier, next].flatMap(
    (own) => (own.side === next.side ? crossedRegisterOf(own) : undefined) ?? [],
  );
  return (
    crossed.length > crossPaths &&
    `the cross path ${next.side + 1}X carries ${crossPaths} a cycle, and this packet sends ${crossed.map(registerName).join(" and ")} over it`
  );
};

const loadStorePath: Check = (earlier, next) => {
  const side = dataSideOf(next);
  return (
    side !== undefined &&
    earlier.some((own) => dataSideOf(own) === side) &&
    `two loads or stores of one packet have their data in ${file(side)}; one must use ${file(1 - side)}`
  );
};

const storesBesideLong = (store: Instruction, long: Instruction): boolean =>
  store.form.kind === "store" && dataSideOf(store) === long.side && readsLong(long);

const longReadStore: Check = (earlier, next) =>
  earlier.some((own) => storesBesideLong(own, next) || storesBesideLong(next, own)) &&
  `a 40-bit source and the data of a store share one port of ${file(dataSideOf(next) ?? next.side)}`;

const fiveReads: Check = (earlier, next) => {
  // No instruction reads a register more than twice.
  if (2 * (earlier.length + 1) <= MAX_READS) return false;
  const counts = new Map<number, number>();
  for (const register of [...earlier, next].flatMap(readsOf)) {
    counts.set(register, (counts.get(register) ?? 0) + 1);
  }
  for (const [register, count] of counts) {
    if (count > MAX_READS)
      return `${registerName(register)} is read ${count} times in one packet, and ${MAX_READS} is the most`;
  }
  return false;
};

const writeConflict: Check = (earlier, next, limits) => {
  const writes = writesOf(next, limits);
  for (const other of earlier) {
    if (!sameCondition(other.condition, next.condition)) continue;
    const clash = writesOf(other, limits).find(({ register, latency }) =>
      writes.some((own) => own.register === register && own.latency === latency),
    );
    if (clash)
      return `${other.form.mnemonic} and ${next.form.mnemonic} both write ${registerName(clash.register)} in the same cycle`;
  }
  return false;
};

const CHECKS = Object.entries({
  "packet-size": (earlier) =>
    earlier.length >= FETCH_PACKET_WORDS &&
    `a packet holds at most ${FETCH_PACKET_WORDS} instructions`,
  unit: (earlier, next) =>
    next.form.unit !== undefined &&
    earlier.some(({ form, side }) => form.unit === next.form.unit && side === next.side) &&
    `${unitNameOf(next)} is used twice in one packet; a unit takes one instruction, whatever the conditions`,
  "cross-path": crossPath,
  "load-store-path": loadStorePath,
  "long-write": oneEachSide(writesLong, "results"),
  "long-read": oneEachSide(readsLong, "sources"),
  "long-read-store": longReadStore,
  "five-reads": fiveReads,
  "write-conflict": writeConflict,
  "two-branches": (earlier, next) =>
    isBranch(next.form) &&
    earlier.some((own) => isBranch(own.form) && sameCondition(own.condition, next.condition)) &&
    "two branches of one packet are taken together; give them conditions that exclude each other",
  "multicycle-nop": (earlier, next) =>
    waits(next) &&
    earlier.some(waits) &&
    "a packet holds at most one IDLE or NOP of several cycles",
} satisfies Record<PacketRule, Check>) as [PacketRule, Check][];

/** The rule that `next` would break by joining `earlier`, which must be legal itself. */
export function violationOnJoining(
  earlier: readonly Instruction[],
  next: Instruction,
  limits: PacketLimits,
): Violation | undefined {
  if (earlier.length === 0) return undefined;
  for (const [rule, check] of CHECKS) {
    const problem = check(earlier, next, limits);
    if (problem) return { rule, index: earlier.length, problem: withRule(problem, rule) };
  }
  return undefined;
}

/**
 * The first rule that a packet breaks whatever its registers hold. Two writes or two branches under
 * differing conditions pass, since only a run can tell if they meet.
 */
export function packetViolation(
  packet: readonly Instruction[],
  limits: PacketLimits,
): Violation | undefined {
  for (let index = 1; index < packet.length; index++) {
    const violation = violationOnJoining(packet.slice(0, index), packet[index], limits);
    if (violation) return violation;
  }
  return undefined;
}
