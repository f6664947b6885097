import { CONTROL_SPACE_BYTES } from "../../isa/vex/control-registers.js";
import { Cause } from "../../isa/vex/traps.js";
import {
  Component,
  counter,
  input,
  inputs,
  output,
  outputs,
  registers,
  sampled,
  type LogicBlock,
} from "../../kernel/index.js";
import type { VexCore } from "../../machine/vex-core.js";
import { repeat } from "../../support/numbers.js";
import { bytesOf, Control, controlOf, resultOf } from "../lanes/lane-control.js";
import { ADDRESS, byteMask, Command, masterPort, pickBytes, spread } from "../port.js";
import { RegionDecoder, type Region } from "../region.js";
import { CONTROL_ACCESS, RAISED, SYLLABLE } from "../signals.js";
import { ACCESS, FAULT, REGISTER, Route, ROUTE, SMALL } from "./signals.js";

/** What the unit remembers of an access until its reply. `destination` is the pending register. */
const TAG = {
  route: ROUTE,
  syllable: SYLLABLE,
  address: ADDRESS,
  destination: REGISTER,
  remaining: SMALL,
  dismissible: 1,
  point: ADDRESS,
} as const;

/**
 * A cluster's load and store unit. It checks an address against the address map before anything
 * issues, which makes its traps precise. Each of its ports carries one access at a time, so the
 * port on which a reply comes is that reply's tag.
 */
export class LoadStoreUnit extends Component {
  readonly work = inputs(ACCESS);
  readonly operands = inputs({ x: 32, y: 32 });
  readonly issue = input(1);
  readonly advance = sampled(input(1));
  readonly controlData = input(32);

  readonly port = repeat(this.core.accessesInFlight, () => masterPort());
  readonly tag = this.port.map(() => registers(TAG));
  /** `late`: the reply should be here, and is not. */
  readonly reply = this.port.map(() => outputs({ destination: REGISTER, value: 32, late: 1 }));
  readonly storing = this.port.map(() => output(1));
  readonly control = outputs(CONTROL_ACCESS);

  /** Of the accesses in flight: whether there is one, a late one, and one that the bus refused. */
  readonly status = outputs({ busy: 1, late: 1, failed: 1 });
  readonly failure = outputs({ argument: 32, point: ADDRESS });
  /** The port for the next access; their number if none is free. */
  readonly free = output(SMALL);

  /** Of the access that is about to issue. */
  readonly address = output(ADDRESS);
  readonly route = output(ROUTE);
  readonly trap = output(FAULT.trap);
  readonly blocked = output(1);

  /** Loads and stores, wherever they go. */
  readonly accesses = counter();

  private readonly decoder: RegionDecoder;
  private readonly routes: readonly number[];

  constructor(
    private readonly core: VexCore,
    regions: readonly Region[],
  ) {
    super();
    this.decoder = new RegionDecoder(regions);
    this.routes = regions.map(({ memory }) => (memory ? Route.memory : Route.device));
  }

  override logic(): LogicBlock[] {
    const { work, operands, port, address, route, free, reply } = this;
    return [
      {
        reads: [port.map((own) => own.reply), this.controlData],
        drives: [reply, this.status, this.failure, free],
        run: "receive",
      },
      {
        reads: [work, operands, free],
        drives: [address, route, this.trap, this.blocked],
        run: "check",
      },
      {
        reads: [this.issue, address, reply],
        drives: [port.map((own) => own.request), this.control, this.storing],
        run: "send",
      },
    ];
  }

  receive(): void {
    const { status } = this;
    status.busy.value = 0;
    status.late.value = 0;
    status.failed.value = 0;
    this.free.value = this.port.length;
    for (let index = this.port.length - 1; index >= 0; index--) {
      const reply = this.reply[index];
      reply.destination.value = 0;
      reply.late.value = 0;
      if (this.tag[index].route.value !== Route.none) this.collect(index);
      if (!reply.late.value) this.free.value = index;
    }
  }

  check(): void {
    const { enable, syllable, immediate, dismissible } = this.work;
    this.trap.value = 0;
    this.blocked.value = 0;
    this.route.value = Route.none;
    if (!enable.value) return;
    const address = resultOf(syllable.value)(this.operands.x.value, immediate.value, 0);
    const misaligned = address & (bytesOf(controlOf(syllable.value)) - 1);
    const route = misaligned ? Route.none : this.routeOf(address);
    this.address.value = address;
    this.blocked.value = this.free.value === this.port.length ? 1 : 0;
    // A read can change a device, which a speculative one must not.
    this.route.value = dismissible.value && route !== Route.memory ? Route.dismissed : route;
    if (this.route.value !== Route.none) return;
    this.trap.value = RAISED | (misaligned ? Cause.misalignedAccess : Cause.dataFault);
  }

  send(): void {
    const route = this.issue.value ? this.route.value : Route.none;
    this.control.command.value = Command.none;
    for (let index = 0; index < this.port.length; index++) {
      this.port[index].request.command.value = Command.none;
      const storing = this.reply[index].late.value && this.storing[index].value;
      this.storing[index].value = storing ? this.stores(this.tag[index].syllable.value) : 0;
    }
    if (route === Route.none || route === Route.dismissed) return;
    const address = this.address.value;
    const bytes = bytesOf(controlOf(this.work.syllable.value));
    const stores = this.stores(this.work.syllable.value);
    const data = stores ? spread(this.operands.y.value, bytes) : 0;
    if (route === Route.controlRegister) {
      this.control.command.value = stores ? Command.write : Command.read;
      this.control.offset.value = address & (CONTROL_SPACE_BYTES - 4);
      this.control.mask.value = byteMask(address, bytes);
      this.control.data.value = data;
      return;
    }
    for (let index = 0; index < this.port.length; index++) {
      if (index !== this.free.value) continue;
      const { request } = this.port[index];
      const reads = this.work.prefetch.value ? Command.prefetch : Command.read;
      request.command.value = stores ? Command.write : reads;
      request.hint.value = this.work.hint.value;
      request.address.value = address;
      request.mask.value = byteMask(address, bytes);
      request.data.value = data;
      this.storing[index].value = stores;
    }
  }

  override clockEnabled(): boolean {
    return (this.status.busy.value | this.work.enable.value) !== 0;
  }

  override tick(): void {
    const { work, advance } = this;
    if (this.issue.value && work.enable.value && !work.prefetch.value) this.accesses.count++;
    for (let index = 0; index < this.tag.length; index++) {
      const tag = this.tag[index];
      if (this.issue.value && work.enable.value && this.free.value === index) {
        tag.route.next = this.route.value;
        tag.syllable.next = work.syllable.value;
        tag.address.next = this.address.value;
        tag.destination.next = work.destination.value;
        tag.remaining.next = Math.max(0, work.latency.value - advance.value);
        tag.dismissible.next = work.dismissible.value;
        tag.point.next = work.point.value;
      } else if (!this.reply[index].late.value) tag.route.next = Route.none;
      else tag.remaining.next = Math.max(0, tag.remaining.value - advance.value);
    }
  }

  private stores(syllable: number): number {
    return controlOf(syllable) & Control.stores ? 1 : 0;
  }

  private routeOf(address: number): number {
    const { controlRegisterBase } = this.core;
    if ((address & -CONTROL_SPACE_BYTES) === (controlRegisterBase | 0))
      return Route.controlRegister;
    const region = this.decoder.find(address);
    return region < 0 ? Route.none : this.routes[region];
  }

  private collect(index: number): void {
    const { status } = this;
    const { route, syllable, address, destination, dismissible, point } = this.tag[index];
    const { busy, fault, words } = this.port[index].reply;
    const reply = this.reply[index];
    const external = route.value === Route.memory || route.value === Route.device;
    status.busy.value = 1;
    if (external && busy.value) {
      reply.late.value = 1;
      status.late.value = 1;
      return;
    }
    if (external && fault.value && !dismissible.value) {
      status.failed.value = 1;
      this.failure.argument.value = address.value;
      this.failure.point.value = point.value;
      return;
    }
    let word = route.value === Route.controlRegister ? this.controlData.value : 0;
    const isNull = dismissible.value && address.value >>> 0 < this.core.nullBytes;
    if (external && !fault.value && !isNull) word = words[0].value;
    const control = controlOf(syllable.value);
    const signed = (control & Control.signed) !== 0;
    reply.destination.value = destination.value;
    reply.value.value = pickBytes(word, address.value, bytesOf(control), signed);
  }
}
