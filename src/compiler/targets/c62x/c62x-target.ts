import type { C62xCore } from "../../../machine/c62x-core.js";
import type { MachineFunction, MachineOperation, Register } from "../../code/machine-code.js";
import type { IrFunction, StackSlot } from "../../ir/ir.js";
import { selectInstructions } from "../selector.js";
import type {
  Alternative,
  Datapath,
  Features,
  Choices,
  Refuge,
  SpillSite,
  Target,
} from "../target.js";
import { lowerCalls, placeArguments } from "./calls.js";
import { bankOf, registerCount, SIDES, STACK_POINTER } from "./convention.js";
import { buildFrame } from "./frame.js";
import { assignUnits, IssueRules, resourcesOf, routeTo } from "./issue-rules.js";
import { opcodeOf } from "./opcodes.js";
import { jumpOperation, moveOperation, transfer, type Place } from "./operations.js";
import { C62xPatterns } from "./patterns.js";
import { printBundle, printOperation, SYNTAX } from "./print.js";
import { routineNamed } from "./routines.js";

const UNIT_CLASSES = { L: "alu", S: "alu", D: "alu", M: "multiplier" } as const;

function featuresOf({ endian, multiplyLatency, loadLatency, branchLatency }: C62xCore): Features {
  return {
    bigEndian: endian === "big",
    ...{ width: 4, clusters: 2, slots: 6, memoryUnits: 2, multipliers: 2 },
    registers: registerCount("general", 0) + registerCount("general", 1),
    latencies: { alu: 1, multiply: multiplyLatency, load: loadLatency, branch: branchLatency },
    branchInterval: branchLatency,
    predicates: true,
    ...{ shortReach: 16, longImmediatesTakeSlots: true, longDisplacements: false },
    ...{ dismissibleLoads: false, cacheHints: false },
  };
}

const placeOf = (slot: StackSlot, { reserved }: MachineFunction): Place => ({
  base: reserved.at(0) ?? STACK_POINTER,
  immediate: { slot, offset: 0 },
});

/** The TMS320C62x under the C6000 EABI. Its two sides are clusters. */
export class C62xTarget implements Target {
  readonly features: Features;
  readonly datapath: Datapath;
  readonly syntax = SYNTAX;
  readonly nearBytes = { variable: 64, file: 4096 };
  /** Half of what the linker keeps for the stack on the chip. The library needs some too. */
  readonly shallowStack = 8192;
  readonly arrayAlign = 8;
  readonly thrifts = [
    { remakes: true, spare: 0 },
    { remakes: true, spare: 3 },
  ];
  readonly overwriteDistance = 0;
  readonly loopAlignment = undefined;
  readonly bank = bankOf;
  readonly lowerCalls = lowerCalls;
  readonly placeArguments = placeArguments;
  readonly move = moveOperation;
  readonly jump = jumpOperation;
  readonly buildFrame = buildFrame;
  readonly assignUnits = assignUnits;
  readonly routine = routineNamed;
  readonly printOperation = printOperation;
  readonly printBundle = printBundle;

  readonly #rules: IssueRules;
  readonly #onBothSides: (readonly number[] | undefined)[] = [];

  constructor(private readonly core: C62xCore) {
    const routes = SIDES.map(routeTo);
    this.#rules = new IssueRules(core);
    this.features = featuresOf(core);
    this.datapath = {
      ...{ resources: resourcesOf(core), clusters: SIDES.length, homes: SIDES, registerCount },
      snoops: true,
      route: (from, to) => (from === to ? { usage: [], latency: 0 } : routes[to]),
    };
  }

  alternatives(operation: MachineOperation): readonly Alternative[] {
    return this.#rules.issuesOf(operation);
  }

  latencies(
    writer: MachineOperation,
    result: Register,
    reader?: MachineOperation,
  ): readonly number[] {
    const { multiplyLatency, loadLatency, branchLatency } = this.core;
    const { timing, access } = opcodeOf(writer);
    const isUpdate = access && (access.store || result !== writer.results[0]);
    const own = isUpdate
      ? 1
      : { single: 1, pair: 2, branch: 1, multiply: multiplyLatency, load: loadLatency }[timing];
    const cycles = own + (reader && opcodeOf(reader).timing === "branch" ? branchLatency - 1 : 0);
    return (this.#onBothSides[cycles] ??= [cycles, cycles]);
  }

  select(body: IrFunction, choices: Choices): MachineFunction {
    return selectInstructions(body, new C62xPatterns(body, this.features, choices));
  }

  save(
    register: Register,
    refuge: Refuge,
    { location }: SpillSite,
    code: MachineFunction,
  ): MachineOperation[] {
    if ("file" in refuge) return [moveOperation(refuge, register, location)];
    return [transfer("STW", register, placeOf(refuge, code), location)];
  }

  restore(
    register: Register,
    refuge: Refuge,
    { location }: SpillSite,
    code: MachineFunction,
  ): MachineOperation[] {
    if ("file" in refuge) return [moveOperation(register, refuge, location)];
    return [transfer("LDW", register, placeOf(refuge, code), location)];
  }

  unitOf(operation: MachineOperation): string {
    const { role, access, ways } = opcodeOf(operation);
    return role === "control" ? "branch" : access ? "memory" : UNIT_CLASSES[ways[0].unit];
  }
}
