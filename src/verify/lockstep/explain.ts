/** Runs a failure again beside the reference, to say what the bundle at which they part does in each. */
import { ALL_FLAGS } from "../../hardware/signals.js";
import { holds } from "../../hardware/region.js";
import { dependsOnTiming, nameOfControlRegister } from "../../isa/vex/control-registers.js";
import { LINK_REGISTER, nameOfRegister } from "../../isa/vex/effects.js";
import { describeTrap } from "../../isa/vex/traps.js";
import { mainMemory } from "../../machine/machine.js";
import type { Simulation } from "../../simulation/simulation.js";
import { hex, lowestOne } from "../../support/numbers.js";
import type { Bench, Scenario } from "./bench.js";
import { Commits, SOME_FLAGS, type Access, type Listener } from "./commits.js";
import type { Failure } from "./run.js";

/** More than any bundle takes to commit. */
const LONGEST_WAIT = 1_000_000;

/** What one bundle of a run does. */
class Witness implements Listener {
  /** By the name of a register or a place in memory. */
  readonly effects = new Map<string, { value: number; syllable: number }>();
  readonly loads: Access[] = [];
  address: number | undefined;
  trapped: string | undefined;
  /** A trap in it that the program has a handler for. */
  handled: string | undefined;
  trapPoint: number | undefined;
  /** In which it, and the bundle before it, commit. */
  cycle = 0;
  cycleBefore = 0;
  #bundles = 0;
  readonly #simulation: Simulation;

  constructor(
    bench: Bench,
    scenario: Scenario,
    private readonly number: number,
  ) {
    const { circuit, view } = (this.#simulation = bench.start(scenario));
    circuit.attach(new Commits(this.#simulation, this, bench.code));
    const isOver = (): boolean =>
      this.#bundles > number || this.trapped !== undefined || view.contexts[0].done;
    while (!isOver() && circuit.cycle - this.cycleBefore < LONGEST_WAIT) circuit.run(1);
    if (this.address === undefined) this.cycle = circuit.cycle;
  }

  write(register: number, value: number, syllable: number): void {
    if (register === ALL_FLAGS) this.#note("the branch registers", value & 0xff, syllable);
    else if (register !== SOME_FLAGS) this.#note(nameOfRegister(register), value, syllable);
    else
      this.#note(
        nameOfRegister(LINK_REGISTER + 1 + lowestOne(value >> 8)),
        value & 0xff ? 1 : 0,
        syllable,
      );
  }

  access(access: Access): void {
    if (access.store)
      this.#note(`the memory at ${hex(access.address)}`, access.value, access.syllable);
    else if (this.#bundles === this.number) this.loads.push(access);
  }

  bundle(address: number): void {
    const { cycle } = this.#simulation;
    if (this.#bundles++ < this.number) this.cycleBefore = cycle;
    else [this.address, this.cycle] = [address, cycle];
  }

  trap({ cause, argument, fatal }: { cause: number; argument: number; fatal: boolean }): void {
    if (fatal) this.trapped = describeTrap(cause, argument);
    if (fatal || this.handled || this.#bundles !== this.number) return;
    this.handled = describeTrap(cause, argument);
    this.trapPoint = this.#simulation.view.contexts[0].enteredTrap()?.address;
  }

  #note(name: string, value: number, syllable: number): void {
    if (this.#bundles === this.number) this.effects.set(name, { value, syllable });
  }
}

export interface Explanation {
  /** The number, in the run, and the address of the bundle to blame. */
  readonly number: number;
  readonly address: number;
  /** In which it commits. */
  readonly cycles: { readonly reference: number; readonly diverging: number };
  /** What it does otherwise, unless only the final state shows a difference. */
  readonly effect?: string;
  /** The address of the syllable that does that. */
  readonly syllable?: number;
  /** What it reads that depends on time or width. */
  readonly timed?: string;
  /** The trap in it that goes to the program's handler. */
  readonly handled?: string;
}

const valueText = (value: number | undefined): string =>
  value === undefined ? "nothing" : hex(value);

function effectOf(wide: Witness, narrow: Witness): Pick<Explanation, "effect" | "syllable"> {
  if (narrow.trapped && narrow.trapped !== wide.trapped)
    return { effect: `it traps (${narrow.trapped}), unlike at full width` };
  if (wide.trapped && !narrow.trapped)
    return { effect: `it runs, but traps at full width (${wide.trapped})` };
  for (const name of [...narrow.effects.keys(), ...wide.effects.keys()]) {
    const [own, other] = [narrow.effects.get(name), wide.effects.get(name)];
    if (own?.value === other?.value) continue;
    const effect = `${name} gets ${valueText(own?.value)}, but ${valueText(other?.value)} at full width`;
    return { effect, syllable: (own ?? other)?.syllable };
  }
  return {};
}

function timedRead({ machine }: Bench, { loads }: Witness): string | undefined {
  for (const { control, address, bytes } of loads) {
    if (control !== undefined && dependsOnTiming(control, bytes))
      return nameOfControlRegister(control);
    if (control === undefined && !holds(mainMemory(machine), address))
      return `the device at ${hex(address)}`;
  }
  return undefined;
}

export function explain(bench: Bench, { scenario, partedAt }: Failure): Explanation {
  const { addresses, lastAddress, ending } = bench.reference;
  const wide = new Witness(bench, { configuration: 0 }, partedAt);
  const narrow = new Witness(bench, scenario, partedAt);
  const expected = addresses.at(partedAt) ?? (ending === "fault" ? lastAddress : undefined);
  const arrived = narrow.address ?? expected;
  const cycles = { reference: wide.cycle, diverging: narrow.cycle };
  const handled = wide.handled ?? narrow.handled;
  if (handled) {
    const address = (wide.handled ? wide.trapPoint : expected) ?? bench.image.entry;
    return { number: partedAt, address, cycles, handled };
  }
  if (partedAt > 0 && (expected === undefined || arrived !== expected)) {
    const goesOn = (address: number | undefined): string =>
      address === undefined ? "ends" : `goes on to ${hex(address)}`;
    return {
      number: partedAt - 1,
      address: addresses[partedAt - 1],
      cycles: { reference: wide.cycleBefore, diverging: narrow.cycleBefore },
      effect:
        arrived === expected
          ? effectOf(wide, narrow).effect
          : `it ${goesOn(arrived)}, but at full width it ${goesOn(expected)}`,
    };
  }
  return {
    number: partedAt,
    address: expected ?? bench.image.entry,
    cycles,
    ...effectOf(wide, narrow),
    timed: timedRead(bench, narrow),
  };
}
