import type { Arbiter } from "../../hardware/interconnect/arbiter.js";
import type { Delay } from "../../hardware/interconnect/delay.js";
import type { DataController } from "../../hardware/memory/data-controller.js";
import type { Memory } from "../../hardware/memory/memory.js";
import { bitMask, Command } from "../../hardware/port.js";
import { force } from "../../kernel/signal.js";

/** A group's two masters. The number of one is twice its group, plus this. */
export const Side = { data: 0, instructions: 1 } as const;
export const NOBODY = -1;

export interface BusParts {
  /** For each lane group, the arbiter between its caches; and the one between the groups. */
  readonly groups: readonly Arbiter[];
  readonly arbiter: Arbiter;
  readonly delay: Delay | undefined;
  readonly latency: number;
  readonly controllers: readonly DataController[];
  readonly memory: Memory;
}

/** The two levels of `Arbiter` and the `Delay` behind a ρ-VEX's caches. A line fill locks both. */
export class SharedBus {
  /** The masters that have asked and have no reply yet, as a mask; and those of them that write. */
  asking = 0;
  writing = 0;
  /** What the last read has brought. */
  word = 0;
  /** The master whose write the bus shows in this cycle. */
  writer = NOBODY;
  readonly address: Int32Array;
  readonly #data: Int32Array;
  readonly #mask: Int32Array;
  /** By group, as masks: a request was on its lines in the last cycle; its winner is the line fill. */
  #serving = 0;
  #sides = 0;
  #winner = 0;
  #busServing = false;
  #remaining = 0;

  constructor(private readonly parts: BusParts) {
    this.address = new Int32Array(2 * parts.groups.length);
    this.#data = this.address.slice();
    this.#mask = this.address.slice();
  }

  /** Starts a cycle, and returns the master that has its reply in it. */
  answer(): number {
    if (!this.#busServing || this.#remaining > 0) return NOBODY;
    const master = this.#masterOf(this.#winner);
    this.asking &= ~(1 << master);
    this.writing &= ~(1 << master);
    return master;
  }

  read(master: number, address: number): void {
    this.asking |= 1 << master;
    this.address[master] = address;
  }

  write(master: number, address: number, data: number, mask: number): void {
    this.read(master, address);
    this.writing |= 1 << master;
    this.#data[master] = data;
    this.#mask[master] = mask;
  }

  /** Ends the cycle in which `answered` had its reply. */
  tick(answered: number): void {
    this.writer = NOBODY;
    if (this.asking !== 0 || answered !== NOBODY) this.#arbitrate(answered);
  }

  #arbitrate(answered: number): void {
    const { groups, arbiter } = this.parts;
    const locked =
      this.#busServing && (this.#remaining > 0 || (answered & 1) === Side.instructions);
    let waiting = 0;
    for (let group = 0; group < groups.length; group++) waiting |= this.#choose(group, answered);
    this.#serving = waiting;
    for (let tried = 0; !locked && tried < groups.length; tried++) {
      this.#winner = this.#winner + 1 === groups.length ? 0 : this.#winner + 1;
      if ((waiting >> this.#winner) & 1) break;
    }
    for (let rest = waiting & ~(1 << this.#winner); rest !== 0; rest &= rest - 1)
      arbiter.waitCycles.count++;
    this.#busServing = ((waiting >> this.#winner) & 1) !== 0;
    const master = this.#masterOf(this.#winner);
    if (this.#busServing && (this.writing >> master) & 1) this.writer = master;
    if (this.#remaining > 0) this.#remaining--;
    else if (this.#busServing) this.#transfer(master);
  }

  /** Whether a write to that word has yet to reach memory, or may have. */
  isWriting(address: number): boolean {
    return this.address.some(
      (own, master) => (this.writing >> master) & 1 && (own ^ address) >>> 2 === 0,
    );
  }

  /** Only writes can be under way, since a read stalls the core. */
  enter(): void {
    const { groups, arbiter, delay } = this.parts;
    this.asking = this.writing = this.#serving = this.#sides = 0;
    groups.forEach(({ serving, winner, held: [{ request, reply }] }, group) => {
      const { address, data, mask } = request;
      this.#serving |= serving.value << group;
      this.#sides |= winner.value << group;
      if (reply.busy.value) this.write(2 * group, address.value, data.value, mask.value);
    });
    this.#winner = arbiter.winner.value;
    this.#busServing = arbiter.serving.value !== 0;
    this.#remaining = delay?.remaining.value ?? 0;
  }

  leave(): void {
    const { groups, arbiter, delay, controllers } = this.parts;
    groups.forEach((own, group) => {
      const master = 2 * group;
      const writing = (this.writing >> master) & 1;
      force(own.serving, (this.#serving >> group) & 1);
      force(own.winner, (this.#sides >> group) & 1);
      for (const { request, reply } of [own.held[Side.data], arbiter.held[group]]) {
        force(reply.busy, writing);
        force(request.command, writing ? Command.write : Command.none);
        force(request.lock, 0);
      }
      const copies = [own.held[Side.data], arbiter.held[group], controllers[group].bus];
      for (const { request } of writing ? copies : []) {
        force(request.address, this.address[master]);
        force(request.data, this.#data[master]);
        force(request.mask, this.#mask[master]);
      }
    });
    force(arbiter.winner, this.#winner);
    force(arbiter.serving, +this.#busServing);
    if (delay) force(delay.remaining, this.#remaining);
    this.writing = 0;
  }

  #masterOf(group: number): number {
    return 2 * group + ((this.#sides >> group) & 1);
  }

  /** One group's arbiter. Returns the group's bit if it passes a request on. */
  #choose(group: number, answered: number): number {
    const asking = (this.asking >> (2 * group)) & 3;
    if (asking === 0) return 0;
    let side = (this.#sides >> group) & 1;
    const keeps = (this.#serving >> group) & 1 && answered !== 2 * group + Side.data;
    if (!keeps && (asking >> (side ^ 1)) & 1) {
      side ^= 1;
      this.#sides ^= 1 << group;
    }
    this.parts.groups[group].waitCycles.count += (asking >> (side ^ 1)) & 1;
    return ((asking >> side) & 1) << group;
  }

  #transfer(master: number): void {
    const { memory, delay, latency } = this.parts;
    const offset = (this.address[master] - memory.region.base) | 0;
    this.#remaining = latency - 1;
    if (delay) delay.transfers.count++;
    if (this.writer === NOBODY) {
      this.word = memory.cells.read(offset);
      memory.reads.count++;
    } else {
      memory.cells.write(offset, this.#data[master], bitMask(this.#mask[master]));
      memory.writes.count++;
    }
  }
}
