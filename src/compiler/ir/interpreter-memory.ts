import { roundUp } from "../../support/numbers.js";
import type { Datum } from "./module.js";

/** Lower addresses are left out, so that a null pointer faults. */
const FIRST_ADDRESS = 0x1000;

/** The interpreter's memory: variables from the bottom up, the stack from the top down. */
export class InterpreterMemory {
  readonly bytes: Uint8Array;
  #used = FIRST_ADDRESS;

  constructor(
    size: number,
    private readonly bigEndian: boolean,
  ) {
    this.bytes = new Uint8Array(size);
  }

  reserve(size: number, align: number): number {
    const address = roundUp(this.#used, align);
    this.#used = address + size;
    this.check(address, size);
    return address;
  }

  holds(address: number, size: number): boolean {
    return address >= FIRST_ADDRESS && address + size <= this.bytes.length;
  }

  check(address: number, size: number, align = 1): void {
    if (this.holds(address, size) && address % align === 0) return;
    throw new RangeError(`a bad access of ${size} bytes at 0x${address.toString(16)}`);
  }

  read(address: number, size: number): bigint {
    let value = 0n;
    for (let byte = 0; byte < size; byte++) {
      value =
        (value << 8n) | BigInt(this.bytes[address + (this.bigEndian ? byte : size - 1 - byte)]);
    }
    return value;
  }

  write(address: number, size: number, value: bigint): void {
    for (let byte = 0; byte < size; byte++) {
      this.bytes[address + (this.bigEndian ? size - 1 - byte : byte)] = Number(
        (value >> BigInt(8 * byte)) & 0xffn,
      );
    }
  }

  initialise(start: number, contents: readonly Datum[], addressOf: (name: string) => number): void {
    let address = start;
    for (const datum of contents) {
      if (datum.kind === "bytes") this.bytes.set(datum.bytes, address);
      else if (datum.kind === "integer") this.write(address, datum.size, datum.value);
      else if (datum.kind === "address") {
        const taken = datum.minus === undefined ? 0 : addressOf(datum.minus);
        this.write(
          address,
          datum.size,
          BigInt(addressOf(datum.address.name) + datum.address.offset - taken),
        );
      }
      address += datum.size;
    }
  }
}
