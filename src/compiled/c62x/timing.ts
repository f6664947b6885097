/** When the requests of one cycle are answered. Times count from the cycle in which the core asks. */
import type { Arbiter } from "../../hardware/interconnect/arbiter.js";
import type { BankedMemory } from "../../hardware/memory/banked-memory.js";
import type { AccessKind } from "../data-path.js";
import { hasRivals, type Route } from "./routes.js";

export class Request {
  address = 0;
  /** Undefined for a fetch. */
  kind: AccessKind | undefined = undefined;
  side = 0;
  /** A cache asks for its line a cycle later. */
  arrives = 0;
  /** 0 until it is known. */
  answered = 0;
  /** The cycles in which its arbiter has served others. */
  waited = 0;

  constructor(public route: Route) {}
}

export class Timing {
  /** Loads, stores and the fetch, in that order. They are used again, so that a run allocates nothing. */
  readonly requests: Request[] = [];
  count = 0;
  /** What `settle` has found. */
  dataStall = 0;
  fetchStall = 0;
  conflictIn: BankedMemory | undefined = undefined;

  add(route: Route, address: number, kind?: AccessKind, side = 0): void {
    const request = (this.requests[this.count++] ??= new Request(route));
    request.route = route;
    request.address = address | 0;
    request.kind = kind;
    request.side = side;
    request.arrives = route.cache ? 1 : 0;
    request.answered = request.waited = 0;
  }

  settle(): void {
    this.conflictIn = this.#conflict();
    this.dataStall = this.conflictIn ? 1 : 0;
    this.fetchStall = 0;
    for (let index = 0; index < this.count; index++) {
      const request = this.requests[index];
      const { gate, latency } = request.route;
      if (!gate) request.answered = request.arrives + latency;
      else if (!request.answered) this.#arbitrate(gate.arbiter);
      if (request.kind) this.dataStall = Math.max(this.dataStall, request.answered - 1);
      else this.fetchStall = request.answered - 1;
    }
  }

  #arbitrate(arbiter: Arbiter): void {
    for (let now = 0; this.#winnerAt(arbiter, now + 1);) {
      const winner = this.#winnerAt(arbiter, now);
      if (winner) {
        winner.waited = now - winner.arrives;
        winner.answered = now += winner.route.latency;
      } else now++;
    }
  }

  /** The lowest master wins, but a store waits for a load of its word. */
  #winnerAt(arbiter: Arbiter, now: number): Request | undefined {
    const first = this.requests[0];
    let winner: Request | undefined;
    for (let index = 0; index < this.count; index++) {
      const request = this.requests[index];
      const { gate } = request.route;
      if (gate?.arbiter !== arbiter || request.answered || request.arrives > now) continue;
      const follows = index > 0 && !first.answered && (first.address ^ request.address) >> 2 === 0;
      if (follows && request.kind?.store) continue;
      if (!winner?.route.gate || gate.master < winner.route.gate.master) winner = request;
    }
    return winner;
  }

  #conflict(): BankedMemory | undefined {
    if (this.count < 2) return undefined;
    const { 0: a, 1: b } = this.requests;
    const { memory } = a.route;
    if (!a.kind || !b.kind || memory !== b.route.memory || !hasRivals(memory)) return undefined;
    const shared =
      memory.banksOf(a.address, a.kind.bytes) & memory.banksOf(b.address, b.kind.bytes);
    return shared && memory.blockOf(a.address) === memory.blockOf(b.address) ? memory : undefined;
  }
}
