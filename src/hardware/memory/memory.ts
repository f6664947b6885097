import { PagedMemory, type Register } from "../../kernel/index.js";
import { parameter } from "../../machine/parameters.js";
import { InputError } from "../../support/errors.js";
import type { Endian } from "../../support/numbers.js";
import { defineComponent } from "../component-type.js";
import { Device } from "../devices/device.js";
import { anyRequest, bitMask, byteMask, flipOf, laneOf, pickBytes, spread } from "../port.js";
import type { Region } from "../region.js";

/** RAM of words, zero until it is written. Its byte order matters only to those outside. */
export class Memory extends Device {
  readonly cells = new PagedMemory();
  private readonly flip: number;

  constructor(
    ports: readonly number[],
    readonly region: Region,
    endian: Endian = "big",
  ) {
    super(ports, [region]);
    this.flip = flipOf(endian);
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
    const lane = laneOf(address, bytes, this.flip);
    return pickBytes(this.read(address - this.region.base), lane, bytes) >>> 0;
  }

  /** Writes 1, 2 or 4 aligned bytes from outside the simulation. */
  poke(address: number, bytes: number, value: number): void {
    const mask = byteMask(laneOf(address, bytes, this.flip), bytes);
    this.write(address - this.region.base, spread(value, bytes), mask);
  }

  load(address: number, bytes: Uint8Array): void {
    for (let index = 0; index < bytes.length; index++) this.poke(address + index, 1, bytes[index]);
  }
}

export const MEMORY_PARAMETERS = {
  base: parameter.address("Its first address.", 0),
  size: parameter.integer("Its size in bytes, a multiple of 64.", [64, 2 ** 32]),
};

export function memoryRegion(base: number, size: number): Region {
  if (base % 64 !== 0 || size % 64 !== 0) {
    throw new InputError("the base and size of a memory must be multiples of 64");
  }
  if (base + size > 2 ** 32) throw new InputError("the memory ends beyond the 32-bit addresses");
  return { base, size, memory: true };
}

export const memoryType = defineComponent({
  name: "memory",
  description: "RAM that answers every port in the next cycle, and faults outside its range.",
  parameters: MEMORY_PARAMETERS,
  regions: ({ base, size }) => [{ base, size, memory: true }],
  build({ base, size }, { ports, endian }) {
    const component = new Memory(ports, memoryRegion(base, size), endian);
    return { component, slaves: component.port };
  },
});
