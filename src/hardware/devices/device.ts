import { Component, counter, type Register } from "../../kernel/index.js";
import { Command, registeredSlavePort, type SlavePort } from "../port.js";
import { findRegion, type Region } from "../region.js";

/**
 * A slave that answers in the next cycle on any number of ports, and faults outside its regions.
 * Reads see the state from before the cycle's writes; of two writes, the higher port's is last.
 */
export abstract class Device extends Component {
  readonly port: SlavePort<Register>[];
  readonly reads = counter();
  readonly writes = counter();
  readonly #regions: readonly Region[];

  constructor(ports: readonly number[], regions: readonly Region[]) {
    super();
    this.port = ports.map((words) => registeredSlavePort(words));
    this.#regions = regions;
  }

  /** The word that holds the byte at `offset` from the start of the region. */
  protected abstract read(offset: number): number;

  /** Writes the bytes of `data` that `mask` enables to the word that holds that byte. */
  protected abstract write(offset: number, data: number, mask: number): void;

  override tick(): void {
    const ports = this.port;
    let writing = 0;
    for (let index = 0; index < ports.length; index++) {
      const command = ports[index].request.command.value;
      if (command === Command.read) this.#serveRead(ports[index]);
      else writing |= command;
    }
    for (let index = 0; writing !== 0 && index < ports.length; index++) {
      if (ports[index].request.command.value === Command.write) this.#serveWrite(ports[index]);
    }
  }

  #serveRead({ request, reply }: SlavePort<Register>): void {
    const region = findRegion(this.#regions, request.address.value);
    reply.fault.next = region < 0 ? 1 : 0;
    if (region < 0) return;
    const offset = (request.address.value - this.#regions[region].base) | 0;
    const { words } = reply;
    for (let word = 0; word < words.length; word++) {
      words[word].next = this.read((offset + 4 * word) | 0) | 0;
    }
    this.reads.count++;
  }

  #serveWrite({ request, reply }: SlavePort<Register>): void {
    const region = findRegion(this.#regions, request.address.value);
    reply.fault.next = region < 0 ? 1 : 0;
    if (region < 0) return;
    const offset = (request.address.value - this.#regions[region].base) | 0;
    this.write(offset, request.data.value, request.mask.value);
    this.writes.count++;
  }
}
