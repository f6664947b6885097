import { counter, registers } from "../../kernel/index.js";
import { parameter } from "../../machine/parameters.js";
import { InputError } from "../../support/errors.js";
import { countOnes, isPowerOfTwo, type Endian } from "../../support/numbers.js";
import { defineComponent } from "../component-type.js";
import { anyRequest, Command } from "../port.js";
import { holds, type Region } from "../region.js";
import { Memory, MEMORY_PARAMETERS, memoryRegion } from "./memory.js";

export interface Banking {
  /** Equal parts of the memory, one behind the other, each with banks of its own. */
  readonly blocks: number;
  /** A power of two, as is their width in bytes. */
  readonly banks: number;
  readonly bankWidth: number;
}

/**
 * RAM of single-ported banks. A request takes effect as in any memory, but its reply waits for those
 * that came first, or on a lower port, and need one of its banks.
 */
export class BankedMemory extends Memory {
  /** What each port's request needs, and for how many more cycles it is busy. */
  readonly claim = this.port.map(() => registers({ block: 8, banks: 32, waits: 9 }));
  /** Cycles in which some request waited for a bank. */
  readonly bankStalls = counter();
  protected override readonly mayBeBusy = true;
  private readonly blockBytes: number;
  private readonly bankShift: number;

  constructor(
    ports: readonly number[],
    region: Region,
    readonly banking: Banking,
    endian?: Endian,
  ) {
    super(ports, region, endian);
    this.blockBytes = region.size / banking.blocks;
    this.bankShift = 31 - Math.clz32(banking.bankWidth);
  }

  blockOf(address: number): number {
    return (((address - this.region.base) >>> 0) / this.blockBytes) | 0;
  }

  /** A bit for each bank that holds one of the bytes. */
  banksOf(address: number, bytes: number): number {
    const last = ((address >>> 0) + bytes - 1) >>> this.bankShift;
    let mask = 0;
    for (let bank = address >>> this.bankShift; bank <= last; bank++) {
      mask |= 1 << (bank & (this.banking.banks - 1));
    }
    return mask;
  }

  override clockEnabled(): boolean {
    return anyRequest(this.port) || this.waiting();
  }

  override tick(): void {
    const { port, claim } = this;
    if (this.waiting()) this.bankStalls.count++;
    this.serveAll();
    for (let index = 0; index < port.length; index++) {
      if (port[index].reply.busy.value) claim[index].waits.next = claim[index].waits.value - 1;
      else claim[index].banks.next = 0;
    }
    for (let index = 0; index < port.length; index++) {
      if (this.takes(index) && this.hasRival(index)) this.queue(index);
      port[index].reply.busy.next = claim[index].waits.next > 0 ? 1 : 0;
    }
  }

  private takes(index: number): boolean {
    const { request, reply } = this.port[index];
    return request.command.value !== Command.none && !reply.busy.value;
  }

  private waiting(): boolean {
    let busy = 0;
    for (let index = 0; index < this.port.length; index++)
      busy |= this.port[index].reply.busy.value;
    return busy !== 0;
  }

  /** Most requests are alone, and need no claim. */
  private hasRival(index: number): boolean {
    let others = 0;
    for (let other = 0; other < this.port.length; other++) {
      const { request, reply } = this.port[other];
      if (other !== index) others |= request.command.value | reply.busy.value;
    }
    return others !== 0;
  }

  private queue(index: number): void {
    const { request, reply } = this.port[index];
    const own = this.claim[index];
    const address = request.address.value;
    if (request.command.value === Command.prefetch || !holds(this.region, address)) return;
    const bytes =
      reply.words.length > 1 ? 4 * reply.words.length : countOnes(request.mask.value) || 4;
    own.block.next = this.blockOf(address);
    own.banks.next = this.banksOf(address & -Math.min(bytes, 4), bytes);
    for (let other = 0; other < this.claim.length; other++) {
      const { block, banks, waits } = this.claim[other];
      if (other === index || block.next !== own.block.next || !(banks.next & own.banks.next))
        continue;
      own.waits.next = Math.max(own.waits.next, Math.min(waits.next + 1, this.claim.length));
    }
  }
}

export const bankedMemoryType = defineComponent({
  name: "banked-memory",
  description:
    "RAM of single-ported banks. Requests that need the same bank of the same block take turns, a cycle each.",
  // prettier-ignore
  parameters: {
    ...MEMORY_PARAMETERS,
    blocks: parameter.integer("Equal parts, one behind the other, each with banks of its own.", [1, 256], 1),
    banks: parameter.integer("Interleaved banks in a block, a power of two.", [1, 32], 4),
    bankWidth: parameter.integer("Bytes in a row of one bank, a power of two.", [1, 256], 2),
  },
  regions: ({ base, size }) => [{ base, size, memory: true }],
  build({ base, size, blocks, banks, bankWidth }, { ports, endian }) {
    const region = memoryRegion(base, size);
    for (const [key, value] of Object.entries({ banks, bankWidth })) {
      if (!isPowerOfTwo(value)) throw new InputError(`${key} must be a power of two, not ${value}`);
    }
    if (size % (4 * blocks) !== 0) {
      throw new InputError(`size must divide into ${blocks} blocks of whole words, but is ${size}`);
    }
    const component = new BankedMemory(ports, region, { blocks, banks, bankWidth }, endian);
    return { component, slaves: component.port };
  },
});
