/** Builds a core and the components around it, and joins their ports, as a machine file says. */
import { Component } from "../kernel/index.js";
import { endianOf, machineError, originOf, type Machine } from "../machine/machine.js";
import { InputError, messageOf } from "../support/errors.js";
import type { Endian } from "../support/numbers.js";
import { suggestion } from "../support/suggest.js";
import { quote } from "../support/text.js";
import type { ComponentCatalogue } from "./catalogue.js";
import type { CustomLogic } from "./clustered/custom-units.js";
import { ClashError, type Built, type ComponentType } from "./component-type.js";
import { C62x } from "./cores/c62x.js";
import { Rvex, type ResetState } from "./cores/rvex.js";
import { Vex } from "./cores/vex.js";
import { HostChannel, type Host } from "./devices/host-channel.js";
import { link, type MasterPort } from "./port.js";
import type { Region } from "./region.js";

export interface Board {
  readonly core: Rvex | Vex | C62x;
  /** By their names in the machine file, after "core". */
  readonly components: ReadonlyMap<string, Component>;
}

export interface BoardOptions extends ResetState {
  readonly catalogue: ComponentCatalogue;
  readonly host: Host;
  /** Of the program. Default: the one that the machine builds in. */
  readonly endian?: Endian;
  /** Gives the meaning of custom operations, if the core needs units for them. */
  readonly custom?: (host: HostChannel) => CustomLogic | undefined;
}

/** Who sends requests to whom. Building one checks that the names lead somewhere, and not in a circle. */
export class Topology {
  /** Every component, before all that it sends requests to. */
  readonly order: string[] = [];
  readonly #regions = new Map<string, readonly Region[]>();

  constructor(
    private readonly machine: Machine,
    private readonly catalogue: ComponentCatalogue,
  ) {
    const { core, components } = machine;
    this.#checkName(core.instructions, "core.instructions");
    this.#checkName(core.data, "core.data");
    for (const name of Object.keys(components).reverse()) this.#visit(name, []);
    if (core.family !== "c62x") return;
    this.#checkReach(core.codeIn, "core.codeIn", "instructions");
    this.#checkReach(core.dataIn, "core.dataIn", "data");
  }

  typeOf(name: string): ComponentType {
    const { type } = this.machine.components[name];
    const found = this.catalogue.get(type);
    if (found) return found;
    const problem = `unknown component type ${quote(type)}; pass its plugin here too`;
    throw machineError(this.machine.origins, `components.${name}.type`, problem);
  }

  targetsOf(name: string): readonly string[] {
    return this.typeOf(name).targets?.(this.machine.components[name]) ?? [];
  }

  /** The addresses that a component answers, itself or through its targets. */
  regionsOf(name: string): readonly Region[] {
    return this.#regions.get(name) ?? [];
  }

  #checkName(name: string, key: string): void {
    const { components, origins } = this.machine;
    if (Object.hasOwn(components, name)) return;
    const hint = suggestion(name, Object.keys(components));
    throw new InputError(
      `${key} names ${quote(name)}, which is no component${hint}`,
      originOf(origins, key, `components.${name}`),
    );
  }

  #checkReach(memories: readonly string[], key: string, side: "instructions" | "data"): void {
    const { core, origins } = this.machine;
    const reached = this.regionsOf(core[side]);
    const astray = memories.find((name) =>
      this.regionsOf(name).some((own) => !reached.includes(own)),
    );
    if (astray === undefined) return;
    const problem = `${key} names ${quote(astray)}, but no request gets there from core.${side}, which is ${quote(core[side])}`;
    throw machineError(origins, key, problem);
  }

  #visit(name: string, trail: readonly string[]): void {
    if (this.#regions.has(name)) return;
    const settings = this.machine.components[name];
    const targets = this.targetsOf(name);
    for (const target of targets) {
      const key = Object.keys(settings).findLast((own) => [settings[own]].flat().includes(target));
      const path = `components.${name}.${key ?? "type"}`;
      const onward = [...trail, name];
      this.#checkName(target, path);
      if (onward.includes(target)) {
        const circle = [...onward.slice(onward.indexOf(target)), target].join(" -> ");
        throw machineError(this.machine.origins, path, `requests would go in a circle: ${circle}`);
      }
      this.#visit(target, onward);
    }
    const own = this.typeOf(name).regions?.(settings) ?? [];
    this.#regions.set(name, [...new Set([...own, ...targets.flatMap((to) => this.regionsOf(to))])]);
    this.order.unshift(name);
  }
}

const MAX_PORTS = 256;

/** Runs a step of building. A failure lies at the line last set for the components that it blames. */
function building<T>(machine: Machine, name: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    const path = `components.${name}`;
    const problem = `${path}: ${messageOf(error)}`;
    const named = [name, ...(error instanceof ClashError ? error.components : [])];
    const keys = named.flatMap((own) =>
      Object.keys(machine.components[own]).map((key) => `components.${own}.${key}`),
    );
    throw new InputError(problem, originOf(machine.origins, path, ...keys));
  }
}

export function buildBoard(machine: Machine, options: BoardOptions): Board {
  const topology = new Topology(machine, options.catalogue);
  const design = machine.core;
  const { configuration, entry, endian = endianOf(design) } = options;
  const host = new HostChannel(options.host);
  const core =
    design.family === "c62x"
      ? new C62x(design, entry, endian)
      : design.family === "rvex"
        ? new Rvex(design, { configuration, entry })
        : new Vex(design, entry, topology.regionsOf(design.data), options.custom?.(host));
  const arriving: { from: string; to: string; masters: readonly MasterPort[] }[] = [
    { from: "core", to: machine.core.instructions, masters: core.instructionPorts() },
    { from: "core", to: machine.core.data, masters: core.dataPorts() },
  ];

  const build = (name: string): Built => {
    const incoming = arriving.filter(({ to }) => to === name);
    const masters = incoming.flatMap((own) => own.masters);
    const wordsOf = ({ reply }: MasterPort): number => reply.words.length;
    const type = topology.typeOf(name);
    const targets = topology.targetsOf(name);
    if (incoming.length === 0 && (type.regions || type.targets) && !type.master) {
      throw new InputError(
        `nothing sends requests to it; remove it with components.${name} = false`,
      );
    }
    if (masters.length > MAX_PORTS) {
      const remedy =
        design.family === "vex" ? "; raise core.fetchWords, or lower core.accessesInFlight" : "";
      throw new InputError(`it would have over ${MAX_PORTS} ports${remedy}`);
    }
    const built = type.build(machine.components[name], {
      name,
      core: machine.core,
      endian,
      links: incoming.map(({ from, masters: own }) => ({ from, ports: own.map(wordsOf) })),
      ports: masters.map(wordsOf),
      regions: targets.map((target) => topology.regionsOf(target)),
      host,
    });
    if (!(built.component instanceof Component)) {
      throw new InputError(
        "its plugin built no Component of this copy of vliwsim; run the copy that the plugin imports (npx vliwsim)",
      );
    }
    const { slaves = [], masters: outgoing = [] } = built;
    if (slaves.length !== masters.length || outgoing.length !== targets.length) {
      throw new InputError(
        `it needs ${masters.length} slave ports, and master ports for ${targets.length} targets`,
      );
    }
    masters.forEach((master, index) => link(master, slaves[index]));
    targets.forEach((to, index) => arriving.push({ from: name, to, masters: outgoing[index] }));
    return built;
  };

  const parts = new Map(
    topology.order.map((name) => [name, building(machine, name, () => build(name))]),
  );
  const components = new Map<string, Component>([["core", core]]);
  for (const [name, { component }] of parts) components.set(name, component);
  for (const [name, part] of parts)
    building(machine, name, () => part.connect?.({ core, components }));
  return { core, components };
}
