import { InvalidArgumentError, type Command } from "commander";
import type { SimulationOptions } from "../simulation/simulation.js";
import {
  configurationIn,
  type Interrupt,
  type Reconfiguration,
  type Stall,
  type Stimuli,
} from "../simulation/stimuli.js";
import { hex, parseInteger } from "../support/numbers.js";
import { each } from "./options.js";

export interface StimulusFlags {
  readonly configuration?: number;
  readonly reconfigure?: Reconfiguration[];
  readonly irq?: Interrupt[];
  readonly stall?: Stall[];
}

type Scenario = Stimuli & Pick<SimulationOptions, "configuration">;

/** `count` numbers from 0 up, between colons. */
function numbersIn(text: string, count: number): number[] | undefined {
  const numbers = text.split(":").map((part) => parseInteger(part) ?? -1);
  return numbers.length === count && numbers.every((own) => own >= 0) ? numbers : undefined;
}

function parseConfiguration(text: string): number {
  const word = configurationIn(text);
  if (word !== undefined) return word;
  throw new InvalidArgumentError("Give a hex digit for each lane group, such as 0x1100.");
}

function parseReconfiguration(text: string): Reconfiguration[] {
  const [, when = "", word = ""] = /^(.*):(.*)$/.exec(text) ?? [];
  const [cycle, configuration] = [numbersIn(when, 1)?.[0], configurationIn(word)];
  if (cycle !== undefined && configuration !== undefined) return [{ cycle, configuration }];
  throw new InvalidArgumentError("Give the cycle and a configuration word, such as 100:0x8800.");
}

function parseInterrupt(text: string): Interrupt[] {
  const [cycle, context, id = Infinity] = numbersIn(text, 3) ?? [];
  if (id < 2 ** 32) return [{ cycle, context, id }];
  throw new InvalidArgumentError(
    "Give the cycle, the context and a 32-bit identifier, such as 100:0:7.",
  );
}

function parseStall(text: string): Stall[] {
  const [cycle, cycles = 0] = numbersIn(text, 2) ?? [];
  if (cycles > 0) return [{ cycle, cycles }];
  throw new InvalidArgumentError("Give the first cycle and the number of cycles, such as 100:4.");
}

export function withStimulusOptions(command: Command): Command {
  return command
    .option("--configuration <word>", "the configuration at reset, in hex", parseConfiguration)
    .option(
      "--reconfigure <cycle:word>",
      "ask for a configuration (repeatable)",
      each(parseReconfiguration),
    )
    .option("--irq <cycle:context:id>", "raise an interrupt (repeatable)", each(parseInterrupt))
    .option("--stall <cycle:cycles>", "freeze the core for a while (repeatable)", each(parseStall));
}

const inOrder = <T extends { cycle: number }>(list: T[] | undefined): T[] | undefined =>
  list?.toSorted((a, b) => a.cycle - b.cycle);

export function stimuliFrom({ configuration, reconfigure, irq, stall }: StimulusFlags): Scenario {
  return {
    configuration,
    reconfigurations: inOrder(reconfigure),
    interrupts: irq,
    stalls: inOrder(stall),
  };
}

/** The arguments that `stimuliFrom` reads back as this. */
export function stimulusArguments(scenario: Scenario): string[] {
  const { configuration = 0, reconfigurations = [], interrupts = [], stalls = [] } = scenario;
  return [
    ["--configuration", hex(configuration, 4)],
    ...reconfigurations.map((own) => [
      "--reconfigure",
      `${own.cycle}:${hex(own.configuration, 4)}`,
    ]),
    ...interrupts.map(({ cycle, context, id }) => ["--irq", `${cycle}:${context}:${id}`]),
    ...stalls.map(({ cycle, cycles }) => ["--stall", `${cycle}:${cycles}`]),
  ].flat();
}
