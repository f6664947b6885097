/** What the traces must know about a family of cores, beyond its view. */
import type { C62x } from "../hardware/cores/c62x.js";
import { Rvex } from "../hardware/cores/rvex.js";
import { Vex } from "../hardware/cores/vex.js";
import { EMPTY } from "../hardware/signals.js";
import { NOP, STOP_BIT } from "../isa/vex/encoding.js";
import type { Input } from "../kernel/index.js";
import { groupOfLane } from "../machine/rvex-core.js";
import type { Simulation } from "../simulation/simulation.js";

/** A lane of the ρ-VEX, a cluster, or a unit of the C62x. */
export interface IssueSlots {
  readonly name: string;
  readonly slots: number;
  /** The number of its context, or -1 while it is off. */
  readonly owner: () => number;
  readonly used: () => number;
  /** Of a single lane. */
  readonly syllable?: Input;
}

export interface CoreLayout {
  readonly laneHeading: string;
  readonly lanes: readonly IssueSlots[];
  /** Which of `CoreView.stageNames` executes. */
  readonly executeStage: number;
  /** Globs of the registers that a program can name. */
  readonly registers: readonly string[];
}

function rvexLayout(core: Rvex): CoreLayout {
  const lanes = core.lane.map(({ stage3: { syllable } }, lane): IssueSlots => {
    const { active, context } = core.allocation.group[groupOfLane(core.design, lane)];
    const isIdle = (): boolean => syllable.value === EMPTY || (syllable.value & ~STOP_BIT) === NOP;
    return {
      name: `lane ${lane}`,
      slots: 1,
      owner: () => (active.value ? context.value : -1),
      used: () => (!active.value || isIdle() || core.context[context.value].stall.value ? 0 : 1),
      syllable,
    };
  });
  const registers = [
    "core.registers.context?.r*",
    "core.context?.branchRegisters.value",
    "core.context?.linkRegister.value",
  ];
  return { laneHeading: "Lanes", lanes, executeStage: 2, registers };
}

function vexLayout({ design, dispatch, sequencer }: Vex): CoreLayout {
  const usedIn = (cluster: number): number => {
    const part = sequencer.issue.value ? dispatch.dispatched() : undefined;
    if (!part) return 0;
    let used = 0;
    for (const step of part.lanes) if (step.cluster === cluster) used++;
    for (const step of part.accesses) if (step.cluster === cluster) used++;
    for (const { step, from } of part.copies)
      if (step.cluster === cluster || from === cluster) used++;
    return used;
  };
  const lanes = design.clusters.map(({ width }, cluster): IssueSlots => {
    return {
      name: `cluster ${cluster}`,
      slots: width,
      owner: () => 0,
      used: () => usedIn(cluster),
    };
  });
  const registers = ["general", "flags", "link"].map((file) => `core.cluster*.registers.${file}.*`);
  return { laneHeading: "Clusters", lanes, executeStage: 1, registers };
}

function c62xLayout(core: C62x): CoreLayout {
  const lanes = core.units().map(({ executes, e1 }, unit): IssueSlots => ({
    name: `.${"LSMD"[unit % 4]}${1 + (unit >> 2)}`,
    slots: 1,
    owner: () => 0,
    used: () => executes.value,
    syllable: e1.word,
  }));
  const registers = ["core.A.file.*", "core.B.file.*"];
  return { laneHeading: "Units", lanes, executeStage: core.design.branchLatency, registers };
}

export const layoutOf = ({ core }: Simulation): CoreLayout =>
  core instanceof Rvex
    ? rvexLayout(core)
    : core instanceof Vex
      ? vexLayout(core)
      : c62xLayout(core);
