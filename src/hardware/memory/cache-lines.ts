import { Component, input, inputs, Ram, register, registers } from "../../kernel/index.js";
import { bitsFor, repeat } from "../../support/numbers.js";
import { ADDRESS, mergeBytes } from "../port.js";

export const LOOKUP = { enable: 1, address: ADDRESS };

const NO_TAG = -1;

/**
 * The lines of a direct-mapped cache block. A look-up gives `hit` and `line` in the next cycle,
 * and sees a write to that address in the same cycle. A snooped write invalidates one cycle later.
 */
export class CacheLines extends Component {
  readonly lookup = inputs(LOOKUP);
  /** Writes the line that is being looked up. */
  readonly write = { enable: input(1), mask: input(4), words: repeat(this.size, () => input(32)) };
  readonly snoop = inputs(LOOKUP);

  readonly hit = register(1);
  readonly line = repeat(this.size, () => register(32));
  readonly doomed = registers({ valid: 1, index: bitsFor(this.lines - 1) });
  readonly tags = new Ram(this.lines);
  readonly valid = new Ram(this.lines);
  readonly data = new Ram(this.lines * this.size);
  private readonly indexShift = Math.log2(4 * this.size) | 0;
  /** The lowest address bit above the index. */
  readonly tagShift = (this.indexShift + Math.log2(this.lines)) | 0;

  constructor(
    private readonly lines: number,
    private readonly size: number,
  ) {
    super();
    this.tags.words.fill(NO_TAG);
  }

  private indexOf(address: number): number {
    return (address >> this.indexShift) & (this.lines - 1);
  }

  override clockEnabled(): boolean {
    return (this.lookup.enable.value | this.snoop.enable.value | this.doomed.valid.value) !== 0;
  }

  override tick(): void {
    const { snoop, doomed } = this;
    const snooped = this.indexOf(snoop.address.value);
    const matches = this.tags.words[snooped] === snoop.address.value >>> this.tagShift;
    doomed.valid.next = snoop.enable.value && matches ? 1 : 0;
    doomed.index.next = snooped;
    if (doomed.valid.value) this.valid.words[doomed.index.value] = 0;
    if (this.lookup.enable.value) this.look(this.lookup.address.value);
  }

  private look(address: number): void {
    const { write, doomed, size } = this;
    const { words } = this.data;
    const index = this.indexOf(address);
    const tag = address >>> this.tagShift;
    if (write.enable.value) {
      this.tags.words[index] = tag;
      // The valid bits have one write port, and an invalidation takes it first.
      if (!doomed.valid.value) this.valid.words[index] = 1;
      for (let word = 0; word < size; word++) {
        const at = index * size + word;
        words[at] = mergeBytes(words[at], write.words[word].value, write.mask.value);
      }
    }
    const present =
      write.enable.value || (this.valid.words[index] && this.tags.words[index] === tag);
    this.hit.next = present && !(doomed.valid.value && doomed.index.value === index) ? 1 : 0;
    for (let word = 0; word < size; word++) this.line[word].next = words[index * size + word];
  }
}
