import {
  DATA_CACHE_COUNTERS,
  INSTRUCTION_CACHE_COUNTERS,
  PIPELINE_COUNTERS,
} from "../../isa/vex/control-registers.js";
import { Component, inputs, optionalInput, wire } from "../../kernel/index.js";
import type { RvexCore } from "../../machine/rvex-core.js";
import { ContextReader } from "../control/context-reader.js";
import { DebugRegisters } from "../control/debug-registers.js";
import { PerformanceCounters } from "../control/performance-counters.js";
import { SystemRegisters } from "../control/system-registers.js";
import { CONTROL_ACCESS, COUNT } from "../signals.js";

const CACHE_COUNTERS = [...INSTRUCTION_CACHE_COUNTERS, ...DATA_CACHE_COUNTERS];

/** A context's run-control inputs, and the control registers that work even without lanes. */
export class ContextControl extends Component {
  readonly irq = optionalInput(1);
  readonly irqId = optionalInput(32);
  readonly run = optionalInput(1, 1);
  readonly reset = optionalInput(1);
  readonly access = inputs({ ...CONTROL_ACCESS, reading: 1 });

  readonly debug = new DebugRegisters(this.core, this.index);
  readonly system = new SystemRegisters(this.core, this.index);
  readonly counters = new PerformanceCounters(0, [1, 1, 1, COUNT.width, COUNT.width]);
  /** Those of context n count cache block n, whoever uses it. */
  readonly cacheCounters: PerformanceCounters | undefined;
  readonly reader: ContextReader;

  constructor(
    private readonly core: RvexCore,
    private readonly index: number,
  ) {
    super();
    const { access, debug, system } = this;
    if (core.cacheCounters && index < core.laneGroups) {
      const widths = CACHE_COUNTERS.map(() => 1);
      this.cacheCounters = new PerformanceCounters(PIPELINE_COUNTERS.length, widths);
    }
    const banks = this.cacheCounters ? [this.counters, this.cacheCounters] : [this.counters];
    const count = banks.flatMap((bank) => bank.count);
    this.reader = new ContextReader(core, index, count.length);

    wire(debug, { access, resetInput: this.reset });
    wire(system, { access, reset: debug.contextReset });
    for (const bank of banks) wire(bank, { access, reset: debug.contextReset });
    wire(this.reader, { enable: access.reading, offset: access.offset, count });
    wire(this.reader, { debug, breakpoint: debug.breakpoint, request: system.request.word });
    wire(this.reader, { wakeUp: system.wakeUp, scratch: system.scratch });
  }
}
