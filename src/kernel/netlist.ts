import { InputError } from "../support/errors.js";
import { nearest } from "../support/suggest.js";
import { Component } from "./component.js";
import { Bundle, Signal } from "./signal.js";
import { Counter, Histogram, Storage } from "./storage.js";

/** A netlist that cannot be built. The message names the signals at fault. */
export class ElaborationError extends InputError {
  override readonly name: string = "ElaborationError";

  constructor(
    problem: string,
    /** The paths of the signals whose connections are at fault. */
    readonly signals: readonly string[] = [],
  ) {
    super(problem);
  }
}

/** The end of a message about a `path` that is not among `paths`. */
export function unknownSignalHint(path: string, paths: readonly string[]): string {
  const best = paths.find((known) => known.endsWith(`.${path}`)) ?? nearest(path, paths);
  return best ? `did you mean "${best}"?` : '"vliwsim machine --signals" lists them';
}

/** A component in its place in the hierarchy. */
export interface Instance {
  readonly path: string;
  readonly component: Component;
  readonly parent: Instance | undefined;
  readonly ports: Port[];
}

/** A signal as its component declared it. */
export interface Port {
  readonly path: string;
  readonly owner: Instance;
  readonly declared: Signal;
  /** The signal that holds its value: its driver's, if it has one. */
  net: Signal;
}

export interface Netlist {
  readonly instances: readonly Instance[];
  /** Every port and register, by its declared signal, in the order of declaration. */
  readonly ports: ReadonlyMap<Signal, Port>;
  readonly counters: ReadonlyMap<string, Counter>;
  readonly storages: ReadonlyMap<string, Storage>;
}

type Fields = Record<string, unknown>;

function isContainer(value: unknown): value is Fields {
  if (typeof value !== "object" || value === null) return false;
  return (
    Array.isArray(value) ||
    value instanceof Bundle ||
    Object.getPrototypeOf(value) === Object.prototype
  );
}

/** Walks the fields of the components, and names what it finds after them. */
class Survey {
  readonly instances: Instance[] = [];
  readonly ports = new Map<Signal, Port>();
  readonly counters = new Map<string, Counter>();
  readonly storages = new Map<string, Storage>();
  /** For each port, the field that holds it. */
  readonly slots: { port: Port; holder: Fields; key: string }[] = [];
  readonly #seen = new Map<object, string>();
  readonly #paths = new Set<string>();

  addComponent(component: Component, path: string, parent?: Instance): void {
    this.#claim(component, path);
    const instance: Instance = { path, component, parent, ports: [] };
    this.instances.push(instance);
    this.#addFields(component as unknown as Fields, path, instance);
  }

  #addFields(holder: Fields, prefix: string, owner: Instance): void {
    const separator = Array.isArray(holder) ? (/\d$/.test(prefix) ? "_" : "") : ".";
    for (const key of Object.keys(holder)) {
      const value = holder[key];
      if (typeof value !== "object") continue;
      const path = prefix + separator + key;
      if (value instanceof Signal) {
        this.#claim(value, path);
        const port = { path, owner, declared: value, net: value };
        this.ports.set(value, port);
        owner.ports.push(port);
        this.slots.push({ port, holder, key });
      } else if (value instanceof Component) this.addComponent(value, path, owner);
      else if (value instanceof Counter) this.counters.set(path, value);
      else if (value instanceof Histogram) this.#addBins(value, path);
      else if (value instanceof Storage) this.storages.set(path, value);
      else if (isContainer(value)) this.#addFields(value, path, owner);
    }
  }

  #addBins({ names, bins }: Histogram, path: string): void {
    names.forEach(
      (name, bin) => name !== "none" && this.counters.set(`${path}.${name}`, bins[bin]),
    );
  }

  #claim(part: object, path: string): void {
    const first = this.#seen.get(part);
    if (first !== undefined) {
      throw new ElaborationError(`${path} is the same object as ${first}; connect them by ports`);
    }
    if (this.#paths.has(path)) throw new ElaborationError(`two things are called ${path}`);
    this.#seen.set(part, path);
    this.#paths.add(path);
  }
}

/** The port that drives `port` directly, after checking the connection. */
function driverOf(port: Port, ports: ReadonlyMap<Signal, Port>): Port | undefined {
  const { kind, width, optional, drivers } = port.declared.info;
  if (drivers.length === 0) {
    if (kind === "input" && !optional)
      throw new ElaborationError(`nothing drives ${port.path}`, [port.path]);
    return undefined;
  }
  const paths = (): string[] =>
    drivers.map((driver) => ports.get(driver)?.path ?? "a signal of no component");
  const names = (): string => paths().join(" and ");
  const refusal = (problem: string): ElaborationError =>
    new ElaborationError(problem, [port.path, ...paths()]);
  if (kind !== "input") {
    throw refusal(`${port.path} is no input, yet ${names()} drives it`);
  }
  if (drivers.length > 1) throw refusal(`${port.path} is driven twice: ${names()}`);
  const driver = ports.get(drivers[0]);
  if (!driver) throw refusal(`${port.path} is driven by ${names()}`);
  if (driver.declared.info.width !== width) {
    throw refusal(
      `${port.path} has width ${width}, but its driver ${driver.path} has width ${driver.declared.info.width}`,
    );
  }
  return driver;
}

function netOf(port: Port, ports: ReadonlyMap<Signal, Port>): Signal {
  const chain = [port];
  for (let next = driverOf(port, ports); next; next = driverOf(next, ports)) {
    if (chain.includes(next)) {
      const names = chain.map(({ path }) => path);
      throw new ElaborationError(`these inputs only drive each other: ${names.join(", ")}`, names);
    }
    chain.push(next);
  }
  const source = chain[chain.length - 1];
  // The clock looks at a mode gate straight after the edge, when only registers are up to date.
  if (port.declared.info.role === "modeGate" && source.declared.info.kind !== "register") {
    throw new ElaborationError(
      `${port.path} is a mode gate, so a register must drive it, not ${source.path}`,
      chain.map(({ path }) => path),
    );
  }
  return source.declared;
}

/**
 * Names every part of the design, checks the connections, and replaces each connected input with
 * its driver, so that reading a port costs no more than reading a field.
 *
 * `wires` connects further signals by path, once they have names.
 */
export function buildNetlist(
  components: ReadonlyMap<string, Component>,
  wires?: (signals: ReadonlyMap<string, Signal>) => void,
): Netlist {
  const survey = new Survey();
  for (const [name, component] of components) survey.addComponent(component, name);
  const { instances, ports, counters, storages } = survey;
  wires?.(new Map([...ports].map(([signal, { path }]) => [path, signal])));
  for (const { port, holder, key } of survey.slots) {
    port.net = netOf(port, ports);
    if (port.net !== port.declared) holder[key] = port.net;
  }
  return { instances, ports, counters, storages };
}
