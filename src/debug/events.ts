/** The one language in which breakpoints, watchpoints and captures name an event. */
import { Cause } from "../isa/vex/traps.js";
import { formatLocation, InputError } from "../support/errors.js";
import { suggestion } from "../support/suggest.js";
import { grouped, plural, quote } from "../support/text.js";
import { conditionOf, isComparison } from "./conditions.js";
import { placeOf } from "./places.js";
import {
  accessing,
  becoming,
  changing,
  faulting,
  reaching,
  trapping,
  type Accessed,
  type Filter,
  type Trigger,
} from "./triggers.js";
import { addressOf, valueNamed, type Scope } from "./values.js";
import { countIn } from "../support/numbers.js";
import { requireCount } from "./words.js";

export interface RunEvent {
  /** What the text has been taken to mean. */
  readonly description: string;
  readonly trigger: Trigger;
  /** Of an event that is nothing but a cycle. */
  readonly cycle?: number;
}

type Reader = (operand: string, scope: Scope, accepts: Filter) => RunEvent;

function causeNamed(text: string): number {
  const causes = new Map<string, number>(
    Object.entries(Cause).map(([name, cause]) => [
      name.replace(/[A-Z]/g, "-$&").toLowerCase(),
      cause,
    ]),
  );
  const cause = countIn(text) ?? causes.get(text.replace(/\s+/g, "-"));
  if (cause !== undefined && cause <= 0xff) return cause;
  throw new InputError(`there is no trap cause ${quote(text)}${suggestion(text, causes.keys())}`);
}

const readPlace: Reader = (text, scope, accepts) => {
  const { program } = scope;
  const { addresses, location } = placeOf(text, scope);
  const [first] = addresses;
  const at = program.describe(first);
  if (program.simulation.read(first, 1) === undefined)
    throw new InputError(`there is no memory at ${at}, and so no code`);
  if (program.symbolsNamed(text).length > 0 && !program.functions.isCode(first))
    throw new InputError(`${quote(text)} is no code; for a write to it, give "store ${text}"`);
  const others = addresses.length > 1 ? ` and ${plural(addresses.length - 1, "other place")}` : "";
  const description = `${at}${others}${location ? `, ${formatLocation(location)}` : ""}`;
  return { description, trigger: reaching(program, addresses, accepts) };
};

const accessReader =
  (kind: Accessed["kind"]): Reader =>
  (text, scope, accepts) => {
    const [, where = text, length] = /^(.*),\s*(.*)$/.exec(text) ?? [];
    const address = addressOf(where.replace(/^\*/, ""), scope).read();
    const bytes = length ? requireCount(length, "the number of bytes", 1) : 4 - (address % 4);
    return {
      description: `${kind} of ${plural(bytes, "byte")} at ${scope.program.describe(address)}`,
      trigger: accessing(scope.program, { kind, address, bytes }, accepts),
    };
  };

const readTrap: Reader = (text, { program }, accepts) => ({
  description: text ? `trap ${text}` : "any trap",
  trigger: trapping(program, text ? causeNamed(text) : undefined, accepts),
});

const READERS: Readonly<Record<string, Reader>> = {
  label: readPlace,
  cycle(text, { program: { simulation } }, accepts) {
    const cycle = requireCount(text, "a cycle");
    const description = `cycle ${grouped(cycle)}`;
    const trigger: Trigger = () =>
      simulation.cycle === cycle && accepts() ? { text: description } : undefined;
    return { description, trigger, cycle };
  },
  trap: readTrap,
  fault: (_, { program }, accepts) => ({
    description: "a fault that ends the run",
    trigger: faulting(program, accepts),
  }),
  store: accessReader("store"),
  load: accessReader("load"),
  access: accessReader("access"),
  change(text, scope, accepts) {
    const value = valueNamed(text, scope);
    return { description: `change of ${value.name}`, trigger: changing(value, accepts) };
  },
};

function readEvent(text: string, scope: Scope, accepts: Filter): RunEvent {
  const [, keyword = "", operand = ""] = /^([a-z]+)(?:(?:\s*[:=]|\s)\s*(.*))?$/.exec(text) ?? [];
  const isName = scope.program.symbolsNamed(keyword).length > 0;
  const compares = isComparison(text) && (isName || !Object.hasOwn(READERS, keyword));
  if (compares) return { description: text, trigger: becoming(conditionOf(text, scope), accepts) };
  if (Object.hasOwn(READERS, keyword)) {
    if (operand || keyword === "trap" || keyword === "fault")
      return READERS[keyword](operand, scope, accepts);
    if (!isName) throw new InputError(`"${keyword}" needs an operand, as in ${examplesIn(scope)}`);
  }
  if (scope.program.signals.some(({ path }) => path === text))
    throw new InputError(`${text} is a signal; give "${text}=VALUE" or "change ${text}"`);
  if (operand && !isName && /^[a-z]+[\s:][^+-]/.test(text))
    throw new InputError(
      `there is no event ${quote(keyword)}${suggestion(keyword, Object.keys(READERS))}`,
    );
  return readPlace(text, scope, accepts);
}

const examplesIn = ({ program }: Scope): string =>
  `"main", "prog.c:12", "0x40", "cycle 100", "trap", "store total" or "${program.registers.example}=5"`;

/** `EVENT [context N] [if COMPARISON]`. A keyword and its operand may be joined by a colon. */
export function eventOf(text: string, outer: Scope): RunEvent {
  const [head, ...tests] = text.trim().split(/\s+if\b\s*/);
  const [, body = head, number] = /^(.*\S)\s+context\s+(\S+)$/.exec(head) ?? [];
  if (body === "") throw new InputError(`name an event, such as ${examplesIn(outer)}`);
  const { program } = outer;
  const only = number ? program.requireContext(requireCount(number, "a context")) : undefined;
  const scope = { program, context: only ?? outer.context };
  const conditions = tests
    .flatMap((test) => test.split("&&"))
    .map((own) => conditionOf(own, scope));
  const accepts: Filter = (context = scope.context) =>
    context === (only ?? context) && conditions.every((condition) => condition.holds(context));
  const event = readEvent(body, scope, accepts);
  const qualifiers = [
    ...(only === undefined ? [] : [`in context ${only}`]),
    ...tests.map((test) => `if ${test}`),
  ];
  return { ...event, description: [event.description, ...qualifiers].join(" ") };
}
