import { InputError } from "../../support/errors.js";
import { hex, repeat } from "../../support/numbers.js";
import { decodeOutput, plural, quote, tabulate } from "../../support/text.js";
import { matchesGlob } from "../../trace/glob.js";
import { selectSignals } from "../../trace/signals.js";
import type { Session } from "../session.js";
import {
  addressOf,
  equation,
  requireMemory,
  signalValue,
  SIZES,
  valueNamed,
  type Value,
} from "../values.js";
import { requireCount, wordsOf } from "../words.js";
import type { DebugCommand, Reply } from "./command.js";

const MAX_UNITS = 65_536;
const MAX_STRING_BYTES = 4096;
const ROW_BYTES = 16;
const REGISTERS_IN_ROW = 4;

/** One value, or all the signals and counters that a glob or a component's path stands for. */
function valuesNamed(session: Session, text: string): Value[] {
  const { program, simulation } = session;
  const matches = (path: string): boolean =>
    matchesGlob(text, path) || matchesGlob(`${text}.*`, path);
  const isGlob = /^\*\.|.\*|\?/.test(text) && program.symbolsNamed(text).length === 0;
  try {
    if (!isGlob) return [valueNamed(text, session)];
  } catch (error) {
    if (!program.signals.some(({ path }) => matches(path))) throw error;
  }
  const counters = [...simulation.circuit.netlist.counters.keys()].filter(matches);
  const signals =
    counters.length > 0
      ? program.signals.filter(({ path }) => matches(path))
      : selectSignals(program.signals, [text]);
  return [
    ...signals.map((signal) => signalValue(program, signal)),
    ...counters.map((path) => valueNamed(path, session)),
  ];
}

/** Blanks separate values, except around the signs of a sum. */
const namesIn = (operand: string): string[] =>
  wordsOf(operand.replace(/\s*([+-])\s+/g, "$1").replaceAll(",", " "));

function print(session: Session, operand: string): Reply {
  // Values are always shown in hex and in decimal, so gdb's `print/x` has nothing to choose.
  const names = namesIn(operand.replace(/^\/[xdu]\s+/, ""));
  const values = names.flatMap((text) => valuesNamed(session, text));
  return {
    lines: values.map(equation),
    values: Object.fromEntries(values.map((value) => [value.name, value.read()])),
  };
}

function stringAt({ simulation, program }: Session, address: number): Reply {
  requireMemory(program, address, 1);
  const bytes: number[] = [];
  while (bytes.length < MAX_STRING_BYTES) {
    const byte = simulation.read(address + bytes.length, 1);
    if (!byte) break;
    bytes.push(byte);
  }
  const text = decodeOutput(Uint8Array.from(bytes));
  return {
    lines: [`${program.describe(address)}: ${JSON.stringify(text)}`],
    address,
    string: text,
  };
}

function examine(session: Session, operand: string): Reply {
  const { simulation, program } = session;
  const [, format = "", where = ""] = /^(?:\/(\S*))?\s*(.*)$/.exec(operand) ?? [];
  const [, digits = "", letters] = /^(\d*)([bhwxdus]*)$/.exec(format) ?? [];
  if (format && !digits && !letters) {
    throw new InputError(
      `${quote(format)} is no format; give a count, then b, h or w for the size, and x, d, u or s`,
    );
  }
  const address = addressOf(where, session).read();
  if (letters.includes("s")) return stringAt(session, address);
  const bytes = SIZES[(/[bhw]/.exec(letters)?.[0] ?? "w") as keyof typeof SIZES];
  const count = digits ? requireCount(digits, "a count", 1) : 1;
  if (count > MAX_UNITS) throw new InputError(`x shows at most ${MAX_UNITS} values at a time`);
  const values = repeat(count, (index) => {
    requireMemory(program, address + index * bytes, bytes);
    return simulation.read(address + index * bytes, bytes) ?? 0;
  });
  const unused = 32 - 8 * bytes;
  const show = (value: number): string => {
    if (letters.includes("d")) return String((value << unused) >> unused);
    return letters.includes("u") ? String(value) : hex(value, 2 * bytes);
  };
  const inRow = ROW_BYTES / bytes;
  const rows = repeat(Math.ceil(count / inRow), (row) => [
    `${program.describe(address + row * ROW_BYTES)}:`,
    ...values.slice(row * inRow, (row + 1) * inRow).map(show),
  ]);
  return {
    lines: tabulate(
      rows,
      repeat(inRow, (column) => column + 1),
    ),
    address,
    values,
  };
}

function registers(session: Session, operand: string): Reply {
  const { program, simulation } = session;
  const number = operand
    ? program.requireContext(requireCount(operand, "a context"))
    : session.context;
  const context = simulation.view.contexts[number];
  const all = program.registers.listed();
  const pending = program.registers.pending?.();
  const underWay = (pending ?? []).map(
    (own) => `${own.register} in ${plural(own.cycles, "cycle")}`,
  );
  const cells = all
    .filter((own) => own.read(context) !== 0 || own.kind === "pc")
    .map((own) => [own.name, own.kind === "branch" ? "1" : hex(own.read(context), 8)]);
  const rows = repeat(Math.ceil(cells.length / REGISTERS_IN_ROW), (row) =>
    cells.slice(row * REGISTERS_IN_ROW, (row + 1) * REGISTERS_IN_ROW).flat(),
  );
  return {
    lines: [
      ...tabulate(rows),
      `every other ${program.registers.files} register is 0`,
      ...(underWay.length > 0 ? [`under way: ${underWay.join(", ")}`] : []),
    ],
    ...(pending && { pending }),
    context: number,
    values: Object.fromEntries(all.map((own) => [own.name, own.read(context)])),
  };
}

export const PRINTING: readonly DebugCommand[] = [
  {
    names: ["print", "p"],
    operands: "VALUE|GLOB...",
    summary: 'show registers, memory words, signals or counters; see "help values"',
    run: print,
  },
  {
    names: ["x"],
    operands: "[/COUNT[b|h|w][x|d|u|s]] ADDRESS",
    summary: "show memory, as in x/8 table or x/s $sp+8",
    run: examine,
  },
  {
    names: ["registers", "regs"],
    operands: "[CONTEXT]",
    summary: "show all registers",
    run: registers,
  },
  {
    names: ["display"],
    operands: "VALUE|GLOB...",
    summary: "print these after every move",
    run(session, operand) {
      const values = namesIn(operand).flatMap((text) => valuesNamed(session, text));
      session.displays = [...session.displays, ...values];
      return { lines: values.map(equation) };
    },
  },
  {
    names: ["undisplay"],
    summary: "print none of them any more",
    run(session) {
      session.displays = [];
      return { lines: [] };
    },
  },
];
