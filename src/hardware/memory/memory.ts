import { PagedMemory, type Register } from "../../kernel/index.js";
import { parameter } from "../../machine/parameters.js";
import { InputError } from "../../support/errors.js";
import { defineComponent } from "../component-type.js";
import { Device } from "../devices/device.js";
import { anyRequest, bitMask, byteMask, pickBytes, spread } from "../port.js";
import type { Region } from "../region.js";

/** Big-endian RAM, zero until it is written. */
export class Memory extends Device {
  readonly cells = new PagedMemory();

  constructor(
    ports: readonly number[],
    readonly region: Region,
  ) {
    super(ports, [region]);
  }

  override clockEnabled(): boolean {
    return anyRequest(this.port);
  }

  protected read(offset: number): number {
    return this.cells.read(offset);
  }

  /** They nearly always share a page. */
  protected override readWords(offset: number, words: readonly Register[]): void {
    const page = this.cells.pageAt(offset);
    const first = PagedMemory.indexOf(offset);
    if (first + words.length > page.length) return this.readEach(offset, words);
    for (let word = 0; word < words.length; word++) words[word].next = page[first + word];
  }

  protected write(offset: number, data: number, mask: number): void {
    this.cells.write(offset, data, bitMask(mask));
  }

  /** Reads 1, 2 or 4 aligned bytes from outside the simulation, as an unsigned number. */
  peek(address: number, bytes: number): number {
    return pickBytes(this.read(address - this.region.base), address, bytes) >>> 0;
  }

  /** Writes 1, 2 or 4 aligned bytes from outside the simulation. */
  poke(address: number, bytes: number, value: number): void {
    this.write(address - this.region.base, spread(value, bytes), byteMask(address, bytes));
  }

  load(address: number, bytes: Uint8Array): void {
    for (let index = 0; index < bytes.length; index++) this.poke(address + index, 1, bytes[index]);
  }
}

export const memoryType = defineComponent({
  name: "memory",
  description: "RAM that answers every port in the next cycle, and faults outside its range.",
  parameters: {
    base: parameter.address("Its first address.", 0),
    size: parameter.integer("Its size in bytes, a multiple of 64.", [64, 2 ** 32]),
  },
  regions: ({ base, size }) => [{ base, size, memory: true }],
  build({ base, size }, { ports }) {
    if (base % 64 !== 0 || size % 64 !== 0) {
      throw new InputError("the base and size of a memory must be multiples of 64");
    }
    if (base + size > 2 ** 32) throw new InputError("the memory ends beyond the 32-bit addresses");
    const component = new Memory(ports, { base, size, memory: true });
    return { component, slaves: component.port };
  },
});
