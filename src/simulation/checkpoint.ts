/** A run between two cycles, with all that it takes to go on: the machine, the program and the state. */
import * as z from "zod/mini";
import { parseElf } from "../binary/elf/container.js";
import { imageFromElf, writeElf } from "../binary/elf/executable.js";
import { CycleClock } from "../hardware/devices/cycle-clock.js";
import { HostDevice } from "../hardware/devices/host-device.js";
import { namedSnapshot, snapshotFor } from "../kernel/named-snapshot.js";
import type { Machine } from "../machine/machine.js";
import { printMachine } from "../machine/print.js";
import { fromBase64, toBase64 } from "../support/base64.js";
import { InputError, messageOf } from "../support/errors.js";
import { grouped } from "../support/text.js";
import { Simulation, type SimulationOptions } from "./simulation.js";
import type { Stimuli } from "./stimuli.js";

/** The version of the format that this release writes, and the newest that it reads. */
export const CHECKPOINT_FORMAT = 1;

const count = z.int().check(z.nonnegative());
const numbers = z.record(z.string(), z.number());
const anything = z.record(z.string(), z.unknown());
const descriptor = z.union([
  z.null(),
  z.object({ stream: count.check(z.lte(2)) }),
  z.object({ path: z.array(count), flags: count, position: count }),
]);

const CHECKPOINT = z.object({
  checkpointFormat: z.literal(CHECKPOINT_FORMAT),
  /** As TOML, and as an ELF file in base 64. */
  machine: z.string(),
  program: z.base64(),
  args: z.array(z.string()),
  configuration: z.int(),
  guard: z.boolean(),
  steerable: z.boolean(),
  stimuli: z.object({
    interrupts: z.array(z.object({ cycle: count, context: count, id: z.int() })),
    reconfigurations: z.array(z.object({ cycle: count, configuration: z.int() })),
    stalls: z.array(z.object({ cycle: count, cycles: count })),
  }),
  /** By the name of the host device. */
  files: z.record(z.string(), z.object({ inputRead: count, descriptors: z.array(descriptor) })),
  state: z.object({
    cycle: count,
    signals: numbers,
    counters: numbers,
    storages: anything,
    notes: anything,
  }),
});

export type Checkpoint = z.infer<typeof CHECKPOINT>;

const hostDevicesOf = ({ components }: Simulation): [string, HostDevice][] =>
  [...components].filter((entry): entry is [string, HostDevice] => entry[1] instanceof HostDevice);

export function checkpointOf(simulation: Simulation): Checkpoint {
  const { circuit, options, stimuli } = simulation;
  if (simulation.over) throw new InputError("the run is over, so there is nothing to resume");
  return {
    checkpointFormat: CHECKPOINT_FORMAT,
    machine: printMachine(simulation.machine),
    program: toBase64(writeElf(simulation.image)),
    args: [...(options.host?.args ?? [])],
    configuration: options.configuration ?? 0,
    guard: options.guard ?? true,
    steerable: options.steerable ?? false,
    stimuli: {
      interrupts: [...(stimuli.interrupts ?? [])],
      reconfigurations: [...(stimuli.reconfigurations ?? [])],
      stalls: [...(stimuli.stalls ?? [])],
    },
    files: Object.fromEntries(
      hostDevicesOf(simulation).map(([name, { calls }]) => [name, calls.saved]),
    ),
    state: namedSnapshot(circuit),
  };
}

/** Checks what `JSON.parse` has made of one. */
export function readCheckpoint(json: unknown): Checkpoint {
  const format = (json as Partial<Record<keyof Checkpoint, unknown>> | null)?.checkpointFormat;
  if (typeof format !== "number") throw new InputError("is no checkpoint of vliwsim");
  if (format > CHECKPOINT_FORMAT) {
    const problem = `is a checkpoint of format ${format}, but this release reads up to ${CHECKPOINT_FORMAT}; upgrade vliwsim`;
    throw new InputError(problem);
  }
  const { data, error } = CHECKPOINT.safeParse(json);
  if (data) return data;
  throw new InputError(`the checkpoint is damaged at ${error.issues[0].path.join(".")}`);
}

/** Further stimuli take their turn among those that the run has yet to meet. */
function withFurther({ stimuli, state }: Checkpoint, further: Stimuli): Stimuli {
  const join = <T extends { cycle: number }>(old: T[], added: readonly T[] = []): T[] => {
    const early = added.find(({ cycle }) => cycle < state.cycle);
    const turn = ({ cycle }: T): number => Math.max(cycle, state.cycle);
    if (!early)
      return added.length > 0 ? [...old, ...added].sort((a, b) => turn(a) - turn(b)) : old;
    throw new InputError(
      `a stimulus is for cycle ${grouped(early.cycle)}, but the checkpoint is at ${grouped(state.cycle)}`,
    );
  };
  return {
    interrupts: join(stimuli.interrupts, further.interrupts),
    reconfigurations: join(stimuli.reconfigurations, further.reconfigurations),
    stalls: join(stimuli.stalls, further.stalls),
  };
}

/** `machine` is what `checkpoint.machine` describes. */
export function resume(
  checkpoint: Checkpoint,
  machine: Machine,
  options: SimulationOptions = {},
): Simulation {
  const { configuration, guard, files, state } = checkpoint;
  const image = imageFromElf(parseElf(fromBase64(checkpoint.program)));
  const simulation = new Simulation(machine, image, {
    ...options,
    ...withFurther(checkpoint, options),
    steerable: checkpoint.steerable || options.steerable,
    configuration,
    guard: guard && options.guard,
  });
  const { circuit } = simulation;
  try {
    circuit.restore(snapshotFor(circuit, state));
  } catch (error) {
    throw new InputError(
      `the checkpoint does not fit its machine: ${messageOf(error)}; if its run had a --plugin, give that again`,
    );
  }
  // The sources of further stimuli have not been there to count.
  for (const { component } of circuit.netlist.instances)
    if (component instanceof CycleClock) component.skip(state.cycle - component.now());
  circuit.settle();
  simulation.channel?.forgetAll();
  for (const [name, device] of hostDevicesOf(simulation))
    if (Object.hasOwn(files, name)) device.calls.restore(files[name]);
  return simulation;
}
