import { configurationIn } from "../../simulation/stimuli.js";
import { InputError } from "../../support/errors.js";
import { hex } from "../../support/numbers.js";
import { grouped, plural, quote, tabulate } from "../../support/text.js";
import type { Session } from "../session.js";
import { requireCount, wordIn } from "../words.js";
import { atMost, countOr, type DebugCommand, type Reply } from "./command.js";

const since = ({ timeline }: Session, what: string): string =>
  `${what} from cycle ${grouped(timeline.cycle)} on`;

function reconfigure(session: Session, operand: string): Reply {
  const configuration = configurationIn(operand);
  if (configuration === undefined) {
    throw new InputError(
      `${quote(operand)} is no configuration word; give a hex digit for each lane group, such as 0x1100`,
    );
  }
  session.forcing.add({ reconfigurations: [{ cycle: session.timeline.cycle, configuration }] });
  const caution = session.services.caution?.(configuration);
  const line = since(session, `asking for configuration ${hex(configuration, 4)}`);
  return { lines: caution ? [line, `warning: ${caution}`] : [line] };
}

function interrupt(session: Session, operand: string): Reply {
  const [name = "0", whose = String(session.context)] = atMost(2, operand);
  const id = wordIn(name);
  if (id === undefined)
    throw new InputError(`the identifier of an interrupt is a number, not ${quote(name)}`);
  const context = session.program.requireContext(requireCount(whose, "a context"));
  session.forcing.add({ interrupts: [{ cycle: session.timeline.cycle, context, id }] });
  return {
    lines: [
      `${since(session, `raising interrupt ${id} of context ${context}`)}, until it is taken`,
    ],
  };
}

function stall(session: Session, operand: string): Reply {
  const cycles = countOr(operand, 1);
  session.forcing.add({ stalls: [{ cycle: session.timeline.cycle, cycles }] });
  return { lines: [since(session, `stalling for ${plural(cycles, "cycle")}`)] };
}

/** Each is listed as the option of `run` that gives it. */
function stimuli({ simulation, forcing }: Session): Reply {
  const { interrupts = [], reconfigurations = [], stalls = [] } = simulation.stimuli;
  const all = [
    ...reconfigurations.map((own) => ({
      own,
      option: "--reconfigure",
      rest: hex(own.configuration, 4),
    })),
    ...interrupts.map((own) => ({ own, option: "--irq", rest: `${own.context}:${own.id}` })),
    ...stalls.map((own) => ({ own, option: "--stall", rest: String(own.cycles) })),
  ];
  const rows = all.map(({ own, option, rest }) => [
    `${option} ${own.cycle}:${rest}`,
    forcing.isForced(own) ? "(forced)" : "",
  ]);
  return {
    lines: rows.length > 0 ? tabulate(rows) : ["no stimuli"],
    interrupts,
    reconfigurations,
    stalls,
  };
}

export const STEERING: readonly DebugCommand[] = [
  {
    names: ["reconfigure"],
    operands: "WORD",
    summary: "ask a ρ-VEX for a configuration, in hex",
    run: reconfigure,
  },
  {
    names: ["interrupt", "irq"],
    operands: "[ID [CONTEXT]]",
    summary: "raise an interrupt",
    run: interrupt,
  },
  { names: ["stall"], operands: "[N]", summary: "freeze a ρ-VEX for N cycles", run: stall },
  {
    names: ["stimuli"],
    summary: "list all three kinds, as the options of run that repeat them",
    run: stimuli,
  },
  {
    names: ["unforce"],
    summary: "take back what has been forced from this cycle on",
    run: ({ forcing }) => ({
      lines: [`took back ${plural(forcing.withdraw(), "stimulus", "stimuli")}`],
    }),
  },
];
