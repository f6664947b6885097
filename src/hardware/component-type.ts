import type { Component } from "../kernel/index.js";
import type { Core } from "../machine/machine.js";
import type { ComponentSchema, ParameterTable, Settings } from "../machine/parameters.js";
import { InputError } from "../support/errors.js";
import type { Endian } from "../support/numbers.js";
import type { C62x } from "./cores/c62x.js";
import type { Rvex } from "./cores/rvex.js";
import type { Vex } from "./cores/vex.js";
import type { HostChannel } from "./devices/host-channel.js";
import type { MasterPort, SlavePort } from "./port.js";
import type { Region } from "./region.js";

/** The ports with which one master connects to a component. */
export interface Link {
  /** The master's name in the machine file, or "core". */
  readonly from: string;
  /** For each port, the words in its reply. */
  readonly ports: readonly number[];
}

/** What a component is built into. */
export interface Site {
  /** The component's name in the machine file. */
  readonly name: string;
  readonly core: Core;
  /** That of the program. */
  readonly endian: Endian;
  readonly links: readonly Link[];
  /** The ports of all links, in order. */
  readonly ports: readonly number[];
  /** The addresses that each of the component's targets answers. */
  readonly regions: readonly (readonly Region[])[];
  readonly host: HostChannel;
}

/** The finished components, for connections beside the ports. */
export interface Neighbours {
  readonly core: Rvex | Vex | C62x;
  readonly components: ReadonlyMap<string, Component>;
}

export interface Built {
  readonly component: Component;
  /** One for each of the site's `ports`. */
  readonly slaves?: readonly SlavePort[];
  /** For each target, the ports that lead to it. */
  readonly masters?: readonly (readonly MasterPort[])[];
  readonly connect?: (neighbours: Neighbours) => void;
}

/** A component cannot be built, and the settings of these others may be to blame as much as its own. */
export class ClashError extends InputError {
  constructor(
    problem: string,
    readonly components: readonly string[],
  ) {
    super(problem);
  }
}

/** A kind of component that a machine file can name. */
export interface ComponentType<
  P extends ParameterTable = ParameterTable,
> extends ComponentSchema<P> {
  /** It makes requests of its own, as a DMA engine does, so nothing needs to lead to it. */
  readonly master?: boolean;
  /** The components that it sends requests to. */
  targets?(settings: Settings<P>): readonly string[];
  /** The addresses that it answers itself. */
  regions?(settings: Settings<P>): readonly Region[];
  /** Builds it, or throws an `InputError` if it cannot work at this site. */
  build(settings: Settings<P>, site: Site): Built;
}

/** Checks a component type against its own parameters. */
export function defineComponent<P extends ParameterTable>(type: ComponentType<P>): ComponentType {
  return type;
}
