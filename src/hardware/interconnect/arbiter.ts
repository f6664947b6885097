import {
  Component,
  counter,
  output,
  register,
  registers,
  type Inputs,
  type LogicBlock,
  type Output,
  type Register,
  type Registers,
} from "../../kernel/index.js";
import { parameter } from "../../machine/parameters.js";
import { InputError } from "../../support/errors.js";
import { bitsFor, repeat } from "../../support/numbers.js";
import { defineComponent, type Link } from "../component-type.js";
import {
  Command,
  masterPort,
  passReply,
  passRequest,
  replyOf,
  REQUEST,
  slavePort,
  type MasterPort,
  type Reply,
  type SlavePort,
} from "../port.js";
import { Parallel } from "./parallel.js";

/**
 * Shares one slave among several masters, round-robin, starting behind the last winner. A request
 * that wins goes out in the cycle in which it arrives, and stays on the lines until its reply.
 */
export class Arbiter extends Component {
  readonly port: SlavePort<Output>[];
  readonly next: MasterPort;
  /** The master whose request is on the lines. */
  readonly grant: Output;
  readonly winner: Register;
  /** The winner's request was on the lines in the last cycle. */
  readonly serving = register(1);
  /** Each master's request until it is answered, and then its reply. */
  readonly held: { request: Registers<typeof REQUEST>; reply: Reply<Register> }[];
  readonly waitCycles = counter();

  /**
   * `keepsOrder`: the requests for one word go in a memory's order, reads and then writes by port.
   * Unless it `rotates`, the lowest master wins.
   */
  constructor(
    ports: readonly number[],
    private readonly keepsOrder = false,
    private readonly rotates = true,
  ) {
    super();
    this.port = ports.map((words) => slavePort(words));
    this.next = masterPort(Math.max(...ports));
    this.grant = output(bitsFor(ports.length - 1));
    this.winner = register(bitsFor(ports.length - 1));
    this.held = ports.map((words) => ({
      request: registers(REQUEST),
      reply: replyOf(register, words),
    }));
  }

  override logic(): LogicBlock[] {
    const replies = this.port.map(({ reply }) => reply);
    return [
      { reads: [this.next.reply], drives: replies, run: "answer" },
      {
        reads: [this.port.map(({ request }) => request), replies, this.next.reply],
        drives: [this.next.request, this.grant],
        run: "choose",
      },
    ];
  }

  answer(): void {
    for (let master = 0; master < this.port.length; master++) {
      const served = this.serving.value && master === this.winner.value;
      passReply(served ? this.next.reply : this.held[master].reply, this.port[master].reply);
    }
  }

  private requestOf(master: number): Inputs<typeof REQUEST> {
    const { request, reply } = this.port[master];
    return reply.busy.value ? this.held[master].request : request;
  }

  private mustWait(master: number): boolean {
    const own = this.requestOf(master);
    if (own.command.value !== Command.write) return false;
    for (let other = 0; other < this.port.length; other++) {
      const { command, address } = this.requestOf(other);
      const first =
        command.value === Command.read || (command.value === Command.write && other < master);
      if (first && (address.value ^ own.address.value) >>> 2 === 0) return true;
    }
    return false;
  }

  choose(): void {
    const masters = this.port.length;
    let grant = this.winner.value;
    const keeps = this.next.reply.busy.value || this.held[grant].request.lock.value;
    if (!(this.serving.value && keeps)) {
      if (!this.rotates) grant = masters - 1;
      for (let tried = 0; tried < masters; tried++) {
        grant = grant + 1 === masters ? 0 : grant + 1;
        if (this.requestOf(grant).command.value === Command.none) continue;
        if (!this.keepsOrder || !this.mustWait(grant)) break;
      }
    }
    this.grant.value = grant;
    passRequest(this.requestOf(grant), this.next.request);
  }

  override clockEnabled(): boolean {
    return this.serving.value !== 0 || this.next.request.command.value !== Command.none;
  }

  override tick(): void {
    this.winner.next = this.grant.value;
    this.serving.next = this.next.request.command.value === Command.none ? 0 : 1;
    for (let master = 0; master < this.port.length; master++) {
      const { request, reply } = this.port[master];
      const held = this.held[master];
      const asking = reply.busy.value || request.command.value !== Command.none;
      if (asking && master !== this.grant.value) this.waitCycles.count++;
      if (reply.busy.value) continue;
      held.reply.busy.next = asking ? 1 : 0;
      held.reply.fault.next = reply.fault.value;
      for (let word = 0; word < reply.words.length; word++) {
        held.reply.words[word].next = reply.words[word].value;
      }
      held.request.command.next = request.command.value;
      held.request.address.next = request.address.value;
      held.request.data.next = request.data.value;
      held.request.mask.next = request.mask.value;
      held.request.lock.next = request.lock.value;
      held.request.hint.next = request.hint.value;
    }
  }
}

/** For each link in the order of arbitration, the numbers of its ports among those of all links. */
function portsInOrder(links: readonly Link[], order: readonly string[]): number[][] {
  const masters = links.map(({ from }) => from);
  const stranger = order.find((name) => !masters.includes(name));
  if (stranger !== undefined) {
    throw new InputError(`order names ${stranger}, but the masters are ${masters.join(", ")}`);
  }
  const rank = (link: Link): number =>
    order.includes(link.from) ? order.indexOf(link.from) : order.length;
  let count = 0;
  return links
    .map((link) => ({ link, ports: link.ports.map(() => count++) }))
    .sort((a, b) => rank(a.link) - rank(b.link))
    .map(({ ports }) => ports);
}

export const arbiterType = defineComponent({
  name: "arbiter",
  description: "Shares the component behind it among its masters' ports, round-robin.",
  parameters: {
    order: parameter.optional(
      parameter.components("Its masters, from number 0 up. Default: as the file lists them."),
    ),
    perPort: parameter.flag("One arbiter for each port number, rather than one for all.", false),
    next: parameter.component("The component behind it."),
  },
  targets: ({ next }) => [next],
  build({ order = [], perPort }, { core, links, ports }) {
    const ordered = portsInOrder(links, order);
    const longest = Math.max(...ordered.map(({ length }) => length));
    const competitors = perPort
      ? repeat(longest, (index) => ordered.flatMap((own) => own.slice(index, index + 1)))
      : [ordered.flat()];
    // The other cores promise that order within an instruction; the ρ-VEX's bus does not.
    const keepsOrder = core.family !== "rvex";
    const slaves: SlavePort[] = [];
    const arbiters = competitors.map((numbers) => {
      const arbiter = new Arbiter(
        numbers.map((number) => ports[number]),
        keepsOrder,
      );
      numbers.forEach((number, master) => (slaves[number] = arbiter.port[master]));
      return arbiter;
    });
    return {
      component: Parallel.of(arbiters),
      slaves,
      masters: [arbiters.map(({ next }) => next)],
    };
  },
});
