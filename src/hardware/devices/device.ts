import { Component, counter, type Register } from "../../kernel/index.js";
import { Command, registeredSlavePort, type SlavePort } from "../port.js";
import { RegionDecoder, type Region } from "../region.js";

/**
 * A slave that answers in the next cycle on any number of ports, and faults outside its regions.
 * Reads see the state from before the cycle's writes; of two writes, the higher port's is last.
 */
export abstract class Device extends Component {
  readonly port: SlavePort<Register>[];
  readonly reads = counter();
  readonly writes = counter();
  /** For a kind that holds back its replies. */
  protected readonly mayBeBusy: boolean = false;
  private readonly regions: RegionDecoder;

  constructor(ports: readonly number[], regions: readonly Region[]) {
    super();
    this.port = ports.map((words) => registeredSlavePort(words));
    this.regions = new RegionDecoder(regions);
  }

  /** The word that holds the byte at `offset` from the start of the region. */
  protected abstract read(offset: number): number;

  /** Writes the bytes of `data` that `mask` enables to the word that holds that byte. */
  protected abstract write(offset: number, data: number, mask: number): void;

  /** Reads the words of a wide port. */
  protected readWords(offset: number, words: readonly Register[]): void {
    this.readEach(offset, words);
  }

  protected readEach(offset: number, words: readonly Register[]): void {
    for (let word = 0; word < words.length; word++) {
      words[word].next = this.read((offset + 4 * word) | 0) | 0;
    }
  }

  override tick(): void {
    this.serveAll();
  }

  protected serveAll(): void {
    for (let index = 0; index < this.port.length; index++) {
      const port = this.port[index];
      if (this.mayBeBusy && port.reply.busy.value) continue;
      if (port.request.command.value === Command.read) this.serve(port, Command.read);
      else if (port.request.command.value === Command.prefetch) port.reply.fault.next = 0;
    }
    for (let index = 0; index < this.port.length; index++) {
      const port = this.port[index];
      if (this.mayBeBusy && port.reply.busy.value) continue;
      if (port.request.command.value === Command.write) this.serve(port, Command.write);
    }
  }

  private serve({ request, reply }: SlavePort<Register>, command: number): void {
    const region = this.regions.find(request.address.value);
    reply.fault.next = region < 0 ? 1 : 0;
    if (region < 0) return;
    const offset = this.regions.offsetIn(region, request.address.value);
    if (command === Command.read) this.readWords(offset, reply.words);
    else this.write(offset, request.data.value, request.mask.value);
    (command === Command.read ? this.reads : this.writes).count++;
  }
}
