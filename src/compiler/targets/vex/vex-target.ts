import { fitsSigned } from "../../../isa/vex/encoding.js";
import type { UnitClass } from "../../../isa/vex/operations.js";
import { vexIsa, type Machine } from "../../../machine/machine.js";
import {
  copyLatency,
  customLatency,
  latencyOf,
  type RegisterFile,
} from "../../../machine/resources.js";
import { InputError, type Location } from "../../../support/errors.js";
import type {
  MachineBlock,
  MachineFunction,
  MachineOperation,
  Register,
} from "../../code/machine-code.js";
import type { IrFunction, StackSlot } from "../../ir/ir.js";
import { selectInstructions } from "../selector.js";
import type {
  Alternative,
  Datapath,
  Features,
  Refuge,
  RegisterBank,
  Route,
  SpillSite,
  Target,
} from "../target.js";
import { lowerCalls } from "./calls.js";
import { Convention, FEWEST_REGISTERS } from "./convention.js";
import { featuresOf } from "./features.js";
import { buildFrame } from "./frame.js";
import { mayLead } from "./generic.js";
import { issueRulesOf, type IssueRules } from "./issue-rules.js";
import { Op, opcode, opcodeOf, type VexOpcode } from "./opcodes.js";
import { VexPatterns } from "./patterns.js";
import { printBundle, printOperation, SYNTAX } from "./print.js";
import { routineNamed } from "./routines/routines.js";
import { moveOperation, Transfers, type Place } from "./transfers.js";

const UNIT_NAMES: Readonly<Partial<Record<UnitClass, string>>> = {
  alu: "an ALU",
  multiplier: "a multiplier",
  memory: "a memory unit",
};

function isLong(operation: MachineOperation): boolean {
  const { immediate } = operation;
  if (!immediate || operation.opcode.role === "control") return false;
  return immediate.symbol !== undefined || !fitsSigned(immediate.offset, "imm");
}

const usesConditions = ({ results, operands }: MachineOperation): boolean =>
  results.some(({ file }) => file === "branch") || operands.some(({ file }) => file === "branch");

const conditionClusterOf = ({ opcode, operands }: MachineOperation): number | undefined =>
  opcode.role === "control" && operands.at(0)?.file === "branch" ? operands[0].cluster : undefined;

/** The ρ-VEX and the clustered VEX machines, which share an instruction set and a convention. */
export class VexTarget implements Target {
  readonly features: Features;
  readonly datapath: Datapath;
  readonly overwriteDistance: number;
  readonly loopAlignment: number | undefined;
  readonly mayLead: Target["mayLead"];
  readonly syntax = SYNTAX;
  readonly lowerCalls = lowerCalls;
  readonly move = moveOperation;
  readonly printOperation = printOperation;
  readonly printBundle = printBundle;

  readonly #rules: IssueRules;
  readonly #convention: Convention;
  readonly #transfers: Transfers;
  readonly #alternatives = new Map<VexOpcode, (readonly Alternative[] | undefined)[]>();
  readonly #latencies = new Map<VexOpcode, Map<string, readonly number[]>>();

  constructor(
    private readonly machine: Machine,
    { generic }: { generic: boolean },
  ) {
    const rules = (this.#rules = issueRulesOf(machine, { generic }));
    this.mayLead = generic ? mayLead : undefined;
    const clustersWith = (unit: UnitClass): number[] => [
      ...new Set(
        rules.alternatives({ unit, store: false, long: false }).map(({ cluster }) => cluster),
      ),
    ];
    this.#convention = new Convention(rules.clusters);
    this.#transfers = new Transfers(this.#convention, clustersWith("memory").at(0) ?? 0);
    this.loopAlignment = rules.loopAlignment;
    this.overwriteDistance = rules.overwriteDistance;
    this.datapath = {
      resources: rules.resources,
      clusters: rules.clusters.length,
      homes: clustersWith("alu"),
      route: (from, to) => rules.route(from, to),
      registerCount: (file, cluster) => {
        const { scratch, preserved } = this.bank(file, cluster);
        return scratch.length + preserved.length;
      },
    };
    this.features = featuresOf(machine, rules, this.datapath.registerCount("general", 0));
  }

  unitOf(operation: MachineOperation): string {
    const { custom, operation: row } = opcodeOf(operation);
    return custom ? "custom" : row.unit;
  }

  dismissible(load: MachineOperation): MachineOperation {
    return { ...load, opcode: opcode(opcodeOf(load).text.replace(/(?:\.d)? /, ".d ")) };
  }

  jump(block: MachineBlock, location: Location): MachineOperation {
    return {
      opcode: Op.goto,
      results: [],
      operands: [],
      immediate: { block, offset: 0 },
      location,
    };
  }

  bank(file: RegisterFile, cluster: number): RegisterBank {
    return this.#convention.bank(file, cluster);
  }

  alternatives(operation: MachineOperation): readonly Alternative[] {
    const opcode = opcodeOf(operation);
    const { cluster, results } = operation;
    if (opcode.role === "copy") {
      const { usage } = this.#rules.route(cluster as number, results[0].cluster as number) as Route;
      return [{ cluster: cluster as number, usage, position: cluster as number, step: 0 }];
    }
    const known = this.#alternatives.get(opcode) ?? [];
    this.#alternatives.set(opcode, known);
    // A branch is always in cluster 0, but may take a slot in that of its condition too.
    const place = conditionClusterOf(operation) ?? cluster ?? -1;
    const key = 4 * (place + 1) + 2 * +isLong(operation) + +usesConditions(operation);
    return (known[key] ??= this.#findAlternatives(operation));
  }

  latencies(
    writer: MachineOperation,
    { file, cluster: to = 0 }: Register,
    reader?: MachineOperation,
  ): readonly number[] {
    const opcode = opcodeOf(writer);
    const { core } = this.machine;
    const readers: UnitClass[] = reader ? [opcodeOf(reader).operation.unit] : ["alu", "branch"];
    const known = this.#latencies.get(opcode) ?? new Map<string, readonly number[]>();
    const key = opcode.role === "copy" ? String(to) : reader ? file + readers[0] : file;
    let latencies = known.get(key);
    if (!latencies) {
      latencies = this.#rules.clusters.map((_, cluster) => {
        if (opcode.role === "copy" && core.family === "vex") return copyLatency(core, to);
        if (opcode.custom && core.family === "vex")
          return customLatency(core, opcode.custom, cluster);
        const write = {
          operation: opcode.operation,
          file,
          cluster,
          immediate: opcode.text.includes("{i}"),
        };
        return Math.max(...readers.map((unit) => latencyOf(vexIsa(core), write, unit)));
      });
      this.#latencies.set(opcode, known.set(key, latencies));
    }
    return latencies;
  }

  select(body: IrFunction): MachineFunction {
    this.#requireBasics(body.location);
    const loadsLink = this.#transfers.cluster === 0;
    return selectInstructions(
      body,
      new VexPatterns(body, this.#convention, { ...this.features, loadsLink }),
    );
  }

  save(
    register: Register,
    refuge: Refuge,
    site: SpillSite,
    code: MachineFunction,
  ): MachineOperation[] {
    if ("file" in refuge) return [moveOperation(refuge, register, site.location)];
    return this.#transfers.store(register, this.#placeOf(refuge, code), site);
  }

  restore(
    register: Register,
    refuge: Refuge,
    site: SpillSite,
    code: MachineFunction,
  ): MachineOperation[] {
    if ("file" in refuge) return [moveOperation(register, refuge, site.location)];
    return this.#transfers.load(register, this.#placeOf(refuge, code), site);
  }

  buildFrame(code: MachineFunction): void {
    buildFrame(code, this.#convention, this.#transfers);
  }

  routine(name: string): MachineFunction | undefined {
    this.#requireBasics(undefined);
    return routineNamed(name, {
      ...{ core: vexIsa(this.machine.core), datapath: this.datapath },
      ...{ convention: this.#convention, transfers: this.#transfers },
    });
  }

  #placeOf(slot: StackSlot, { reserved }: MachineFunction): Place {
    return {
      base: reserved.at(0) ?? this.#convention.stackPointer,
      immediate: { slot, offset: 0 },
    };
  }

  #lack(what: string, remedy: string, location: Location | undefined): InputError {
    return new InputError(
      `this needs ${what}, which ${this.machine.name} lacks; ${remedy}`,
      location,
    );
  }

  #requireBasics(location: Location | undefined): void {
    this.#rules.clusters.forEach(({ registers }, cluster) => {
      const fewest = FEWEST_REGISTERS[Math.min(cluster, 1)];
      if (registers >= fewest) return;
      const problem = `too few registers: compiled code needs ${fewest} in cluster ${cluster}, and ${this.machine.name} has ${registers}; raise cluster.registers, or clusters.${cluster}.registers if it has its own`;
      throw new InputError(problem, location);
    });
    if (this.datapath.homes[0] !== 0)
      throw this.#lack("an ALU in cluster 0", "set cluster.alu", location);
  }

  #findAlternatives(operation: MachineOperation): Alternative[] {
    const {
      custom,
      operation: { unit, access, format },
    } = opcodeOf(operation);
    const { location } = operation;
    const conditionCluster = conditionClusterOf(operation);
    const demand = {
      unit,
      store: access?.store ?? false,
      prefetch: format === "prefetch",
      custom,
      long: isLong(operation),
      conditionCluster,
    };
    const all = this.#rules.alternatives(demand);
    if (all.length === 0) {
      if (this.#rules.alternatives({ ...demand, long: false }).length > 0) {
        throw this.#lack("a route for a long immediate", "set core.limmhFromNeighbour", location);
      }
      throw this.#lack(
        custom ? `a unit for asm,${custom.number}` : (UNIT_NAMES[unit] ?? unit),
        this.#rules.remedyFor(demand),
        location,
      );
    }
    const needsFile = usesConditions(operation) && unit !== "branch";
    const usable = all.filter(
      ({ cluster }) =>
        cluster === (operation.cluster ?? cluster) &&
        (!needsFile || this.#rules.clusters[cluster].branchRegisters > 0),
    );
    if (usable.length > 0) return usable;
    throw this.#lack("a branch register", "set cluster.branchRegisters", location);
  }
}
