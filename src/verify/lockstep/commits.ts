/** Reads what context 0 commits off the last stage of its lanes, and puts its issues together again. */
import type { Context } from "../../hardware/cores/rvex-context.js";
import type { Rvex } from "../../hardware/cores/rvex.js";
import { bytesOf, Control, controlOf } from "../../hardware/lanes/lane-control.js";
import { holds, type Region } from "../../hardware/region.js";
import { Action, EMPTY, NO_REGISTER, Slot } from "../../hardware/signals.js";
import { CONTROL_SPACE_BYTES } from "../../isa/vex/control-registers.js";
import { STOP_BIT, SYLLABLE_BYTES } from "../../isa/vex/encoding.js";
import type { Probe } from "../../kernel/circuit.js";
import { hasStopBits } from "../../machine/rvex-core.js";
import { firstLaneAddress } from "../../simulation/cores/rvex-issue.js";
import type { Simulation } from "../../simulation/simulation.js";
import { lowBits } from "../../support/numbers.js";

/** Stands for a register in `Listener.write`. Its value has a mask in the high byte. */
export const SOME_FLAGS = -1;

export interface Access {
  /** The address of the syllable that makes it. */
  readonly syllable: number;
  readonly store: boolean;
  readonly address: number;
  readonly bytes: number;
  /** What a store writes. */
  readonly value: number;
  /** The offset of the control register that it is for. */
  readonly control: number | undefined;
}

export interface Listener {
  /** `register` is a code of the hardware's, or `SOME_FLAGS`. */
  write?(register: number, value: number, syllable: number): void;
  access(access: Access): void;
  /** `digest` stands for its writes and stores, in whatever order they came. */
  bundle(address: number, digest: number): void;
  /** A trap of the program's own. It is `fatal` if the program has no handler for it. */
  trap(trap: { cause: number; argument: number; fatal: boolean }): void;
}

/** The bundle whose issues are committing. */
export interface OpenBundle {
  address: number | undefined;
  digest: number;
  syllables: number;
  /** By lane, what the store that is now in the last stage has written. */
  stored: number[];
}

function mix(key: number, value: number): number {
  const first = Math.imul(value ^ Math.imul(key + 2, 0x9e37_79b1), 0x85eb_ca6b);
  const second = Math.imul(first ^ (first >>> 15), 0xc2b2_ae35);
  return second ^ (second >>> 13);
}

export class Commits implements Probe {
  partial: OpenBundle = { address: undefined, digest: 0, syllables: 0, stored: [] };
  readonly #core: Rvex;
  readonly #context: Context;

  /** Code in `bench` is no part of the program. If it `handles`, it has the trap handler. */
  constructor(
    private readonly simulation: Simulation,
    private readonly listener: Listener,
    private readonly bench?: Region & { readonly handles: boolean },
  ) {
    this.#core = simulation.core as Rvex;
    this.#context = this.#core.context[0];
  }

  sample(): void {
    const { share, stall, pipeline, traps, trapEntry } = this.#context;
    const first = share.firstLane.value;
    const end = first + share.lanes.value;
    if (first === end || stall.value) return;
    const commits = pipeline.stage5.slot.value === Slot.issue && traps.flush.value < 5;
    const address = pipeline.stage5.address.value >>> 0;
    if (commits && !(this.bench && holds(this.bench, address))) this.#commit(address, first, end);
    if (pipeline.stage4.needs.value & Control.stores) {
      for (let lane = first; lane < end; lane++)
        this.partial.stored[lane] = this.#core.lane[lane].stage4.data.value;
    }
    if (trapEntry.entry.action.value === Action.enter && !trapEntry.irqAck.value) this.#trap();
  }

  #commit(address: number, first: number, end: number): void {
    const { partial, listener } = this;
    const { design, lane: lanes } = this.#core;
    let stops = 0;
    if (partial.address === undefined) [partial.address, partial.syllables] = [address, 0];
    for (let lane = first; lane < end; lane++) {
      const { stage5, written } = lanes[lane];
      const syllable = stage5.syllable.value;
      if (syllable === EMPTY) continue;
      stops |= syllable & STOP_BIT;
      const register = stage5.destination.value;
      if (register !== NO_REGISTER && register !== 0) this.#write(register, written.value, lane);
      if (stage5.flags.value !== 0) this.#write(SOME_FLAGS, stage5.flags.value, lane);
      const control = controlOf(syllable);
      if (control & Control.memory) this.#access(lane, control);
    }
    const syllables = this.#context.pipeline.stage5.syllables.value;
    partial.syllables += syllables;
    // A run through zeroes meets no stop bit.
    const ends = hasStopBits(design)
      ? stops !== 0 || partial.syllables >= design.genericBundleSize
      : (address / SYLLABLE_BYTES + syllables) % design.genericBundleSize === 0;
    if (!ends) return;
    listener.bundle(partial.address, partial.digest);
    partial.address = undefined;
    partial.digest = 0;
  }

  #write(register: number, value: number, lane: number): void {
    this.partial.digest = (this.partial.digest + mix(register, value)) | 0;
    this.listener.write?.(register, value, this.#syllableIn(lane));
  }

  #syllableIn(lane: number): number {
    const { share, pipeline } = this.#context;
    const first = firstLaneAddress(
      this.#core.design,
      pipeline.stage5.address.value,
      share.lanes.value,
    );
    return first + (lane - share.firstLane.value) * SYLLABLE_BYTES;
  }

  #access(lane: number, control: number): void {
    const { design, lane: lanes } = this.#core;
    const [address, bytes] = [lanes[lane].stage5.result.value >>> 0, bytesOf(control)];
    const store = (control & Control.stores) !== 0;
    const value = store ? (this.partial.stored[lane] & lowBits(8 * bytes)) >>> 0 : 0;
    const offset = address - design.controlRegisterBase;
    if (store) this.partial.digest = (this.partial.digest + mix(~address, value)) | 0;
    this.listener.access({
      syllable: this.#syllableIn(lane),
      store,
      address,
      bytes,
      value,
      control: offset >= 0 && offset < CONTROL_SPACE_BYTES ? offset : undefined,
    });
  }

  #trap(): void {
    const trap = this.simulation.view.contexts[0].enteredTrap();
    if (!trap) return;
    // Issues of nothing but nops before a trap leave no trace.
    if (this.partial.digest === 0) this.partial.address = undefined;
    const fatal = this.bench?.handles === true || this.#context.status.defenceless.value !== 0;
    this.listener.trap({ cause: trap.cause, argument: trap.argument, fatal });
  }
}
