/** Where the branches of linked code take effect: behind their delay slots, on every path through them. */
import { cyclesOf, destinationOf, readsOf, targetOf, WORD_BYTES, writesOf } from "./instruction.js";
import type { Instruction, Latencies } from "./instruction.js";
import { Abi } from "./registers.js";
import { sameCondition } from "./rules.js";
import { signExtend } from "../../support/numbers.js";

/** How far before its call a return address may be loaded. */
const LINK_WORDS = 96;
/** Of the ways to arrive at one packet, only so many are followed. */
const MAX_ARRIVALS = 64;

const FRAME_BASES: readonly number[] = [Abi.stackPointer, Abi.framePointer];

export interface Landing {
  /** The C62x has one branch for all three, so this goes by the EABI's conventions. */
  readonly kind: "call" | "return" | "jump";
  /** Undefined where it is in a register. */
  readonly target: number | undefined;
  /** The flow may also go on to the next packet. */
  readonly conditional: boolean;
}

interface Flight {
  readonly branch: Instruction;
  readonly address: number;
  /** The cycles until its target runs. */
  readonly left: number;
  /** It is taken, or else one of the same packet is. */
  readonly certain: boolean;
  /** Its condition register has been written since it issued. */
  readonly stale?: boolean;
  /** The address of an earlier branch in flight that has tested the same value. */
  readonly follows?: number;
}

interface Arrival {
  readonly address: number;
  readonly flights: readonly Flight[];
}

function isCertain({ condition }: Instruction, branches: readonly Instruction[]): boolean {
  const isOpposite = ({ condition: other }: Instruction): boolean =>
    other?.register === condition?.register && other?.zero !== condition?.zero;
  return !condition || branches.some(isOpposite);
}

/** The branches of one pipelined loop: once the first is not taken, the others are assumed not to be. */
const repeats = (one: Flight, other: Flight): boolean =>
  sameCondition(one.branch.condition, other.branch.condition) &&
  targetOf(one.branch, one.address) === targetOf(other.branch, other.address);

/** The branches that are still in flight `cycles` later, if `taken` is the first that was taken. */
function remaining(flights: readonly Flight[], cycles: number, taken?: Flight): Flight[] {
  const untaken = flights.filter(({ left }) => (taken ? left < cycles : left <= cycles));
  const lapses = (own: Flight): boolean =>
    untaken.some((other) => own.follows === other.address || repeats(own, other));
  return flights
    .filter((own) => own.left > cycles && !lapses(own))
    .map((own) => ({
      ...own,
      left: own.left - cycles,
      certain: own.certain || (!!taken && own.follows === taken.address),
    }));
}

export class Landings {
  readonly #landings = new Map<number, Map<string, Omit<Landing, "conditional">>>();
  readonly #arrivals = new Map<number, Set<string>>();
  /** The packets behind which some path runs straight on. */
  readonly #passed = new Set<number>();
  /** The addresses of the MVKs that give B3 each lower half. */
  readonly #links = new Map<number, number[]>();
  /** The branches through a register that holds a saved return address, as GCC writes them. */
  readonly #throughSaved = new Set<number>();

  /** `starts` has the address of every packet, in ascending order. */
  constructor(
    private readonly packetAt: (address: number) => readonly Instruction[] | undefined,
    starts: readonly number[],
    private readonly latencies: Latencies,
  ) {
    const saved = new Set<number>();
    for (const address of starts) {
      for (const [index, own] of (packetAt(address) ?? []).entries())
        this.#note(own, address + index * WORD_BYTES, saved);
    }
    // What no earlier code reaches is entered with no branch in flight.
    for (const address of starts) {
      const work: Arrival[] = this.#arrivals.has(address) ? [] : [{ address, flights: [] }];
      for (let arrival; (arrival = work.pop());) work.push(...this.#pass(arrival));
    }
  }

  /** Those whose last delay slot is in the packet at `address`. */
  behind(address: number): Landing[] {
    const conditional = this.#passed.has(address);
    return [...(this.#landings.get(address)?.values() ?? [])].map((own) => ({
      ...own,
      conditional,
    }));
  }

  /** `saved` has the registers that last got a word of the frame, or a copy of B3. */
  #note(instruction: Instruction, address: number, saved: Set<number>): void {
    const [
      {
        form,
        operands: [first],
      },
      target,
    ] = [instruction, destinationOf(instruction)];
    if (form.kind === "branch" && first.kind === "register" && saved.has(first.register))
      this.#throughSaved.add(address);
    if (target?.kind !== "register") return;
    const fromFrame = first.kind === "address" && FRAME_BASES.includes(first.base);
    const copies =
      /^(OR|ADD)$/.test(form.mnemonic) && readsOf(instruction).join() === String(Abi.returnAddress);
    if (fromFrame || copies) saved.add(target.register);
    else saved.delete(target.register);
    if (
      form.mnemonic === "MVK" &&
      first.kind === "constant" &&
      target.register === Abi.returnAddress
    )
      this.#links.set(first.value, [...(this.#links.get(first.value) ?? []), address]);
  }

  #kindOf({ branch, address }: Flight, next: number): Landing["kind"] {
    const [operand] = branch.operands;
    if (operand.kind === "control" || readsOf(branch).includes(Abi.returnAddress)) return "return";
    const isNear = (at: number): boolean => at < next && next - at <= LINK_WORDS * WORD_BYTES;
    if (this.#links.get(signExtend(next, 16))?.some(isNear)) return "call";
    return this.#throughSaved.has(address) ? "return" : "jump";
  }

  #isNew({ address, flights }: Arrival): boolean {
    const key = flights.map((own) => `${own.address}+${own.left} ${own.certain}`).join();
    const seen = this.#arrivals.get(address) ?? new Set<string>();
    if (seen.has(key) || seen.size >= MAX_ARRIVALS) return false;
    this.#arrivals.set(address, seen.add(key));
    return true;
  }

  /** Gives where the flow can go from one packet. */
  #pass(arrival: Arrival): Arrival[] {
    const { address } = arrival;
    const packet = this.packetAt(address);
    if (!packet || !this.#isNew(arrival)) return [];
    const next = address + packet.length * WORD_BYTES;
    const branches = packet.filter(({ form }) => form.kind === "branch");
    const issued = branches.map((branch) => ({
      ...{ branch, address: address + packet.indexOf(branch) * WORD_BYTES },
      ...{ left: this.latencies.branchLatency, certain: isCertain(branch, branches) },
      follows: arrival.flights.find(
        (own) => !own.stale && sameCondition(own.branch.condition, branch.condition),
      )?.address,
    }));
    const written = packet
      .flatMap((own) => writesOf(own, this.latencies))
      .map(({ register }) => register);
    const flights: Flight[] = [...arrival.flights, ...issued].map((own) =>
      written.includes(own.branch.condition?.register ?? -1) ? { ...own, stale: true } : own,
    );
    const idles = packet.some(({ form }) => form.kind === "idle");
    const cycles = idles ? Infinity : Math.max(...packet.map(cyclesOf));
    const leaves = Math.min(...flights.map(({ certain, left }) => (certain ? left : Infinity)));
    const onward: Arrival[] = [];
    for (const flight of flights) {
      const { branch, address: at, left } = flight;
      if (left > Math.min(cycles, leaves)) continue;
      const [kind, target] = [this.#kindOf(flight, next), targetOf(branch, at)];
      const known = this.#landings.get(address) ?? new Map<string, Omit<Landing, "conditional">>();
      this.#landings.set(address, known.set(`${kind} ${target}`, { kind, target }));
      if (kind === "call") onward.push({ address: next, flights: [] });
      else if (target !== undefined)
        onward.push({ address: target, flights: remaining(flights, left, flight) });
    }
    if (leaves <= cycles && leaves < Infinity) return onward;
    this.#passed.add(address);
    return [...onward, { address: next, flights: remaining(flights, cycles) }];
  }
}
