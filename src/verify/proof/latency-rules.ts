/**
 * Finds reads that come before a result, along every path and at every width. Such a read gets the
 * old value, but the new one if the context is narrower, paused or interrupted in between.
 */
import { fileOf } from "../../isa/vex/effects.js";
import { SYLLABLE_BYTES } from "../../isa/vex/encoding.js";
import { latencyOf } from "../../machine/resources.js";
import {
  lanesPerGroup,
  TAKEN_BRANCH_DISTANCE,
  TRAP_POINT_DISTANCE,
  type RvexCore,
} from "../../machine/rvex-core.js";
import { formatLocation } from "../../support/errors.js";
import { hex } from "../../support/numbers.js";
import { plural } from "../../support/text.js";
import { remarkOn, textOf, TRAP_POINT, type Bundle, type Code, type Syllable } from "./code.js";
import type { Remark, Rule } from "./findings.js";
import type { BundleNode, FlowNode } from "./flow-graph.js";
import { nameOf } from "./register-rules.js";

interface Write {
  readonly writer: Syllable;
  readonly register: number;
  readonly latency: number;
  readonly width: number;
}

/** The issue of its bundle that a lane's syllable is in. */
const issueOf = ({ skipped }: Bundle, place: number, width: number): number =>
  Math.floor(place / width) - Math.floor(skipped / width);

const lastIssueOf = (bundle: Bundle, width: number): number =>
  issueOf(bundle, bundle.words.length - 1, width);

function latencyFor(core: RvexCore, { form: { operation } }: Syllable, register: number): number {
  if (register === TRAP_POINT) return TRAP_POINT_DISTANCE;
  return latencyOf(core, { operation, file: fileOf(register), cluster: 0 }, "alu");
}

class Follower {
  readonly remarks: Remark<Rule>[] = [];
  /** The results that have been followed through each meeting of jumps, which keeps the time linear. */
  readonly #seen = new Map<FlowNode, Set<string>>();

  constructor(private readonly code: Code) {}

  /** `age` is the cycles from the write to the last issue of the node. */
  leave({ following, targets }: FlowNode, write: Write, age: number): void {
    if (following) this.#enter(following, write, age + 1);
    if (!targets || age + TAKEN_BRANCH_DISTANCE >= write.latency) return;
    for (const target of targets) this.#jump(target, write, age + TAKEN_BRANCH_DISTANCE);
  }

  #jump(node: FlowNode, write: Write, age: number): void {
    if (node.bundle) {
      const offset = Math.floor(node.bundle.address / SYLLABLE_BYTES) % write.width;
      const fetchesTwice = offset >= this.code.core.bundleAlign;
      return this.#enter(node, write, age + (fetchesTwice ? 1 : 0));
    }
    const key = `${write.register} ${write.width} ${write.latency - age}`;
    const seen = this.#seen.get(node) ?? new Set();
    if (seen.has(key)) return;
    this.#seen.set(node, seen.add(key));
    for (const target of node.targets ?? []) this.#jump(target, write, age);
  }

  #enter(node: FlowNode, write: Write, age: number): void {
    const { register, latency, width } = write;
    const { bundle } = node;
    if (age >= latency || !bundle) return;
    let overwritten = false;
    for (const syllable of bundle.syllables) {
      const distance = age + issueOf(bundle, syllable.place, width);
      if (distance < latency && syllable.reads.includes(register))
        this.#report(bundle, syllable, write, distance);
      overwritten ||= syllable.writes.includes(register);
    }
    if (!overwritten) this.leave(node, write, age + lastIssueOf(bundle, width));
  }

  #report(bundle: Bundle, reader: Syllable, write: Write, distance: number): void {
    const { writer, register, latency, width } = write;
    const location = this.code.image.lines.get(writer.address);
    const place = location ? formatLocation(location) : hex(writer.address);
    const problem = `${textOf(reader)} reads ${nameOf(register)} ${plural(distance, "cycle")} after ${textOf(writer)} (${place}) at ${width} lanes, but the result takes ${latency}: it gets the old value, unless the context is paused in between`;
    this.remarks.push(remarkOn(bundle, reader, "early-read", problem));
  }
}

export function earlyReads(code: Code, nodes: Iterable<BundleNode>): Remark<Rule>[] {
  const { core } = code;
  const follower = new Follower(code);
  for (const node of nodes) {
    const { bundle } = node;
    for (const writer of bundle.syllables) {
      for (const register of writer.writes) {
        const latency = latencyFor(core, writer, register);
        for (let width = core.lanes; latency > 1 && width >= lanesPerGroup(core); width /= 2) {
          const age = lastIssueOf(bundle, width) - issueOf(bundle, writer.place, width);
          if (age + 1 < latency) follower.leave(node, { writer, register, latency, width }, age);
        }
      }
    }
  }
  return follower.remarks;
}
