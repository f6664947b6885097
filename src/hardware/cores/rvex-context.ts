import { clockGate, Component, input, inputs, syncReset, wire } from "../../kernel/index.js";
import type { RvexCore } from "../../machine/rvex-core.js";
import { DebugWindow } from "../control/debug-window.js";
import { IssuePipeline } from "../control/issue-pipeline.js";
import { StatusRegisters } from "../control/status-registers.js";
import { TrapChecks } from "../control/trap-checks.js";
import { TrapEntry } from "../control/trap-entry.js";
import { TrapPipeline } from "../control/trap-pipeline.js";
import { DecodeChecks } from "../fetch/decode-checks.js";
import { Sequencer } from "../fetch/sequencer.js";
import { BranchUnit } from "../lanes/branch-unit.js";
import { BranchRegisters } from "../registers/branch-registers.js";
import { LinkRegister } from "../registers/link-register.js";
import { CONTROL_ACCESS, SHARE } from "../signals.js";

/** The part of a context that steers its lanes. It has no clock while it has none. */
export class Context extends Component {
  readonly enable = clockGate();
  readonly reset = syncReset();
  readonly stall = input(1);
  readonly share = inputs(SHARE);
  readonly access = inputs(CONTROL_ACCESS);

  readonly sequencer = new Sequencer(this.core, this.resetVector);
  readonly pipeline = new IssuePipeline();
  readonly decodeChecks = new DecodeChecks(this.core);
  readonly branch = new BranchUnit();
  readonly branchRegisters = new BranchRegisters(this.core);
  readonly linkRegister = new LinkRegister(this.core);
  readonly status = new StatusRegisters(1);
  readonly debugWindow = new DebugWindow();
  readonly checks = new TrapChecks(this.core);
  readonly traps = new TrapPipeline(this.core);
  readonly trapEntry = new TrapEntry();

  constructor(
    private readonly core: RvexCore,
    private readonly resetVector: number,
  ) {
    super();
    const { stall, share, access, sequencer, pipeline, branch, status, traps, trapEntry } = this;
    const { flush } = traps;
    const { decision, stopping } = branch;
    const { entry } = trapEntry;
    const needs = { stage4: pipeline.stage4.needs, stage5: pipeline.stage5.needs };

    wire(sequencer, { stall, access, lanes: share.lanes, run: trapEntry.run });
    wire(sequencer, { branch: decision, stopping, trapPending: traps.pending, trap: entry });
    wire(pipeline, { stall, flush, bubble: traps.bubble, trapping: traps.trapping });
    wire(pipeline, { stage1: sequencer.stage1 });
    wire(branch, { stall, flush, trapPoint: status.trapPoint });
    wire(branch, { flags: this.branchRegisters.forwarded, link: this.linkRegister.forwarded });
    wire(this.branchRegisters, { stall, flush, access, share, needs });
    wire(this.linkRegister, { stall, flush, access, share, needs });
    wire(status, { stall, flush, access: [access], entry, returning: branch.returning });
    wire(this.debugWindow, { stall, slot: sequencer.stage1.slot, flags: status.flags });
    wire(this.debugWindow, { returnsFromTrap: decision.returnsFromTrap, cause: status.cause });
    wire(this.checks, { share, address: pipeline.stage4.address, flags: status.flags });
    wire(this.checks, { debugging: this.debugWindow.debugging, needs: needs.stage4 });
    wire(this.decodeChecks, { share });
    wire(traps, { decoded: this.decodeChecks.found, stage5Needs: needs.stage5 });
    wire(traps, { stall, share, contextReset: this.reset, redirect: sequencer.redirect });
    wire(traps, { branch: decision, stopping, checked: this.checks.found });
    wire(traps, { stage5Address: pipeline.stage5.address, handler: status.handler });
    wire(trapEntry, { stall, taken: traps.taken, jump: sequencer.jump });
  }
}
