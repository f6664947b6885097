import { CR } from "../../isa/vex/control-registers.js";
import { Component, input, inputs, register, registers, syncReset } from "../../kernel/index.js";
import type { RvexCore } from "../../machine/rvex-core.js";
import { repeat } from "../../support/numbers.js";
import { Command, mergeBytes } from "../port.js";
import { CONTROL_ACCESS } from "../signals.js";
import { updated, writes } from "./control-access.js";

/** A request for a configuration: a pulse, and the word. */
export const RECONFIGURATION_REQUEST = { valid: 1, word: 32 };

const NO_TASK = { width: 32, initial: -1 };

/** What an operating system uses: CRR, WCFG, SAWC, the scratch registers, RSC and CSC. */
export class SystemRegisters extends Component {
  readonly reset = syncReset();
  readonly access = inputs(CONTROL_ACCESS);
  /** Context 0's accesses: it chooses the others' tasks through RSCn. */
  readonly master = inputs(CONTROL_ACCESS);
  readonly waking = input(1);
  readonly configuration = input(32);

  readonly request = registers(RECONFIGURATION_REQUEST);
  readonly wakeUp = registers({ armed: 1, word: 32 });
  readonly scratch = repeat(4, () => register(32));
  readonly requestedTask = register(NO_TASK);
  readonly currentTask = register(NO_TASK);
  readonly switchRequested = register(1);
  /** In revision 2018, a write to RSCn arrives one cycle late. */
  readonly posted = registers({ data: 32, mask: 4 });
  readonly settling = register(1);

  constructor(
    private readonly core: RvexCore,
    private readonly index: number,
  ) {
    super();
  }

  override clockEnabled(): boolean {
    const accessed = this.access.command.value | this.master.command.value;
    return (accessed | this.settling.value | this.waking.value) !== 0;
  }

  override tick(): void {
    const { access, master, posted, requestedTask } = this;
    this.settling.next = access.command.value | master.command.value | posted.mask.value ? 1 : 0;
    this.switchRequested.next = requestedTask.value === this.currentTask.value ? 0 : 1;
    this.request.valid.next = 0;
    if (access.command.value === Command.write) this.write();

    if (posted.mask.value) {
      requestedTask.next = mergeBytes(requestedTask.next, posted.data.value, posted.mask.value);
    }
    posted.mask.next = 0;
    if (this.index > 0 && writes(master, CR.RSC + 8 * this.index)) {
      if (this.core.revision === 2016) requestedTask.next = updated(requestedTask.value, master);
      else {
        posted.data.next = master.data.value;
        posted.mask.next = master.mask.value;
      }
    }
    if (this.index === 0 && this.waking.value) {
      this.wakeUp.word.next = this.configuration.value;
      this.wakeUp.armed.next = 0;
    }
  }

  private write(): void {
    const { access, request, wakeUp } = this;
    const offset = access.offset.value;
    const later = this.core.revision === 2018;
    const scratch = offset >= CR.SCRP1 ? this.scratch.at((offset - CR.SCRP1) >> 2) : undefined;
    if (scratch) scratch.next = updated(scratch.value, access);
    else if (offset === CR.RSC && later) {
      this.requestedTask.next = updated(this.requestedTask.value, access);
    } else if (offset === CR.CSC && (later || this.index > 0)) {
      this.currentTask.next = updated(this.currentTask.value, access);
    }
    if (access.external.value) return;
    if (offset === CR.CRR) {
      request.word.next = updated(request.word.value, access);
      request.valid.next = access.mask.value & 1;
    } else if (offset === CR.WCFG && this.index === 0) {
      wakeUp.word.next = updated(wakeUp.word.value, access);
    } else if (offset === CR.SAWC && this.index === 0) {
      wakeUp.armed.next = updated(wakeUp.armed.value, access) & 1;
    }
  }
}
