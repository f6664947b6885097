import { FETCH_PACKET_BYTES, FETCH_PACKET_WORDS } from "../../isa/c62x/instruction.js";
import {
  Component,
  input,
  output,
  register,
  registers,
  sampled,
  type Input,
  type Register,
} from "../../kernel/index.js";
import { repeat } from "../../support/numbers.js";
import { ADDRESS, ALL_BYTES, Command, masterPort } from "../port.js";
import { Phases } from "./signals.js";

/** DP and DC take the rest of a branch's latency. */
export const fetchPhasesOf = (branchLatency: number): number => branchLatency - 2;

/** A longer pipeline takes more time over the address. A shorter one loses PR, and then PS. */
export function fetchPhaseNames(phases: number): string[] {
  if (phases < 4) return phases === 3 ? ["pg", "ps", "pw"] : ["pg", "pw"];
  return ["pg", ...repeat(phases - 4, (extra) => `pg${extra + 2}`), "ps", "pw", "pr"];
}

export interface Fetched {
  readonly address: Input;
  readonly fault: Input;
  readonly words: readonly Input[];
}

/**
 * PG, PS, PW and PR. They wait while DP works through a fetch packet, but a branch's target never
 * does: it takes all behind it along, and replaces a packet ahead that its delay slots cannot reach.
 */
export class Fetch extends Component {
  readonly flow = input(1);
  /** DP is done with its fetch packet. */
  readonly consumed = input(1);
  /** Bit n: phase n holds a target. */
  readonly targets = input(this.branchLatency + 1);
  readonly branching = input(1);
  readonly target = input(ADDRESS);
  readonly interrupting = sampled(input(1));
  readonly vector = sampled(input(ADDRESS));

  readonly port = masterPort(FETCH_PACKET_WORDS);
  readonly pg = { address: output(ADDRESS) };
  /** So many phases, from PG on, hand their packets on. */
  readonly moves = output({ width: 4, display: "decimal" });

  /** What PG forms unless a branch is taken. */
  readonly pc: Register;
  /** Those behind PG. The words in PW are the reply that the port holds. */
  readonly phases: Phases<{ readonly address: Register }>;
  readonly received: { readonly fault: Register; readonly words: readonly Register[] } | undefined;
  readonly length: number = fetchPhasesOf(this.branchLatency);
  /** The number of the phase that sends the address. */
  readonly sending: number;

  constructor(
    private readonly branchLatency: number,
    entry: number,
  ) {
    super();
    const names = fetchPhaseNames(this.length);
    this.pc = register({ ...ADDRESS, initial: entry & -4 });
    this.phases = new Phases(this, names.slice(1), () => registers({ address: ADDRESS }));
    this.sending = names.indexOf("pw") - 1;
    this.received = names.includes("pr")
      ? { fault: register(1), words: repeat(FETCH_PACKET_WORDS, () => register(32)) }
      : undefined;
  }

  /** What the last phase offers to DP. */
  fetched(): Fetched {
    const { fault, words } = this.received ?? this.port.reply;
    return { address: this.phases.all[this.length - 2].address, fault, words };
  }

  override evaluate(): void {
    const { request } = this.port;
    this.pg.address.value = this.branching.value ? this.target.value : this.pc.value;
    const withTargets = 32 - Math.clz32(this.targets.value & ((1 << this.length) - 1));
    this.moves.value = !this.flow.value ? 0 : this.consumed.value ? this.length : withTargets;
    request.command.value = this.moves.value > this.sending ? Command.read : Command.none;
    const { address } = this.sending === 0 ? this.pg : this.phases.all[this.sending - 1];
    request.address.value = address.value & -FETCH_PACKET_BYTES;
    request.mask.value = ALL_BYTES;
  }

  override clockEnabled(): boolean {
    return (this.moves.value | this.interrupting.value) !== 0;
  }

  override tick(): void {
    const { received } = this;
    const { all } = this.phases;
    const moves = this.moves.value;
    const following = (this.pg.address.value & -FETCH_PACKET_BYTES) + FETCH_PACKET_BYTES;
    this.pc.next = this.interrupting.value ? this.vector.value : following | 0;
    for (let phase = 0; phase < all.length; phase++) {
      const before = phase === 0 ? this.pg : all[phase - 1];
      if (moves > phase) all[phase].address.next = before.address.value;
    }
    if (received === undefined || moves < all.length) return;
    const { fault, words } = this.port.reply;
    received.fault.next = fault.value;
    for (let word = 0; word < words.length; word++) received.words[word].next = words[word].value;
  }
}
