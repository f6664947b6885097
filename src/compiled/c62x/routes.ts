/** The ways from a C62x's ports to its memories, found by following the wires. */
import { HostDevice, HostRegister } from "../../hardware/devices/host-device.js";
import { AddressRouter } from "../../hardware/interconnect/address-map.js";
import type { Arbiter } from "../../hardware/interconnect/arbiter.js";
import { Delay } from "../../hardware/interconnect/delay.js";
import { MemoryInterface } from "../../hardware/interconnect/memory-interface.js";
import { BankedMemory } from "../../hardware/memory/banked-memory.js";
import { Cache } from "../../hardware/memory/cache.js";
import { Memory } from "../../hardware/memory/memory.js";
import { Command, type Reply, type SlavePort } from "../../hardware/port.js";
import { holds } from "../../hardware/region.js";
import { FETCH_PACKET_BYTES } from "../../isa/c62x/instruction.js";
import type { Component, Counter, Input } from "../../kernel/index.js";
import { force } from "../../kernel/signal.js";
import type { Site } from "../target.js";
import { unitsIn } from "../topology.js";

/** How a reply gets back to the core. */
interface Way {
  readonly turns: readonly { readonly router: AddressRouter; readonly target: number }[];
  /** The registers that keep it. A map that faults by itself has none. */
  readonly reply: Reply<Input> | undefined;
}

export interface Route extends Way {
  readonly memory: Memory;
  /** From a request to its reply, if it waits for no other. With a cache, this is about its line. */
  readonly latency: number;
  readonly transfers: readonly Counter[];
  /** Where it takes turns with other ports. */
  readonly gate: { readonly arbiter: Arbiter; readonly master: number } | undefined;
  readonly cache: Cache | undefined;
}

/** The host's data register. Every byte of output goes there, and a store only joins a queue. */
interface Outlet extends Way {
  readonly address: number;
  readonly host: HostDevice;
}

/** Undefined stands for a way that has no model here, such as that to a device. */
type Found = readonly (Route | undefined)[];

/** Whether requests on several ports can meet at its banks. */
export const hasRivals = (memory: Memory): memory is BankedMemory =>
  memory instanceof BankedMemory && memory.port.length > 1;

const isDirect = ({ gate, cache }: Route): boolean => !gate && !cache;

function cachesPackets(cache: Cache, { memory: { region }, cache: further }: Route): boolean {
  const { lineSize } = cache.settings;
  const alone = cache.port.length === 1 && cache.banks.sets.length === 1 && !further;
  const whole = region.base % lineSize === 0 && region.size % lineSize === 0;
  return alone && whole && lineSize >= FETCH_PACKET_BYTES;
}

function routesBehind(site: Site, command: Input): Found {
  const takes = ({ request }: SlavePort): boolean => request.command === command;
  const behind = (next: Input, extend: (route: Route) => Route | false): Found =>
    routesBehind(site, next).map((route) => (route && extend(route)) || undefined);

  const through = (own: Component | undefined, name: string): Found => {
    if (own instanceof Memory && own.port.some(takes)) {
      const way = { turns: [], reply: own.port.find(takes)?.reply };
      return [
        { ...way, memory: own, latency: 1, transfers: [], gate: undefined, cache: undefined },
      ];
    }
    if (own instanceof AddressRouter && takes(own.port)) {
      return own.to.flatMap(({ request }, target) =>
        behind(request.command, (route) => ({
          ...route,
          turns: [{ router: own, target }, ...route.turns],
        })),
      );
    }
    const delayed = (route: Route, { transfers }: Delay, latency: number): Route => ({
      ...route,
      latency: Math.max(latency, route.latency),
      transfers: [transfers, ...route.transfers],
    });
    if (own instanceof Delay && takes(own.port)) {
      const latency = site.machine.components[name].latency as number;
      return behind(own.next.request.command, (to) => isDirect(to) && delayed(to, own, latency));
    }
    if (own instanceof MemoryInterface && own.arbiter.port.some(takes)) {
      const { arbiter, delay } = own;
      const master = arbiter.port.findIndex(takes);
      const way = { turns: [], reply: arbiter.held[master].reply, gate: { arbiter, master } };
      return behind(
        delay.next.request.command,
        (to) =>
          isDirect(to) &&
          !hasRivals(to.memory) && { ...delayed(to, delay, delay.latencies[master]), ...way },
      );
    }
    if (own instanceof Cache && takes(own.port[0]) && !site.machine.components[name].bus) {
      const way = { turns: [], reply: own.port[0].reply, cache: own };
      const { command: line } = own.transfer.linePort.request;
      return behind(line, (to) => cachesPackets(own, to) && { ...to, ...way });
    }
    return [];
  };

  const found = [...site.components].flatMap(([name, component]) =>
    unitsIn(component).flatMap((own) => through(own, name)),
  );
  return found.length > 0 ? found : [undefined];
}

function outletBehind({ components, machine }: Site, router: AddressRouter): Outlet | undefined {
  for (const [name, host] of components) {
    if (!(host instanceof HostDevice)) continue;
    const address = ((machine.components[name].base as number) + HostRegister.data) | 0;
    for (const [target, { request }] of router.to.entries()) {
      const port = host.port.find((own) => own.request.command === request.command);
      if (port) return { turns: [{ router, target }], reply: port.reply, address, host };
    }
  }
  return undefined;
}

/** Those of one port. */
export class Routes {
  readonly all: readonly Route[];
  /** For an address that is on none of them, if that is sure to fault at once. */
  readonly hole: Way | undefined;
  readonly outlet: Outlet | undefined;

  constructor(site: Site, command: Input, modelled: (route: Route) => boolean) {
    const found = routesBehind(site, command);
    this.all = found.filter((route): route is Route => route !== undefined && modelled(route));
    const first = this.all.at(0);
    const nearest = first?.turns.at(0)?.router;
    const router = nearest?.port.request.command === command ? nearest : undefined;
    this.outlet = router && outletBehind(site, router);
    if (!first || this.all.length < found.length) return;
    if (router) this.hole = { turns: [{ router, target: router.to.length }], reply: undefined };
    else if (first.transfers.length === 0 && !first.cache) this.hole = first;
  }

  to(address: number): Route | undefined {
    for (let index = 0; index < this.all.length; index++)
      if (holds(this.all[index].memory.region, address)) return this.all[index];
    return undefined;
  }

  /** Ends the transfers that have just been answered, and withdraws what the maps pass on. */
  rest(): void {
    for (const { gate, turns } of this.all) {
      for (const { router } of turns)
        for (const { request } of router.to) force(request.command, Command.none);
      if (!gate) continue;
      const { request, reply } = gate.arbiter.held[gate.master];
      force(gate.arbiter.serving, 0);
      force(request.command, Command.none);
      force(reply.busy, 0);
    }
  }

  /** Makes the port show the reply to a request for `address`. */
  answer(address: number, words: readonly number[]): void {
    const route = this.to(address) ?? (address === this.outlet?.address ? this.outlet : undefined);
    const { turns = [], reply } = route ?? this.hole ?? {};
    for (const { router, target } of turns) {
      force(router.chosen, target);
      force(router.selected, target);
    }
    if (!reply) return;
    force(reply.fault, route ? 0 : 1);
    words.forEach((word, index) => force(reply.words[index], word));
  }
}
