/** The phases from PG to E1: the work of `Fetch`, `Dispatch` and `Branches`, done ahead. */
import { FOREVER } from "../../hardware/c62x/decoded.js";
import { Slot } from "../../hardware/c62x/signals.js";
import type { Unit } from "../../hardware/c62x/units.js";
import type { C62x } from "../../hardware/cores/c62x.js";
import { FETCH_PACKET_BYTES } from "../../isa/c62x/instruction.js";
import type { Input, Register } from "../../kernel/index.js";
import { force } from "../../kernel/signal.js";
import { fetchPacketOf, type Packet, type Program } from "./program.js";
import type { Front, Held } from "./state.js";

/** One cycle of the front end. */
export interface Move {
  readonly next: Front;
  /** The fetch packet that it asks for. */
  readonly fetch: number | undefined;
}

interface Words {
  readonly fault: Input;
  readonly words: readonly Input[];
}

const unsigned = ({ value }: Input): number => value >>> 0;

export class FrontEnd {
  readonly #units: readonly Unit[];
  /** The registers that each unit's `decode` sets. */
  readonly #decoded: readonly (readonly Register[])[];
  readonly #fetches: readonly Input[];
  readonly #held: Record<"dp" | "dc" | "e1", Record<keyof Held, Input>>;

  constructor(
    private readonly core: C62x,
    private readonly program: Program,
  ) {
    const { fetch, dispatch, sequencer } = core;
    this.#units = core.units();
    this.#decoded = this.#units.map(({ e1 }) => Object.values(e1));
    this.#fetches = [fetch.pc, ...fetch.phases.all.map(({ address }) => address)];
    const dp = { slot: dispatch.state, address: dispatch.address };
    this.#held = { dp, dc: sequencer.dc, e1: sequencer.e1 };
  }

  packetIn({ slot, address }: Held): Packet | undefined {
    return slot === Slot.packet ? this.program.packetAt(address) : undefined;
  }

  /** The fetch packets whose words have been read, from PW to DP. */
  underWay({ fetches, dp }: Front): number[] {
    return [...fetches.slice(this.core.fetch.sending + 1), dp.address].map(fetchPacketOf);
  }

  /**
   * `branches` says whether E1 has a branch, and `target` where that leads if it is taken.
   * Undefined where DP has a packet that cannot run.
   */
  move(front: Front, branches: boolean, target: number | undefined): Move | undefined {
    const { fetches, dp, dc, e1, from } = front;
    const packet = this.packetIn(dp);
    if (dp.slot === Slot.packet && !packet) return undefined;
    const { length, sending } = this.core.fetch;
    const targets = front.taken | (target === undefined ? 0 : 1);
    const consumed = packet !== undefined && packet.end % FETCH_PACKET_BYTES === 0;
    const moves = consumed ? length : 32 - Math.clz32(targets & ((1 << length) - 1));
    const formed = [target ?? fetches[0], ...fetches.slice(1)];
    const handed = [(fetchPacketOf(formed[0]) + FETCH_PACKET_BYTES) >>> 0, ...formed];
    const kept = (2 << from.length) - 1;
    const lands = (targets >> (length - 1)) & 1;
    const next: Front = {
      fetches: fetches.map((own, phase) => (moves >= Math.max(1, phase) ? handed[phase] : own)),
      ...(lands
        ? { dp: { slot: Slot.packet, address: formed[length - 1] }, pauses: 0 }
        : dispatched(front, packet)),
      dc: dp,
      e1: dc,
      taken: (targets << 1) & kept,
      issued: ((front.issued | +branches) << 1) & kept,
      from: [target === undefined ? 0 : e1.address, ...from.slice(0, -1)],
    };
    return { next, fetch: moves > sending ? fetchPacketOf(formed[sending]) : undefined };
  }

  /** Undefined while the pipeline fills, or holds a fault. */
  capture(): Front | undefined {
    const { dispatch, branches } = this.core;
    const [dp, dc, e1] = Object.values(this.#held).map(({ slot, address }) => ({
      slot: slot.value,
      address: unsigned(address),
    }));
    if ([dp, dc, e1].some(({ slot }) => slot < Slot.packet || slot > Slot.idle)) return undefined;
    return {
      ...{ dp, dc, e1, fetches: this.#fetches.map(unsigned), pauses: dispatch.pauses.value },
      ...{ taken: branches.taken.value, issued: branches.issued.value },
      from: branches.from.map(unsigned),
    };
  }

  /** Whether the hardware has the words that `leave` would give it. */
  isCurrent(front: Front): boolean {
    const holders = this.#holders(this.core.fetch.port.reply);
    const fetched = this.underWay(front).every((address, phase) => {
      const { fault, words } = holders[phase];
      const wanted = this.program.fetched(address);
      if (!wanted) return fault.value !== 0 && this.program.routes.hole !== undefined;
      return !fault.value && words.every(({ value }, index) => value === wanted[index]);
    });
    const has = (held: Held, wordOf: (unit: Unit) => Input): boolean =>
      held.slot !== Slot.packet ||
      !!this.packetIn(held)?.words.every((word, unit) => word === wordOf(this.#units[unit]).value);
    return fetched && has(front.dc, ({ dc }) => dc) && has(front.e1, ({ e1 }) => e1.word);
  }

  leave(front: Front): void {
    const { dispatch, branches } = this.core;
    this.#fetches.forEach((own, phase) => force(own, front.fetches[phase]));
    for (const phase of ["dp", "dc", "e1"] as const) {
      force(this.#held[phase].slot, front[phase].slot);
      force(this.#held[phase].address, front[phase].address);
    }
    force(dispatch.pauses, front.pauses);
    force(branches.taken, front.taken);
    force(branches.issued, front.issued);
    branches.from.forEach((own, age) => force(own, front.from[age]));
    const [awaited, ...received] = this.underWay(front);
    this.program.routes.answer(awaited, this.program.fetched(awaited) ?? []);
    this.#holders().forEach(({ fault, words }, phase) => {
      const fetched = this.program.fetched(received[phase]);
      force(fault, fetched ? 0 : 1);
      fetched?.forEach((word, index) => force(words[index], word));
    });
    const [dc, e1] = [this.packetIn(front.dc), this.packetIn(front.e1)];
    this.#units.forEach((unit, number) => {
      force(unit.dc, dc?.words[number] ?? 0);
      unit.decode(e1?.words[number] ?? 0);
      for (const own of this.#decoded[number]) force(own, own.next);
    });
  }

  #holders(...before: Words[]): Words[] {
    const { fetch, dispatch } = this.core;
    return [...before, ...(fetch.received ? [fetch.received] : []), dispatch];
  }
}

/** DP behind a cycle in which no target lands. */
function dispatched(
  { dp, pauses }: Front,
  packet: Packet | undefined,
): Pick<Front, "dp" | "pauses"> {
  const address = packet?.end ?? dp.address;
  if (packet?.cycles === FOREVER || dp.slot === Slot.idle)
    return { dp: { slot: Slot.idle, address }, pauses: 0 };
  const left = (packet?.cycles ?? pauses) - 1;
  return { dp: { slot: left > 0 ? Slot.pause : Slot.packet, address }, pauses: left };
}
