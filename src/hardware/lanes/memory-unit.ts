import { CONTROL_SPACE_BYTES } from "../../isa/vex/control-registers.js";
import {
  clockGate,
  Component,
  input,
  inputs,
  output,
  outputs,
  register,
  type LogicBlock,
} from "../../kernel/index.js";
import { byteMask, Command, masterPort, pickBytes, REQUEST, spread } from "../port.js";
import { FLUSH, FLUSH_ALL, SYLLABLE } from "../signals.js";
import { bytesOf, Control, controlOf } from "./lane-control.js";
import { MEMORY_STAGE } from "./lane.js";

const Awaiting = { nothing: 0, memory: 1, controlRegister: 2 } as const;

/** A lane group's load and store unit: the request in stage 4, the reply in stage 5. */
export class MemoryUnit extends Component {
  readonly enable = clockGate();
  readonly stall = input(1);
  readonly flush = input(FLUSH);
  readonly stage4 = inputs(MEMORY_STAGE);
  readonly stage5 = inputs({ syllable: SYLLABLE, result: 32 });

  readonly port = masterPort();
  readonly control = outputs(REQUEST);
  readonly controlData = input(32);

  /** The lane's result in stage 5. */
  readonly result = output(32);
  readonly fault = output(1);
  readonly awaiting = register({ width: 2, display: Object.keys(Awaiting) });
  private readonly controlBase: number;

  constructor(controlBase: number) {
    super();
    this.controlBase = controlBase | 0;
  }

  override logic(): LogicBlock[] {
    return [
      {
        reads: [this.stage5, this.port.reply, this.controlData],
        drives: [this.result, this.fault],
        run: "receive",
      },
      {
        reads: [this.stage4, this.stall, this.flush],
        drives: [this.port.request, this.control],
        run: "send",
      },
    ];
  }

  receive(): void {
    const awaiting = this.awaiting.value;
    const computed = this.stage5.result.value;
    this.result.value = computed;
    this.fault.value = 0;
    if (awaiting === Awaiting.nothing) return;
    const { busy, fault, words } = this.port.reply;
    const control = controlOf(this.stage5.syllable.value);
    if (awaiting === Awaiting.memory && !busy.value) this.fault.value = fault.value;
    if (control & Control.stores) return;
    const word = awaiting === Awaiting.memory ? words[0].value : this.controlData.value;
    this.result.value = pickBytes(
      word,
      computed,
      bytesOf(control),
      (control & Control.signed) !== 0,
    );
  }

  send(): void {
    this.port.request.command.value = Command.none;
    this.control.command.value = Command.none;
    const control = controlOf(this.stage4.syllable.value);
    // A misaligned access has raised a trap, so the flush stops it here too.
    if (!(control & Control.memory) || this.stall.value || this.flush.value >= 4) return;
    const bytes = bytesOf(control);
    const stores = control & Control.stores;
    const address = this.stage4.result.value;
    const internal = (address & -CONTROL_SPACE_BYTES) === this.controlBase;
    const request = internal ? this.control : this.port.request;
    request.command.value = stores ? Command.write : Command.read;
    request.address.value = address;
    request.mask.value = byteMask(address, bytes);
    if (stores) request.data.value = spread(this.stage4.data.value, bytes);
  }

  override tick(): void {
    if (this.stall.value && this.flush.value !== FLUSH_ALL) return;
    if (this.port.request.command.value) this.awaiting.next = Awaiting.memory;
    else
      this.awaiting.next = this.control.command.value ? Awaiting.controlRegister : Awaiting.nothing;
  }
}
