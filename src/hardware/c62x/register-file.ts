import { CONDITION_REGISTERS, FILE_SIZE, sideOf } from "../../isa/c62x/registers.js";
import { Component, input, inputs, output, outputs, Ram, sampled } from "../../kernel/index.js";
import { repeat } from "../../support/numbers.js";
import { UNIT_KINDS } from "./decoded.js";
import { Code, CODE, CROSS_PATH, KIND_BITS, NUMBER_BITS, OPERANDS } from "./signals.js";

const INDEX_BITS = FILE_SIZE - 1;
/** Loads, products, .L, .S and .D. Of two writes to one register, the later port's stays. */
const WRITE_PORTS = 5;

/** A side's sixteen registers. All reads of a cycle come before all its writes. */
export class RegisterFile extends Component {
  readonly wanted = UNIT_KINDS.map(() => inputs({ x: CODE, y: CODE }));
  /** What the other side's .L, .S and .M read over the cross paths. */
  readonly crossed = repeat(3, () => input(CODE));
  /** The data registers of .D1 and .D2. */
  readonly data = repeat(2, () => input(CODE));
  readonly advance = sampled(input(1));
  readonly write = repeat(WRITE_PORTS, () =>
    sampled(inputs({ destination: CODE, value: 32, high: { width: 8, tiedTo: 0 } })),
  );

  readonly operands = UNIT_KINDS.map(() => outputs(OPERANDS));
  /** To the other side. */
  readonly crossPath = repeat(this.crossPaths, () => outputs(CROSS_PATH));
  /** To its own load/store path. */
  readonly stored = output(32);
  /** Bit n: the register that `creg` n tests lies here, and is not zero. */
  readonly nonZero = output(6);

  readonly file = new Ram(FILE_SIZE, "r");

  constructor(
    private readonly side: number,
    private readonly crossPaths: number,
  ) {
    super();
  }

  override evaluate(): void {
    const { words } = this.file;
    let nonZero = 0;
    for (let index = 0; index < CONDITION_REGISTERS.length; index++) {
      const register = CONDITION_REGISTERS[index];
      if (register >> 4 === this.side && words[register & INDEX_BITS] !== 0) nonZero |= 2 << index;
    }
    this.nonZero.value = nonZero;
    for (let unit = 0; unit < this.wanted.length; unit++) {
      const x = this.wanted[unit].x.value;
      if (x === Code.none) continue;
      const y = this.wanted[unit].y.value;
      this.operands[unit].x.value = words[x & INDEX_BITS];
      this.operands[unit].y.value = words[y & INDEX_BITS];
      const pair = (x & KIND_BITS) === Code.pair ? x : y;
      if (pair >= Code.pair) this.operands[unit].high.value = words[(pair | 1) & INDEX_BITS] & 0xff;
    }
    for (let unit = 0; unit < this.data.length; unit++) {
      const data = this.data[unit].value;
      if (data !== Code.none && sideOf(data & NUMBER_BITS) === this.side)
        this.stored.value = words[data & INDEX_BITS];
    }
    for (let path = 0; path < this.crossPaths; path++)
      this.crossPath[path].source.value = Code.none;
    for (let unit = 0; unit < this.crossed.length; unit++) {
      if (this.crossed[unit].value !== Code.none) this.sendAcross(this.crossed[unit].value);
    }
  }

  override clockEnabled(): boolean {
    return this.advance.value !== 0;
  }

  override tick(): void {
    const { words } = this.file;
    for (let port = 0; port < WRITE_PORTS; port++) {
      const code = this.write[port].destination.value;
      if (code === Code.none || code >= Code.control) continue;
      words[code & INDEX_BITS] = this.write[port].value.value;
      if (code >= Code.pair) words[(code | 1) & INDEX_BITS] = this.write[port].high.value;
    }
  }

  private sendAcross(code: number): void {
    for (let path = 0; path < this.crossPaths; path++) {
      const { source, value } = this.crossPath[path];
      if (source.value !== Code.none && source.value !== code) continue;
      source.value = code;
      value.value = this.file.words[code & INDEX_BITS];
      return;
    }
  }
}
