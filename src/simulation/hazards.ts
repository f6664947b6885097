/**
 * The hazard monitor. The cores have no interlocks, so a wrong schedule just gives a wrong result;
 * this names the cause. It judges the instructions that commit, by the machine's own latencies and
 * resources, so it follows branches, calls and traps as the hardware does.
 */
import type { Image } from "../binary/image.js";
import type { Probe } from "../kernel/circuit.js";
import { formatLocation, type Location } from "../support/errors.js";
import { hex } from "../support/numbers.js";
import { plural } from "../support/text.js";
import {
  Activity,
  type ContextView,
  type CoreView,
  type DecodedOperation,
  type HazardChecker,
  type HazardReport,
  type HazardRule,
  type Instruction,
  type RegisterWrite,
} from "./cores/core-view.js";
import { InstructionStore } from "./instruction-store.js";
import { faultsWithin, type InstructionFault } from "./instruction-rules.js";
import { RunningContexts } from "./running-contexts.js";

export const MAX_HAZARDS = 100;
/** Longer than any latency, and small enough to keep times exact. */
const LONG_WAIT = 1 << 16;

export type { HazardRule };

export interface Hazard {
  readonly rule: HazardRule;
  /** In which its instruction first committed, and on which context. */
  readonly cycle: number;
  readonly context: number;
  /** Of the operation that breaks the rule. */
  readonly address: number;
  readonly location?: Location;
  /** How often it broke this rule. */
  count: number;
  readonly message: string;
}

/** The last write to a register. Times are its context's latency time. */
class RegisterState {
  issued = 0;
  ready = 0;
  readyForBranch = 0;
  writer: DecodedOperation | undefined;

  constructor(readonly name: string) {}
}

interface Read {
  readonly operation: DecodedOperation;
  readonly state: RegisterState;
  readonly byBranch: boolean;
}

interface Write extends Omit<RegisterWrite, "register"> {
  readonly operation: DecodedOperation;
  readonly state: RegisterState;
}

/** An instruction, ready to be checked without a look-up by name. */
interface Prepared {
  readonly reads: readonly Read[];
  readonly writes: readonly Write[];
  readonly faults: readonly InstructionFault[];
}

/** The results that one context has under way. */
class Scoreboard implements HazardChecker {
  readonly instructions = new InstructionStore((instruction) => this.#prepare(instruction));
  readonly #registers = new Map<string, RegisterState>();
  #now = 0;

  constructor(
    private readonly core: CoreView,
    private readonly context: ContextView,
    private readonly placeOf: (address: number) => string,
    private readonly report: HazardReport,
  ) {}

  sample(): void {
    const { context } = this;
    if (context.activity === Activity.commit) this.#check(this.instructions.committing(context));
    this.#now += Math.min(context.latencySteps, LONG_WAIT);
  }

  #check({ reads, writes, faults }: Prepared): void {
    const now = this.#now;
    for (let index = 0; index < reads.length; index++) {
      const { state, byBranch } = reads[index];
      if ((byBranch ? state.readyForBranch : state.ready) > now) this.#readsEarly(reads[index]);
    }
    for (let index = 0; index < writes.length; index++) {
      const { state, operation, latency, latencyToBranch } = writes[index];
      const overtaken =
        state.ready >= now + latency || state.readyForBranch >= now + latencyToBranch;
      if (overtaken && state.issued < now && !this.core.writesLandInOrder)
        this.#writesEarly(writes[index]);
      state.issued = now;
      state.ready = now + latency;
      state.readyForBranch = now + latencyToBranch;
      state.writer = operation;
    }
    for (let index = 0; index < faults.length; index++) this.#breaksRule(faults[index]);
  }

  #breaksRule({ rule, operation, problem }: InstructionFault): void {
    this.report(rule, operation.address, () => problem);
  }

  #readsEarly({ operation, state, byBranch }: Read): void {
    const ready = byBranch ? state.readyForBranch : state.ready;
    this.report(
      "early-read",
      operation.address,
      () =>
        `"${operation.text}" reads ${state.name} ${this.#since(state, ready)}; it must come ${plural(ready - this.#now, "cycle")} later`,
    );
  }

  #writesEarly({ operation, state, latency, latencyToBranch }: Write): void {
    const ready = state.ready >= this.#now + latency ? state.ready : state.readyForBranch;
    const behind =
      Math.max(state.ready - latency, state.readyForBranch - latencyToBranch) - this.#now;
    const fate = behind > 0 ? "overwrite it" : "land in the same cycle";
    this.report(
      "write-order",
      operation.address,
      () =>
        `"${operation.text}" writes ${state.name} ${this.#since(state, ready)} and would ${fate}; it must come ${plural(behind + 1, "cycle")} later, or use another register`,
    );
  }

  #since({ issued, writer }: RegisterState, ready: number): string {
    const earlier = writer ? `"${writer.text}" (${this.placeOf(writer.address)})` : "a write";
    return `${plural(this.#now - issued, "cycle")} after ${earlier}, whose result takes ${ready - issued}`;
  }

  #prepare(instruction: Instruction): Prepared {
    const stateOf = (name: string): RegisterState => {
      const state = this.#registers.get(name) ?? new RegisterState(name);
      this.#registers.set(name, state);
      return state;
    };
    const { operations } = instruction;
    return {
      reads: operations.flatMap((operation) =>
        [...new Set(operation.reads)].map((name) => ({
          operation,
          state: stateOf(name),
          byBranch: operation.branch !== undefined,
        })),
      ),
      writes: operations.flatMap((operation) =>
        operation.writes.map(({ register, latency, latencyToBranch }) => ({
          operation,
          state: stateOf(register),
          latency,
          latencyToBranch,
        })),
      ),
      faults: faultsWithin(instruction, this.core.resources),
    };
  }
}

export class HazardMonitor implements Probe {
  /** How often a rule was broken at an address for which the list had no more room. */
  unlisted = 0;
  readonly #hazards = new Map<string, { readonly hazard: Hazard; last: number }>();
  #checkers: HazardChecker[] = [];
  #cycle = -1;
  readonly #running: RunningContexts;

  constructor(
    private readonly view: CoreView,
    private readonly image: Image,
  ) {
    this.#running = new RunningContexts(view);
    this.restored();
  }

  /** In the order in which they first showed. */
  get hazards(): Hazard[] {
    this.#cycle++;
    for (const own of this.#checkers) own.conclude?.();
    this.#cycle--;
    return [...this.#hazards.values()].map(({ hazard }) => ({ ...hazard }));
  }

  restored(): void {
    const placeOf = (address: number): string => {
      const location = this.image.lines.get(address);
      return location ? formatLocation(location) : hex(address, 8);
    };
    const { view } = this;
    this.#checkers = view.contexts.map((own, context) => {
      const report: HazardReport = (rule, address, problem) =>
        this.#note({ rule, context, address }, () => `${placeOf(address)}: ${problem()}`);
      return view.hazardChecker?.(placeOf, report) ?? new Scoreboard(view, own, placeOf, report);
    });
  }

  sample(cycle: number): void {
    this.#cycle = cycle;
    const checkers = this.#checkers;
    const running = this.#running.numbers;
    for (let index = 0; index < running.length; index++) checkers[running[index]].sample();
    const accesses = this.view.accesses();
    if (accesses.length === 0) return;
    for (let context = 0; context < checkers.length; context++)
      checkers[context].instructions.forgetOverwritten(accesses);
  }

  #note(facts: Pick<Hazard, "rule" | "context" | "address">, message: () => string): void {
    const { rule, context, address } = facts;
    const key = `${rule} ${address}`;
    const known = this.#hazards.get(key);
    const cycle = this.#cycle;
    // An operation with two operands that are not ready still runs only once.
    const moment = cycle * this.#checkers.length + context;
    if (known) {
      if (known.last !== moment) known.hazard.count++;
      known.last = moment;
    } else if (this.#hazards.size >= MAX_HAZARDS) this.unlisted++;
    else {
      const location = this.image.lines.get(address);
      const hazard = { rule, cycle, context, address, location, count: 1, message: message() };
      this.#hazards.set(key, { hazard, last: moment });
    }
  }
}
