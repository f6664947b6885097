/**
 * Starts runs of one program. In a page of memory that the program leaves alone, they have a trap
 * handler that does nothing, and a loop that keeps other contexts and the memory busy.
 */
import { assemble } from "../../assembler/program.js";
import { assembleObject } from "../../assembler/assemble.js";
import { endOf, joinSegments, type Image } from "../../binary/image.js";
import type { Plugin } from "../../hardware/custom-operation.js";
import type { Rvex } from "../../hardware/cores/rvex.js";
import { memoryHost } from "../../hardware/devices/memory-host.js";
import type { Region } from "../../hardware/region.js";
import { Flag } from "../../isa/vex/control-registers.js";
import { mainMemory, type Machine } from "../../machine/machine.js";
import { Simulation } from "../../simulation/simulation.js";
import type { Stimuli } from "../../simulation/stimuli.js";
import { InputError } from "../../support/errors.js";
import { PAGE_BYTES, Reference } from "./reference.js";

/** A configuration at reset, and all that is done to the core after it. */
export interface Scenario extends Stimuli {
  readonly configuration: number;
}

export interface Input {
  /** The program's `argv`, from its own name on. */
  readonly args?: readonly string[];
  /** All of standard input. */
  readonly stdin?: Uint8Array;
  readonly plugins?: readonly Plugin[];
}

/** Gives a steerable simulation at cycle 0. */
export type Loader = (image: Image, scenario: Scenario) => Simulation;

/** Every run gets the same input, and its output is dropped: the stores that make it are compared. */
export const loaderFor =
  (machine: Machine, { plugins, args, stdin }: Input = {}): Loader =>
  (image, scenario) => {
    const host = memoryHost({ args, stdin });
    return new Simulation(machine, image, {
      ...scenario,
      plugins,
      host,
      steerable: true,
      guard: false,
    });
  };

const NEIGHBOUR = 128;

const benchSource = (origin: number, page: number): string => `
        .equ counter, ${page + PAGE_BYTES - 4}
        .org ${origin}
_start::
        rfi $r0.1 = $r0.1, 0
;;
        .org ${origin + NEIGHBOUR}
busy:   ldw $r0.3 = counter[$r0.0]
        add $r0.4 = $r0.4, 1
        xor $r0.10 = $r0.4, -1
        cmpgt $b0.0 = $r0.4, $r0.3
;;
        add $r0.3 = $r0.3, $r0.10
        mov $l0.0 = $r0.4
;;
        stw counter[$r0.0] = $r0.3
        goto busy
;;
`;

/** From the middle of the memory on, since a heap grows from below and a stack from above. */
function freePage(machine: Machine, { segments }: Image, { pages }: Reference): number | undefined {
  const { base, size } = mainMemory(machine);
  const [first, end] = [Math.ceil(base / PAGE_BYTES), Math.floor((base + size) / PAGE_BYTES)];
  for (let tried = 0, count = end - first; tried < count; tried++) {
    const page = first + (((count >> 1) + tried) % count);
    const address = page * PAGE_BYTES;
    const loaded = segments.some(
      (own) => own.address < address + PAGE_BYTES && address < endOf(own),
    );
    if (!loaded && !pages.has(page) && !pages.has(page - 1)) return address;
  }
  return undefined;
}

function withBenchCode(machine: Machine, image: Image, page: number): Image | undefined {
  const source = { name: "bench", text: benchSource(page - mainMemory(machine).base, page) };
  try {
    const { segments } = assemble(
      [assembleObject(source, machine, { generic: "reschedule" })],
      machine,
    );
    return { ...image, segments: joinSegments([...image.segments, ...segments]) };
  } catch (error) {
    // The machine has no long immediates, say.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export class Bench {
  readonly reference: Reference;
  /** Its own code, if there is room for it. Unless the program has traps, it `handles` interrupts. */
  readonly code: (Region & { readonly handles: boolean }) | undefined;
  readonly #image: Image;

  constructor(
    readonly machine: Machine,
    readonly image: Image,
    private readonly load: Loader,
    maxCycles: number,
  ) {
    this.reference = new Reference(load(image, { configuration: 0 }), maxCycles);
    const page = freePage(machine, image, this.reference);
    const extended = page === undefined ? undefined : withBenchCode(machine, image, page);
    this.#image = extended ?? image;
    if (extended)
      this.code = { base: page as number, size: PAGE_BYTES, handles: !this.reference.usesTraps };
  }

  start(scenario: Scenario): Simulation {
    const simulation = this.load(this.#image, scenario);
    if (!this.code) return simulation;
    const { circuit, core } = simulation;
    const [{ status }, ...others] = (core as Rvex).context;
    for (const { sequencer } of others) circuit.deposit(sequencer.pc, this.code.base + NEIGHBOUR);
    if (!this.code.handles) return simulation;
    circuit.deposit(status.trapHandler, this.code.base);
    circuit.deposit(status.installed, 0b10);
    circuit.deposit(status.flags, Flag.kernel | Flag.readyForTrap | Flag.interrupts);
    return simulation;
  }
}
