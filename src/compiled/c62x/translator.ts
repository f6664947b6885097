/** Translates a block of C62x code, one advancing cycle after another. */
import { Code, Slot } from "../../hardware/c62x/signals.js";
import { Abi } from "../../isa/c62x/registers.js";
import type { BlockWriter } from "../block.js";
import { anyOf, binary, type Expression } from "../code/ir.js";
import { cellOf } from "../heap.js";
import { inOrder, older, REPLY_PHASE, REQUEST_PHASE, type Flight } from "./flights.js";
import type { FrontEnd, Move } from "./front-end.js";
import { isTranslatable, OperationWriter } from "./operations.js";
import type { Operation, Packet } from "./program.js";
import type { HeapRegisters } from "./registers.js";
import { RequestWriter, type RequestParts } from "./requests.js";
import { NO_BRANCH, type C62xState, type Decision, type Front } from "./state.js";

/** A block ends with the cycle that takes it to so many. */
export const BLOCK_CYCLES = 128;
/** Up to so many, it follows a conditional branch backwards, which unrolls short loops. */
const UNROLLED_CYCLES = 12;

const STAYS: Decision = { unit: NO_BRANCH, target: 0 };

export interface Workshop extends RequestParts {
  readonly frontEnd: FrontEnd;
  readonly registers: HeapRegisters;
}

/** Of two that are taken, the first of these wins. */
const branchesIn = (packet: Packet | undefined): Operation[] =>
  packet?.operations.filter(({ form }) => form.kind === "branch").reverse() ?? [];

export class C62xTranslator {
  readonly #operations: OperationWriter;
  readonly #requests: RequestWriter;
  #front: Front;
  #flights: Flight[];
  #saturating: Expression;
  #last: number | undefined;
  /** The last value of the stack pointer that the guard would accept. */
  #stackPointer: Expression | undefined;

  constructor(
    private readonly shop: Workshop,
    private readonly block: BlockWriter<C62xState>,
    private readonly start: C62xState,
  ) {
    this.#operations = new OperationWriter(shop.core, shop.registers, block);
    this.#requests = new RequestWriter(shop, block, this.#decline);
    this.#front = start.front;
    this.#flights = shop.flights.take(block, start.pending);
    this.#saturating = start.saturating ? block.hold(cellOf(shop.registers.saturating, 0)) : 0;
    this.#last = start.last;
  }

  /** A block ends behind the first packet of a join, where the states of its paths have met. */
  translate(): void {
    const { block, shop } = this;
    let before: number | undefined;
    for (let given = this.start.decision; ; given = undefined) {
      const packet = shop.frontEnd.packetIn(this.#front.e1);
      const decision = given ?? this.#decide(packet);
      if (!decision) return;
      this.#assume(packet, decision);
      if (!this.#cycle(packet, decision)) return this.#decline();
      const ends = packet && block.endsBetween(before ?? packet.address, packet.address);
      if (ends || block.cycles >= BLOCK_CYCLES) return block.goTo(this.#saved());
      before = packet?.address ?? before;
    }
  }

  #saved(): C62xState {
    const { block, shop } = this;
    const saturating = this.#saturating !== 0;
    if (saturating) block.assign(cellOf(shop.registers.saturating, 0), this.#saturating);
    const pending = shop.flights.put(block, this.#flights);
    return { front: this.#front, pending, saturating, last: this.#last };
  }

  readonly #decline = (): void => this.block.decline(this.#saved());

  /** Writes exits for all outcomes of the packet's branches but one, which it returns if it can. */
  #decide(packet: Packet | undefined): Decision | undefined {
    const { block } = this;
    const branches = branchesIn(packet);
    if (!packet?.operations.every(isTranslatable)) return STAYS;
    for (const branch of branches) {
      const { unit } = branch.decoded;
      const holds = this.#operations.holds(branch.condition);
      const target = this.#operations.targetOf(branch, packet);
      if (typeof target !== "number") {
        const jump = (): void => {
          const state = this.#saved();
          block.jump(target, (next) => ({ ...state, decision: { unit, target: next } }));
        };
        if (holds === 1) return (jump(), undefined);
        block.when(holds, jump);
        continue;
      }
      const taken = { unit, target: target >>> 0 };
      const loops = branches.length === 1 && taken.target <= packet.address;
      if (holds === 1 || (holds !== 0 && loops && block.cycles < UNROLLED_CYCLES)) {
        block.when(binary(holds, "^", 1), () => block.goTo({ ...this.#saved(), decision: STAYS }));
        return taken;
      }
      block.when(holds, () => block.goTo({ ...this.#saved(), decision: taken }));
    }
    return STAYS;
  }

  #assume(packet: Packet | undefined, { unit }: Decision): void {
    for (const { decoded, condition } of branchesIn(packet))
      if (decoded.unit >= unit) this.#operations.assume(condition, decoded.unit === unit);
  }

  /** Returns false, before any effect, for a cycle that is left to the clocked engine. */
  #cycle(packet: Packet | undefined, { unit, target }: Decision): boolean {
    const { block, shop } = this;
    const front = this.#front;
    const { e1, from } = front;
    const runs = e1.slot === Slot.idle ? front.taken !== 0 : e1.slot === Slot.pause;
    if (!(packet ? packet.operations.every(isTranslatable) : runs)) return false;
    const branches = branchesIn(packet).length > 0;
    const move = shop.frontEnd.move(front, branches, unit === NO_BRANCH ? undefined : target);
    const lands = (front.taken & front.issued) >> from.length !== 0;
    const origin = packet && this.#last;
    const crossing = shop.guard.crossing(0, origin, e1.address, lands ? from.at(-1) : undefined);
    if (!move || !crossing) return false;
    if (packet) block.when(this.#operations.mayInterrupt(packet), this.#decline);
    if (!this.#request(move)) return false;
    crossing(block);
    this.#execute(packet);
    // The slots that can run are numbered like what they do.
    block.count(shop.core.sequencer.cycles.bins[e1.slot]);
    block.cycles++;
    if (packet) block.last = e1.address;
    if (origin !== undefined) this.#last = e1.address;
    if (unit !== NO_BRANCH) block.joins.add(target);
    this.#front = move.next;
    return true;
  }

  #request({ next, fetch: address }: Move): boolean {
    const { frontEnd, program } = this.shop;
    const route = address === undefined ? undefined : program.routes.to(address);
    if (address !== undefined && !route && !program.routes.hole) return false;
    const asks = ({ pending }: Flight): boolean =>
      !!pending.access && pending.phase === REQUEST_PHASE;
    const asking = this.#flights.filter(asks);
    if (asking.length > 0) this.#checkStack();
    const fetch = route && address !== undefined ? { address, route } : undefined;
    const underWay = [...new Set([this.#front, next].flatMap((own) => frontEnd.underWay(own)))];
    const served = this.#requests.write(asking, fetch, underWay);
    this.#flights = [...this.#flights.filter((own) => !asks(own)), ...served];
    return true;
  }

  #checkStack(): void {
    const pointer = (): Expression => this.#operations.read(Code.register + Abi.stackPointer);
    const doubt = this.shop.guard.doubtTest(pointer);
    if (doubt === 0 || pointer() === this.#stackPointer) return;
    this.#stackPointer = pointer();
    this.block.when(doubt, this.#decline);
  }

  /** E1, and the results that arrive at the end of the cycle. */
  #execute(packet: Packet | undefined): void {
    const { loadLatency, multiplyLatency } = this.shop.core.design;
    const operations = this.#operations;
    const { writes, flights, clamps } = operations.execute(packet);
    const all = [...this.#flights, ...flights].sort((a, b) => inOrder(a.pending, b.pending));
    const ends = ({ pending: { phase, access } }: Flight): boolean =>
      phase === (!access ? multiplyLatency : access.store ? REPLY_PHASE : loadLatency);
    const arriving = all.filter((own) => ends(own) && own.pending.destination !== Code.none);
    const saturating = this.block.hold(anyOf([clamps, ...arriving.map((own) => own.clamps)]));
    for (const { pending, value, enabled } of arriving)
      operations.write({ destination: pending.destination, value, enabled });
    for (const write of writes) operations.write(write);
    operations.saturate(this.#saturating);
    this.#saturating = saturating;
    this.#flights = all
      .filter((own) => !ends(own))
      .map((own) => ({ ...own, pending: older(own.pending) }));
  }
}
