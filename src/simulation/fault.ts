/** Puts what ended a run into words: the cause, the address, the function and the line. */
import { Functions } from "../binary/functions.js";
import { AddressNames, endOf, type Image } from "../binary/image.js";
import { holds } from "../hardware/region.js";
import { memoryBelow, type Machine } from "../machine/machine.js";
import { formatLocation, type Location } from "../support/errors.js";
import { hex } from "../support/numbers.js";
import { grouped, plural } from "../support/text.js";
import type { FatalTrap } from "./cores/core-view.js";
import type { Attempt, Violation } from "./guard.js";
import type { Simulation } from "./simulation.js";
import type { Departure } from "./trail.js";

export interface CodePlace {
  readonly address: number;
  readonly function?: string;
  readonly location?: Location;
}

/** A trap that found no handler, or what the guard stopped. Its place is the operation at fault. */
export interface Fault extends CodePlace {
  readonly kind: "trap" | Violation["kind"];
  /** Of a trap. */
  readonly cause?: number;
  /** A trap's own; otherwise the stack pointer, or the address accessed or jumped to. */
  readonly argument: number;
  readonly context: number;
  /** The user's call, if the fault lies inside the run-time library. */
  readonly caller?: CodePlace;
  readonly message: string;
}

type Finding = Pick<Fault, "kind" | "cause" | "argument" | "context" | "address"> & {
  readonly what: string;
  readonly hint?: string;
};

function accessText({ store, bytes, address }: Attempt): string {
  if (bytes === undefined) return `access to ${hex(address)}`;
  return `${store ? "store" : "load"} of ${plural(bytes, "byte")} ${store ? "to" : "from"} ${hex(address)}`;
}

function departureText({ branch, to }: Departure): Pick<Finding, "what" | "hint"> {
  if (!branch) return { what: `the program runs off the end of its code, into ${hex(to)}` };
  const what = `wild ${branch} to ${hex(to)}`;
  if (branch === "return")
    return {
      what,
      hint: "the return address has been overwritten, perhaps by an overrun of a local array",
    };
  return {
    what,
    hint: to === 0 ? "the function pointer is null" : "there is no code at that address",
  };
}

function stackText({ machine, guard }: Simulation, context: number): string {
  const { limit = 0, top = 0 } = guard?.stacks.of(context) ?? {};
  const option = guard?.stacks.isFurther(context) ? "--context-stack" : "--stack";
  return `the stack of ${grouped(top - limit)} bytes ends at ${hex(limit)}; unless the recursion is endless, give it more with ${option} BYTES or --set ${memoryBelow(machine, limit).name}.size=BYTES`;
}

function unmappedText(machine: Machine, address: number): string {
  const memory = memoryBelow(machine, address);
  return machine.core.family === "c62x" && holds(memory, address)
    ? `loads and stores cannot reach ${memory.name}`
    : "there is no memory at that address";
}

function violationFinding(simulation: Simulation, violation: Violation): Finding {
  const { kind, context } = violation;
  if (violation.kind === "wild-jump") {
    const { departure } = violation;
    const facts = { kind, context, address: departure.from, argument: departure.to };
    return { ...facts, ...departureText(departure) };
  }
  const { access } = violation;
  const facts = { kind, context, address: access.operation, argument: access.address };
  if (violation.kind === "stack-overflow") {
    const { stackPointer: argument } = violation;
    const what = `stack overflow: the stack pointer is ${hex(argument)}`;
    return { ...facts, argument, what, hint: stackText(simulation, context) };
  }
  if (kind === "null-pointer") return { ...facts, what: `null pointer: ${accessText(access)}` };
  const hint =
    kind === "unmapped"
      ? unmappedText(simulation.machine, access.address)
      : `that is the code at ${new AddressNames(simulation.image).name(access.address)}`;
  return { ...facts, what: `wild pointer: ${accessText(access)}`, hint };
}

function trapFinding({ segments }: Image, trap: FatalTrap): Finding {
  const { cause, argument, context, address, operation, description } = trap;
  const inside = segments.some((own) => own.address <= address && address < endOf(own));
  const astray = "that is outside the program: a stop may be missing, or a jump went astray";
  return {
    ...{ kind: "trap", cause, argument, context, address: operation },
    what: `trap without a handler: ${description} (cause ${cause})`,
    hint: trap.hint ?? (inside ? undefined : astray),
  };
}

function findingOf(simulation: Simulation): Finding | undefined {
  const { guard, view, image } = simulation;
  if (guard?.violation) return violationFinding(simulation, guard.violation);
  const trap = view.fatalTrap();
  if (!trap) return undefined;
  const violation = guard?.explain(trap);
  return violation ? violationFinding(simulation, violation) : trapFinding(image, trap);
}

/** What has ended the run, unless that is the program's own will. */
export function faultOf(simulation: Simulation): Fault | undefined {
  const finding = findingOf(simulation);
  if (!finding) return undefined;
  const { what, hint, ...facts } = finding;
  const { image, guard } = simulation;
  const functions = new Functions(image);
  const placeOf = (address: number): CodePlace => ({
    address,
    function: functions.at(address)?.name,
    location: image.lines.get(address),
  });
  const place = placeOf(facts.address);
  const site = guard?.callSite(facts.context);
  const caller = site === undefined ? undefined : placeOf(site);
  // The user's own line comes first. A routine that the compiler generates has no source.
  const head = caller?.location ?? place.location;
  const inner = caller?.location && place.location?.file.includes("/") ? place.location : undefined;
  const message = [
    head ? `${formatLocation(head)}: ` : "",
    `${what}, at ${hex(place.address, 8)}`,
    place.function ? ` in ${place.function}` : "",
    inner ? ` (${formatLocation(inner)})` : "",
    facts.context > 0 ? ` on context ${facts.context}` : "",
    caller ? `, called from ${caller.function ?? hex(caller.address, 8)}` : "",
    hint ? `; ${hint}` : "",
  ].join("");
  return { ...facts, ...place, caller, message };
}
