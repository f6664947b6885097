import {
  Component,
  output,
  register,
  type LogicBlock,
  type Output,
  type Register,
} from "../../kernel/index.js";
import { parameter } from "../../machine/parameters.js";
import { InputError } from "../../support/errors.js";
import { bitsFor, hex } from "../../support/numbers.js";
import { ClashError, defineComponent } from "../component-type.js";
import {
  Command,
  masterPort,
  passReply,
  passRequest,
  slavePort,
  type MasterPort,
  type SlavePort,
} from "../port.js";
import { RegionDecoder, type Region } from "../region.js";
import { Parallel } from "./parallel.js";

/** Sends one port's requests to the target that answers the address, at no cost in time. */
export class AddressRouter extends Component {
  readonly port: SlavePort<Output>;
  readonly to: MasterPort[];
  /** The target of this cycle's request: one past the last for an address that none answers. */
  readonly chosen: Output;
  /** There is a request in this cycle. */
  readonly routing = output(1);
  /** The target of the last request. */
  readonly selected: Register;
  private readonly regions: RegionDecoder;
  private readonly targetOfRegion: readonly number[];

  constructor(words: number, targets: readonly (readonly Region[])[]) {
    super();
    this.port = slavePort(words);
    this.to = targets.map(() => masterPort(words));
    this.chosen = output(bitsFor(targets.length));
    this.selected = register(bitsFor(targets.length));
    this.regions = new RegionDecoder(targets.flat());
    this.targetOfRegion = targets.flatMap((regions, target) => regions.map(() => target));
  }

  override logic(): LogicBlock[] {
    const { port, to } = this;
    return [
      { reads: to.map(({ reply }) => reply), drives: [port.reply], run: "routeReply" },
      {
        reads: [port],
        drives: [to.map(({ request }) => request), this.chosen, this.routing],
        run: "routeRequest",
      },
    ];
  }

  routeReply(): void {
    const { reply } = this.port;
    // As a loop, which the specialiser unrolls into copies between known signals.
    for (let target = 0; target < this.to.length; target++) {
      if (this.selected.value === target) return passReply(this.to[target].reply, reply);
    }
    reply.busy.value = 0;
    reply.fault.value = 1;
  }

  routeRequest(): void {
    const { to, chosen, routing } = this;
    const { request, reply } = this.port;
    if (routing.value && chosen.value < to.length)
      to[chosen.value].request.command.value = Command.none;
    routing.value = request.command.value === Command.none || reply.busy.value ? 0 : 1;
    if (!routing.value) return;
    const region = this.regions.find(request.address.value);
    if (region >= 0) chosen.value = this.targetOfRegion[region];
    // No slave faults on a prefetch, so the first can take one that leads nowhere.
    else chosen.value = request.command.value === Command.prefetch ? 0 : to.length;
    if (chosen.value < to.length) passRequest(request, to[chosen.value].request);
  }

  override tick(): void {
    this.selected.next = this.chosen.value;
  }
}

function refuseOverlaps(names: readonly string[], targets: readonly (readonly Region[])[]): void {
  const twice = names.find((name, index) => names.indexOf(name) < index);
  if (twice) throw new InputError(`targets lists "${twice}" twice`);
  const regions = targets
    .flatMap((own, target) => own.map((region) => ({ ...region, name: names[target] })))
    .sort((a, b) => a.base - b.base);
  regions.slice(1).forEach((region, index) => {
    const below = regions[index];
    // Two regions of one target are a fault of the map behind it, which knows their names.
    if (below.name !== region.name && below.base + below.size > region.base) {
      const problem = `${below.name} and ${region.name} both answer ${hex(region.base)}`;
      throw new ClashError(problem, [below.name, region.name]);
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
    const routers = ports.map((words) => new AddressRouter(words, regions));
    return {
      component: Parallel.of(routers),
      slaves: routers.map(({ port }) => port),
      masters: targets.map((_, target) => routers.map(({ to }) => to[target])),
    };
  },
});
