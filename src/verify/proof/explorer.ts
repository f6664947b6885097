/**
 * Finds the code that can run, by following every branch both ways from the entry point, and what
 * is known of the registers there. Words that no path reaches are never taken for code.
 */
import { CR } from "../../isa/vex/control-registers.js";
import { LINK_REGISTER, STACK_POINTER } from "../../isa/vex/effects.js";
import { IMMEDIATE_BIT, SYLLABLE_BYTES } from "../../isa/vex/encoding.js";
import { branchKindOf } from "../../isa/vex/forms.js";
import { isDebugCause } from "../../isa/vex/traps.js";
import { lanesPerGroup } from "../../machine/rvex-core.js";
import { hex, repeat } from "../../support/numbers.js";
import { remarkOn, targetOf, textOf, TRAP_POINT, type Code, type Syllable } from "./code.js";
import type { Doubt, Remark, Rule } from "./findings.js";
import { addJump, type BundleNode, type FlowNode } from "./flow-graph.js";
import type { LayoutRules } from "./layout-rules.js";
import { controlOffset, type MemoryRules } from "./memory-rules.js";
import { Procedures, type Notes, type Procedure, type Visit } from "./procedures.js";
import { Sequels, type Halt } from "./sequels.js";
import type { Survey } from "./survey.js";
import { Base, State, type Access, type Value } from "./values.js";

/** What the calling convention keeps, at most, whatever the size of the register file. */
const PRESERVED = [STACK_POINTER, ...repeat(8, (index) => 56 + index)];
/** Real code is walked two or three times. The limit keeps the time linear on any other. */
const [WALKS_PER_BUNDLE, SPARE_WALKS] = [40, 20_000];
/** It returns behind a call of `setjmp`, where that call's own return leads too. */
const LONG_JUMP = "longjmp";

/** A walk through straight code. */
interface Walk {
  readonly procedure: Procedure;
  readonly state: State;
  readonly notes: Notes;
  node: BundleNode;
}

export class Explorer {
  readonly nodes = new Map<number, BundleNode>();
  readonly malformed: Remark<Rule>[] = [];
  /** Whether it has relied on what C promises about pointers to functions and labels. */
  trustsC = false;
  /** Where it ran out of patience. */
  abandoned: Visit | undefined;

  readonly #procedures = new Procedures((address) => this.#nodeAt(address));
  readonly #sequels = new Sequels();
  /** The calls and returns of all functions whose address is taken. */
  #anyFunction: { calls: FlowNode; returns: FlowNode } | undefined;
  #walked = 0;
  #guessing = false;

  constructor(
    private readonly code: Code,
    private readonly survey: Survey,
    private readonly layout: LayoutRules,
    private readonly memory: MemoryRules,
  ) {}

  get notes(): Notes[] {
    return [...this.#procedures.all.values()].flatMap(({ visits }) =>
      [...visits.values()].flatMap(({ notes }) => notes ?? []),
    );
  }

  /** Explores all that follows from an address. What is not `called` must not return. */
  explore(address: number, { called }: { called: boolean }): void {
    const procedure = this.#procedures.enter(address);
    if (called) procedure.orphan = false;
    this.#finish();
  }

  /** Goes on behind a `trap` or `stop`, and returns whether the address is behind one. */
  resume(address: number): boolean {
    const known = this.#sequels.take(address);
    this.#finish();
    return known;
  }

  /** From now on, new code is reached only by a guess. */
  guess(): void {
    this.#guessing = true;
    this.#sequels.guess();
    this.#finish();
  }

  #finish(): void {
    if (this.abandoned) return;
    for (let visit; (visit = this.#procedures.next());) {
      if (this.#walked > WALKS_PER_BUNDLE * this.nodes.size + SPARE_WALKS) {
        this.abandoned = visit;
        return;
      }
      this.#walk(visit);
    }
  }

  #nodeAt(address: number): BundleNode | undefined {
    const known = this.nodes.get(address);
    if (known || this.code.word(address) === undefined) return known;
    const bundle = this.code.bundleAt(address);
    const faults = this.layout.check(bundle);
    if (!this.#guessing) this.malformed.push(...faults);
    const hopeless = ({ rule }: Remark<Rule>): boolean =>
      this.#guessing || rule === "invalid-operation";
    const node = {
      bundle,
      guessed: this.#guessing,
      broken: !bundle.ended || faults.some(hopeless),
    };
    this.nodes.set(address, node);
    return node;
  }

  #walk(visit: Visit): void {
    const { procedure, address } = visit;
    const node = this.#nodeAt(address);
    if (this.#guessing && !node?.guessed) return;
    const notes: Notes = (visit.notes = { violations: [], doubts: [], stores: [] });
    if (!node) {
      const problem = "which can run, there is nothing of the program";
      notes.doubts.push({ rule: "outside-program", address, syllable: address, problem });
      return;
    }
    const walk: Walk = { procedure, state: visit.state.exported(), notes, node };
    while (this.#runs(walk)) {
      const { next } = walk.node.bundle;
      const following = (walk.node.following = this.#nodeAt(next));
      if (this.#guessing && !following?.guessed) return;
      if (!following || this.survey.joins.has(next) || procedure.visits.has(next))
        return this.#procedures.reach(procedure, next, walk.state.exported());
      walk.node = following;
    }
  }

  /** Runs the bundle of a walk, and returns whether it can fall through. */
  #runs(walk: Walk): boolean {
    const { state, notes, node } = walk;
    const { bundle } = node;
    const { link } = state;
    const accesses: Access[] = [];
    this.#walked++;
    if (node.broken) return false;
    state.execute(bundle, this.code.core, accesses);
    this.memory.check(bundle, accesses, notes);
    for (const access of accesses) if (access.stored) this.#store(walk, access, access.stored);
    if (!bundle.syllables.some(alwaysTraps)) return this.#branches(walk, link);
    this.#later("trap", walk);
    return false;
  }

  #branches(walk: Walk, link: Value): boolean {
    const { bundle } = walk.node;
    const { branch } = bundle;
    if (!branch) return true;
    const { flow } = branch.form.operation;
    if (flow === "stop") this.#later("stop", walk);
    else if (flow === "toLink") this.#followLink(walk, branch, link);
    else if (flow !== "fromTrap") this.#transfer(walk, branch, targetOf(bundle, branch));
    return flow === "ifTrue" || flow === "ifFalse";
  }

  #later(halt: Halt, { procedure, node, state }: Walk): void {
    const { address, next } = node.bundle;
    const [left, compiled] = [state.exported(), !!this.survey.compiledFunctionAt(address)];
    this.#sequels.add(next, { halt, compiled }, () =>
      this.#procedures.reach(procedure, next, left),
    );
  }

  #transfer(walk: Walk, branch: Syllable, target: number): void {
    const { procedure, node, state, notes } = walk;
    const { core } = this.code;
    const alignment = Math.min(core.bundleAlign, lanesPerGroup(core)) * SYLLABLE_BYTES;
    if (target % alignment !== 0) {
      const problem = `${textOf(branch)} leads to ${hex(target)}, which is no multiple of ${alignment}`;
      notes.violations.push(remarkOn(node.bundle, branch, "branch-placement", problem));
      return;
    }
    const to = this.#nodeAt(target);
    if (!to)
      return this.#doubt(
        walk,
        branch,
        "outside-program",
        `leads to ${hex(target)}, outside the program`,
      );
    addJump(node, to);
    if (branchKindOf(branch.form) !== "call")
      this.#procedures.reach(procedure, target, state.exported());
    else {
      const call = { caller: procedure, returnAddress: node.bundle.next, state: state.exported() };
      this.#procedures.call(this.#procedures.enter(target), call);
    }
  }

  #followLink(walk: Walk, branch: Syllable, link: Value): void {
    const { node } = walk;
    const kind = branchKindOf(branch.form);
    if (link.base === Base.constant) return this.#transfer(walk, branch, link.offset >>> 0);
    if (link.base === LINK_REGISTER && link.offset === 0 && kind !== "call")
      return this.#return(walk, branch);
    const compiled = this.survey.compiledFunctionAt(node.bundle.address);
    if (compiled === LONG_JUMP || (compiled && kind !== "return")) {
      this.trustsC = true;
      if (kind === "jump") this.#jumpInFunction(walk, branch, link);
      else if (kind === "call") this.#callAnyFunction(walk);
      return;
    }
    const targets = this.#loadedInto(link);
    for (const target of new Set(targets)) this.#transfer(walk, branch, target);
    if (kind === "call" && targets.length === 0) this.#resumeAfterUnknown(walk, {});
    const source = link.base === Base.cell ? "the word" : "a table";
    const problem =
      targets.length === 0
        ? "leads to an address that is not known"
        : `takes its target from ${source} at ${hex(link.offset)}; ${targets.length > 1 ? `the ${targets.length} addresses there are` : "the address there is"} followed, but it may find another`;
    this.#doubt(walk, branch, "unresolved-jump", problem);
  }

  #return(walk: Walk, branch: Syllable): void {
    const { procedure, node, state } = walk;
    addJump(node, procedure.returns);
    this.#procedures.leave(procedure, state.exported());
    if (procedure.orphan)
      this.#doubt(walk, branch, "unresolved-jump", "returns, but no call is known to lead here");
    // The caller's next frame could then lie anywhere, even in code.
    else if (!state.hasEntryStack && this.survey.compiledFunctionAt(branch.address))
      this.#doubt(
        walk,
        branch,
        "lost-stack",
        "may leave compiled C with another stack pointer than it came with",
      );
  }

  #loadedInto({ base, offset }: Value): number[] {
    if (base === Base.table) return this.survey.likelyTableAt(offset >>> 0);
    return base === Base.cell ? this.survey.tableAt(offset >>> 0, () => true) : [];
  }

  /** A `switch`, or a computed `goto`. */
  #jumpInFunction(walk: Walk, branch: Syllable, link: Value): void {
    const { survey } = this;
    const { address } = walk.node.bundle;
    const isForeign = (at: number): boolean =>
      !survey.inOneFunction(address, (this.code.word(at) ?? 0) >>> 0);
    const isTable = link.base === Base.table && !isForeign(link.offset >>> 0);
    const own = isTable ? survey.tableAt(link.offset >>> 0, isForeign) : [];
    for (const target of new Set(own.length > 0 ? own : survey.mentionedBeside(address)))
      this.#transfer(walk, branch, target);
  }

  #callAnyFunction(walk: Walk): void {
    const { calls, returns } = this.#enterAnyFunction();
    addJump(walk.node, calls);
    this.#resumeAfterUnknown(walk, returns);
  }

  #enterAnyFunction(): { calls: FlowNode; returns: FlowNode } {
    if (this.#anyFunction) return this.#anyFunction;
    const any = (this.#anyFunction = { calls: {}, returns: {} });
    for (const address of this.survey.mentionedFunctions) {
      const callee = this.#procedures.enter(address);
      callee.orphan = false;
      addJump(any.calls, this.#nodeAt(address) as BundleNode);
      addJump(callee.returns, any.returns);
    }
    return any;
  }

  #resumeAfterUnknown({ procedure, node, state }: Walk, returns: FlowNode): void {
    const call = { caller: procedure, returnAddress: node.bundle.next, state: state.exported() };
    this.#procedures.resume(call, State.keeping(PRESERVED), returns);
  }

  /** A store can install a handler, set where one returns to, or restart a context that has stopped. */
  #store(walk: Walk, access: Access, value: Value): void {
    const { syllable, address } = access;
    const offset = controlOffset(access, this.code.core);
    if (offset === undefined) {
      if (address.base === Base.constant) walk.notes.stores.push(address.offset >>> 0);
      return;
    }
    const register = offset & ~3;
    if (register === CR.SAWC) this.#sequels.allow("stop");
    if (register === CR.TP) syllable.writes = [TRAP_POINT];
    if (register !== CR.TP && register !== CR.TH && register !== CR.PH) return;
    this.#sequels.allow("trap");
    if (register !== CR.TP) {
      const problem =
        "sets a handler, which can meet a bundle half done; what it makes of that is not proved";
      this.#doubt(walk, syllable, "mid-bundle-trap", problem);
    }
    if (
      value.base === Base.constant &&
      access.bytes === 4 &&
      value.offset % (2 * SYLLABLE_BYTES) === 0
    ) {
      // Where a handler goes on may well be in the middle of a procedure.
      this.#procedures.enter(value.offset >>> 0).orphan &&= register !== CR.TP;
    } else if (this.survey.compiledFunctionAt(syllable.address)) {
      this.trustsC = true;
      this.#enterAnyFunction();
    } else {
      const what = register === CR.TP ? "where rfi goes on" : "a trap handler";
      this.#doubt(
        walk,
        syllable,
        "unresolved-jump",
        `sets ${what} to an address that is not known`,
      );
    }
  }

  #doubt({ node, notes }: Walk, syllable: Syllable, rule: Doubt, problem: string): void {
    notes.doubts.push(remarkOn(node.bundle, syllable, rule, `${textOf(syllable)} ${problem}`));
  }
}

/** The core ignores the causes of the debugger while breakpoints are off. */
const alwaysTraps = ({ form, word, immediate }: Syllable): boolean =>
  form.operation.format === "trap" &&
  (word & IMMEDIATE_BIT) !== 0 &&
  !isDebugCause(immediate & 0xff);
