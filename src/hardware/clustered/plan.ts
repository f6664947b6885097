/** Decides once, for each instruction, what dispatch puts on which of its outputs. */
import type {
  DecodedInstruction,
  DecodedOperation,
  RegisterOperand,
} from "../../isa/vex/clustered-decode.js";
import { COPY, HINT_BITS, isPrefetch } from "../../isa/vex/clustered.js";
import {
  MAX_CUSTOM_RESULTS,
  MAX_CUSTOM_SOURCES,
  shapeOf,
  type CustomOperands,
  type CustomShape,
} from "../../isa/vex/custom.js";
import { extract, IMMEDIATE_BIT, insert, SYLLABLE_BYTES } from "../../isa/vex/encoding.js";
import { FORMS } from "../../isa/vex/forms.js";
import { resourcesOf, usageOf } from "../../machine/resources.js";
import { demandOf, operationProblem, resultLatency } from "../../machine/vex-operations.js";
import { repeat } from "../../support/numbers.js";
import { Hint } from "../port.js";
import { LINK_CODE, NO_FLAG, unitsOf, type BuiltCore } from "./signals.js";

/** An operation on its way to a lane or a memory unit: the values of `LANE` and of `ACCESS`. */
export interface Step {
  readonly operation: DecodedOperation;
  readonly cluster: number;
  /** Which of the cluster's lanes, memory units or receivers takes it. */
  readonly unit: number;
  readonly syllable: number;
  readonly immediate: number;
  readonly x: number;
  readonly y: number;
  readonly destination: number;
  readonly latency: number;
  readonly flags: number;
  readonly flag: number;
  readonly dismissible: number;
  readonly prefetch: number;
  readonly hint: number;
  readonly point: number;
}

export interface Copy {
  readonly step: Step;
  readonly from: number;
  /** Its place among the senders of its cluster, and among all. */
  readonly send: number;
  readonly sender: number;
}

/** A custom operation, with the values of `SOURCE` and `RESULT` for every port of its unit. */
export interface CustomStep extends Step {
  readonly shape: CustomShape;
  readonly registers: readonly number[];
  readonly immediates: readonly number[];
  readonly destinations: readonly number[];
}

/** What issues in one cycle. */
export interface Part {
  readonly lanes: Step[];
  readonly accesses: Step[];
  readonly copies: Copy[];
  readonly customs: CustomStep[];
  /** These two are among the lanes. */
  branch: Step | undefined;
  trap: Step | undefined;
  /** The branch register that the branch tests. */
  tested: number;
}

export interface Plan {
  readonly address: number;
  readonly words: readonly number[];
  readonly idle: number;
  readonly operations: number;
  /** One, unless the instruction asks for more than the core has; none if it is invalid. */
  readonly parts: readonly Part[];
  /** The address of the word that makes it invalid. */
  readonly invalid: number;
}

const codeOf = (register: RegisterOperand | undefined): number =>
  register?.file === "link" ? LINK_CODE : (register?.index ?? 0);

const isFlag = ({ file }: RegisterOperand): boolean => file === "branch";
const isFirst = ({ field }: RegisterOperand): boolean => field === "x" || field === "sp";

const templateOf = (mnemonic: string, syntax: string): number =>
  FORMS.find((form) => form.operation.mnemonic === mnemonic && form.syntax === syntax)?.template ??
  0;
const TEST = templateOf("orl", "bd = x, imm");
const SELECT = templateOf("slctf", "d = cin, x, imm");
const PROBE = templateOf("ldbu", "d = imm[x]");

/** The units are the ρ-VEX's, so an operation that it lacks reaches them as one that it has. */
function unitSyllable({ form, word }: DecodedOperation): number {
  const { unit, format } = form.operation;
  if (format === "toBranch") return TEST;
  if (format === "fromBranch") return insert(SELECT, "cin", extract(word, "bs"));
  if (format === "prefetch") return PROBE;
  return unit === "memory" ? (word & ~HINT_BITS.lock) | IMMEDIATE_BIT : word;
}

function customStep(step: Step, custom: CustomOperands): CustomStep {
  const sources = repeat(
    MAX_CUSTOM_SOURCES,
    (index) => custom.sources.at(index) ?? { register: 0 },
  );
  return {
    ...step,
    shape: shapeOf(custom),
    registers: sources.map((own) => ("register" in own ? own.register : 0)),
    immediates: sources.map((own) => ("value" in own ? own.value : 0)),
    destinations: repeat(MAX_CUSTOM_RESULTS, (index) => custom.results.at(index) ?? 0),
  };
}

/** Loads go before stores, as they do within one cycle, and the branch ends the instruction. */
const turnOf = ({ form: { operation } }: DecodedOperation): number =>
  operation.unit === "branch" ? 2 : operation.access?.store ? 1 : 0;

export class Planner {
  readonly #capacities: readonly number[];
  readonly #firstSenders: readonly number[];

  constructor(private readonly core: BuiltCore) {
    this.#capacities = resourcesOf(core).map(({ capacity }) => capacity);
    const sends = core.clusters.map((_, cluster) => unitsOf(core, cluster).sends);
    this.#firstSenders = sends.map((_, cluster) =>
      sends.slice(0, cluster).reduce((sum, count) => sum + count, 0),
    );
  }

  plan({ address, words, operations, idle, invalid }: DecodedInstruction): Plan {
    const { core } = this;
    const cannotRun = (own: DecodedOperation): unknown =>
      (own.custom && !core.hasCustomUnits) || operationProblem(core, own);
    const bad = invalid ?? operations.find(cannotRun)?.address;
    const end = (address + words.length * SYLLABLE_BYTES) | 0;
    const parts =
      bad === undefined ? this.#split(operations).map((own) => this.#part(own, end)) : [];
    return {
      address: address | 0,
      words,
      idle,
      operations: operations.length,
      parts,
      invalid: (bad ?? 0) | 0,
    };
  }

  /** Cuts the operations, in their turn, wherever the next would need more than is left. */
  #split(operations: readonly DecodedOperation[]): DecodedOperation[][] {
    const parts: DecodedOperation[][] = [[]];
    let left = [...this.#capacities];
    for (const operation of operations.toSorted((a, b) => turnOf(a) - turnOf(b))) {
      const usage = usageOf(this.core, demandOf(operation));
      for (const resource of usage) left[resource]--;
      if (usage.some((resource) => left[resource] < 0)) {
        parts.push([]);
        left = [...this.#capacities];
        for (const resource of usage) left[resource]--;
      }
      parts[parts.length - 1].push(operation);
    }
    return parts;
  }

  #part(operations: readonly DecodedOperation[], end: number): Part {
    const part: Part = {
      lanes: [],
      accesses: [],
      copies: [],
      customs: [],
      branch: undefined,
      trap: undefined,
      tested: NO_FLAG,
    };
    for (const operation of operations) {
      const { form, cluster, sourceCluster: from } = operation;
      const { unit, format } = form.operation;
      if (operation.custom) {
        const taken = part.customs.filter((own) => own.cluster === cluster).length;
        part.customs.push(customStep(this.#step(operation, taken, end), operation.custom));
        continue;
      }
      if (form === COPY) {
        const receiver = part.copies.filter(({ step }) => step.cluster === cluster).length;
        const send = part.copies.filter((copy) => copy.from === from).length;
        const sender = this.#firstSenders[from] + send;
        part.copies.push({ step: this.#step(operation, receiver, end), from, send, sender });
        continue;
      }
      const steps = unit === "memory" ? part.accesses : part.lanes;
      const step = this.#step(
        operation,
        steps.filter((own) => own.cluster === cluster).length,
        end,
      );
      steps.push(step);
      if (format === "trap") part.trap ??= step;
      if (unit !== "branch") continue;
      part.branch = step;
      part.tested = operation.reads.find(isFlag)?.index ?? NO_FLAG;
    }
    return part;
  }

  #step(operation: DecodedOperation, unit: number, end: number): Step {
    const { form, cluster, reads, writes, address } = operation;
    const result = writes.find((register) => !isFlag(register));
    const calls = form.operation.unit === "branch" && result?.file === "link";
    const flagRead = form.operation.unit === "branch" ? undefined : reads.find(isFlag);
    const flag = writes.find(isFlag);
    const timed = result ?? flag;
    return {
      operation,
      cluster,
      unit,
      syllable: unitSyllable(operation),
      immediate: calls ? end : form.operation.format === "fromBranch" ? 1 : operation.immediate,
      x: codeOf(reads.find(isFirst)),
      y: codeOf(reads.find((register) => !isFirst(register) && !isFlag(register))),
      destination: codeOf(result),
      latency: timed ? resultLatency(this.core, operation, timed.file, "branch") : 0,
      flags: (flagRead?.index ?? 0) >> 3,
      flag: flag?.index ?? NO_FLAG,
      dismissible: operation.dismissible || isPrefetch(form) ? 1 : 0,
      prefetch: isPrefetch(form) ? 1 : 0,
      hint: Hint[operation.hint],
      point: address | 0,
    };
  }
}
