import { SYLLABLE_BYTES } from "../../isa/vex/encoding.js";
import {
  Component,
  input,
  inputs,
  output,
  register,
  sampled,
  type LogicBlock,
} from "../../kernel/index.js";
import type { VexCore } from "../../machine/vex-core.js";
import { longestInstruction } from "../../machine/vex-operations.js";
import { repeat } from "../../support/numbers.js";
import { ADDRESS, ALL_BYTES, Command, Hint, masterPort } from "../port.js";
import { Doing, DOING, WORD_COUNT } from "./signals.js";

/** Memory in aligned blocks, of which number n always comes through port n modulo `ports`. */
export interface FetchShape {
  /** The words that can be had in one cycle, wherever they start. */
  readonly window: number;
  readonly ports: number;
  readonly blockWords: number;
  /** From an address to the number of its block. */
  readonly blockShift: number;
}

export function fetchShapeOf(core: VexCore, window = longestInstruction(core)): FetchShape {
  const blockWords = core.fetchWords;
  const blocks = Math.ceil((window - 1) / blockWords) + 1;
  const ports = 2 ** Math.ceil(Math.log2(blocks));
  return { window, ports, blockWords, blockShift: Math.log2(blockWords * SYLLABLE_BYTES) };
}

/** The blocks, behind its first, that the window at `address` reaches into. */
export function furtherBlocks(shape: FetchShape, address: number): number {
  return (((address >> 2) & (shape.blockWords - 1)) + shape.window - 1) >> (shape.blockShift - 2);
}

/**
 * Keeps the words behind the program counter at hand. It has no buffer of its own, since a port
 * holds its reply; a store to a block makes it fetch that block again. It asks for a block as a
 * guess until the core waits for it, so a cache fetches only lines that run. It lets go of a block
 * that has left the window, so no stall depends on where the core has been before.
 */
export class FetchUnit extends Component {
  /** Of the first word that is needed now, and of the first that is needed in the next cycle. */
  readonly cursor = input(ADDRESS);
  readonly next = input(ADDRESS);
  readonly doing = input(DOING);
  readonly store = repeat(this.dataPorts, () => sampled(inputs({ storing: 1, address: ADDRESS })));

  readonly port = repeat(this.shape.ports, () => masterPort(this.shape.blockWords));
  readonly block = repeat(this.shape.ports, () => ({
    valid: register(1),
    guessed: register(1),
    address: register(ADDRESS),
  }));

  /** The words from the cursor on that the ports hold, and whether the one behind them faults. */
  readonly available = output(WORD_COUNT);
  readonly fault = output(1);

  constructor(
    readonly shape: FetchShape,
    private readonly dataPorts: number,
  ) {
    super();
  }

  override logic(): LogicBlock[] {
    const status = this.port.map(({ reply: { busy, fault } }) => [busy, fault]);
    return [
      { reads: [this.cursor, status], drives: [this.available, this.fault], run: "assess" },
      {
        reads: [this.next, this.doing, this.available, status],
        drives: this.port.map(({ request }) => request),
        run: "ask",
      },
    ];
  }

  assess(): void {
    const { window, ports, blockWords, blockShift } = this.shape;
    const first = this.cursor.value >>> blockShift;
    let blocks = ports;
    let fault = 0;
    for (let index = 0; index < ports; index++) {
      const { valid, guessed, address } = this.block[index];
      const { reply } = this.port[index];
      const ahead = (index - first) & (ports - 1);
      const here =
        valid.value && address.value === (first + ahead) << blockShift && !reply.busy.value;
      if (ahead >= blocks || (here && !reply.fault.value)) continue;
      blocks = ahead;
      fault = here && !guessed.value ? 1 : 0;
    }
    const words = blocks * blockWords - ((this.cursor.value >> 2) & (blockWords - 1));
    this.fault.value = words < window ? fault : 0;
    this.available.value = words < 0 ? 0 : words > window ? window : words;
  }

  ask(): void {
    const { window, ports, blockShift } = this.shape;
    const first = this.next.value >>> blockShift;
    const further = furtherBlocks(this.shape, this.next.value);
    const starving = this.doing.value === Doing.instructionMemory && this.available.value < window;
    for (let index = 0; index < ports; index++) {
      const { request, reply } = this.port[index];
      const held = this.block[index];
      const ahead = (index - first) & (ports - 1);
      const address = (first + ahead) << blockShift;
      request.command.value = Command.none;
      if (ahead > further || reply.busy.value) continue;
      // A refused guess is tried again during a miss, which may bring its line too.
      const again = starving && held.guessed.value && reply.fault.value;
      if (held.valid.value && held.address.value === address && !again) continue;
      const lacking = (this.next.value + this.available.value * SYLLABLE_BYTES) >>> blockShift;
      const needed = starving && address === lacking << blockShift;
      request.hint.value = needed ? Hint.none : Hint.guess;
      request.command.value = Command.read;
      request.address.value = address;
      request.mask.value = ALL_BYTES;
    }
  }

  override tick(): void {
    const { ports, blockShift } = this.shape;
    const first = this.next.value >>> blockShift;
    const further = furtherBlocks(this.shape, this.next.value);
    for (let index = 0; index < ports; index++) {
      const { request } = this.port[index];
      if (((index - first) & (ports - 1)) > further) this.block[index].valid.next = 0;
      if (request.command.value === Command.none) continue;
      this.block[index].valid.next = 1;
      this.block[index].guessed.next = request.hint.value === Hint.guess ? 1 : 0;
      this.block[index].address.next = request.address.value;
    }
    for (let index = 0; index < this.store.length; index++) {
      if (!this.store[index].storing.value) continue;
      const block = this.store[index].address.value >>> blockShift;
      const held = this.block[block & (ports - 1)];
      if (held.address.next === block << blockShift) held.valid.next = 0;
    }
  }
}
