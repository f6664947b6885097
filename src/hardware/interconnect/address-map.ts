import {
  Component,
  register,
  type LogicBlock,
  type Output,
  type Register,
} from "../../kernel/index.js";
import { parameter } from "../../machine/parameters.js";
import { InputError } from "../../support/errors.js";
import { bitsFor, hex } from "../../support/numbers.js";
import { defineComponent } from "../component-type.js";
import {
  Command,
  masterPort,
  passReply,
  passRequest,
  slavePort,
  type MasterPort,
  type SlavePort,
} from "../port.js";
import { findRegion, type Region } from "../region.js";

/** Sends each request to the target that answers its address, at no cost in time. */
export class AddressMap extends Component {
  readonly port: SlavePort<Output>[];
  /** By target, then by port. */
  readonly to: MasterPort[][];
  /** For each port, the target of its last request; one past the last target if there was none. */
  readonly selected: Register[];
  readonly #regions: readonly Region[];
  readonly #targetOfRegion: readonly number[];

  constructor(ports: readonly number[], targets: readonly (readonly Region[])[]) {
    super();
    this.port = ports.map((words) => slavePort(words));
    this.to = targets.map(() => ports.map((words) => masterPort(words)));
    this.selected = ports.map(() => register(bitsFor(targets.length)));
    this.#regions = targets.flat();
    this.#targetOfRegion = targets.flatMap((regions, target) => regions.map(() => target));
  }

  override logic(): LogicBlock[] {
    const masters = this.to.flat();
    const replies = this.port.map(({ reply }) => reply);
    return [
      {
        reads: masters.map(({ reply }) => reply),
        drives: replies,
        run: () => this.#routeReplies(),
      },
      {
        reads: [this.port.map(({ request }) => request), replies],
        drives: masters.map(({ request }) => request),
        run: () => this.#routeRequests(),
      },
    ];
  }

  /** The target of the request that a port takes in this cycle, or -1 if it takes none. */
  #target({ request, reply }: SlavePort): number {
    if (request.command.value === Command.none || reply.busy.value) return -1;
    const region = findRegion(this.#regions, request.address.value);
    return region < 0 ? this.to.length : this.#targetOfRegion[region];
  }

  #routeReplies(): void {
    for (let index = 0; index < this.port.length; index++) {
      const { reply } = this.port[index];
      const target = this.selected[index].value;
      if (target < this.to.length) passReply(this.to[target][index].reply, reply);
      else {
        reply.busy.value = 0;
        reply.fault.value = 1;
      }
    }
  }

  #routeRequests(): void {
    for (let index = 0; index < this.port.length; index++) {
      const chosen = this.#target(this.port[index]);
      for (let target = 0; target < this.to.length; target++) {
        const { request } = this.to[target][index];
        if (target === chosen) passRequest(this.port[index].request, request);
        else request.command.value = Command.none;
      }
    }
  }

  override tick(): void {
    for (let index = 0; index < this.port.length; index++) {
      const target = this.#target(this.port[index]);
      if (target >= 0) this.selected[index].next = target;
    }
  }
}

function refuseOverlaps(names: readonly string[], targets: readonly (readonly Region[])[]): void {
  const regions = targets
    .flatMap((own, target) => own.map((region) => ({ ...region, name: names[target] })))
    .sort((a, b) => a.base - b.base);
  regions.slice(1).forEach((region, index) => {
    const below = regions[index];
    if (below.base + below.size > region.base) {
      throw new InputError(`${below.name} and ${region.name} both answer ${hex(region.base)}`);
    }
  });
}

export const addressMapType = defineComponent({
  name: "address-map",
  description: "Sends each request to the target that answers its address; any other faults.",
  parameters: { targets: parameter.components("The components behind it.") },
  targets: ({ targets }) => targets,
  build({ targets }, { ports, regions }) {
    refuseOverlaps(targets, regions);
    const component = new AddressMap(ports, regions);
    return { component, slaves: component.port, masters: component.to };
  },
});
