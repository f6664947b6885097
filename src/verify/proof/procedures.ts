/**
 * The bookkeeping of the data-flow analysis. Each procedure is analysed once, in terms of the values
 * that it is entered with, and the code behind a call is reached only if the callee can return.
 */
import { Heap } from "../../support/heap.js";
import { addJump, type FlowNode } from "./flow-graph.js";
import type { Verdicts } from "./memory-rules.js";
import { State } from "./values.js";

/** A stretch of straight code in one procedure. */
export interface Visit {
  readonly procedure: Procedure;
  readonly address: number;
  readonly state: State;
  queued: boolean;
  /** Of its last walk, which was with its final state. */
  notes?: Notes;
}

export interface Notes extends Verdicts {
  /** The known addresses that it stores to. */
  readonly stores: number[];
}

interface Call {
  readonly caller: Procedure;
  readonly returnAddress: number;
  readonly state: State;
}

export interface Procedure {
  readonly number: number;
  /** Nothing is known to call it, so nothing says where it would return to. */
  orphan: boolean;
  readonly visits: Map<number, Visit>;
  readonly calls: Map<string, Call>;
  /** What holds at all of its returns. */
  exit?: State;
  readonly returns: FlowNode;
}

export class Procedures {
  readonly all = new Map<number, Procedure>();
  /** Callees before their callers, and loops before what follows them, so little is walked again. */
  readonly #queue = new Heap<Visit>(
    (a, b) => (b.procedure.number - a.procedure.number || a.address - b.address) < 0,
  );

  /** `nodeAt` gives nothing outside the program. */
  constructor(private readonly nodeAt: (address: number) => FlowNode | undefined) {}

  next(): Visit | undefined {
    const visit = this.#queue.pop();
    if (visit) visit.queued = false;
    return visit;
  }

  enter(address: number): Procedure {
    let procedure = this.all.get(address);
    if (!procedure) {
      procedure = {
        number: this.all.size,
        orphan: true,
        visits: new Map(),
        calls: new Map(),
        returns: {},
      };
      this.all.set(address, procedure);
      this.reach(procedure, address, new State());
    }
    return procedure;
  }

  /** Keeps `state`, which must have left its straight code. */
  reach(procedure: Procedure, address: number, state: State): void {
    let visit = procedure.visits.get(address);
    if (!visit)
      procedure.visits.set(address, (visit = { procedure, address, state, queued: false }));
    else if (!visit.state.join(state)) return;
    if (!visit.queued) this.#queue.push(visit);
    visit.queued = true;
  }

  call(callee: Procedure, call: Call): void {
    callee.orphan = false;
    callee.calls.set(`${call.caller.number} ${call.returnAddress}`, call);
    if (callee.exit) this.resume(call, callee.exit, callee.returns);
  }

  leave(procedure: Procedure, state: State): void {
    if (!procedure.exit) procedure.exit = state;
    else if (!procedure.exit.join(state)) return;
    for (const call of procedure.calls.values())
      this.resume(call, procedure.exit, procedure.returns);
  }

  resume({ caller, returnAddress, state }: Call, exit: State, returns: FlowNode): void {
    const node = this.nodeAt(returnAddress);
    if (node) addJump(returns, node);
    this.reach(caller, returnAddress, state.afterCall(exit));
  }
}
