/** Where the branches of linked code take effect: behind their delay slots, on every path through them. */
import { cyclesOf, destinationOf, targetOf, WORD_BYTES } from "../../isa/c62x/instruction.js";
import type { Instruction, Latencies } from "../../isa/c62x/instruction.js";
import { Abi } from "../../isa/c62x/registers.js";
import { signExtend } from "../../support/numbers.js";

/** How far before its call a return address may be loaded. */
const LINK_WORDS = 96;
/** Of the ways to arrive at one packet, only so many are followed. */
const MAX_ARRIVALS = 64;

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

export class Landings {
  readonly #landings = new Map<number, Map<string, Omit<Landing, "conditional">>>();
  readonly #arrivals = new Map<number, Set<string>>();
  /** The packets behind which some path runs straight on. */
  readonly #passed = new Set<number>();
  /** The addresses of the MVKs that give B3 each lower half. */
  readonly #links = new Map<number, number[]>();

  /** `starts` has the address of every packet, in ascending order. */
  constructor(
    private readonly packetAt: (address: number) => readonly Instruction[] | undefined,
    starts: readonly number[],
    private readonly latencies: Latencies,
  ) {
    for (const address of starts)
      for (const own of packetAt(address) ?? []) this.#noteLink(own, address);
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

  #noteLink(instruction: Instruction, address: number): void {
    const [[value], target] = [instruction.operands, destinationOf(instruction)];
    if (instruction.form.mnemonic !== "MVK" || value.kind !== "constant") return;
    if (target?.kind === "register" && target.register === Abi.returnAddress)
      this.#links.set(value.value, [...(this.#links.get(value.value) ?? []), address]);
  }

  #kindOf({ operands: [operand] }: Instruction, next: number): Landing["kind"] {
    const returns =
      operand.kind === "control" ||
      (operand.kind === "register" && operand.register === Abi.returnAddress);
    const isNear = (at: number): boolean => at < next && next - at <= LINK_WORDS * WORD_BYTES;
    const isLinked = this.#links.get(signExtend(next, 16))?.some(isNear);
    return returns ? "return" : isLinked ? "call" : "jump";
  }

  #isNew({ address, flights }: Arrival): boolean {
    const key = flights.map((own) => `${own.address}+${own.left}`).join();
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
    }));
    const flights = [...arrival.flights, ...issued];
    const after = (cycles: number): Flight[] =>
      flights
        .filter(({ left }) => left > cycles)
        .map((own) => ({ ...own, left: own.left - cycles }));
    const idles = packet.some(({ form }) => form.kind === "idle");
    const cycles = idles ? Infinity : Math.max(...packet.map(cyclesOf));
    const leaves = Math.min(...flights.map(({ certain, left }) => (certain ? left : Infinity)));
    const onward: Arrival[] = [];
    for (const { branch, address: at, left } of flights) {
      if (left > Math.min(cycles, leaves)) continue;
      const [kind, target] = [this.#kindOf(branch, next), targetOf(branch, at)];
      const known = this.#landings.get(address) ?? new Map<string, Omit<Landing, "conditional">>();
      this.#landings.set(address, known.set(`${kind} ${target}`, { kind, target }));
      if (kind === "call") onward.push({ address: next, flights: [] });
      else if (target !== undefined) onward.push({ address: target, flights: after(left) });
    }
    if (leaves <= cycles && leaves < Infinity) return onward;
    this.#passed.add(address);
    return [...onward, { address: next, flights: after(cycles) }];
  }
}
