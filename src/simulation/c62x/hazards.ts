/**
 * `--check` on a C62x. Reading a register before its new value lands is legal here, so this looks
 * only for what the chip leaves undefined.
 */
import type { RegisterFile } from "../../hardware/c62x/register-file.js";
import { Branch, Code, Doing, NUMBER_BITS, Slot } from "../../hardware/c62x/signals.js";
import type { C62x, Side } from "../../hardware/cores/c62x.js";
import { Command } from "../../hardware/port.js";
import { WORD_BYTES } from "../../isa/c62x/instruction.js";
import { registerName } from "../../isa/c62x/registers.js";
import { withRule } from "../../isa/c62x/rules.js";
import { hex } from "../../support/numbers.js";
import { plural } from "../../support/text.js";
import type { ContextView, HazardChecker, HazardReport, Surroundings } from "../cores/core-view.js";
import { InstructionStore } from "../instruction-store.js";
import { accessIn, violationsIn } from "./faults.js";
import { printWord, readPacket, type PacketWord } from "./packet.js";

/** These depend on the conditions, so they are judged by what happens. */
const DYNAMIC_RULES = ["write-conflict", "two-branches"];

/** A bit for each register that a write port changes now. */
function writtenBy({ destination: { value: code } }: RegisterFile["write"][number]): number {
  if (code === Code.none || code >= Code.control) return 0;
  return (code >= Code.pair ? 3 : 1) << (code & NUMBER_BITS);
}

export class C62xChecker implements HazardChecker {
  readonly instructions = new InstructionStore(({ address }) =>
    violationsIn(readPacket(this.memory, address), this.core).filter(
      ({ rule }) => !DYNAMIC_RULES.includes(rule),
    ),
  );
  readonly #sides: readonly Side[];

  constructor(
    private readonly core: C62x,
    private readonly context: ContextView,
    private readonly memory: Surroundings,
    private readonly placeOf: (address: number) => string,
    private readonly report: HazardReport,
  ) {
    this.#sides = core.sides();
  }

  sample(): void {
    const { advance, issue } = this.core.sequencer;
    if (!advance.value) return;
    if (issue.value) {
      this.#checkPacket();
      this.#checkBranches();
    }
    for (let side = 0; side < this.#sides.length; side++) {
      this.#checkWrites(side);
      this.#checkAlignment(side);
    }
    this.#checkStores();
  }

  conclude(): void {
    const { doing, halted, e1 } = this.core.sequencer;
    if (halted.value && doing.value === Doing.fault && e1.slot.value >= Slot.unitTwice)
      this.#checkPacket();
  }

  #checkPacket(): void {
    const violations = this.instructions.committing(this.context);
    for (let index = 0; index < violations.length; index++) {
      const { rule, address, problem } = violations[index];
      this.report(rule, address, () => problem);
    }
  }

  #checkBranches(): void {
    const { S1, S2 } = this.core;
    if (S2.branch.outcome.value !== Branch.taken) return;
    const target = S2.branch.target.value;
    const both = S1.branch.outcome.value === Branch.taken;
    if (!both && target % WORD_BYTES === 0) return;
    const [first, second] = [0, 1].map((side) => this.#wordOn(this.context.address, side, "S"));
    const { address, text } = second;
    if (both) {
      const problem = `"${first.text}" and "${text}" are both taken; give them conditions that exclude each other`;
      this.report("two-branches", address, () => withRule(problem, "two-branches"));
    }
    if (target % WORD_BYTES === 0) return;
    const problem = `"${text}" goes to ${hex(target)}, which is no multiple of 4; the low bits are dropped`;
    this.report("misaligned-branch", address, () => problem);
  }

  #checkWrites(side: number): void {
    const { write } = this.#sides[side].file;
    let written = 0;
    for (let port = 0; port < write.length; port++) {
      const own = writtenBy(write[port]);
      if (own & written) this.#writesTwice(side, port, own & written);
      written |= own;
    }
  }

  #writesTwice(side: number, port: number, registers: number): void {
    const { file, loads, products } = this.#sides[side];
    const writerOn = (own: number): { address: number; text: string } => {
      if (own === 0) return this.#accessOf(loads.landing().packet.value, side);
      const packet = own === 1 ? products.landing().packet : this.core.sequencer.e1.address;
      return this.#wordOn(packet.value, side, "MLSD"[own - 1]);
    };
    const earlier = writerOn(file.write.findIndex((own) => writtenBy(own) & registers));
    const { address, text } = writerOn(port);
    const name = registerName(31 - Math.clz32(registers & -registers));
    const problem = `"${text}" writes ${name} in the same cycle as "${earlier.text}" (${this.placeOf(earlier.address)}), so its value is undefined; move one, or use another register`;
    this.report("write-conflict", address, () => withRule(problem, "write-conflict"));
  }

  #checkAlignment(side: number): void {
    const { command, address, bytes, packet } = this.#sides[side].path.e2;
    if (command.value === Command.none || !(address.value & (bytes.value - 1))) return;
    const access = this.#accessOf(packet.value, side);
    const problem = `"${access.text}" accesses ${plural(bytes.value, "byte")} at the misaligned address ${hex(address.value)}, and reaches ${hex(address.value & -bytes.value)}; the address must be a multiple of ${bytes.value}`;
    this.report("misaligned-access", access.address, () => problem);
  }

  #checkStores(): void {
    const { T1, T2 } = this.core;
    const [a, b] = [T1.port.request, T2.port.request];
    if (a.command.value !== Command.write || b.command.value !== Command.write) return;
    if ((a.address.value ^ b.address.value) >>> 2 || !(a.mask.value & b.mask.value)) return;
    const [first, second] = [0, 1].map((side) => this.#accessOf(T1.e2.packet.value, side));
    const shared = Math.max(a.address.value >>> 0, b.address.value >>> 0);
    const problem = `"${first.text}" and "${second.text}" both store to ${hex(shared)} in one cycle; move one to another packet`;
    this.report("store-conflict", second.address, () => problem);
  }

  #accessOf(packet: number, side: number): { address: number; text: string } {
    const address = accessIn(readPacket(this.memory, packet >>> 0), side);
    return this.#find(packet, (word) => word.address === address);
  }

  #wordOn(packet: number, side: number, unit: string): { address: number; text: string } {
    return this.#find(
      packet,
      ({ instruction: own }) => own.side === side && own.form.unit === unit,
    );
  }

  #find(packet: number, test: (word: PacketWord) => boolean): { address: number; text: string } {
    const word = readPacket(this.memory, packet >>> 0).words.find(test);
    return { address: word?.address ?? packet >>> 0, text: word ? printWord(word) : "?" };
  }
}
