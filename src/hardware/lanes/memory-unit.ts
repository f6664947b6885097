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
import { controlOf } from "./lane-control.js";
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
        run: () => this.#receive(),
      },
      {
        reads: [this.stage4, this.stall, this.flush],
        drives: [this.port.request, this.control],
        run: () => this.#send(),
      },
    ];
  }

  #receive(): void {
    const { reply } = this.port;
    const awaiting = this.awaiting.value;
    const { bytes, signed, stores } = controlOf(this.stage5.syllable.value);
    const computed = this.stage5.result.value;
    const word = awaiting === Awaiting.memory ? reply.words[0].value : this.controlData.value;
    this.result.value = bytes === 0 || stores ? computed : pickBytes(word, computed, bytes, signed);
    this.fault.value = awaiting === Awaiting.memory && !reply.busy.value ? reply.fault.value : 0;
  }

  #send(): void {
    this.port.request.command.value = Command.none;
    this.control.command.value = Command.none;
    const { bytes, stores } = controlOf(this.stage4.syllable.value);
    // A misaligned access has raised a trap, so the flush stops it here too.
    if (bytes === 0 || this.stall.value || this.flush.value >= 4) return;
    const address = this.stage4.result.value;
    const internal = (address & -CONTROL_SPACE_BYTES) === this.controlBase;
    const request = internal ? this.control : this.port.request;
    request.command.value = stores ? Command.write : Command.read;
    request.address.value = address;
    request.mask.value = byteMask(address, bytes);
    if (stores) request.data.value = spread(this.stage4.data.value, bytes);
  }

  override clockEnabled(): boolean {
    return this.stall.value === 0 || this.flush.value === FLUSH_ALL;
  }

  override tick(): void {
    if (this.port.request.command.value) this.awaiting.next = Awaiting.memory;
    else
      this.awaiting.next = this.control.command.value ? Awaiting.controlRegister : Awaiting.nothing;
  }
}
