import { Functions } from "../binary/functions.js";
import type { Probe } from "../kernel/circuit.js";
import { hex } from "../support/numbers.js";
import {
  Activity,
  type CoreView,
  type DecodedOperation,
  type Surroundings,
} from "./cores/core-view.js";
import { InstructionStore } from "./instruction-store.js";
import { RunningContexts } from "./running-contexts.js";

/** A program that calls and never returns must not use up our memory. */
const MAX_DEPTH = 1 << 20;

export interface CallTimes {
  cycles: number;
  executionCycles: number;
}

export interface CalledFunction {
  readonly name: string;
  readonly self: CallTimes;
  /** With its callees. Under recursion, each cycle counts once. */
  readonly total: CallTimes;
  calls: number;
  /** The calls that came while it was running already. */
  recursive: number;
}

export interface CallEdge {
  readonly caller: CalledFunction;
  readonly callee: CalledFunction;
  count: number;
  recursive: number;
  /** The part of the callee's total that began with these calls. */
  readonly total: CallTimes;
}

export interface CallGraph {
  readonly machine: string;
  readonly functions: readonly CalledFunction[];
  readonly calls: readonly CallEdge[];
}

interface Frame {
  readonly callee: CalledFunction;
  readonly edge?: CallEdge;
  /** Only for the outermost frame of a function. */
  readonly since?: CallTimes;
}

interface Step {
  readonly address: number;
  readonly owner?: CalledFunction;
  readonly branch?: "call" | "return";
}

const noTime = (): CallTimes => ({ cycles: 0, executionCycles: 0 });

/** The calls that one context is in. */
class CallStack {
  readonly frames: Frame[] = [];
  readonly running = new Set<CalledFunction>();
  readonly clock = noTime();
  last: Step | undefined;
  /** Cycles that go to the instruction that commits next. */
  waiting = 0;

  charge(cycles: number, executionCycles: number): void {
    const { self } = this.frames[this.frames.length - 1].callee;
    self.cycles += cycles;
    self.executionCycles += executionCycles;
    this.clock.cycles += cycles;
    this.clock.executionCycles += executionCycles;
  }

  push(callee: CalledFunction, edge?: CallEdge): void {
    const again = this.running.has(callee);
    if (edge) {
      [edge.count, edge.recursive] = [edge.count + 1, edge.recursive + +again];
      [callee.calls, callee.recursive] = [callee.calls + 1, callee.recursive + +again];
    }
    if (again && this.frames.length >= MAX_DEPTH) return;
    this.running.add(callee);
    this.frames.push({ callee, edge, since: again ? undefined : { ...this.clock } });
  }

  pop(): void {
    const frame = this.frames.pop();
    if (frame?.since) this.running.delete(frame.callee);
    if (frame) this.settle(frame);
  }

  /** Brings the totals of a frame up to now. */
  settle({ callee, edge, since }: Frame): void {
    if (!since) return;
    for (const { total } of edge ? [callee, edge] : [callee]) {
      total.cycles += this.clock.cycles - since.cycles;
      total.executionCycles += this.clock.executionCycles - since.executionCycles;
    }
    Object.assign(since, this.clock);
  }
}

/**
 * Follows the calls of a run. A jump into another function counts as a call, unless that one is
 * running already, as after `longjmp` or a trap handler. The cycles of several contexts add up.
 */
export class CallRecorder implements Probe {
  readonly #functions = new Map<number, CalledFunction>();
  readonly #edges = new Map<CalledFunction, Map<CalledFunction, CallEdge>>();
  readonly #view: CoreView;
  readonly #stacks: CallStack[];
  readonly #running: RunningContexts;
  readonly #steps: InstructionStore<Step>;

  /** `image` says where the functions are. */
  constructor(
    private readonly simulation: Surroundings & { readonly view: CoreView },
    image = simulation.image,
  ) {
    this.#view = simulation.view;
    this.#stacks = this.#view.contexts.map(() => new CallStack());
    this.#running = new RunningContexts(this.#view);
    const symbols = new Functions(image);
    this.#steps = new InstructionStore(({ address, operations }) => {
      const symbol = symbols.at(address);
      const branch = operations
        .map((own) => own.branch)
        .find((own) => own === "call" || own === "return");
      return { address, branch, owner: symbol && this.#functionAt(symbol.address, symbol.name) };
    });
  }

  get graph(): CallGraph {
    for (const stack of this.#stacks.filter(({ frames }) => frames.length > 0)) {
      stack.charge(stack.waiting, 0);
      stack.waiting = 0;
      for (const frame of stack.frames) stack.settle(frame);
    }
    return {
      machine: this.simulation.machine.name,
      functions: [...this.#functions.values()],
      calls: [...this.#edges.values()].flatMap((edges) => [...edges.values()]),
    };
  }

  sample(): void {
    for (const number of this.#running.numbers) {
      const [context, stack] = [this.#view.contexts[number], this.#stacks[number]];
      const { activity } = context;
      if (activity === Activity.commit) {
        const branch = context.landedBy ? context.landedBy() : stack.last?.branch;
        this.#commit(stack, this.#steps.committing(context), branch);
        stack.charge(stack.waiting + 1, 1);
        stack.waiting = 0;
      } else if (activity === Activity.off || (activity === Activity.bubble && context.done))
        continue;
      else if (activity === Activity.stall || !stack.last) stack.waiting++;
      else stack.charge(1, activity === Activity.pause ? 1 : 0);
    }
    this.#steps.forgetOverwritten(this.#view.accesses());
  }

  #commit(stack: CallStack, step: Step, branch: DecodedOperation["branch"]): void {
    const { frames } = stack;
    stack.last = step;
    if (branch === "return" && frames.length > 1) stack.pop();
    const top = frames.at(-1)?.callee;
    // Without symbols, a function is known by the address that was called.
    const owner = step.owner ?? (top && branch !== "call" ? top : this.#functionAt(step.address));
    if (!top) stack.push(owner);
    else if (branch === "call" || !stack.running.has(owner))
      stack.push(owner, this.#edge(top, owner));
    else while (frames[frames.length - 1].callee !== owner) stack.pop();
  }

  #functionAt(address: number, name = hex(address)): CalledFunction {
    const own = this.#functions.get(address) ?? {
      name,
      self: noTime(),
      total: noTime(),
      calls: 0,
      recursive: 0,
    };
    this.#functions.set(address, own);
    return own;
  }

  #edge(caller: CalledFunction, callee: CalledFunction): CallEdge {
    const edges = this.#edges.get(caller) ?? new Map<CalledFunction, CallEdge>();
    const edge = edges.get(callee) ?? { caller, callee, count: 0, recursive: 0, total: noTime() };
    this.#edges.set(caller, edges.set(callee, edge));
    return edge;
  }
}
