/** The library. What is exported here is supported; docs/library.md shows how it fits together. */

// Machines
export { loadMachine, machineNames, type LoadMachineOptions } from "./host/machines.js";
export { machineJsonSchema } from "./machine/json-schema.js";
export type { Machine } from "./machine/machine.js";
export { printMachine } from "./machine/print.js";

// Programs
export { assembleObject } from "./assembler/assemble.js";
export { disassemble } from "./assembler/disassemble.js";
export { assemble } from "./assembler/program.js";
export { writeElf } from "./binary/elf/executable.js";
export { writeObject } from "./binary/elf/relocatable.js";
export type { Image } from "./binary/image.js";
export type { ObjectFile } from "./binary/object-file.js";
export { writeRaw } from "./binary/raw.js";
export { readSrec, writeSrec } from "./binary/srec.js";
export { evaluateGraph } from "./compiler/dataflow/evaluate.js";
export { readGraph } from "./compiler/dataflow/reader.js";
export type { Interpreted } from "./compiler/ir/interpreter.js";
export {
  formatProfile,
  parseProfile,
  type BranchProfile,
} from "./compiler/profile/branch-profile.js";
export { collectProfile } from "./compiler/profile/instrument.js";
export { preprocessC, translateC } from "./host/clang/front-end.js";
export { cTargetOf, type CTarget } from "./host/clang/target.js";
export { compile, interpretC, link, loadProgram, type BuildOptions } from "./host/programs.js";

// Runs
export { openCheckpoint, saveCheckpoint, type SavedRun } from "./host/checkpoint-file.js";
export { runTestFile } from "./host/conformance.js";
export { HostError } from "./hardware/devices/errno.js";
export type { Host, HostFile, OpenMode } from "./hardware/devices/host-channel.js";
export { memoryHost, type MemoryHostOptions } from "./hardware/devices/memory-host.js";
export { programHost, type ProgramHost, type ProgramHostOptions } from "./host/program-host.js";
export { outcomeOf, simulate, type Outcome, type SimulateOptions } from "./simulation/outcome.js";
export { Simulation, type SimulationOptions } from "./simulation/simulation.js";
export type { Interrupt, Reconfiguration, Stall, Stimuli } from "./simulation/stimuli.js";
export { taLogOf, type TaLog } from "./simulation/ta-log.js";
export type { TestResult } from "./verify/conformance/runner.js";

// Sweeps
export type { SweepPoint, SweepResults } from "./explore/sweep/results.js";
export { runSweep, type FinishedSweep } from "./host/sweep/run-sweep.js";
export type { SweepOptions } from "./host/sweep/session.js";

// Energy and area
export { loadCostModel } from "./host/cost-models.js";
export { estimateCost, type Cost } from "./trace/cost/estimate.js";
export type { CostModel } from "./trace/cost/model.js";

// The table, page and plots of a sweep
export { reportFiles } from "./explore/report/files.js";

// Debugging
export { Capture, type Captured, type CaptureOptions } from "./debug/capture.js";
export { Debugger, type Answer, type DebuggerOptions } from "./debug/debugger.js";

// Generic binaries
export type { Strength } from "./assembler/generic/make-generic.js";
export { genericCost, type GenericCost } from "./verify/cost.js";
export type { Scenario } from "./verify/lockstep/bench.js";
export type { Finding } from "./verify/proof/findings.js";
export { proveGeneric, type Proof, type ProofOptions } from "./verify/proof/proof.js";
export { formatVerification } from "./verify/report.js";
export { verify, type Divergence, type Verification, type VerifyOptions } from "./verify/verify.js";

// Traces
export { blockDiagram, dotToSvg } from "./trace/block-diagram.js";
export { EventProbe, type EventKind, type TraceEvent } from "./trace/events.js";
export { gtkwaveSaveFile } from "./trace/gtkwave.js";
export { pageOf, type PageOptions, type ShownRun } from "./trace/page/page.js";
export { PipelineProbe } from "./trace/pipeline-view.js";
export { Recorder, type RecorderOptions } from "./trace/recording/recorder.js";
export { formatReport } from "./trace/report.js";
export { sideBySide, type ComparedRun, type SideBySideOptions } from "./trace/side-by-side.js";
export { selectSignals, signalsOf, type TracedSignal } from "./trace/signals.js";
export { formatTaLog } from "./trace/ta-log.js";
export { VcdProbe } from "./trace/vcd.js";
export { WaveProbe, waveToJson, waveToSvg, type WaveDiagram } from "./trace/wave.js";

// Pictures, as DOT
export type { ScheduledRegion } from "./compiler/schedule/region-view.js";
export { callGraphDot } from "./pictures/call-graph.js";
export { controlFlowDot } from "./pictures/control-flow.js";
export { dependenceDot } from "./pictures/dependences.js";
export { scheduleDot } from "./pictures/schedule-grid.js";
export { CallRecorder } from "./simulation/call-recorder.js";

// Hardware of your own
export { componentCatalogue } from "./hardware/catalogue.js";
export { defineComponent, type ComponentType, type Site } from "./hardware/component-type.js";
export { defineOperation, type CustomOperation, type Plugin } from "./hardware/custom-operation.js";
export { Device } from "./hardware/devices/device.js";
export {
  Command,
  Hint,
  masterPort,
  mergeBytes,
  passReply,
  passRequest,
  registeredSlavePort,
  slavePort,
  type MasterPort,
  type SlavePort,
} from "./hardware/port.js";
export type { Region } from "./hardware/region.js";
export { Circuit, type Probe, type Snapshot } from "./kernel/circuit.js";
export * from "./kernel/index.js";
export { parameter } from "./machine/parameters.js";

export { InputError, type Location } from "./support/errors.js";
export type { SourceText } from "./support/text.js";
